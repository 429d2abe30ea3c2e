#include "core/likelihood/markov/hidden.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/algebra/dense.h"
#include "core/likelihood/gaussian.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

// A hidden node with three links is a triangle of edges by another name.
constexpr Index kFewestLinks = 4;
constexpr Index kFewestCommonLinks = 15;
constexpr int kPowerSteps = 30;
// A pair counts towards a clique above this many standard errors, and against it below.
constexpr double kCliqueEvidence = 1.5;
constexpr double kClearDeviations = 2;
constexpr double kLeastCliqueMerit = 0.35;  // of a newcomer, per member
// Below this ratio of the weight that leaves a group to the weight within, it is a community.
constexpr double kCommunityShare = 0.3;
// In edges, beyond its links: the best of many starts gains about this much by chance.
constexpr double kHiddenNodeCost = 1.5;
constexpr double kDoubtDeviations = 2;
// Local hidden nodes are tried only while each leaves at most this share of the missed dependence.
constexpr double kLeastProgress = 0.85;

Index count_links(const Matrix& links, Index hidden) {
  return (links.col(hidden).array() > 0).count();
}

void remove_hidden_node(Graph& graph, Index hidden) {
  const Index node = graph.observed() + hidden;
  graph.remove_edges([&](const Edge& edge) { return edge.to == node; });
  for (Edge& edge : graph.edges) {
    if (edge.to > node) --edge.to;
  }
  --graph.hidden;
}

// Ties each hidden node without links to one of the observed nodes that the rest predict best.
bool link_idle_nodes(const Sample& sample, Graph& graph) {
  const Matrix links = graph.links();
  Vector precision = graph.diagonal;
  const auto edges = graph.edges.size();
  for (Index hidden = 0; hidden < graph.hidden; ++hidden) {
    if (count_links(links, hidden) > 0) continue;
    Index node = 0;
    precision.maxCoeff(&node);
    precision[node] = 0;
    graph.edges.push_back({node, graph.observed() + hidden, 0, sample.least_strength()});
  }
  return graph.edges.size() > edges;
}

// The non-negative b, zero outside `members`, for which b b' is nearest to `pairs`.
Vector leading_factor(const Matrix& pairs, const Vector& members) {
  Vector direction = members.normalized();
  double size = 0;
  for (int step = 0; step < kPowerSteps; ++step) {
    const Vector image = product(pairs, direction);
    size = std::max(direction.dot(image), 0.0);
    // The shift keeps the iteration from swinging between two sides of the graph.
    direction = (image + size / 2 * direction).cwiseMax(0).cwiseProduct(members).normalized();
  }
  return std::sqrt(size) * direction;
}

// Link weights along the first principal component of what the hidden nodes leave.
Vector common_factor(const Sample& sample, const Fit& fit) {
  const Index observed = fit.graph.observed();
  const Matrix left = Cholesky(fit.graph.precision().topLeftCorner(observed, observed)).inverse();
  const Vector unit = left.diagonal().cwiseSqrt().cwiseInverse();
  const Matrix pairs =
      unit.asDiagonal() * (left + residual(sample, fit).leftCols(observed)) * unit.asDiagonal();
  const Vector loadings = leading_factor(pairs, Vector::Ones(observed));
  return loadings / std::sqrt(1 + loadings.squaredNorm());
}

// The set of nodes that is most like a clique. Grows one from each edge.
Indices best_clique(const Sample& sample, const Graph& graph, const Matrix& pairs) {
  // Saturates, so that one strong edge cannot pay for several absent ones.
  Matrix merit = (std::sqrt(sample.n) * pairs.array() - kCliqueEvidence).unaryExpr([](double z) {
    return z / (1 + std::abs(z));
  });
  merit.diagonal().setConstant(-kInfinity);
  Indices best;
  double best_merit = 0;
  for (const Edge& edge : graph.edges) {
    if (graph.is_link(edge)) continue;
    Indices members{edge.from, edge.to};
    Vector gain = merit.col(edge.from) + merit.col(edge.to);
    double total = merit(edge.from, edge.to);
    for (Index next = 0;
         gain.maxCoeff(&next) > kLeastCliqueMerit * static_cast<double>(members.size());) {
      total += gain[next];
      gain += merit.col(next);
      members.push_back(next);
    }
    Runtime::spend(4.0 * static_cast<double>(gain.size()) * static_cast<double>(members.size()));
    if (static_cast<Index>(members.size()) >= kFewestLinks && total > best_merit) {
      best_merit = total;
      best = std::move(members);
    }
  }
  return best;
}

