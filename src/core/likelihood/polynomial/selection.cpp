#include "core/likelihood/polynomial/selection.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/likelihood/gaussian.h"
#include "core/likelihood/polynomial/moves.h"
#include "core/likelihood/polynomial/starts.h"

namespace hiddengraph::polynomial {
namespace {

// Blurs are variances, beside a mean variance of 1.
constexpr double kSketchBlur = 4;
constexpr double kCoarseBlur = 0.1;
constexpr double kBridgeBlur = 0.01;
constexpr double kBlurOfSingular = 0.02;  // times nodes over rows

constexpr Index kSketchSteps = 12;
constexpr Index kLooseSteps = 6;
constexpr Index kSettleSteps = 10;
constexpr Index kRefitSteps = 4;
constexpr double kSketchDamping = 0.1;
constexpr double kLooseDamping = 0.03;
constexpr double kSettleDamping = 1e-3;
constexpr double kRefitDamping = 1e-4;

// Shares of the price of an edge.
constexpr double kStopShare = 0.5;
constexpr double kLooseShare = 0.25;
constexpr double kMoveMargin = 0.25;
constexpr double kEnterShare = 1.2;
constexpr double kStayShare = 0.6;

// The floor under prices; see Stage. In a small graph each edge is a large share of the deviance.
constexpr double kDispersion = 6;
constexpr double kDispersionPerNode = 0.2;
constexpr double kModestGain = 0.6;  // the share of the misfit that is left
constexpr double kDoubtfulSurprise = 2;
constexpr double kLeastResponse = 1e-4;
constexpr double kTokenLink = 1e-4;
constexpr Index kWaysToAdd = 2;

// None, unless the sample is singular or nearly so.
double least_blur(const LikelihoodProblem& problem) {
  Model saturated;
  record_test_of_fit(problem, gaussian_loss(problem.covariance, problem.covariance), 0, saturated);
  if (!std::isnan(saturated.deviance)) return 0;
  return std::min(kBlurOfSingular * static_cast<double>(problem.covariance.rows()) / problem.n,
                  kCoarseBlur);
}

// As a model of identical columns is, at its optimum.
bool is_singular(const FilteredGraph& graph, Index observed) {
  const Cholesky factor(full_covariance(graph).topLeftCorner(observed, observed));
  return !factor.ok() || factor.inverse_root().norm() * kLeastResponse > 10;
}

}  // namespace

Selection::Selection(const LikelihoodProblem& problem)
    : problem_(problem),
      known_(problem.known),
      descent_(known_, problem.n),
      price_(problem.sparsity * edge_cost(problem.n, known_.observed())),
      dispersion_(
          problem.sparsity *
          std::min(kDispersion, kDispersionPerNode * static_cast<double>(known_.observed()))),
      exact_(problem.covariance, least_blur(problem)),
      coarse_(problem.covariance, kCoarseBlur) {}

Stage Selection::stage(Index iterations, double damping) const {
  return {iterations, {price_, price_}, {dispersion_, dispersion_}, kStopShare, damping};
}

Candidate Selection::settle(const BlurredSample& sample, FilteredGraph graph, const Stage& stage) {
  const Evaluation fitted = descent_.run(sample, std::move(graph), stage);
  Candidate candidate{without_strays(fitted.graph(), known_.observed()), fitted.misfit()};
  known_.impose(candidate.graph);
  // The extended BIC, until the model is so far off that an edge must explain a share of the
  // deviance rather than an amount. That keeps a wrong model sparse.
  const double knee = sample.moments() * price_ / dispersion_;
  const double deviance = problem_.n * candidate.misfit;
  const auto charged = static_cast<double>(known_.free_support(candidate.graph).size());
  candidate.score =
      (deviance < knee ? deviance : knee * (1 + std::log(deviance / knee))) + price_ * charged;
  return candidate;
}

// Settles a graph that has just been jolted, which is safer under blur.
Candidate Selection::relax(const BlurredSample& sample, FilteredGraph graph) {
  Stage loose = stage(kLooseSteps, kLooseDamping);
  loose.prices = {price_ * kLooseShare, price_ * kLooseShare};
  const BlurredSample blurred(problem_.covariance, std::max(sample.blur, kBridgeBlur));
  graph = descent_.run(blurred, std::move(graph), loose).graph();
  return settle(sample, std::move(graph), stage(kSettleSteps, kSettleDamping));
}

bool Selection::adopt_first_better(const BlurredSample& sample, std::vector<FilteredGraph> moves,
                                   double margin, Candidate& current) {
  for (FilteredGraph& move : moves) {
    if (exhausted()) break;
    Candidate trial = relax(sample, std::move(move));
    if (trial.score < current.score - margin) {
      current = std::move(trial);
      return true;
    }
  }
  return false;
}

bool Selection::try_adding(const BlurredSample& sample, Index ways, double margin,
                           Candidate& current) {
  if (hidden(current.graph) >= problem_.max_hidden || exhausted()) return false;
  const BlurredSample blurred(problem_.covariance, std::max(sample.blur, kBridgeBlur));
  return adopt_first_better(sample, additions(blurred, current.graph, ways), margin, current);
}

bool Selection::try_removing(double margin, Candidate& current) {
  if (hidden(current.graph) <= problem_.min_hidden) return false;
  return adopt_first_better(exact_, removals(current.graph, known_.observed()), margin, current);
}

// Descent cannot carry the filter through zero, so offer it filters with other signs.
bool Selection::try_filters(const BlurredSample& sample, Candidate& current) {
  if (current.graph.filter.size() < 3 || exhausted()) return false;
  return adopt_first_better(sample, sign_changes(problem_.covariance, current.graph), price_,
                            current);
}

Candidate Selection::sketch(FilteredGraph start) {
  known_.impose(start);
  const bool second_order = start.filter.size() > 2;
  if (second_order) start.filter = squared_filter(start);
  Stage unpriced = stage(kSketchSteps, kSketchDamping);
  unpriced.prices = {0, 0};
  start = descent_.run({problem_.covariance, kSketchBlur}, std::move(start), unpriced).graph();
  known_.impose(start);
  if (second_order) start.filter = closest_filter(problem_.covariance, start.shift());
  return relax(coarse_, std::move(start));
}

Candidate Selection::grow(Candidate sketch, Index modest_gains) {
  const double margin = price_ * kMoveMargin;
  Index modest = 0;
  while (modest < modest_gains) {
    const double before = sketch.misfit;
    if (!try_filters(coarse_, sketch) && !try_adding(coarse_, 1, margin, sketch)) break;
    if (sketch.misfit > kModestGain * before) ++modest;
  }
  return sketch;
}

Candidate Selection::develop(Candidate sketch) {
  sketch = grow(std::move(sketch), problem_.max_hidden + 1);
  Candidate current = relax(exact_, std::move(sketch.graph));
  const double margin = price_ * kMoveMargin;
  while (try_filters(exact_, current) || try_adding(exact_, kWaysToAdd, margin, current) ||
         try_removing(margin, current)) {
  }
  return current;
}

Candidate Selection::simplify(Candidate candidate) {
  if (candidate.graph.filter.size() < 3) return candidate;
  // The filter's tangent at the shift's mean eigenvalue.
  const Vector& h = candidate.graph.filter;
  const double centre = candidate.graph.shift().diagonal().mean();
  const FilteredGraph linear = candidate.graph.with_filter(
      Eigen::Vector2d(h[0] - h[2] * centre * centre, h[1] + 2 * h[2] * centre));
  Candidate simpler = settle(exact_, linear, stage(kRefitSteps, kRefitDamping));
  return simpler.score < candidate.score + std::log(problem_.n) ? simpler : candidate;
}

Candidate Selection::without_edges() {
  const Index observed = known_.observed();
  FilteredGraph graph{problem_.laplacian, Matrix::Zero(observed, observed), Vector::Unit(2, 0)};
  known_.impose(graph);
  return settle(exact_, std::move(graph),
                stage(known_.fix_scale() ? kSketchSteps : 0, kLooseDamping));
}

Candidate Selection::follow(const FilteredGraph& previous) {
  Stage sticky = stage(kRefitSteps, kRefitDamping);
  sticky.prices = {kEnterShare * price_, kStayShare * price_};
  sticky.floors = {kEnterShare * dispersion_, kStayShare * dispersion_};
  Candidate current = settle(exact_, previous, sticky);
  if (current.score == kInfinity) return current;
  if (previous.filter.size() == 2) {
    const Vector padded = (Vector(3) << current.graph.filter, 0).finished();
    Candidate curved = settle(exact_, current.graph.with_filter(padded), sticky);
    if (curved.score < current.score - price_) current = std::move(curved);
  }
  // A hidden node that has become redundant shows first as a loss of edges.
  if (known_.free_support(current.graph).size() < known_.free_support(previous).size()) {
    try_removing(kStayShare * price_, current);
  }
  if (surprise(current.graph) > kDoubtfulSurprise && !try_filters(exact_, current)) {
    try_adding(exact_, 1, price_, current);
  }
  return current;
}

// Adds a hidden node whatever its links cost; false if the fit takes them all to zero.
bool Selection::force_node(FilteredGraph& graph) {
  const Stage unpriced{kSketchSteps, {kInfinity, 0}, {0, 0}, 0, kLooseDamping};
  for (FilteredGraph& move : additions(coarse_, graph, kWaysToAdd)) {
    Candidate trial = settle(exact_, std::move(move), unpriced);
    if (trial.score < kInfinity && trial.graph.nodes() > graph.nodes()) {
      graph = std::move(trial.graph);
      return true;
    }
  }
  return false;
}

Model Selection::finish(Candidate candidate) {
  FilteredGraph graph = std::move(candidate.graph);
  while (hidden(graph) < problem_.min_hidden && force_node(graph)) {
  }
  std::vector<double> gaps;
  graph =
      descent_.polish(exact_, std::move(graph), problem_.tolerance, problem_.max_iterations, gaps);
  graph = without_strays(std::move(graph), known_.observed());
  known_.impose(graph);
  // A node that the data refuse gets one link, too weak to matter.
  Index busiest = 0;
  problem_.covariance.colwise().squaredNorm().maxCoeff(&busiest);
  while (hidden(graph) < problem_.min_hidden) {
    graph = with_hidden_node(graph, kTokenLink * Vector::Unit(graph.nodes(), busiest));
  }
  if (exact_.blur > 0 && is_singular(graph, known_.observed())) graph.filter[0] += kLeastResponse;
  Model model = tested(graph);
  model.gap_trace = Eigen::Map<const Vector>(gaps.data(), static_cast<Index>(gaps.size()));
  model.gap = gaps.back();
  model.converged = model.gap <= problem_.tolerance;
  return model;
}

Model Selection::tested(const FilteredGraph& graph) const {
  Model model;
  model.filter = Filter::kPolynomial;
  model.laplacian = graph.laplacian;
  model.observed = known_.observed();
  model.weights = graph.weights;
  model.coefficients = graph.filter;
  const auto edges = static_cast<Index>(known_.free_support(graph).size());
  // Without a known weight, one parameter only trades scale between graph and filter.
  const Index parameters = edges + graph.filter.size() - (known_.fix_scale() ? 0 : 1);
  Matrix fitted = full_covariance(graph).topLeftCorner(model.observed, model.observed);
  record_test_of_fit(problem_, gaussian_loss(problem_.covariance, fitted), parameters, model);
  if (exact_.blur > 0) {
    // Variances below the blur were not fitted, so they must not decide between families.
    fitted.diagonal().array() += exact_.blur;
    model.ebic = problem_.n * gaussian_loss(problem_.covariance, fitted) +
                 price_ * static_cast<double>((graph.weights.array() > 0).count()) / 2 +
                 std::log(problem_.n) * static_cast<double>(graph.filter.size());
  }
  return model;
}

double Selection::surprise(const FilteredGraph& graph) const {
  const Model model = tested(graph);
  if (model.degrees_of_freedom == 0) return kMissing;
  // Wilson and Hilferty: the cube root of a chi-squared variable is close to normal.
  const double variance = 2 / (9 * model.degrees_of_freedom);
  return (std::cbrt(model.deviance / model.degrees_of_freedom) - 1 + variance) /
         std::sqrt(variance);
}

}  // namespace hiddengraph::polynomial
