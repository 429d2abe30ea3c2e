// A fit as an exact Gaussian model of all nodes, with the data's variances.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SOLUTION_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SOLUTION_H_

#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

// The precision of all nodes is [K, -links; -links', inner], after `scales` has multiplied the rows
// and columns of the observed ones.
struct Solution {
  Vector scales;
  Matrix links;
  Matrix inner;
  Vector explained;         // the hidden nodes' share of each variance
  double loss = kInfinity;  // gaussian_loss()
  double edges = 0;         // degrees of freedom: an edge that has only begun counts as less than 1
};

// Raises the diagonal of K if the fit is too far from its minimum to be positive definite.
Solution solution_of(const Sample& sample, Fit& fit);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SOLUTION_H_
