// Standard errors of the Markov model's partial correlations, given its support.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_ERRORS_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_ERRORS_H_

#include "core/likelihood/markov/fit.h"
#include "core/types.h"

namespace hiddengraph::markov {

// One for each edge of `graph`, whose diagonal is 1; kMissing where a weight is not identified.
// Past 2,500 parameters they are approximated from each edge's neighbourhood.
Vector edge_errors(const Graph& graph, double n);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_ERRORS_H_
