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

// A hidden node without links is a stationary point. Giving it links b changes the misfit by
// b'Q b, to second order, and this is Q.
Matrix link_curvature(const BlurredSample& sample, const Evaluation& at) {
  const Matrix& weights = at.graph().weights;
  const Vector g = squared_filter(at.graph());
  const Matrix residual = at.residual(sample);
  const Matrix once = product(weights, residual);
  const Matrix half = g[3] * once + g[4] * product(weights, once + once.transpose() / 2);
  return g[2] * residual + half + half.transpose();
}

FilteredGraph without_node(const FilteredGraph& graph, Index node) {
  Indices kept(graph.nodes());
  std::iota(kept.begin(), kept.end(), 0);
  kept.erase(kept.begin() + node);
  return {submatrix(graph.weights, kept, kept), graph.filter};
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
    grown.push_back({with_hidden_node(graph.weights, links), graph.filter});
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
