#include "core/likelihood/markov/sweep.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/algebra/dense.h"
#include "core/algebra/lasso.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

constexpr double kFirstRetreat = 0.0625;  // doubles until it is enough
constexpr Index kParts = 4;               // of a batch, for threads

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

enum class Turn : char { kApart, kInOrder };

struct Regression {
  Turn turn = Turn::kApart;
  Column support;
  double variance = 0;
};

// Takes the nodes in batches. Those with no edge within their batch do not read each other's
// columns, so they are solved side by side. The few others follow in turn.
class Sweeper {
 public:
  Sweeper(const Sample& sample, const Prices& prices, const Matrix& loadings, Fit& fit)
      : sample_(sample),
        prices_(prices),
        loadings_(loadings),
        fit_(fit),
        gram_(fit.remainder),
        changes_(Vector::Zero(fit.nodes())) {}

  // Returns the first node that has no solution, or else the end.
  Index visit(Span batch);
  double step() const { return step_; }

 private:
  void find_ties_within();
  bool wants_edge_within(Index node, const double* fitted) const;
  bool solve(Index node, Lasso& lasso);
  void solve_apart(Span part, Lasso& lasso);
  void join_columns();
  void commit(Index node);
  Regression& regression_of(Index node) { return regressions_[node - batch_.first]; }

  const Sample& sample_;
  const Prices& prices_;
  const Matrix& loadings_;
  Fit& fit_;
  Gram gram_;
  std::vector<Lasso> lassos_;
  Vector changes_;  // all zero between commits
  double step_ = 0;

  Span batch_;
  Matrix targets_;
  std::vector<Regression> regressions_;
};

void Sweeper::find_ties_within() {
  for (Regression& regression : regressions_) regression.turn = Turn::kApart;
  for (Index node = batch_.first; node < batch_.end; ++node) {
    const auto tie = [&](Index other) {
      if (batch_.holds(other))
        regression_of(node).turn = regression_of(other).turn = Turn::kInOrder;
    };
    for (const Entry& edge : fit_.edges[node]) tie(edge.node);
    for (const Index other : sample_.present[node]) tie(other);
  }
}

bool Sweeper::wants_edge_within(Index node, const double* fitted) const {
  for (Index other = batch_.first; other < batch_.end; ++other) {
    const double slope = targets_(other, node - batch_.first) - fitted[other];
    if (other == node) continue;
    if (slope > prices_.positive(other, node) || -slope > prices_.negative(other, node))
      return true;
  }
  return false;
}

// Writes the node's column of the remainder, but not its row.
bool Sweeper::solve(Index node, Lasso& lasso) {
  const bool apart = regression_of(node).turn == Turn::kApart;
  // A regression first reads its prices at random, so the next node's are sent for now.
  for (Index k = 0; k < fit_.nodes() && node + 1 < fit_.nodes(); k += 2 * kLine) {
    __builtin_prefetch(&prices_.positive(k, node + 1), 0, 2);
    __builtin_prefetch(&prices_.negative(k, node + 1), 0, 2);
  }
  Lasso::Problem problem;
  problem.target = &targets_(0, node - batch_.first);
  problem.positive = &prices_.positive(0, node);
  problem.negative = &prices_.negative(0, node);
  problem.variance = problem.target[node];
  problem.excluded = apart ? batch_ : Span{node, node + 1};
  problem.floors = floors_of(sample_, fit_, node);
  problem.start = fit_.edges[node];
  for (Entry& entry : problem.start) entry.value /= -fit_.diagonal[node];
  if (!lasso.solve(problem)) return false;
  if (apart && wants_edge_within(node, lasso.fitted().data())) return false;
  regression_of(node).support = lasso.support();
  regression_of(node).variance = lasso.variance();
  fit_.remainder.col(node) = lasso.fitted();
  fit_.remainder(node, node) = problem.variance;
  return true;
}

void Sweeper::solve_apart(Span part, Lasso& lasso) {
  auto targets = targets_.middleCols(part.first - batch_.first, part.size());
  targets = sample_.correlation.middleCols(part.first, part.size());
  add_multiply_transposed(-1, loadings_, loadings_.middleRows(part.first, part.size()), targets);
  for (Index node = part.first; node < part.end; ++node) {
    Turn& turn = regression_of(node).turn;
    if (turn == Turn::kApart && !solve(node, lasso)) turn = Turn::kInOrder;
  }
}

