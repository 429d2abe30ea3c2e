#include "core/inference/difference.h"

#include <cmath>

#include "core/algebra/dense.h"
#include "core/inference/scores.h"

namespace hiddengraph {
namespace {

// The squared norm of a covariance, without bias, from the Gram matrix of its centred terms. The
// diagonal and the centring would each add the squared trace over the count, which U-centring
// removes (Szekely and Rizzo, 2014).
double squared_norm(Matrix gram) {
  const auto count = static_cast<double>(gram.rows());
  gram.diagonal().setZero();
  const Vector sums = gram.rowwise().sum();
  gram.colwise() -= sums / (count - 2);
  gram.rowwise() -= sums.transpose() / (count - 2);
  gram.array() += sums.sum() / ((count - 1) * (count - 2));
  gram.diagonal().setZero();
  return gram.squaredNorm() * (count - 1) * (count - 1) / (count * (count - 3));
}

}  // namespace

Differences test_differences(const std::array<Sample, 2>& samples, const WorkingModel& model,
                             const MatrixView& linked, const std::array<Index, 2>& blocks) {
  const Index nodes = linked.rows();
  const PairScores first(samples[0], model, linked, blocks[0]);
  const PairScores second(samples[1], model, linked, blocks[1]);
  const Index pairs = nodes * (nodes - 1) / 2;
  Differences result{Vector::Constant(pairs, kMissing), Vector::Constant(pairs, kMissing)};
  Matrix gram = Matrix::Zero(blocks[0] + blocks[1], blocks[0] + blocks[1]);
  Index pair = 0;
  for (Index i = 0; i + 1 < nodes; ++i) {
    Matrix terms = Matrix::Zero(gram.rows(), nodes - i - 1);
    for (Index j = i + 1; j < nodes; ++j, ++pair) {
      if (!first.scorable(i, j) || !second.scorable(i, j)) continue;
      const PairScores::Score x = first.score(i, j);
      const PairScores::Score y = second.score(i, j);
      const double x_variance = x.deviations.squaredNorm();
      const double y_variance = y.deviations.squaredNorm();
      const double variance = x_variance + y_variance;
      if (!std::isnormal(variance)) continue;
      terms.col(j - i - 1).head(blocks[0]) = x.deviations / std::sqrt(variance);
      terms.col(j - i - 1).tail(blocks[1]) = y.deviations / std::sqrt(variance);
      result.statistic[pair] = (y.mean - x.mean) / std::sqrt(variance);
      result.degrees[pair] = 1 / (std::pow(x_variance / variance, 2) / x.degrees +
                                  std::pow(y_variance / variance, 2) / y.degrees);
    }
    add_multiply_transposed(1, terms, terms, gram);
  }
  result.dependence = squared_norm(gram.topLeftCorner(blocks[0], blocks[0])) +
                      squared_norm(gram.bottomRightCorner(blocks[1], blocks[1])) +
                      2 * gram.topRightCorner(blocks[0], blocks[1]).squaredNorm();
  return result;
}

}  // namespace hiddengraph
