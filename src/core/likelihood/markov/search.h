// Chooses the number of hidden nodes by BIC, each candidate with the penalty that suits it.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SEARCH_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SEARCH_H_

#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

struct Counts {
  Index fewest = 0;
  Index most = 0;
  Index incumbent = -1;  // a stream's present count, which takes more evidence to change
};

struct Choice {
  Fit fit;
  Indices close_counts;  // that fit about as well
};

Choice search_counts(const Sample& sample, const Counts& counts);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SEARCH_H_
