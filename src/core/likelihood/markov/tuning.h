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

void tune_edges(const Sample& sample, Fit& fit);
// Prices the links of each hidden node that plainly touches only some series, and with
// !Sample::any_sign constrains them all. Returns false if every link stays free.
bool tune_links(const Sample& sample, Fit& fit);
// For the final fit only, since it would bias the evidence that the rest is read from.
double shrinkage(const Sample& sample, const Penalty& penalty);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_TUNING_H_
