// The graphical lasso by columns (Friedman, Hastie and Tibshirani, 2008), over the observed and
// hidden nodes together. Each regression is solved exactly, so strong correlations do not slow it.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SWEEP_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SWEEP_H_

#include "core/likelihood/markov/regression.h"

namespace hiddengraph::markov {

// Visits each observed node once, or until there are more than `most_edges`, and returns the sum of
// the squared changes of the weights.
double sweep(const Sample& sample, const Prices& prices, double most_edges, Fit& fit);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SWEEP_H_
