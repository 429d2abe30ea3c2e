#include "core/likelihood/estimator.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/algebra/dense.h"
#include "core/likelihood/gaussian.h"

namespace hiddengraph {
namespace {

constexpr double kLogTwoPi = 1.8378770664093453;
// Each one widens every step of that search, and on real data any number of them help a little.
constexpr Index kMostPolynomialHidden = 10;

double loss_of(const LikelihoodProblem& problem, const Model& model) {
  if (std::isfinite(model.loss)) return model.loss;
  const Matrix fitted = family_of(model.filter).covariance(model);
  return gaussian_loss(problem.covariance, fitted.topLeftCorner(model.observed, model.observed));
}

double structure_cost(const LikelihoodProblem& problem, const Model& model) {
  const double edges =
      static_cast<double>((model.weights.array() != 0).count()) / 2 - model.faint.sum();
  return edges * edge_cost(problem.n, model.observed) +
         static_cast<double>(model.coefficients.size()) * std::log(problem.n);
}

}  // namespace

const Family& family_of(Filter filter) {
  return filter == Filter::kMarkov ? markov_family() : polynomial_family();
}

Indices factors_among(const Indices& nodes, const Settings& settings) {
  Indices positions;
  for (const Index factor : settings.factors) {
    const auto found = std::find(nodes.begin(), nodes.end(), factor);
    if (found != nodes.end()) positions.push_back(found - nodes.begin());
  }
  return positions;
}

bool has_graph(const Moments& moments, const Settings& settings) {
  return moments.active.size() >= 2 + factors_among(moments.active, settings).size();
}

LikelihoodProblem likelihood_problem(const Moments& moments, const Settings& settings) {
  const Index nodes = moments.covariance.rows();
  LikelihoodProblem problem;
  assign(moments.covariance / moments.covariance.diagonal().mean(), problem.covariance);
  problem.n = std::max(moments.evidence, 2.0);
  if (settings.known.size() > 0)
    problem.known = submatrix(settings.known, moments.active, moments.active);
  problem.presence = moments.presence;
  problem.factors = factors_among(moments.active, settings);
  problem.any_sign = settings.any_sign;
  problem.sparsity = settings.sparsity;
  problem.min_hidden = std::min(settings.min_hidden, nodes - 1);
  problem.max_hidden = std::min(settings.max_hidden, nodes - 1);
  problem.laplacian = settings.laplacian;
  problem.tolerance = settings.tolerance;
  problem.max_iterations = settings.max_iterations;
  return problem;
}

double extended_bic(const LikelihoodProblem& problem, const Model& model) {
  if (std::isfinite(model.ebic)) return model.ebic;
  return problem.n * loss_of(problem, model) + structure_cost(problem, model);
}

Model search_families(const LikelihoodProblem& problem, const Settings& settings) {
  if (!settings.try_polynomial) return markov_family().search(problem);
  LikelihoodProblem contest = problem;
  if (problem.min_hidden < problem.max_hidden) {
    contest.max_hidden = std::min(problem.max_hidden, kMostPolynomialHidden);
  }
  if (!settings.try_markov) return polynomial_family().search(contest);
  Model markov = markov_family().search(problem);
  contest.rival = extended_bic(problem, markov);
  Model polynomial = polynomial_family().search(contest);
  return extended_bic(problem, polynomial) <= contest.rival ? polynomial : markov;
}

Result likelihood_result(const Moments& moments, const LikelihoodProblem& problem, Model model) {
  const double loss = loss_of(problem, model);
  Result result;
  result.nodes = moments.active;
  result.center = moments.center;
  result.scale = moments.scale * std::sqrt(moments.covariance.diagonal().mean());
  result.presence = moments.presence;
  result.evidence = problem.n;
  double constant = 0;
  for (const Index i : moments.active) constant += kLogTwoPi + 2 * std::log(result.scale[i]);
  result.log_likelihood = -moments.n / 2 * (loss + constant);
  result.hidden_labels.resize(model.hidden());
  std::iota(result.hidden_labels.begin(), result.hidden_labels.end(), 1);

  Estimate& estimate = result.estimate;
  estimate.weights = model.weights;
  estimate.influence.setZero(model.observed);
  for (Index k = model.observed; k < model.weights.cols(); ++k) {
    for (Index i = 0; i < model.observed; ++i) {
      if (model.lists(i, k)) estimate.influence[i] += std::pow(model.weights(i, k), 2);
    }
  }
  estimate.influence = estimate.influence.cwiseSqrt();
  estimate.objective = problem.n * loss + structure_cost(problem, model);
  estimate.gap = model.gap;
  estimate.converged = model.converged;
  estimate.trace.resize(2, model.gap_trace.size());
  for (Index k = 0; k < model.gap_trace.size(); ++k) {
    estimate.trace.col(k) << static_cast<double>(k + 1), model.gap_trace[k];
  }
  result.model = std::move(model);
  return result;
}

Result fit_likelihood(const Moments& moments, const Settings& settings) {
  if (!has_graph(moments, settings)) return empty_result(Method::kLikelihood);
  const LikelihoodProblem problem = likelihood_problem(moments, settings);
  return likelihood_result(moments, problem, search_families(problem, settings));
}

}  // namespace hiddengraph
