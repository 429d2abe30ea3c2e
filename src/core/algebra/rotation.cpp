#include "core/algebra/rotation.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr int kMostPasses = 200;
// A copy counts as faint up to about this share. A fixed number of passes keeps the map continuous.
constexpr double kFaintShare = 0.2;
constexpr int kUnmixingPasses = 4;

// By which to turn two columns, for the largest sum of fourth powers.
double best_angle(const Vector& x, const Vector& y) {
  const Vector u = x.cwiseAbs2() - y.cwiseAbs2();
  const Vector v = 2 * x.cwiseProduct(y);
  return std::atan2(2 * u.dot(v), u.dot(u) - v.dot(v)) / 4;
}

}  // namespace

Matrix nearest_rotation(const Matrix& overlap) {
  if (overlap.size() == 0) return overlap;
  return product(overlap, symmetric_power(cross_product(overlap, overlap), -0.5));
}

Matrix quartimax(const Matrix& loadings) {
  const Index rows = loadings.rows();
  const Index count = loadings.cols();
  Matrix both(rows + count, count);
  both << loadings, Matrix::Identity(count, count);
  double largest = 1;
  for (int pass = 0; pass < kMostPasses && largest > 1e-9; ++pass) {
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

// Each step is a mean shift on the ratios of two columns, weighted by the divisor's squares.
Matrix unmix(const Matrix& links) {
  Matrix cleaned = links;
  Matrix map = Matrix::Identity(links.cols(), links.cols());
  for (int pass = 0; pass < kUnmixingPasses; ++pass) {
    Matrix step = Matrix::Identity(links.cols(), links.cols());
    for (Index l = 0; l < links.cols(); ++l) {
      const Eigen::ArrayXd source = cleaned.col(l);
      const Eigen::ArrayXd reach = kFaintShare * source.abs() + 1e-12;
      for (Index k = 0; k < links.cols(); ++k) {
        if (k == l) continue;
        const Eigen::ArrayXd nearness = (-(cleaned.col(k).array() / reach).square() / 2).exp();
        // Where few rows hold a faint copy, there is little to take out.
        step(l, k) = -(nearness * source * cleaned.col(k).array()).sum() /
                     ((nearness + kFaintShare * kFaintShare) * source.square()).sum();
      }
    }
    cleaned = product(cleaned, step);
    map = product(map, step);
    Runtime::spend(30 * static_cast<double>(links.size() * links.cols()));
  }
  return map;
}

}  // namespace hiddengraph
