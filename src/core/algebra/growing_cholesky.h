#ifndef HIDDENGRAPH_CORE_ALGEBRA_GROWING_CHOLESKY_H_
#define HIDDENGRAPH_CORE_ALGEBRA_GROWING_CHOLESKY_H_

#include "core/types.h"

namespace hiddengraph {

// A = U'U for a small positive definite matrix that gains and loses a row and column at a time.
class GrowingCholesky {
 public:
  void clear() { size_ = 0; }
  // `column` is A's new last one. Returns false, and adds nothing, if A would not be definite.
  bool append(const double* column);
  void remove(Index position);
  void solve(double* b) const;  // b = A^-1 b

 private:
  void solve_transposed(double* b) const;

  Index size_ = 0;
  Matrix upper_;  // with the reciprocals of its diagonal
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_GROWING_CHOLESKY_H_
