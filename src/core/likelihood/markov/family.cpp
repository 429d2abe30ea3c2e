// The Markov family as the likelihood estimator sees it.
#include "core/likelihood/family.h"

#include <optional>
#include <utility>

#include "core/algebra/dense.h"
#include "core/likelihood/gaussian.h"
#include "core/likelihood/markov/background.h"
#include "core/likelihood/markov/errors.h"
#include "core/likelihood/markov/frame.h"
#include "core/likelihood/markov/pricing.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace markov {
namespace {

// The reported gap is in squares of this many standard errors. So the tolerance that suits the
// polynomial family ends a fit at steps of a hundredth of one.
constexpr double kGapUnit = 10 * 10;
// Each takes more of the generous fit's noise out of the scores. Further ones change little.
constexpr int kRounds = 3;

Matrix precision_of(const Model& model) {
  Vector units = Vector::Ones(model.weights.rows());
  units.head(model.observed) = model.coefficients;
  Matrix precision;
  assign(-model.weights, precision);
  precision.diagonal().setOnes();
  scale_symmetric(units, precision, precision);
  return precision;
}

// gaussian_loss(), from the precision of all nodes and without an inverse.
double loss_of(const Model& model, const Matrix& covariance) {
  const Index observed = model.observed;
  const Index hidden = model.hidden();
  Matrix precision = precision_of(model);
  const Cholesky inner(precision.bottomRightCorner(hidden, hidden));
  const Matrix links = product(precision.topRightCorner(observed, hidden), inner.inverse_root());
  const double trace = precision.topLeftCorner(observed, observed).cwiseProduct(covariance).sum() -
                       product(covariance, links).cwiseProduct(links).sum();
  const Cholesky whole(std::move(precision));
  return whole.ok() ? trace - whole.log_determinant() + inner.log_determinant() : kInfinity;
}

// The chance that each pair is an edge, and which links have the evidence that an edge would need.
void add_evidence(const Frame& frame, const Scores& scores, const Prior& prior, const Links& links,
                  Model& model) {
  const Sample& sample = frame.sample();
  const Indices& place = frame.series();
  Matrix& chances = model.probabilities;
  // A factor's edges are taken as known.
  chances.setOnes(model.observed, model.weights.cols());
  model.faint.setZero(model.observed, model.hidden());
  Runtime::for_each(sample.nodes(), 100 * static_cast<double>(sample.nodes()), [&](Index node) {
    const auto set = [&](Index other, double chance) {
      const auto [from, to] = std::minmax(place[other], place[node]);
      if (other < node) chances(from, to) = chance;
    };
    for (Index other = 0; other < node; ++other) {
      set(other, prior.probability(scores.scores(node)[other], scores.leans(node)[other]));
    }
    for (const Index other : sample.absent[node]) set(other, 0);
    for (const Index other : sample.present[node]) set(other, 1);
  });
  for (Index k = 0; k < model.hidden(); ++k) {
    const double needed = std::min(prior.threshold(0), links.scores.col(k).cwiseAbs().maxCoeff());
    for (Index node = 0; node < sample.nodes(); ++node) {
      chances(place[node], model.observed + k) = prior.probability(links.scores(node, k), 0);
      model.faint(place[node], k) = std::abs(links.scores(node, k)) < needed ? 1 : 0;
    }
  }
}

// About what the edges' prices add to the loss. It says nothing against the graph. Among near
// twins the sum would overshoot, so no edge counts for more than it would to leave it out.
double shrinkage_loss(const Sample& sample, const Prices& prices, const Fit& fit,
                      double threshold) {
  double loss = 0;
  for (Index node = 0; node < fit.nodes(); ++node) {
    for (const Entry& edge : fit.edges[node]) {
      const double price = (edge.value < 0 ? prices.positive : prices.negative)(edge.node, node);
      loss += std::min(price * price * fit.diagonal[node] * fit.diagonal[edge.node],
                       threshold * threshold / sample.n) /
              2;
    }
  }
  return loss;
}

void add_test_of_fit(const LikelihoodProblem& problem, const Fit& fit, double shrinkage,
                     Model& model) {
  const Index hidden = model.hidden();
  const auto factors = static_cast<Index>(model.factors.size());
  Index ties = 0;
  for (const Column& edges : fit.edges) ties += static_cast<Index>(edges.size());
  ties = (ties + factors * (fit.nodes() + model.observed - 1) - hidden * (hidden - 1)) / 2 +
         hidden * fit.nodes();
  const double loss = loss_of(model, problem.covariance);
  record_test_of_fit(problem, loss - shrinkage, model.observed + ties, model);
  model.loss = loss;
  model.ebic =
      problem.n * model.loss + std::log(problem.n) * static_cast<double>(model.observed) +
      edge_cost(problem.n, model.observed) * (static_cast<double>(ties) - model.faint.sum());
}

Model search(const LikelihoodProblem& problem) {
  const Frame frame(problem);
  const Sample& sample = frame.sample();
  const Stopping stopping{kGapUnit * problem.tolerance, problem.max_iterations};
  Runtime::enter("fitting the covariance");
  Prices prices = generous_prices(sample);
  Fit fit = first_fit(sample, prices);
  double gap = minimise(sample, prices, stopping, fit);
  Network generous = frame.network_of(fit, plain_links(sample, fit));

  Runtime::enter("weighing the evidence for each edge");
  std::optional<Scores> scores(sample);
  std::optional<Prior> prior;
  for (int round = 1; round <= kRounds; ++round) {
    scores->update(fit);
    prior = scores->prior();
    reprice_hidden(sample, fit, prior->noise(), prices);
    reprice_edges(sample, fit, *scores, *prior, round == kRounds ? problem.sparsity : 1, prices);
    gap = std::max(gap, minimise(sample, prices, stopping, fit));
  }
  const double shrinkage = shrinkage_loss(sample, prices, fit, prior->threshold(0));
  prices = Prices();

  const double too_faint = noise_strength(sample, prior->noise());
  const Index count = std::max((fit.strengths.array() > too_faint).count(), sample.fewest_hidden);
  const Links links = links_of(sample, fit, count, sample.any_sign);
  Model model = frame.model_of(fit, links);
  fit.remainder = Matrix();
  model.generous = std::move(generous);
  if (count < fit.hidden()) model.close_counts = {count + 1};
  add_evidence(frame, *scores, *prior, links, model);
  scores.reset();
  add_test_of_fit(problem, fit, shrinkage, model);
  model.gap_trace =
      Eigen::Map<Vector>(fit.gaps.data(), static_cast<Index>(fit.gaps.size())) / kGapUnit;
  model.gap = gap / kGapUnit;
  model.converged = gap <= stopping.gap;
  return model;
}

// The result depends on the moments alone.
Model revise(const LikelihoodProblem& problem, const Model& /*start*/) { return search(problem); }

Matrix covariance(const Model& model) { return factor_of_model(precision_of(model)).inverse(); }

// `known` fixes no weight in this family.
Matrix standard_errors(const Model& model, double n, const Matrix& /*known*/) {
  return weight_errors(model) / std::sqrt(n);
}

}  // namespace

Background background_of(const LikelihoodProblem& problem) {
  const Frame frame(problem);
  const Sample& sample = frame.sample();
  const Prices prices = generous_prices(sample);
  Fit fit = first_fit(sample, prices);
  minimise(sample, prices, {kGapUnit * problem.tolerance, problem.max_iterations}, fit);
  const Index nodes = problem.covariance.rows();
  const Matrix whole = precision_of(frame.model_of(fit, plain_links(sample, fit)));
  const Matrix links =
      product(whole.topRightCorner(nodes, fit.hidden()),
              Cholesky(whole.bottomRightCorner(fit.hidden(), fit.hidden())).inverse_root());
  const Eigen::ArrayXd squares = (fit.strengths / noise_strength(sample, 1)).cwiseAbs2();
  Background background{whole.topLeftCorner(nodes, nodes), frame.in_problem(fit.links()),
                        squares / (1 + squares)};
  add_multiply_transposed(-1, links, links, background.precision);
  return background;
}

}  // namespace markov

const Family& markov_family() {
  static const Family family{markov::search, markov::revise, markov::covariance,
                             markov::standard_errors};
  return family;
}

}  // namespace hiddengraph
