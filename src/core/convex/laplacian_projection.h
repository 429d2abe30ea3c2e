#ifndef HIDDENGRAPH_CORE_CONVEX_LAPLACIAN_PROJECTION_H_
#define HIDDENGRAPH_CORE_CONVEX_LAPLACIAN_PROJECTION_H_

#include "core/types.h"

namespace hiddengraph {

// Algorithm 1's proximal step for S = minus the observed block of a Laplacian: symmetric, with
// weights between their bounds, and rows that add up to zero or, with hidden nodes, to zero at
// most.
//
// It has no closed form. With a multiplier v for each row, it takes v_i from S_ii and
// (v_i + v_j) / 2 from S_ij, and coordinate ascent finds v.
class LaplacianProjection {
 public:
  LaplacianProjection(Index nodes, bool hidden)
      : hidden_(hidden), multipliers_(Vector::Zero(nodes)), diagonal_(nodes) {}

  // Takes `threshold` from each degree, and projects. The bounds have zero diagonals.
  void apply(double threshold, const MatrixView& lower, const MatrixView& upper, MatrixSlot shift);
  // Gives weights with a zero diagonal the feasible one that is closest to `wanted`.
  void set_diagonal(const Vector& wanted, MatrixSlot weights) const;
  // Until this is called, each projection starts from the last one's multipliers.
  void forget() { multipliers_.setZero(); }

 private:
  bool hidden_;
  Vector multipliers_;
  Vector diagonal_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_LAPLACIAN_PROJECTION_H_