// Edges only add to what a hidden node explains. So its links lie beneath the pairs of its clique:
// cap those that carry an edge too, and drop any member with a pair that is clearly absent.
Vector factor_beneath(Matrix pairs, double n) {
  const double noise = kClearDeviations / std::sqrt(n);
  const Index size = pairs.rows();
  Vector sorted = Eigen::Map<const Vector>(pairs.data(), pairs.size());
  std::sort(sorted.data(), sorted.data() + sorted.size());
  const double typical = sorted[size + (pairs.size() - size) / 3];  // past the diagonal's zeros
  Matrix absent = (pairs.array() < typical / 2 - noise).cast<double>();
  absent.diagonal().setZero();
  const Vector strength = pairs.rowwise().mean();
  Vector members = Vector::Ones(size);
  while (!absent.isZero()) {
    Index worst = 0;
    absent.rowwise().sum().cwiseProduct((1 + strength.array() / 2).matrix()).maxCoeff(&worst);
    absent.row(worst).setZero();
    absent.col(worst).setZero();
    members[worst] = 0;
  }
  return leading_factor(pairs.cwiseMin(typical + noise), members);
}

// Link weights on the likeliest clique among the edges and the missed correlations.
Vector clique_factor(const Sample& sample, const Fit& fit, const Matrix& missed) {
  const Index observed = fit.graph.observed();
  Matrix pairs = missed - correlation_of(fit.graph.precision().topLeftCorner(observed, observed));
  pairs.diagonal().setZero();
  const Indices members = best_clique(sample, fit.graph, pairs);
  Vector weights = Vector::Zero(observed);
  if (members.empty()) return weights;
  const Vector within = factor_beneath(submatrix(pairs, members, members), sample.n);
  for (Index k = 0; k < within.size(); ++k) weights[members[k]] = within[k];
  return weights;
}

// A new hidden node takes from each edge as much as its links explain, times `appetite`.
Graph with_hidden_node(const Fit& fit, const Vector& weights, double appetite) {
  const Vector links = weights.cwiseProduct(fit.graph.diagonal.cwiseSqrt());
  Graph graph = weakened(fit, [&](const Edge& edge) {
    return fit.graph.is_link(edge) ? 0 : appetite * links[edge.from] * links[edge.to];
  });
  graph.diagonal += diagonal_for_links(fit, links);
  for (Index node = 0; node < links.size(); ++node) {
    if (links[node] > 0) graph.edges.push_back({node, graph.nodes(), links[node]});
  }
  ++graph.hidden;
  return graph;
}

// One hidden node can stand for two. It then overstates the pairs that straddle them and
// understates the rest, so the leading eigenvector of its errors tells the two apart.
Graph with_split_node(const Fit& fit, const Matrix& missed) {
  Graph graph = fit.graph;
  std::vector<Indices> linked(graph.hidden);
  for (const Edge& edge : graph.edges) {
    if (graph.is_link(edge)) linked[edge.to - graph.observed()].push_back(edge.from);
  }
  Index split = 0;
  double largest = -kInfinity;
  Vector side = Vector::Zero(graph.observed());
  for (Index hidden = 0; hidden < graph.hidden; ++hidden) {
    const Spectrum spectrum = symmetric_eigen(submatrix(missed, linked[hidden], linked[hidden]));
    const Index top = spectrum.values.size() - 1;
    if (spectrum.values[top] <= largest) continue;
    largest = spectrum.values[top];
    split = graph.observed() + hidden;
    for (Index k = 0; k <= top; ++k) side[linked[hidden][k]] = spectrum.vectors(k, top);
  }
  for (Edge& edge : graph.edges) {
    if (edge.to != split) continue;
    edge.strength *= std::sqrt(2);
    if (side[edge.from] < 0) edge.to = graph.nodes();
  }
  ++graph.hidden;
  return graph;
}

