#include "core/likelihood/markov/sweep.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/algebra/dense.h"
#include "core/algebra/lasso.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

constexpr double kFirstRetreat = 0.0625;  // doubles until it is enough
constexpr Index kBatch = 16;  // nodes: two cache lines of each column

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

// Of a pair's two regressions, the later one counts. So the edges that a node meets at its turn are
// those that the others have handed it since its last, and no edge need be looked up.
void keep_edges_to_later_nodes(Index node, Column& edges) {
  const auto earlier = [node](const Entry& edge) { return edge.node < node; };
  edges.erase(std::remove_if(edges.begin(), edges.end(), earlier), edges.end());
}

// Writes a regression into the precision, and returns its squared step. `changes` is all zero.
double commit(Index node, const Lasso& regression, Vector& changes, Fit& fit) {
  const double before = 1 / fit.diagonal[node];
  const double variance = regression.variance();
  fit.diagonal[node] = 1 / variance;

  Column& edges = fit.edges[node];
  for (const auto& [other, value] : edges) changes[other] = -value;
  for (const auto& [other, coefficient] : regression.support()) {
    changes[other] -= coefficient * fit.diagonal[node];
  }
  double step = std::pow((variance - before) / (variance + before), 2);
  for (const Column* column : {&std::as_const(edges), &regression.support()}) {
    for (const Entry& entry : *column) {
      step += std::pow(std::exchange(changes[entry.node], 0), 2) * variance / fit.diagonal[entry.node];
    }
  }
  edges.clear();
  for (const auto& [other, coefficient] : regression.support()) {
    const double value = -coefficient * fit.diagonal[node];
    if (value == 0) continue;
    if (other < node) edges.push_back({other, value});
    fit.edges[other].push_back({node, value});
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
  Gram gram(fit.remainder);
  Lasso regression(gram);
  Lasso::Problem problem;
  Matrix targets;
  Vector changes = Vector::Zero(fit.nodes());
  Swept swept;
  // From `first` to the end of a batch, or to a node that has no solution.
  const auto visit = [&](Index first, Index end) {
    targets = sample.correlation.middleCols(first, end - first);
    add_multiply_transposed(-1, common.loadings, common.loadings.middleRows(first, end - first),
                            targets);
    for (Index node = first; node < end; ++node) {
      problem.target = &targets(0, node - first);
      problem.positive = &prices.positive(0, node);
      problem.negative = &prices.negative(0, node);
      problem.variance = problem.target[node];
      problem.excluded = node;
      problem.floors = floors_of(sample, fit, node);
      problem.start = fit.edges[node];
      for (Entry& entry : problem.start) entry.value /= -fit.diagonal[node];
      if (!regression.solve(problem)) return node;
      gram.replace(node, regression.fitted(), problem.variance);
      swept.step += commit(node, regression, changes, fit);
    }
    return end;
  };
  for (Index node = 0; node < fit.nodes(); ++node) keep_edges_to_later_nodes(node, fit.edges[node]);
  double share = kFirstRetreat;
  for (Index first = 0; first < fit.nodes();) {
    const Index end = std::min(first + kBatch, fit.nodes());
    const Index reached = visit(first, end);
    gram.settle();
    if (std::exchange(first, reached) < reached) share = kFirstRetreat;
    if (reached == end) continue;
    retreat(sample, share, common, fit);
    share *= 2;
    swept.retreated = true;
  }
  return swept;
}

}  // namespace hiddengraph::markov
