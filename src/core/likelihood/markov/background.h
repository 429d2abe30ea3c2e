#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_BACKGROUND_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_BACKGROUND_H_

#include "core/likelihood/family.h"

namespace hiddengraph::markov {

// What the generous fit knows of series that are to serve as regressors. It need not be exact.
struct Background {
  Matrix precision;
  Matrix readouts;  // a column of the series' weights for each hidden series
  Vector trust;     // in each of those, from 0 for noise to 1
};
Background background_of(const LikelihoodProblem& problem);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_BACKGROUND_H_
