#include "core/convex/laplacian_projection.h"

#include <algorithm>
#include <cmath>

#include "core/runtime.h"

namespace hiddengraph {
namespace {

// An error of this share of the threshold is like changing the price of an edge by as much.
constexpr double kTolerance = 1e-4;
constexpr int kMostSweeps = 100;  // the result is feasible wherever the ascent stops

}  // namespace

void LaplacianProjection::apply(double threshold, const MatrixView& lower, const MatrixView& upper,
                                MatrixSlot shift) {
  const Index nodes = shift.cols();
  diagonal_ = shift.diagonal().array() + threshold;
  const auto weight = [&](Index i, Index j) {
    const double unbounded = shift(i, j) - (multipliers_[i] + multipliers_[j]) / 2;
    return std::min(std::max(unbounded, lower(i, j)), upper(i, j));
  };
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    double largest_move = 0;
    for (Index j = 0; j < nodes; ++j) {
      double surplus = diagonal_[j] - multipliers_[j];
      Index moving = 0;
      for (Index i = 0; i < nodes; ++i) {
        const double entry = weight(i, j);
        surplus += entry;
        moving += entry > lower(i, j) ? 1 : 0;
      }
      double move = surplus / (1 + static_cast<double>(moving) / 2);
      if (hidden_) move = std::max(move, -multipliers_[j]);
      multipliers_[j] += move;
      largest_move = std::max(largest_move, std::abs(move));
    }
    Runtime::spend(8.0 * static_cast<double>(shift.size()));
    if (largest_move <= kTolerance * threshold) break;
  }
  for (Index j = 0; j < nodes; ++j) {
    for (Index i = 0; i < nodes; ++i) shift(i, j) = weight(i, j);
  }
  set_diagonal(diagonal_, shift);
}

void LaplacianProjection::set_diagonal(const Vector& wanted, MatrixSlot weights) const {
  for (Index j = 0; j < weights.cols(); ++j) {
    const double degree = weights.col(j).sum();
    weights(j, j) = hidden_ ? std::min(wanted[j], -degree) : -degree;
  }
}

}  // namespace hiddengraph
