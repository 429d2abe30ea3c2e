#include "core/algebra/growing_cholesky.h"

#include <algorithm>
#include <cmath>

namespace hiddengraph {
namespace {

using Span = Eigen::Map<Vector>;

}  // namespace

void GrowingCholesky::solve_transposed(double* b) const {
  for (Index j = 0; j < size_; ++j) {
    b[j] = (b[j] - upper_.col(j).head(j).dot(Span(b, j))) * upper_(j, j);
  }
}

bool GrowingCholesky::append(const double* column) {
  if (size_ == upper_.cols()) upper_.conservativeResize(2 * size_ + 16, 2 * size_ + 16);
  double* const added = &upper_(0, size_);
  std::copy_n(column, size_, added);
  solve_transposed(added);
  const double pivot = column[size_] - Span(added, size_).squaredNorm();
  if (!(pivot > 0)) return false;
  added[size_++] = 1 / std::sqrt(pivot);
  return true;
}

// Each later column moves left, and a rotation clears its entry below the diagonal.
void GrowingCholesky::remove(Index position) {
  --size_;
  for (Index j = position; j < size_; ++j)
    upper_.col(j).head(j + 2) = upper_.col(j + 1).head(j + 2);
  for (Index j = position; j < size_; ++j) {
    const double below = 1 / upper_(j + 1, j);
    const double reciprocal = 1 / std::sqrt(upper_(j, j) * upper_(j, j) + below * below);
    const double cosine = upper_(j, j) * reciprocal;
    const double sine = below * reciprocal;
    upper_(j, j) = reciprocal;
    for (Index k = j + 1; k < size_; ++k) {
      const double first = upper_(j, k);
      upper_(j, k) = cosine * first + sine * upper_(j + 1, k);
      upper_(j + 1, k) = cosine * upper_(j + 1, k) - sine * first;
    }
  }
}

void GrowingCholesky::solve(double* b) const {
  solve_transposed(b);
  for (Index j = size_ - 1; j >= 0; --j) {
    b[j] *= upper_(j, j);
    Span(b, j) -= b[j] * upper_.col(j).head(j);
  }
}

}  // namespace hiddengraph
