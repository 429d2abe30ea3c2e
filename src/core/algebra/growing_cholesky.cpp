#include "core/algebra/growing_cholesky.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/kernels.h"

namespace hiddengraph {

Matrix::RowXpr GrowingCholesky::append() {
  if (size_ == lower_.cols()) {
    const Index room = 2 * size_ + 32;
    lower_.conservativeResizeLike(Matrix::Zero(room + kernels::kMostLanes, room));
  }
  return lower_.row(size_++);
}

bool GrowingCholesky::factor() {
  return kernels::active().extend_cholesky(std::exchange(factored_, size_), size_, lower_.data(),
                                           lower_.rows());
}

// Each later column takes in the lost one by a rotation, and moves up and to the left.
void GrowingCholesky::remove(Index position) {
  for (Index j = 0; j < position; ++j) {
    double* const column = &lower_(0, j);
    std::copy(column + position + 1, column + size_, column + position);
  }
  for (Index j = position + 1; j < size_; ++j) {
    double* const lost = &lower_(0, j - 1);
    double* const next = &lower_(0, j);
    const double own = 1 / next[j];
    const double reciprocal = 1 / std::sqrt(own * own + lost[j] * lost[j]);
    const double cosine = own * reciprocal;
    const double sine = lost[j] * reciprocal;
    lost[j - 1] = reciprocal;
    for (Index i = j + 1; i < size_; ++i) {
      lost[i - 1] = cosine * next[i] + sine * lost[i];
      next[i] = cosine * lost[i] - sine * next[i];
    }
  }
  factored_ = --size_;
}

void GrowingCholesky::solve(double* b) const {
  for (Index j = 0; j < size_; ++j) {
    const double value = b[j] *= lower_(j, j);
    for (Index i = j + 1; i < size_; ++i) b[i] -= value * lower_(i, j);
  }
  for (Index j = size_ - 1; j >= 0; --j) {
    const double value = b[j] *= lower_(j, j);
    for (Index i = j - 1; i >= 0; --i) b[i] -= value * lower_(j, i);
  }
}

}  // namespace hiddengraph
