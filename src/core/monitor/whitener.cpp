#include "core/monitor/whitener.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr double kShortestMemory = 500;
constexpr double kMemoryPerNode = 5;
constexpr double kHaste = 1.2;   // above 1, to forget the identity that the model starts from
constexpr double kDither = 0.1;  // keeps the model invertible when columns are collinear
constexpr double kFamiliarShare = 0.8;
constexpr int kImputationSweeps = 4;

}  // namespace

Whitener::Whitener(Index nodes)
    : matrix_(Matrix::Identity(nodes, nodes)),
      age_(Vector::Zero(nodes)),
      white_(nodes),
      familiar_white_(nodes) {}

double Whitener::memory() const {
  return std::max(kShortestMemory, kMemoryPerNode * static_cast<double>(started_));
}

double Whitener::rate_at(double age, Index cells) const {
  return 1 / std::min(age / kHaste + static_cast<double>(cells), memory());
}

bool Whitener::familiar(Index i) const {
  return age_[i] >= std::min(kFamiliarShare * rows_, memory());
}

Index Whitener::familiar_count() const {
  Index count = 0;
  for (Index i = 0; i < age_.size(); ++i) count += familiar(i) ? 1 : 0;
  return count;
}

double Whitener::partial_correlation(Index i, Index j) const {
  return -(matrix_(i, j) + matrix_(j, i)) / std::sqrt(std::abs(matrix_(i, i) * matrix_(j, j)));
}

const Vector& Whitener::whiten_and_learn(const VectorView& shape) {
  admit(shape);
  whiten(shape);
  learn();
  return familiar_white_;
}

void Whitener::admit(const VectorView& shape) {
  noise_state_ = static_cast<std::uint64_t>(++rows_) << 32U;
  started_ = 0;
  for (Index i = 0; i < shape.size(); ++i) {
    if (age_[i] == 0 && std::isnan(shape[i])) continue;
    ++age_[i];
    ++started_;
  }
}

// Uniform with unit variance, by SplitMix64. It depends on the count of rows alone.
double Whitener::noise() {
  std::uint64_t bits = ++noise_state_ * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return std::sqrt(12.0) * (static_cast<double>(bits >> 32U) * 0x1p-32 - 0.5);
}

// Missing cells are drawn from the model by Gibbs sampling. Their expectations would vary too
// little, and a long gap would look like a change.
void Whitener::whiten(const VectorView& shape) {
  const Index nodes = shape.size();
  Indices missing;
  Vector dithered = Vector::Zero(nodes);
  for (Index i = 0; i < nodes; ++i) {
    if (!std::isnan(shape[i])) {
      dithered[i] = shape[i] + kDither * noise();
    } else if (age_[i] > 0) {
      missing.push_back(i);
    }
  }
  white_.setZero();
  add_multiply_vector(1, matrix_, dithered, white_);
  for (int sweep = 0; sweep < kImputationSweeps; ++sweep) {
    for (const Index i : missing) {
      const double* const column = matrix_.col(i).data();
      const double precision = dot(nodes, column, column);
      const double step = noise() * std::sqrt(precision) - dot(nodes, column, white_.data());
      add_scaled(nodes, step / precision, column, white_.data());
    }
  }
  for (Index i = 0; i < nodes; ++i) familiar_white_[i] = familiar(i) ? white_[i] : 0;
}

// For the familiar cells this is Tyler's step, C <- (1 - rate) C + rate n x x' / x'C^-1 x, taken
// on W. It is symmetric, so whitened cells keep their meaning from row to row. The step leaves the
// scale free, and the gain sets it to the unit variance that imputation needs.
void Whitener::learn() {
  const Index nodes = white_.size();
  const double squares = familiar_white_.squaredNorm();
  if (!std::isnormal(squares)) return;
  const auto count = static_cast<double>(familiar_count());
  const double step = rate();
  const double size = std::max(white_.squaredNorm() / static_cast<double>(started_), 1.0);
  Vector gain = Vector::Ones(nodes);
  Vector move = familiar_white_ * ((1 / std::sqrt(1 + step * count) - 1) / squares);
  Indices newcomers;
  for (Index i = 0; i < nodes; ++i) {
    if (familiar(i)) {
      gain[i] += step * (1 - std::min(squares / count, 3.0) / 2);
    } else if (age_[i] > 0) {
      const double own_step = rate_at(age_[i], started_);
      gain[i] += own_step / 2;
      move[i] = -own_step * white_[i] / size;
      newcomers.push_back(i);
    }
  }
  for (Index j = 0; j < nodes; ++j) {
    auto column = matrix_.col(j);
    const double overlap = dot(nodes, column.data(), familiar_white_.data());
    // Newcomers share the work of whitening each other, so each takes half.
    double among_newcomers = 0;
    for (const Index i : newcomers) among_newcomers += column[i] * white_[i] / 2;
    for (const Index i : newcomers) column[i] += among_newcomers * move[i];
    column = gain.cwiseProduct(column + overlap * move);
  }
  Runtime::spend(5.0 * static_cast<double>(matrix_.size()));
  error_variance_ = rows_ == 1 ? step : std::pow(1 - step, 2) * error_variance_ + step * step;
}

void Whitener::visit(Archive& archive) {
  archive.field("rows", rows_);
  archive.require(rows_ >= 0 && rows_ < 1e15);
  archive.field("matrix", matrix_);
  archive.field("age", age_);
  archive.field("error_variance", error_variance_);
}

}  // namespace hiddengraph
