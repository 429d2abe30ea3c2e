#include "core/algebra/anderson.h"

#include <algorithm>

#include "core/algebra/dense.h"

namespace hiddengraph {

Anderson::Anderson(Index size, Index memory)
    : step_changes_(size, memory),
      target_changes_(size, memory),
      gram_(memory, memory),
      last_step_(size),
      last_target_(size) {}

void Anderson::forget() { recorded_ = -1; }

void Anderson::advance(VectorSlot point, const VectorView& step) {
  const Index size = point.size();
  const double residual = dot(size, step.data(), step.data());
  if (recorded_ > 0 && !(residual <= last_residual_)) {
    point = last_target_;
    forget();
    return;
  }
  point += step;
  const Index slot = std::max<Index>(recorded_, 0) % gram_.rows();
  if (++recorded_ > 0) {
    step_changes_.col(slot) = step - last_step_;
    target_changes_.col(slot) = point - last_target_;
  }
  last_step_ = step;
  last_target_ = point;
  last_residual_ = residual;

  const Index used = std::min(recorded_, gram_.rows());
  Vector overlap(used);
  for (Index k = 0; k < used; ++k) {
    const double* change = &step_changes_(0, k);
    gram_(k, slot) = gram_(slot, k) = dot(size, change, &step_changes_(0, slot));
    overlap[k] = dot(size, change, step.data());
  }
  Matrix system = gram_.topLeftCorner(used, used);
  // The ridge keeps the weights bounded where the steps hardly differ.
  system.diagonal().array() += 1e-8 * (system.trace() + residual);
  const Cholesky factor(system);
  if (factor.ok()) {
    add_multiply_vector(-1, target_changes_.leftCols(used), factor.solve(overlap), point);
  }
}

}  // namespace hiddengraph
