#include "core/likelihood/markov/edges.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/algebra/dense.h"
#include "core/likelihood/gaussian.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

// Keeps a regression solvable when a hidden node repeats what the neighbours say.
constexpr double kJitter = 1e-9;
constexpr double kAkaikeCost = 2;
constexpr Stopping kRoughFit{0, 0.5, 20};
constexpr int kAddedPerNode = 3;
constexpr int kDroppedPerNode = 2;
constexpr int kEntriesPerPair = 2;  // a limit ends every cycle of adding and dropping

// The price of the next of `chosen` edges among `possible`. The extended BIC charges for the number
// of graphs of each size, which grows ever more slowly: where edges are common, each costs less.
double next_cost(double n, Index observed, double chosen, double possible) {
  const double rarity = 2 * std::log(std::max(possible - chosen, 1.0) / (chosen + 1));
  return std::clamp(std::log(n) + rarity, kAkaikeCost, edge_cost(n, observed));
}

// Counts of edges: among the observed nodes first, then at each hidden node.
struct Tally {
  Vector chosen;
  Vector possible;
};

Index group_of(const Graph& graph, Index to) {
  return std::max<Index>(to - graph.observed() + 1, 0);
}

Tally tally(const Graph& graph) {
  const auto observed = static_cast<double>(graph.observed());
  Tally result{Vector::Zero(graph.hidden + 1), Vector::Constant(graph.hidden + 1, observed)};
  result.possible[0] = observed * (observed - 1) / 2;
  for (const Edge& edge : graph.edges) ++result.chosen[group_of(graph, edge.to)];
  return result;
}

// The regression of one observed node on its neighbours, under the model. A hidden neighbour enters
// through the other nodes that it links.
class Neighbourhood {
 public:
  Neighbourhood(const Fit& fit, const Matrix& links, Index node, Indices neighbours)
      : covariance_(fit.covariance),
        node_(node),
        observed_(links.rows()),
        own_links_(links.row(node)),
        neighbours_(std::move(neighbours)),
        precision_(fit.graph.diagonal[node] - own_links_.squaredNorm()) {
    const auto degree = static_cast<Index>(neighbours_.size());
    if (degree == 0) return;
    Matrix gram(degree, degree);
    for (Index a = 0; a < degree; ++a) gram.col(a) = with_neighbours(neighbours_[a]);
    gram.diagonal().array() += kJitter * (1 + gram.diagonal().array());
    const Cholesky factor(std::move(gram));
    root_ = factor.ok() ? factor.inverse_root() : Matrix::Identity(degree, degree) / kJitter;
  }

  // The variance of `other` given the rest of the neighbours, whether or not it is one itself.
  double leftover(Index other) const {
    const auto found = std::find(neighbours_.begin(), neighbours_.end(), other);
    if (found != neighbours_.end()) {
      return 1 / root_.row(found - neighbours_.begin()).squaredNorm();
    }
    const Vector shared = with_neighbours(other);
    double variance = between(other, other);
    for (Index a = 0; a < shared.size(); ++a) {
      const double explained = root_.col(a).head(a + 1).dot(shared.head(a + 1));
      variance -= explained * explained;
    }
    Runtime::spend(static_cast<double>(root_.size()));
    return std::max(variance, 0.0);
  }

  double noise() const { return 1 / precision_; }
  double degree() const { return static_cast<double>(neighbours_.size()); }

 private:
  double own_link(Index other) const {
    return other < observed_ ? 0 : own_links_[other - observed_];
  }

  // The covariance of two regressors.
  double between(Index a, Index b) const {
    if (a < observed_ && b < observed_) return covariance_(a, b);
    return covariance_(a, b) - (a == b ? 1 : 0) - own_link(a) * covariance_(b, node_) -
           own_link(b) * covariance_(a, node_) +
           own_link(a) * own_link(b) * covariance_(node_, node_);
  }

  Vector with_neighbours(Index other) const {
    Vector result(neighbours_.size());
    for (Index a = 0; a < result.size(); ++a) result[a] = between(neighbours_[a], other);
    return result;
  }

  const Matrix& covariance_;
  Index node_;
  Index observed_;
  Vector own_links_;
  Indices neighbours_;
  double precision_;
  Matrix root_;
};

