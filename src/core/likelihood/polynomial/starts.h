// First guesses at the graph and the filter, read off the covariance.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_STARTS_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_STARTS_H_

#include <vector>

#include "core/algebra/dense.h"
#include "core/likelihood/polynomial/objective.h"

namespace hiddengraph::polynomial {

// The largest positive entries off the diagonal, a few for each node, scaled to about 1.
Matrix strongest_pairs(Matrix affinity);

// A first-order filter on the strongest pairs of `root`, the covariance's square root.
FilteredGraph direct_start(const Matrix& root, bool laplacian);

// The same, with one hidden node in place of the first principal component: a market, say.
// For the adjacency alone: a Laplacian has that component already, as its constant eigenvector.
FilteredGraph hub_start(const Spectrum& covariance);

// The second-order filter that comes closest to giving `covariance` on this graph. The covariance
// shows only |h| on the graph's spectrum, so every pattern of signs is tried.
Vector closest_filter(const Matrix& covariance, const Matrix& shift);

// The graph under other filters that fit it well and differ from its own in sign.
std::vector<FilteredGraph> sign_changes(const Matrix& covariance, const FilteredGraph& graph);

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_STARTS_H_
