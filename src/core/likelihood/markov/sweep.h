// The graphical lasso by columns (Friedman, Hastie and Tibshirani, 2008), of what the hidden nodes
// leave.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SWEEP_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SWEEP_H_

#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

// What a sweep puts down to the hidden nodes.
struct Common {
  // The remainder takes up the difference, so that the whole covariance stays as it is.
  void move_to(Matrix next, Matrix& remainder);

  Matrix loadings;
  Matrix links;  // Fit::links() of a fit with loadings like these
};

struct Swept {
  double step = 0;         // the sum of the squared changes of the weights
  bool retreated = false;  // `common` was too large, and has been cut
};

// Visits each node once.
Swept sweep(const Sample& sample, const Prices& prices, Common& common, Fit& fit);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SWEEP_H_
