#include "core/monitor/pull_score.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/monitor/pairs.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr double kLevelMemory = 400;
constexpr double kCovarianceMemory = 1600;  // long, or both would absorb a change
// The first values are low, while the covariance is made of the rows that set the directions.
constexpr double kHaste = 2;
constexpr double kDirectionStep = 0.4;
constexpr Index kMostDirections = 3;
constexpr double kNodesPerDirection = 5;
constexpr double kValuesToCount = 30;  // also the gap after which a column has stopped
constexpr double kRowsToScore = 65;
constexpr double kResizing = 0.2;

// Gram-Schmidt. A direction that lies within the earlier ones becomes zero.
void orthonormalise(Matrix& directions) {
  for (Index k = 0; k < directions.cols(); ++k) {
    auto direction = directions.col(k);
    const double before = direction.norm();
    for (Index l = 0; l < k; ++l) direction -= directions.col(l).dot(direction) * directions.col(l);
    const double after = direction.norm();
    direction *= after > 1e-6 * before ? 1 / after : 0;
  }
}

}  // namespace

PullScore::PullScore(Index nodes)
    : variance_(Vector::Zero(nodes)),
      covariance_(Vector::Zero(pairs_before(nodes))),
      values_(variance_),
      gap_(variance_),
      directions_(Matrix::Zero(nodes, kMostDirections)) {}

double PullScore::score(const VectorView& shape) {
  const Vector present = (!shape.array().isNaN()).cast<double>();
  const Vector cells = shape.array().isNaN().select(0, shape);
  const Vector known = (values_.array() >= kValuesToCount).cast<double>();
  gap_ = (gap_.array() + 1) * (1 - present.array());
  restart_if_resized((gap_.array() < kValuesToCount).select(known, 0).sum());
  // The root is close to normal, and asinh tames the tail that a few columns give it.
  const double value = std::asinh(std::sqrt(ratio(cells, present.cwiseProduct(known))) / 2);
  learn(cells, present);
  Runtime::spend(12.0 * static_cast<double>(covariance_.size()));
  return std::isfinite(value) ? standardise(value) : kMissing;
}

// The usual level depends a little on the number of columns.
void PullScore::restart_if_resized(double watched) {
  if (std::abs(watched - watched_) <= kResizing * watched_) return;
  watched_ = watched;
  rows_ = 0;
}

double PullScore::ratio(const Vector& cells, const Vector& counted) const {
  const Index count =
      std::clamp<Index>(static_cast<Index>(watched_ / kNodesPerDirection), 1, kMostDirections);
  if (counted.sum() <= static_cast<double>(count)) return kMissing;
  Matrix directions = counted.asDiagonal() * directions_.leftCols(count);
  orthonormalise(directions);
  double common = 0;
  double expected = variance_.dot(directions.rowwise().squaredNorm());
  for (Index k = 0; k < count; ++k) common += std::pow(directions.col(k).dot(cells), 2);
  for (Index j = 1; j < cells.size(); ++j) {
    const double* const column = covariance_.data() + pairs_before(j);
    for (Index k = 0; k < count; ++k) {
      expected += 2 * directions(j, k) * dot(j, column, directions.col(k).data());
    }
  }
  const double rest = counted.dot(cells.cwiseAbs2()) - common;
  const double expected_rest = counted.dot(variance_) - expected;
  // Collinear columns leave no rest but rounding.
  return rest > 1e-9 * common ? common / expected * expected_rest / rest : kMissing;
}

double PullScore::standardise(double value) {
  const double error = value - mean_;
  const double score = rows_ >= kRowsToScore && spread_ > 0 ? error / std::sqrt(spread_) : kMissing;
  mean_ += error / std::min(1 + rows_ / kHaste, kLevelMemory);
  spread_ += (error * (value - mean_) - spread_) / std::min(++rows_, kLevelMemory);
  return score;
}

// The directions follow Oja's rule, in steps so large that a new hidden node soon draws one to
// itself. Their noise does no harm, since the covariance knows what to expect of them.
void PullScore::learn(const Vector& cells, const Vector& present) {
  values_ += present;
  const Vector rate = values_.cwiseMax(1).cwiseMin(kCovarianceMemory).cwiseInverse();
  for (Index j = 0; j < cells.size(); ++j) {
    if (present[j] == 0) continue;
    variance_[j] += rate[j] * (cells[j] * cells[j] - variance_[j]);
    auto column = covariance_.segment(pairs_before(j), j).array();
    column += present.head(j).array() * rate.head(j).array().max(rate[j]) *
              (cells[j] * cells.head(j).array() - column);
  }
  const Vector unit = cells.normalized();
  for (Index k = 0; k < kMostDirections; ++k) {
    auto direction = directions_.col(k);
    direction += (direction.isZero(0) ? 1 : kDirectionStep * direction.dot(unit)) * unit;
  }
  orthonormalise(directions_);
}

void PullScore::visit(Archive& archive) {
  archive.field("variance", variance_);
  archive.field("covariance", covariance_);
  archive.field("values", values_);
  archive.field("gap", gap_);
  archive.field("directions", directions_);
  archive.field("watched", watched_);
  archive.require(watched_ >= 0 && watched_ <= static_cast<double>(gap_.size()));
  archive.field("rows", rows_);
  archive.field("mean", mean_);
  archive.field("spread", spread_);
}

}  // namespace hiddengraph
