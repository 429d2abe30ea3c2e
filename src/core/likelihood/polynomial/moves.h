// Changes to the set of hidden nodes, which no small step can make.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_MOVES_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_MOVES_H_

#include <vector>

#include "core/likelihood/polynomial/objective.h"

namespace hiddengraph::polynomial {

// The graph with one more hidden node, in up to `count` ways, the most promising first.
std::vector<FilteredGraph> additions(const BlurredSample& sample, const FilteredGraph& graph,
                                     Index count);

// The graph with one hidden node fewer: each deleted in turn, or merged into its closest match.
std::vector<FilteredGraph> removals(const FilteredGraph& graph, Index observed);

// Drops the hidden nodes from which no path leads to an observed one.
FilteredGraph without_strays(FilteredGraph graph, Index observed);

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_MOVES_H_
