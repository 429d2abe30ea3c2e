// The global search: one start after another, until a model passes the test of fit.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_SEARCH_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_SEARCH_H_

#include "core/likelihood/family.h"

namespace hiddengraph::polynomial {

// The result depends on the order of the nodes, so the caller puts them in a canonical one.
Model search_from_scratch(const LikelihoodProblem& problem);

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_SEARCH_H_
