// Stepwise selection on a quadratic model: bounds, score tests and Wald tests in one pass.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_STEP_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_STEP_H_

#include <optional>

#include "core/types.h"

namespace hiddengraph::polynomial {

// The change gradient'd + d'hessian d / 2 for a move d from `start`. The first `unbounded`
// variables take any sign and the others are non-negative. The first `active` are in use, and the
// others start at zero.
struct QuadraticModel {
  Matrix hessian;
  Vector gradient;
  Vector start;
  Index unbounded = 0;
  Index active = 0;
};

// What a variable must be worth to be taken into use, and to stay in use.
struct Prices {
  double enter = 0;
  double stay = 0;
};

// A local minimum of the model plus the prices of the non-zero variables. `ridge` is added to
// the Hessian's diagonal. Empty unless the sum is positive definite on the active variables.
std::optional<Vector> sparse_minimum(const QuadraticModel& model, const Vector& ridge,
                                     Prices prices);

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_STEP_H_
