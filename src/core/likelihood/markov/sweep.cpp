#include "core/likelihood/markov/sweep.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/algebra/dense.h"
#include "core/algebra/lasso.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

constexpr double kFirstRetreat = 0.0625;  // doubles until it is enough

// A known edge that may not be negative would vanish where the data disagree. It keeps a weight of
// one standard error, shared out so that a node's floors cannot explain all of it.
Column floors_of(const Sample& sample, const Fit& fit, Index node) {
  Column floors;
  if (sample.any_sign) return floors;
  for (const Index other : sample.present[node]) {
    const auto known = std::max(sample.present[node].size(), sample.present[other].size());
    const double weight = 1 / (std::sqrt(sample.n) + 2 * static_cast<double>(known));
    floors.push_back({other, weight * std::sqrt(fit.diagonal[other] / fit.diagonal[node])});
  }
  return floors;
}

// Moves part of the way to the data's covariance given the hidden series, which is positive
// definite whatever their links.
void retreat(const Sample& sample, double share, Common& common, Fit& fit) {
  if (share > 1) throw std::domain_error("The correlations are singular.");
  const Matrix shared = product(sample.correlation, common.links);
  Matrix spread = cross_product(common.links, shared);
  spread.diagonal().array() += 1;
  const Matrix safe = product(shared, symmetric_power(spread, -0.5));
  fit.remainder += share * (sample.correlation - fit.remainder);
  add_multiply_transposed(-share, common.loadings, common.loadings, fit.remainder);
  common.move_to(common.loadings + share * (safe - common.loadings), fit.remainder);
  Runtime::spend(10 * static_cast<double>(fit.remainder.size()));
}

// Writes a regression into the precision and its inverse, and returns its squared step.
double commit(Index node, const Lasso& regression, double own, Fit& fit) {
  const double before = 1 / fit.diagonal[node];
  const double variance = regression.variance();
  fit.diagonal[node] = 1 / variance;
  fit.remainder.col(node) = regression.fitted();
  fit.remainder.row(node) = regression.fitted().transpose();
  fit.remainder(node, node) = own;

  double step = std::pow((variance - before) / (variance + before), 2);
  const auto mirror = [&](Index other, double value) {
    const double change = value - set_entry(fit.edges[other], node, value);
    step += change * change * variance / fit.diagonal[other];
  };
  Column& edges = fit.edges[node];
  for (const Entry& edge : edges) {
    if (regression.coefficient(edge.node) == 0) mirror(edge.node, 0);
  }
  edges.clear();
  for (const auto& [other, coefficient] : regression.support()) {
    edges.push_back({other, -coefficient / variance});
    mirror(other, edges.back().value);
  }
  return step;
}

}  // namespace

void Common::move_to(Matrix next, Matrix& remainder) {
  Matrix both(next.rows(), loadings.cols() + next.cols());
  both << loadings, next;
  Matrix signs = both;
  signs.rightCols(next.cols()) *= -1;
  add_multiply_transposed(1, signs, both, remainder);
  loadings = std::move(next);
}

Swept sweep(const Sample& sample, const Prices& prices, Common& common, Fit& fit) {
  Lasso regression(fit.remainder);
  Lasso::Problem problem;
  Vector target(fit.nodes());
  Vector shares(common.loadings.cols());
  const auto solve = [&](Index node) {
    target = sample.correlation.col(node);
    shares = common.loadings.row(node);
    add_multiply_vector(-1, common.loadings, shares, target);
    problem.target = target.data();
    problem.positive = &prices.positive(0, node);
    problem.negative = &prices.negative(0, node);
    problem.variance = target[node];
    problem.excluded = node;
    problem.floors = floors_of(sample, fit, node);
    problem.start = fit.edges[node];
    for (Entry& entry : problem.start) entry.value /= -fit.diagonal[node];
    return regression.solve(problem);
  };
  Swept swept;
  for (Index node = 0; node < fit.nodes(); ++node) {
    for (double share = kFirstRetreat; !solve(node); share *= 2) {
      retreat(sample, share, common, fit);
      swept.retreated = true;
    }
    swept.step += commit(node, regression, target[node], fit);
  }
  return swept;
}

}  // namespace hiddengraph::markov
