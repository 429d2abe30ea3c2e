#include "core/likelihood/polynomial/known.h"

#include <cmath>

namespace hiddengraph::polynomial {

void rescale(FilteredGraph& graph, double factor) {
  graph.weights *= factor;
  for (Index k = 1; k < graph.filter.size(); ++k) {
    graph.filter.tail(graph.filter.size() - k) /= factor;
  }
}

Index scale_setting_nodes(const FilteredGraph& graph, Index observed) {
  return graph.weights.topLeftCorner(observed, observed).sum() > 0 ? observed : graph.nodes();
}

KnownEdges::KnownEdges(const Matrix& known)
    : known_(known), fix_scale_((known.array() > 0).any()) {}

bool KnownEdges::is_free(Edge edge) const {
  return edge.to >= observed() || std::isnan(known_(edge.from, edge.to));
}

Edges KnownEdges::free_support(const FilteredGraph& graph) const {
  Edges edges;
  for (Index to = 1; to < graph.nodes(); ++to) {
    for (Index from = 0; from < to; ++from) {
      if (graph.weights(from, to) > 0 && is_free({from, to})) edges.push_back({from, to});
    }
  }
  return edges;
}

void KnownEdges::impose(FilteredGraph& graph) const {
  auto seen = graph.weights.topLeftCorner(observed(), observed());
  seen = known_.array().isNaN().select(seen, known_);
  if (fix_scale_) return;
  const Index counted = scale_setting_nodes(graph, observed());
  const auto weights = graph.weights.topLeftCorner(counted, counted);
  if (weights.squaredNorm() > 0) rescale(graph, weights.sum() / weights.squaredNorm());
}

}  // namespace hiddengraph::polynomial