// Where two new columns cross, the later one takes in the earlier, as if it had waited for it.
void Sweeper::join_columns() {
  Matrix& remainder = fit_.remainder;
  for (Index node = batch_.first; node < batch_.end; ++node) {
    if (regression_of(node).turn == Turn::kInOrder) continue;
    for (Index other = batch_.first; other < batch_.end; ++other) {
      const bool renewed = regression_of(other).turn == Turn::kApart;
      if (renewed && other >= node) continue;
      if (renewed) {
        double sum = 0;
        for (const auto& [k, value] : regression_of(node).support)
          sum += value * remainder(k, other);
        remainder(other, node) = sum;
      }
      remainder(node, other) = remainder(other, node);
    }
  }
}

// Writes the node's regression into the precision.
void Sweeper::commit(Index node) {
  const auto& [turn, support, variance] = regression_of(node);
  const double before = 1 / std::exchange(fit_.diagonal[node], 1 / variance);
  step_ += std::pow((variance - before) / (variance + before), 2);

  Column& edges = fit_.edges[node];
  for (const auto& [other, value] : edges) changes_[other] = value;
  for (const auto& [other, value] : support) changes_[other] += value * fit_.diagonal[node];
  for (const Column* column : {&std::as_const(edges), &std::as_const(support)}) {
    for (const Entry& entry : *column) {
      const double change = std::exchange(changes_[entry.node], 0);
      step_ += change * change * variance / fit_.diagonal[entry.node];
    }
  }
  edges.clear();
  for (const auto& [other, coefficient] : support) {
    const double value = -coefficient * fit_.diagonal[node];
    if (value == 0) continue;
    if (other < node) edges.push_back({other, value});
    fit_.edges[other].push_back({node, value});
    if (other > node && batch_.holds(other)) regression_of(other).turn = Turn::kInOrder;
  }
}

Index Sweeper::visit(Span batch) {
  batch_ = batch;
  targets_.resize(fit_.nodes(), batch.size());
  regressions_.resize(batch.size());
  find_ties_within();
  const Index parts = std::min(kParts, (batch.size() + kLine - 1) / kLine);
  while (static_cast<Index>(lassos_.size()) < parts) lassos_.emplace_back(gram_);
  const double flops = 50 * static_cast<double>(targets_.size());
  Runtime::for_each(parts, flops / static_cast<double>(parts), [&](Index k) {
    const auto start = [&](Index part) { return batch.first + part * batch.size() / parts; };
    solve_apart({start(k), start(k + 1)}, lassos_[k]);
  });
  join_columns();
  gram_.defer_rows(batch);
  Index node = batch.first;
  for (; node < batch.end; ++node) {
    Turn& turn = regression_of(node).turn;
    if (turn == Turn::kInOrder || wants_edge_within(node, &fit_.remainder(0, node))) {
      turn = Turn::kInOrder;
      if (!solve(node, lassos_[0])) break;
      for (Index k = batch.first; k < batch.end; ++k)
        fit_.remainder(node, k) = fit_.remainder(k, node);
    }
    commit(node);
  }
  gram_.write_rows();
  return node;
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
  const Index nodes = fit.nodes();
  for (Index node = 0; node < nodes; ++node) keep_edges_to_later_nodes(node, fit.edges[node]);
  // Among the root of the node count, few have an edge with one another.
  const Index batch = kLine * std::max<Index>(static_cast<Index>(std::sqrt(nodes)) / kLine, 1);
  Sweeper sweeper(sample, prices, common.loadings, fit);
  bool retreated = false;
  double share = kFirstRetreat;
  for (Index first = 0; first < nodes;) {
    const Index end = std::min(first + (retreated ? 1 : batch), nodes);
    const Index reached = sweeper.visit({first, end});
    if (std::exchange(first, reached) < reached) share = kFirstRetreat;
    if (reached == end) continue;
    retreat(sample, share, common, fit);
    share *= 2;
    retreated = true;
  }
  return {sweeper.step(), retreated};
}

}  // namespace hiddengraph::markov
