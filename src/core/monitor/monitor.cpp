#include "core/monitor/monitor.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr double kDriftMemory = 90;
constexpr double kShortestModelMemory = 400;
constexpr double kModelRowsPerNode = 5;
constexpr double kHaste = 1.5;
constexpr double kDither = 0.1;  // keeps the model invertible when columns are collinear
constexpr double kFamiliar = 0.8;
constexpr int kImputationSweeps = 4;

}  // namespace

Monitor::Monitor(Index nodes, bool center)
    : shape_(nodes, center),
      whitener_(Matrix::Identity(nodes, nodes)),
      drift_(Vector::Zero(nodes * (nodes - 1) / 2)),
      familiarity_(Vector::Zero(nodes)),
      row_(nodes),
      white_(nodes),
      products_(drift_.size()),
      work_(nodes) {}

Vector Monitor::score(const MatrixView& rows) {
  Vector scores = Vector::Constant(rows.rows(), kMissing);
  for (Index t = 0; t < rows.rows(); ++t) {
    Runtime::spend(50.0 * static_cast<double>(rows.cols()));
    row_ = rows.row(t);
    if (!shape_.extract(row_)) continue;
    noise_state_ = static_cast<std::uint64_t>(++rows_) << 32U;
    whiten();
    scores[t] = align();
    learn();
  }
  return scores;
}

// Uniform with unit variance, by SplitMix64. It depends on the count of rows alone.
double Monitor::noise() {
  std::uint64_t bits = ++noise_state_ * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return std::sqrt(12.0) * (static_cast<double>(bits >> 32U) * 0x1p-32 - 0.5);
}

// Missing cells are drawn from the model by Gibbs sampling. Their expectations would vary too
// little, and a long gap would look like a change.
void Monitor::whiten() {
  const Index nodes = row_.size();
  missing_.clear();
  for (Index i = 0; i < nodes; ++i) {
    if (std::isnan(row_[i])) missing_.push_back(i);
    work_[i] = std::isnan(row_[i]) ? 0 : row_[i] + kDither * noise();
  }
  white_.setZero();
  add_multiply_vector(gain_, whitener_, work_, white_);
  for (int sweep = 0; sweep < kImputationSweeps; ++sweep) {
    for (const Index i : missing_) {
      const double* const column = whitener_.col(i).data();
      const double precision = dot(nodes, column, column);
      const double step = noise() * std::sqrt(precision) - dot(nodes, column, white_.data());
      add_scaled(nodes, step / precision, column, white_.data());
    }
  }
}

// A late column is left out until the model has learnt it. Each pair counts by the square of its
// drift, since a change of graph moves a few pairs far.
double Monitor::align() {
  const auto familiar = familiarity_.array() >= kFamiliar;
  work_ = familiar.select(white_, 0);
  const double length = work_.norm();
  if (length == 0) return kMissing;
  work_ *= 1 / length;
  for (Index j = 1; j < work_.size(); ++j) {
    products_.segment(j * (j - 1) / 2, j) = work_[j] * work_.head(j);
  }
  const double alignment = (drift_.array() * drift_.array().abs() * products_.array()).sum();
  const double squares = drift_.array().square().square().sum();
  drift_ = (1 - 1 / kDriftMemory) * drift_ + products_;
  Runtime::spend(10.0 * static_cast<double>(drift_.size()));
  // On the unit sphere in n dimensions, a product of two cells has variance 1 / (n (n + 2)).
  const auto count = static_cast<double>(familiar.count());
  return squares > 0 ? alignment * std::sqrt(count * (count + 2) / squares) : kMissing;
}

// Tyler's step, C <- (1 - rate) C + rate n x x' / x'C^-1 x, taken on W, where W C W' = I. It is
// symmetric, so whitened cells keep their meaning from row to row.
void Monitor::learn() {
  const auto nodes = static_cast<double>(row_.size());
  const auto rows = static_cast<double>(rows_);
  const double memory = std::max(kShortestModelMemory, kModelRowsPerNode * nodes);
  // Above 1 / rows at first, to forget the identity that the model starts from.
  const double rate = 1 / std::min(rows / kHaste + nodes, memory);
  for (Index i = 0; i < row_.size(); ++i) {
    work_[i] = dot(row_.size(), whitener_.col(i).data(), white_.data());
  }
  const double squares = white_.squaredNorm();
  add_outer((1 / std::sqrt(1 + rate * nodes) - 1) / squares, white_, work_, whitener_);
  // Tyler's step leaves the scale free. Imputation needs whitened cells of unit variance.
  gain_ *= 1 + rate * (1 - std::min(squares / nodes, 3.0) / 2);
  if (gain_ > 2) whitener_ *= std::exchange(gain_, 1);

  const auto started = familiarity_.array() > 0 || !row_.array().isNaN();
  const double share = 1 / std::min(rows, memory);
  familiarity_ = started.select((1 - share) * familiarity_.array() + share, 0);
}

void Monitor::visit(Archive& archive) {
  archive.part("shape", shape_);
  archive.whole("rows", rows_);
  archive.require(rows_ >= 0);
  archive.field("whitener", whitener_);
  archive.field("gain", gain_);
  archive.field("drift", drift_);
  archive.field("familiarity", familiarity_);
}

}  // namespace hiddengraph
