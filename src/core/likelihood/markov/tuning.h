// Reads the penalty from the evidence that a fit leaves for each pair.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_TUNING_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_TUNING_H_

#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

// The price at which noise alone seldom buys an edge: that of the extended BIC.
double highest_price(const Sample& sample);
// Of a link, where links are priced at all. There are fewer links than pairs to choose from.
inline double link_price(const Sample& sample) { return 0.8 * highest_price(sample); }
// Whether the real edges stand so clear of the noise that the truth may be exactly sparse.
inline bool is_sharp(const Fit& fit) { return fit.penalty.sharpness > 0.5; }
// Whether it may be true as well: the pairs without an edge are no more than noise.
inline bool is_exact(const Fit& fit) { return is_sharp(fit) && fit.penalty.inflation < 1.15; }

void tune_edges(const Sample& sample, Fit& fit);
// Prices the links of each hidden node that plainly touches only some series, and with
// !Sample::any_sign constrains them all. Returns false if every link stays free.
bool tune_links(const Sample& sample, Fit& fit);
// For the final fit only, since it would bias the evidence that the rest is read from.
void add_shrinkage(const Sample& sample, Fit& fit);

// Whether weak edges do much of the strongest hidden node's work, as at a price that is too low.
bool edges_displace_hidden(const Sample& sample, const Fit& fit);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_TUNING_H_
