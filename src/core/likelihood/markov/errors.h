// Standard errors of the Markov model's partial correlations, given its support and the rotation of
// its hidden nodes.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_ERRORS_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_ERRORS_H_

#include "core/model.h"

namespace hiddengraph::markov {

// For one row; 0 off the support, and kMissing where a weight is not identified. Past 2,500
// parameters they are those of an unconstrained model, which errs on the large side.
Matrix weight_errors(const Model& model);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_ERRORS_H_
