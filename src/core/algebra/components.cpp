#include "core/algebra/components.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr int kSubspaceSteps = 3;
constexpr int kMostVarimaxPasses = 200;

void orthonormalise(Matrix& basis) {
  const Index rows = basis.rows();
  for (Index k = 0; k < basis.cols(); ++k) {
    for (Index l = 0; l < k; ++l) {
      add_scaled(rows, -dot(rows, &basis(0, k), &basis(0, l)), &basis(0, l), &basis(0, k));
    }
    basis.col(k).normalize();
  }
}

// By which to turn two columns, so that their squares vary the most.
double best_angle(const Vector& x, const Vector& y) {
  Vector u = x.cwiseAbs2() - y.cwiseAbs2();
  Vector v = 2 * x.cwiseProduct(y);
  u.array() -= u.mean();
  v.array() -= v.mean();
  return std::atan2(2 * u.dot(v), u.dot(u) - v.dot(v)) / 4;
}

}  // namespace

Spectrum leading_components(const Matrix& a, Index count) {
  Matrix basis(a.rows(), count);
  for (Index k = 0; k < count; ++k) basis.col(k) = a.col(k * a.rows() / count);
  for (int step = 0; step < kSubspaceSteps; ++step) {
    orthonormalise(basis);
    basis = product(a, basis);
  }
  orthonormalise(basis);
  const Spectrum small = symmetric_eigen(cross_product(basis, product(a, basis)));
  return {small.values.reverse(), product(basis, small.vectors).rowwise().reverse()};
}

Matrix varimax(const Matrix& loadings) {
  const Index rows = loadings.rows();
  const Index count = loadings.cols();
  Matrix both(rows + count, count);
  both << loadings, Matrix::Identity(count, count);
  double largest = 1;
  for (int pass = 0; pass < kMostVarimaxPasses && largest > 1e-9; ++pass) {
    largest = 0;
    for (Index k = 1; k < count; ++k) {
      for (Index l = 0; l < k; ++l) {
        const Vector x = both.col(l);
        const Vector y = both.col(k);
        const double angle = best_angle(x.head(rows), y.head(rows));
        both.col(l) = std::cos(angle) * x + std::sin(angle) * y;
        both.col(k) = std::cos(angle) * y - std::sin(angle) * x;
        largest = std::max(largest, std::abs(angle));
      }
    }
    Runtime::spend(20 * static_cast<double>(loadings.size() * count));
  }
  return both.bottomRows(count);
}

}  // namespace hiddengraph
