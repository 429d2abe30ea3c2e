#include "core/inference/scores.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

// As many as a series needs to take part in a fit.
constexpr double kFewestSharedRows = 10;

// The part of r_j that the other `nodes` leave, over its variance, is `own` times r_j plus `others`
// times the nodes.
struct Contrast {
  double own;
  Vector others;
};

Contrast contrast_of(Index j, const Indices& nodes, const Matrix& inverse,
                     const Matrix& covariance) {
  const auto place = std::lower_bound(nodes.begin(), nodes.end(), j);
  if (place != nodes.end() && *place == j) return {0, inverse.col(place - nodes.begin())};
  Vector shared(inverse.rows());
  for (Index k = 0; k < shared.size(); ++k) shared[k] = covariance(nodes[k], j);
  Vector slopes = Vector::Zero(shared.size());
  if (!nodes.empty()) add_multiply_vector(1, inverse, shared, slopes);
  const double own = 1 / (covariance(j, j) - slopes.dot(shared));
  return {own, -own * slopes};
}

}  // namespace

PairScores::PairScores(const Sample& sample, const WorkingModel& model, const MatrixView& linked,
                       Index blocks)
    : sample_(sample), covariance_(model.covariance), sizes_(blocks), around_(linked.rows()) {
  for (Index b = 0; b < blocks; ++b) sizes_[b] = static_cast<double>(start(b + 1) - start(b));
  for (Index i = 0; i < linked.rows(); ++i) {
    auto& [nodes, inverse, sums] = around_[i];
    for (Index k = 0; k < linked.rows(); ++k) {
      if (k != i && linked(k, i) != 0) nodes.push_back(k);
    }
    if (nodes.empty()) continue;
    const Cholesky root(submatrix(covariance_, nodes, nodes));
    if (!root.ok()) throw std::domain_error("The fitted model is singular.");
    inverse = root.inverse();
    sums.setZero(blocks, inverse.rows());
    for (Index k = 0; k < sums.cols(); ++k) add_products(1, i, nodes[k], sums.col(k));
  }
}

PairScores::Score PairScores::score(Index i, Index j) const {
  Score score;
  score.deviations.setZero(sizes_.size());
  add_from(i, j, score);
  add_from(j, i, score);
  const auto rows = static_cast<double>(sample_.errors.rows());
  const auto blocks = static_cast<double>(sizes_.size());
  // Filled cells make the scores vary less by the share of information that is left, and their
  // mean more by the same.
  const double information = sample_.information.size() > 0 ? sample_.information(i, j) : 1;
  score.deviations -= score.deviations.sum() / rows * sizes_;
  score.deviations *= std::sqrt(blocks / (blocks - 1)) / (rows * information);
  score.degrees = std::max(1.0, shared_rows(i, j) / rows * blocks - 1);
  return score;
}

bool PairScores::scorable(Index i, Index j) const { return shared_rows(i, j) >= kFewestSharedRows; }

// For a contrast c, the slope is Q_ii (P c)_j + Q_ij (P c)_i, where Q = I - K B B' takes rows to
// residuals and P = K^-1 - B B' is their covariance.
void PairScores::add_from(Index i, Index j, Score& score) const {
  const auto& [nodes, inverse, sums] = around_[i];
  const auto [own, others] = contrast_of(j, nodes, inverse, covariance_);
  const Matrix& basis = sample_.basis;
  add_products(own, i, j, score.deviations);
  score.mean += own * sample_.misfit(i, j);
  Vector along = own * basis.row(j).transpose();
  double with_i = own * covariance_(j, i);
  for (Index k = 0; k < others.size(); ++k) {
    score.deviations += others[k] * sums.col(k);
    score.mean += others[k] * sample_.misfit(i, nodes[k]);
    along += others[k] * basis.row(nodes[k]).transpose();
    with_i += others[k] * covariance_(nodes[k], i);
  }
  const auto links = sample_.links.row(i);
  score.slope += (1 - links.dot(basis.row(i))) * (1 - along.dot(basis.row(j))) -
                 links.dot(basis.row(j)) * (with_i - along.dot(basis.row(i)));
}

void PairScores::add_products(double factor, Index i, Index j, VectorSlot sums) const {
  const auto errors = sample_.errors.col(i);
  const auto residuals = sample_.residuals.col(j);
  for (Index b = 0, first = 0; b < sums.size(); ++b) {
    const auto size = static_cast<Index>(sizes_[b]);
    sums[b] += factor * errors.segment(first, size).dot(residuals.segment(first, size));
    first += size;
  }
  Runtime::spend(4.0 * static_cast<double>(errors.size()));
}

double PairScores::shared_rows(Index i, Index j) const {
  const auto rows = static_cast<double>(sample_.errors.rows());
  return sample_.shared_rows.size() > 0 ? sample_.shared_rows(i, j) : rows;
}

}  // namespace hiddengraph
