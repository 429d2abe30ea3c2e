// The prices of the generous fit, and of the fits that follow from the evidence.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_PRICING_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_PRICING_H_

#include "core/likelihood/markov/fit.h"
#include "core/likelihood/markov/scores.h"

namespace hiddengraph::markov {

// In standard errors: low enough that noise alone buys each node about three ties.
double generous_price(double nodes);
Prices generous_prices(const Sample& sample);

// About the strength of the strongest hidden node that noise of this width makes.
double noise_strength(const Sample& sample, double noise);

// A new hidden node must be twice as strong as noise. One that is much stronger in this `fit`
// is nearly free.
void reprice_hidden(const Sample& sample, const Fit& fit, double noise, Prices& prices);
// `sparsity` multiplies the score that an edge needs.
void reprice_edges(const Sample& sample, const Fit& fit, const Scores& scores, const Prior& prior,
                   double sparsity, Prices& prices);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_PRICING_H_
