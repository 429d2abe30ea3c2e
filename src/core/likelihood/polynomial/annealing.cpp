#include "core/likelihood/polynomial/annealing.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph::polynomial {
namespace {

constexpr int kSteps = 800;
constexpr int kStepsBetweenKicks = 10;
constexpr double kMomentum = 0.9;
constexpr double kRate = 0.6;
constexpr double kSlopeRate = 0.2;
constexpr double kKick = 1.27;      // just hot enough for edges to change places
constexpr double kHotShare = 0.85;  // of the steps
constexpr double kHotCeiling = 1.1;
constexpr double kColdCeiling = 3;
constexpr double kTypicalEntry = 1.3;
constexpr double kGrid = 4096;

// Scales so that one shared neighbour counts about 1. Annealing amplifies rounding errors, so
// they are rounded away.
Matrix standardised(Matrix target) {
  Matrix shared = target.cwiseMax(0);
  shared.diagonal().setZero();
  const double size = shared.array().cube().sum() / (shared.squaredNorm() + 1e-12);
  target *= kTypicalEntry / std::max(size, 1e-6);
  target.diagonal().array() -= target.diagonal().mean();
  return (target * kGrid).array().round() / kGrid;
}

// Adds symmetric noise, uniform between `low` and `high`. The generator's output is the same on
// every platform, which that of the standard distributions is not.
void add_noise(double low, double high, std::mt19937& generator, Matrix& matrix) {
  const double unit = (high - low) / std::mt19937::max();
  for (Index j = 1; j < matrix.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      matrix(j, i) = matrix(i, j) += low + unit * static_cast<double>(generator());
    }
  }
}

}  // namespace

double annealing_flops(Index nodes) { return 4 * kSteps * std::pow(nodes, 3); }

GraphRoot anneal_root(Matrix target, const Matrix& allowed, double slope, std::uint32_t seed) {
  const Index observed = target.rows();
  const Index nodes = allowed.rows();
  target = standardised(std::move(target));
  // About the square of the graph's largest eigenvalue, which sets the problem's stiffness.
  const Vector values = symmetric_eigen(target).values;
  const double spread = std::max(values.maxCoeff() - values.minCoeff(), 1.0);
  std::mt19937 generator(seed);
  Matrix weights = Matrix::Zero(nodes, nodes);
  Matrix velocity = weights, residual = weights, pull = weights;
  auto seen = residual.topLeftCorner(observed, observed);
  add_noise(0, 1.5 * std::sqrt(spread) / static_cast<double>(nodes), generator, weights);
  weights.array() *= allowed.array();
  const double rate = kRate / (spread + slope * slope);

  for (int step = 0; step < kSteps; ++step) {
    const double progress = static_cast<double>(step) / kSteps;
    const bool hot = progress < kHotShare;
    seen = slope * weights.topLeftCorner(observed, observed) - target;
    add_multiply_transposed(1, weights.topRows(observed), weights.topRows(observed), seen);
    seen.diagonal().array() -= seen.diagonal().mean();
    multiply_transposed(residual, weights, pull);
    velocity = kMomentum * velocity - rate * (pull + pull.transpose() + slope * residual);
    if (!hot) {
      slope -= kSlopeRate * residual.cwiseProduct(weights).sum() / (weights.squaredNorm() + 1);
    } else if (step % kStepsBetweenKicks == 0) {
      const double kick = kKick * (1 - progress / 2) / std::sqrt(spread);
      add_noise(-kick, kick, generator, velocity);
    }
    const double ceiling = hot ? kHotCeiling : kColdCeiling;
    velocity = (weights + velocity).cwiseMax(0).cwiseMin(ceiling * allowed) - weights;
    weights += velocity;
  }
  return {weights, residual.squaredNorm()};
}

}  // namespace hiddengraph::polynomial
