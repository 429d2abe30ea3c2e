#include "core/algebra/subspace.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"

namespace hiddengraph {
namespace {

constexpr double kRounding = 1e-9;  // what is left of a direction that the others span
constexpr double kCancelled = 0.1;  // with less left, its product with K has lost a digit

// No eigenvector can be orthogonal to these by a pattern in the data.
Vector patternless(Index size, Index number) {
  Vector direction(size);
  for (Index i = 0; i < size; ++i) {
    direction[i] = std::cos(static_cast<double>(number * (i + 1) * (i + 1)));
  }
  return direction;
}

}  // namespace

// `pull` is K times the `direction`.
bool Subspace::add(Vector direction, Vector pull) {
  const Index rows = a_.rows();
  const Index size = vectors_.cols();
  if (size == rows) return true;
  const double length = direction.norm();
  // Once is not enough for a direction that is nearly spanned.
  for (int pass = 0; pass < 2; ++pass) {
    for (Index l = 0; l < size; ++l) {
      const double overlap = dot(rows, &pulls_(0, l), direction.data());
      add_scaled(rows, -overlap, &vectors_(0, l), direction.data());
      add_scaled(rows, -overlap, &pulls_(0, l), pull.data());
    }
  }
  if (direction.norm() <= kRounding * length) return true;
  if (direction.norm() < kCancelled * length) pull = k_times_(direction);
  const double square = direction.dot(pull);
  if (!(square > 0)) return false;
  vectors_.conservativeResize(rows, size + 1);
  pulls_.conservativeResize(rows, size + 1);
  vectors_.col(size) = direction / std::sqrt(square);
  pulls_.col(size) = pull / std::sqrt(square);
  return true;
}

bool Subspace::extend(const Matrix& offered, Index fewest) {
  const Index before = vectors_.cols();
  const Matrix pulls = k_times_(offered);
  for (Index k = 0; k < offered.cols(); ++k) {
    if (!add(offered.col(k), pulls.col(k))) return false;
  }
  for (Index k = vectors_.cols(); vectors_.cols() < std::min(fewest, a_.rows()); ++k) {
    const Vector direction = patternless(a_.rows(), k);
    if (!add(direction, k_times_(direction))) return false;
  }
  const Index added = vectors_.cols() - before;
  images_.conservativeResize(a_.rows(), vectors_.cols());
  multiply(a_, pulls_.rightCols(added), images_.rightCols(added));
  return true;
}

const Vector& Subspace::solve() {
  const Spectrum small = symmetric_eigen(cross_product(pulls_, images_));
  const Matrix mixtures = small.vectors.rowwise().reverse();
  for (Matrix* part : {&vectors_, &pulls_, &images_}) *part = product(*part, mixtures);
  return values_ = small.values.reverse();
}

void Subspace::keep(Index count) {
  count = std::min(count, values_.size());
  for (Matrix* part : {&vectors_, &pulls_, &images_}) part->conservativeResize(a_.rows(), count);
  values_.conservativeResize(count);
}

}  // namespace hiddengraph