// Test statistics for the edges of one fit and for the pairs that it leaves out, each as a multiple
// of the edge's cost.
class Evidence {
 public:
  Evidence(const Sample& sample, const Fit& fit) : graph_(fit.graph), sample_(sample) {
    std::vector<Indices> neighbours(graph_.nodes());
    for (const Edge& edge : graph_.edges) {
      neighbours[edge.from].push_back(edge.to);
      neighbours[edge.to].push_back(edge.from);
    }
    const Matrix links = graph_.links();
    regressions_.reserve(graph_.observed());
    for (Index node = 0; node < graph_.observed(); ++node) {
      regressions_.emplace_back(fit, links, node, std::move(neighbours[node]));
    }
    const Tally counts = tally(graph_);
    costs_ = counts.chosen.binaryExpr(counts.possible, [&](double chosen, double possible) {
      return next_cost(sample.n, fit.graph.observed(), chosen, possible);
    });
  }

  // Wald's statistic. For an edge of partial correlation r, `ratio` is r^2 / (1 - r^2)^2, and the
  // likelihood ratio needs r^2 / (1 - r^2).
  double to_keep(const Edge& edge) const {
    const double ratio = edge.strength * edge.strength * information(edge);
    return in_costs(edge, graph_.is_link(edge) ? ratio : std::sqrt(0.25 + ratio) - 0.5);
  }

  // The score statistic, given the pair's entry of residual().
  double to_add(const Edge& edge, double excess) const {
    const double known = information(edge);
    return known > kJitter ? in_costs(edge, excess * excess / known) : 0;
  }

  // At least to_add(), and far cheaper.
  double to_add_at_most(const Edge& edge, double excess) const {
    if (graph_.is_link(edge)) return kInfinity;
    return sample_.n * excess * excess * graph_.diagonal[edge.from] * graph_.diagonal[edge.to] /
           costs_[0];
  }

  // In one row. Exact where the graph is chordal, yet it needs no inverse larger than a degree.
  double information(const Edge& edge) const {
    const Neighbourhood& from = regressions_[edge.from];
    const double back =
        graph_.is_link(edge) ? from.noise() : regressions_[edge.to].leftover(edge.from);
    return from.leftover(edge.to) * back + sample_.ridge(edge);
  }

 private:
  // On the scale of a likelihood ratio, with the rows that the regression leaves free.
  double in_costs(const Edge& edge, double signal_to_noise) const {
    const Index other = graph_.is_link(edge) ? edge.from : edge.to;
    const double used = (regressions_[edge.from].degree() + regressions_[other].degree()) / 2;
    return std::max(sample_.n - 1 - used, 0.0) * std::log1p(signal_to_noise) /
           costs_[group_of(graph_, edge.to)];
  }

  const Graph& graph_;
  const Sample& sample_;
  std::vector<Neighbourhood> regressions_;
  Vector costs_;
};

struct Move {
  Edge edge;
  double priority = 0;
};

// Edges that share a node stand in for each other, so a batch takes only the first few at each.
std::vector<Edge> spread_out(std::vector<Move> moves, const Graph& graph, int per_node) {
  std::stable_sort(moves.begin(), moves.end(),
                   [](const Move& a, const Move& b) { return a.priority > b.priority; });
  std::vector<int> taken(graph.nodes());
  std::vector<Edge> batch;
  for (const Move& move : moves) {
    const Edge& edge = move.edge;
    if (taken[edge.from] >= per_node || taken[edge.to] >= per_node) continue;
    ++taken[edge.from];
    if (!graph.is_link(edge)) ++taken[edge.to];
    batch.push_back(edge);
  }
  return batch;
}

// A link and the edges that imitate it make each other look weak. The link is the shorter account,
// so it goes only when its node has no weak edge left.
std::vector<Move> weak_edges(const Graph& graph, const Evidence& evidence, double to_stay) {
  std::vector<Move> weak;
  std::vector<bool> has_weak_edge(graph.observed());
  for (const bool links : {false, true}) {
    for (const Edge& edge : graph.edges) {
      if (edge.required() || graph.is_link(edge) != links) continue;
      if (links && has_weak_edge[edge.from]) continue;
      const double support = evidence.to_keep(edge);
      if (support >= to_stay) continue;
      weak.push_back({edge, -support});
      if (!links) has_weak_edge[edge.from] = has_weak_edge[edge.to] = true;
    }
  }
  return weak;
}

