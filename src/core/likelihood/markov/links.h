// A fit's hidden nodes as nodes of the graph.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_LINKS_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_LINKS_H_

#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

// The precision of all nodes is [K, -weights; -weights', inner].
struct Links {
  Matrix weights;
  Matrix inner;
  Vector explained;  // the variance that the hidden nodes give each series
  Matrix scores;     // of the weights, in standard errors
  Matrix loadings;   // the series' covariances with the hidden ones
};

// Of the `count` strongest nodes, turned so that each has few large links.
Links links_of(const Sample& sample, const Fit& fit, Index count, bool any_sign);
// Of all the hidden nodes as they are, where only the covariance matters.
Links plain_links(const Sample& sample, const Fit& fit);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_LINKS_H_
