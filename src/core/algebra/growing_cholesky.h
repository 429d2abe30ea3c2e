#ifndef HIDDENGRAPH_CORE_ALGEBRA_GROWING_CHOLESKY_H_
#define HIDDENGRAPH_CORE_ALGEBRA_GROWING_CHOLESKY_H_

#include "core/types.h"

namespace hiddengraph {

// A = L L' for a small positive definite matrix that gains and loses rows and columns.
class GrowingCholesky {
 public:
  void clear() { size_ = factored_ = 0; }
  // Gives A one more row, for the caller to fill up to the diagonal.
  Matrix::RowXpr append();
  // Takes in all new rows at once. False if A is not definite; only clear() may then be called.
  bool factor();
  void remove(Index position);
  void solve(double* b) const;  // b = A^-1 b

 private:
  Index size_ = 0;
  Index factored_ = 0;
  Matrix lower_;  // with the reciprocals of its diagonal
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_GROWING_CHOLESKY_H_