// `excess` is residual(), with zeros at the pairs that may not enter.
std::vector<Move> strong_pairs(const Matrix& excess, const Evidence& evidence, double to_enter) {
  std::vector<Move> strong;
  for (Index to = 1; to < excess.cols(); ++to) {
    for (Index from = 0; from < std::min(to, excess.rows()); ++from) {
      const Edge edge{from, to};
      const double pull = excess(from, to);
      if (pull <= 0 || evidence.to_add_at_most(edge, pull) < to_enter) continue;
      const double support = evidence.to_add(edge, pull);
      if (support >= to_enter) strong.push_back({edge, support});
    }
  }
  return strong;
}

}  // namespace

Fit select_edges(const Sample& sample, Graph start, const Selection& rule) {
  const Index observed = start.observed();
  Eigen::MatrixXi entries = Eigen::MatrixXi::Constant(observed, start.nodes(), kEntriesPerPair);
  entries.leftCols(observed) = (sample.known.array() == 0).select(0, entries.leftCols(observed));

  Fit fit = fit_support(sample, std::move(start), kRoughFit);
  for (int round = 1; round <= rule.rounds; ++round) {
    const Evidence evidence(sample, fit);
    std::vector<Move> weak = weak_edges(fit.graph, evidence, rule.to_stay);
    std::vector<Move> strong;
    if (round < rule.rounds) {  // the last round only drops, so that no edge stays untested
      Matrix excess = (entries.array() > 0).select(residual(sample, fit), 0);
      for (const Edge& edge : fit.graph.edges) excess(edge.from, edge.to) = 0;
      strong = strong_pairs(excess, evidence, rule.to_enter);
    }
    if (weak.empty() && strong.empty()) break;

    Matrix dropped = Matrix::Zero(observed, fit.graph.nodes());
    for (const Edge& edge : spread_out(std::move(weak), fit.graph, kDroppedPerNode)) {
      dropped(edge.from, edge.to) = edge.strength;
    }
    Graph next = weakened(fit, [&](const Edge& edge) { return dropped(edge.from, edge.to); });
    for (const Edge& edge : spread_out(std::move(strong), next, kAddedPerNode)) {
      --entries(edge.from, edge.to);
      next.edges.push_back(edge);
    }
    fit = fit_support(sample, std::move(next), kRoughFit);
  }
  return fit;
}

Vector local_information(const Sample& sample, const Fit& fit) {
  const Evidence evidence(sample, fit);
  Vector result(fit.graph.edges.size());
  Index at = 0;
  for (const Edge& edge : fit.graph.edges) result[at++] = evidence.information(edge);
  return result;
}

double extended_bic(const Sample& sample, const Fit& fit) {
  const Tally counts = tally(fit.graph);
  double total = sample.n * fit.objective;
  for (Index group = 0; group < counts.chosen.size(); ++group) {
    for (Index k = 0; k < static_cast<Index>(counts.chosen[group]); ++k) {
      total +=
          next_cost(sample.n, fit.graph.observed(), static_cast<double>(k), counts.possible[group]);
    }
  }
  return total;
}

Matrix missed_correlations(const Sample& sample, const Fit& fit) {
  const Graph& graph = fit.graph;
  const Index observed = graph.observed();
  Matrix precision = graph.precision().topLeftCorner(observed, observed);
  const Matrix links = graph.links();
  if (graph.hidden > 0) add_multiply_transposed(-1, links, links, precision);
  const Vector unit = precision.diagonal().cwiseSqrt().cwiseInverse();
  precision = unit.asDiagonal() * precision;
  Matrix missed(observed, observed);
  multiply_to_symmetric(product(precision, residual(sample, fit).leftCols(observed)), precision,
                        missed);
  missed.diagonal().setZero();
  return (sample.known.array() == 0).select(0, missed);
}

double missed_dependence(const Sample& sample, const Fit& fit, double deviations) {
  const auto observed = static_cast<double>(fit.graph.observed());
  const double pairs = std::max(observed * (observed - 1) / 2 - tally(fit.graph).chosen[0], 1.0);
  const double mean_square =
      (sample.n - 1) * missed_correlations(sample, fit).cwiseMax(0).squaredNorm() / pairs;
  // Twice the square of a standard normal's positive part has mean 1 and variance 5.
  return mean_square - 1 - deviations * std::sqrt(5 / pairs);
}

}  // namespace hiddengraph::markov
