#ifndef HIDDENGRAPH_CORE_ALGEBRA_ANDERSON_H_
#define HIDDENGRAPH_CORE_ALGEBRA_ANDERSON_H_

#include "core/types.h"

namespace hiddengraph {

// Anderson acceleration of a fixed-point iteration: extrapolates from the last few steps, and
// falls back to the plain step whenever the residual grows.
class Anderson {
 public:
  Anderson(Index size, Index memory);

  // Moves `point` on, given the plain step from it.
  void advance(VectorSlot point, const VectorView& step);
  // Call when the iteration itself has changed.
  void forget();

 private:
  Matrix step_changes_;
  Matrix target_changes_;  // a target is a point plus its plain step
  Matrix gram_;
  Vector last_step_;
  Vector last_target_;
  double last_residual_ = kInfinity;
  Index recorded_ = -1;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_ANDERSON_H_