// Graphs with one more hidden node than `fit`, the common factor first.
std::vector<Graph> hidden_node_starts(const Sample& sample, const Fit& fit) {
  const bool first = fit.graph.hidden == 0;
  const Matrix missed = missed_correlations(sample, fit);
  // Edges chosen without a common factor are mostly its shadow: choose them again.
  std::vector<Graph> starts{with_hidden_node(fit, common_factor(sample, fit), first ? 1e9 : 1)};
  const Vector clique = clique_factor(sample, fit, missed);
  if (!clique.isZero()) starts.push_back(with_hidden_node(fit, clique, 1));
  if (!first) starts.push_back(with_split_node(fit, missed));
  return starts;
}

// Whether a hidden node links too many nodes to be one group's own. The first has a lower bar: a
// common factor reaches many nodes through their edges, and needs no link to those.
bool is_broad(const Matrix& links, Index hidden) {
  const Index count = count_links(links, hidden);
  return 2 * count > links.rows() ||
         (hidden == 0 && 4 * count > links.rows() && count >= kFewestCommonLinks);
}

// Whether the nodes that a hidden node links keep mostly to themselves, as a sector does.
bool is_community(const Graph& graph, const Matrix& links, Index hidden) {
  const Vector unit = graph.diagonal.cwiseSqrt().cwiseInverse();
  const Vector weights = links.col(hidden).cwiseProduct(unit);
  const double within = weights.sum() * weights.sum() - weights.squaredNorm();
  double leaving = 0;
  for (const Edge& edge : graph.edges) {
    if (!graph.is_link(edge) && (weights[edge.from] > 0) != (weights[edge.to] > 0)) {
      leaving += edge.strength * unit[edge.from] * unit[edge.to];
    }
  }
  return leaving < kCommunityShare * within;
}

bool hides_a_community(const Graph& graph) {
  const Matrix links = graph.links();
  for (Index hidden = 0; hidden < graph.hidden; ++hidden) {
    if (is_community(graph, links, hidden) && !is_broad(links, hidden)) return true;
  }
  return false;
}

bool all_broad(const Graph& graph) {
  const Matrix links = graph.links();
  for (Index hidden = 0; hidden < graph.hidden; ++hidden) {
    if (!is_broad(links, hidden)) return false;
  }
  return true;
}

}  // namespace

Fit select_structure(const Sample& sample, Graph start, const Selection& rule, Index fewest) {
  Fit fit = select_edges(sample, std::move(start), rule);
  for (;;) {
    Graph graph = fit.graph;
    const Matrix links = graph.links();
    for (Index hidden = links.cols() - 1; hidden >= 0 && graph.hidden > fewest; --hidden) {
      if (count_links(links, hidden) < kFewestLinks) remove_hidden_node(graph, hidden);
    }
    if (!link_idle_nodes(sample, graph) && graph.hidden == links.cols()) return fit;
    fit = select_edges(sample, std::move(graph), rule);
  }
}

Fit grow_hidden_nodes(const Sample& sample, Graph start, Index fewest, Index most) {
  const double margin = kHiddenNodeCost * edge_cost(sample.n, start.observed());
  Fit fit = select_edges(sample, std::move(start), kFromScratch);
  Fit kept = fit;
  double missed = missed_dependence(sample, fit, kDoubtDeviations);
  for (Index attempt = 0; fit.graph.hidden < most && attempt < 2 * most; ++attempt) {
    const bool forced = fit.graph.hidden < fewest;
    double to_beat = forced ? kInfinity : extended_bic(sample, fit) - margin;
    std::optional<Fit> best;
    bool first_common = fit.graph.hidden == 0;
    for (Graph& graph : hidden_node_starts(sample, fit)) {
      Fit grown = select_structure(sample, std::move(graph), kFromScratch,
                                   std::min(fewest, fit.graph.hidden + 1));
      const double score = extended_bic(sample, grown);
      if (score < to_beat && (forced || !hides_a_community(grown.graph))) {
        if (first_common) kept = grown;
        to_beat = score;
        best = std::move(grown);
      }
      first_common = false;
    }
    if (!best) break;
    fit = std::move(*best);
    const double before = std::exchange(missed, missed_dependence(sample, fit, kDoubtDeviations));
    if (forced || missed <= 0 || all_broad(fit.graph)) {
      kept = fit;
    } else if (attempt > 0 && missed > kLeastProgress * before) {
      break;
    }
  }
  return kept;
}

}  // namespace hiddengraph::markov
