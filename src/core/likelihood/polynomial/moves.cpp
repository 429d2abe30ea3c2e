#include "core/likelihood/polynomial/moves.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph::polynomial {
namespace {

constexpr double kFirstLink = 0.7;
constexpr double kWeakestShare = 0.2;  // of the strongest link
constexpr double kMergeCosine = 0.3;

// Giving a new hidden node links b changes the misfit by about b'Q b, and this is Q. With the
// adjacency as the shift that is the second-order term, and there is no first.
Matrix link_curvature(const BlurredSample& sample, const Evaluation& at) {
  const FilteredGraph& graph = at.graph();
  const Matrix shift = graph.shift();
  // The new node's own entry in the shift, taken to be typical, multiplies each walk that stays.
  const double stay = shift.diagonal().mean();
  Vector g = squared_filter(graph);
  g[3] += stay * g[4];
  g[2] += stay * g[3];
  const Matrix residual = at.residual(sample);
  const Matrix once = product(shift, residual);
  const Matrix half = g[3] * once + g[4] * product(shift, once + once.transpose() / 2);
  Matrix curvature = g[2] * residual + half + half.transpose();
  if (graph.laplacian) {
    // A link also adds to a degree. That is of first order, but b^2 = b for links of 0 or 1.
    const Evaluation grown(sample, with_hidden_node(graph, Vector::Zero(graph.nodes())));
    const Derivatives derivatives(sample, grown);
    for (Index i = 0; i < graph.nodes(); ++i) {
      curvature(i, i) += derivatives.gradient(Edge{i, graph.nodes()});
    }
  }
  return curvature;
}

FilteredGraph without_node(const FilteredGraph& graph, Index node) {
  Indices kept(graph.nodes());
  std::iota(kept.begin(), kept.end(), 0);
  kept.erase(kept.begin() + node);
  return graph.with_weights(submatrix(graph.weights, kept, kept));
}

}  // namespace

std::vector<FilteredGraph> additions(const BlurredSample& sample, const FilteredGraph& graph,
                                     Index count) {
  const Evaluation at(sample, graph);
  if (at.misfit() == kInfinity) return {};
  const Matrix curvature = link_curvature(sample, at);
  const Spectrum spectrum = symmetric_eigen(curvature);

  // Links are non-negative, so try each sign's part of the steepest directions.
  std::vector<std::pair<double, Vector>> ranked;
  for (Index k = 0; k < std::min(count, graph.nodes()); ++k) {
    for (const double sign : {1.0, -1.0}) {
      Vector links = sign * spectrum.vectors.col(k);
      if (links.maxCoeff() <= 0) continue;
      links /= links.maxCoeff();
      links = (links.array() > kWeakestShare).select(kFirstLink * links, 0);
      ranked.emplace_back(links.dot(product(curvature, links).col(0)) / links.squaredNorm(), links);
    }
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  ranked.resize(std::min<std::size_t>(ranked.size(), count));
  std::vector<FilteredGraph> grown;
  grown.reserve(ranked.size());
  for (const auto& [change, links] : ranked) {
    grown.push_back(with_hidden_node(graph, links));
  }
  return grown;
}

std::vector<FilteredGraph> removals(const FilteredGraph& graph, Index observed) {
  std::vector<FilteredGraph> shrunk;
  for (Index node = graph.nodes() - 1; node >= observed; --node) {
    shrunk.push_back(without_node(graph, node));
    const auto links = graph.weights.col(node);
    Index match = node;
    double closest = kMergeCosine;
    for (Index other = observed; other < node; ++other) {
      const double cosine = links.normalized().dot(graph.weights.col(other).normalized());
      if (cosine > closest) std::tie(match, closest) = std::pair(other, cosine);
    }
    if (match == node) continue;
    FilteredGraph merged = graph;
    Vector joint = (links.cwiseAbs2() + graph.weights.col(match).cwiseAbs2()).cwiseSqrt();
    joint[match] = 0;
    merged.weights.col(match) = joint;
    merged.weights.row(match) = joint;
    shrunk.push_back(without_node(merged, node));
  }
  return shrunk;
}

FilteredGraph without_strays(FilteredGraph graph, Index observed) {
  Indices reached(observed);
  std::iota(reached.begin(), reached.end(), 0);
  std::vector<bool> seen(graph.nodes(), false);
  for (std::size_t k = 0; k < reached.size(); ++k) {
    for (Index node = observed; node < graph.nodes(); ++node) {
      if (seen[node] || graph.weights(reached[k], node) == 0) continue;
      seen[node] = true;
      reached.push_back(node);
    }
  }
  std::sort(reached.begin(), reached.end());
  graph.weights = submatrix(graph.weights, reached, reached);
  return graph;
}

}  // namespace hiddengraph::polynomial
