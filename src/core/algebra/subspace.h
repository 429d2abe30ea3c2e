#ifndef HIDDENGRAPH_CORE_ALGEBRA_SUBSPACE_H_
#define HIDDENGRAPH_CORE_ALGEBRA_SUBSPACE_H_

#include <functional>
#include <utility>

#include "core/types.h"

namespace hiddengraph {

// Rayleigh-Ritz steps for the leading eigenvectors of A K, where A is symmetric and K is positive
// definite. It holds directions V with V'K V = I, and never forms A K.
class Subspace {
 public:
  using Product = std::function<Matrix(const MatrixView&)>;
  Subspace(const Matrix& a, Product k_times) : a_(a), k_times_(std::move(k_times)) {}

  // Takes in what is new in each column of `offered`, and then fixed, patternless directions until
  // there are `fewest`. Returns false if K proves not to be positive definite.
  bool extend(const Matrix& offered, Index fewest);
  // Turns the directions into the best eigenvectors that they span, the largest value's first.
  const Vector& solve();
  void keep(Index count);

  const Matrix& vectors() const { return vectors_; }
  const Vector& values() const { return values_; }
  Matrix residuals() const { return images_ - vectors_ * values_.asDiagonal(); }

 private:
  bool add(Vector direction, Vector pull);

  const Matrix& a_;
  Product k_times_;
  Matrix vectors_;
  Matrix pulls_;   // K V
  Matrix images_;  // A K V
  Vector values_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_SUBSPACE_H_
