#include "core/comparison/difference.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

// As many as a series needs to take part in a fit.
constexpr double kFewestSharedRows = 10;

// A node's neighbours, and the regression of any other node on them.
class Neighbourhood {
 public:
  Neighbourhood(Index node, const MatrixView& linked, const Matrix& covariance) {
    for (Index k = 0; k < linked.rows(); ++k) {
      if (k != node && linked(k, node) != 0) nodes_.push_back(k);
    }
    if (nodes_.empty()) return;
    const Cholesky root(submatrix(covariance, nodes_, nodes_));
    if (!root.ok()) throw std::domain_error("The pooled model is singular.");
    inverse_ = root.inverse();
  }

  const Indices& nodes() const { return nodes_; }

  // The part of r_j that the other neighbours leave, over its variance, is `own` times r_j plus
  // `others` times the neighbours.
  struct Contrast {
    double own;
    Vector others;
  };
  Contrast contrast(Index j, const Matrix& covariance) const {
    const auto place = std::lower_bound(nodes_.begin(), nodes_.end(), j);
    if (place != nodes_.end() && *place == j) return {0, inverse_.col(place - nodes_.begin())};
    Vector shared(inverse_.rows());
    for (Index k = 0; k < shared.size(); ++k) shared[k] = covariance(nodes_[k], j);
    Vector slopes = Vector::Zero(shared.size());
    if (!nodes_.empty()) add_multiply_vector(1, inverse_, shared, slopes);
    const double own = 1 / (covariance(j, j) - slopes.dot(shared));
    return {own, -own * slopes};
  }

 private:
  Indices nodes_;
  Matrix inverse_;
};

// One table's scores, as sums over blocks of rows.
class BlockScores {
 public:
  BlockScores(const Sample& sample, Index blocks, const std::vector<Neighbourhood>& around)
      : sample_(sample), around_(around), sizes_(blocks) {
    for (Index b = 0; b < blocks; ++b) sizes_[b] = static_cast<double>(start(b + 1) - start(b));
    for (Index i = 0; i < sample.errors.cols(); ++i) {
      const Indices& nodes = around[i].nodes();
      Matrix& sums = with_neighbours_.emplace_back(Matrix::Zero(blocks, nodes.size()));
      for (Index k = 0; k < sums.cols(); ++k) add_products(1, i, nodes[k], sums.col(k));
    }
  }

  // Adds the scores from i's end to `sums`, and returns their mean.
  double add(Index i, Index j, const Neighbourhood::Contrast& contrast, VectorSlot sums) const {
    add_products(contrast.own, i, j, sums);
    double mean = contrast.own * sample_.misfit(i, j);
    for (Index k = 0; k < contrast.others.size(); ++k) {
      sums += contrast.others[k] * with_neighbours_[i].col(k);
      mean += contrast.others[k] * sample_.misfit(i, around_[i].nodes()[k]);
    }
    return mean;
  }

  // Turns `sums` into terms whose squares add up to the variance of the mean. Filled cells make the
  // scores vary less by the share of information that is left, and their mean more by the same.
  void to_deviations(Index i, Index j, VectorSlot sums) const {
    const auto rows = static_cast<double>(sample_.errors.rows());
    const auto blocks = static_cast<double>(sizes_.size());
    const double information = sample_.information.size() > 0 ? sample_.information(i, j) : 1;
    sums -= sums.sum() / rows * sizes_;
    sums *= std::sqrt(blocks / (blocks - 1)) / (rows * information);
  }

  // A block counts for the degrees of freedom as far as it has the pair's rows.
  double degrees(Index i, Index j) const {
    const double share = shared_rows(i, j) / static_cast<double>(sample_.errors.rows());
    return std::max(1.0, share * static_cast<double>(sizes_.size()) - 1);
  }

  double shared_rows(Index i, Index j) const {
    return sample_.shared_rows.size() > 0 ? sample_.shared_rows(i, j) : sizes_.sum();
  }

 private:
  Index start(Index block) const { return block * sample_.errors.rows() / sizes_.size(); }

  void add_products(double factor, Index i, Index j, VectorSlot sums) const {
    for (Index b = 0; b < sums.size(); ++b) {
      const Index first = start(b);
      const Index size = start(b + 1) - first;
      sums[b] += factor * sample_.errors.col(i)
                              .segment(first, size)
                              .dot(sample_.residuals.col(j).segment(first, size));
    }
    Runtime::spend(4.0 * static_cast<double>(sample_.errors.rows()));
  }

  const Sample& sample_;
  const std::vector<Neighbourhood>& around_;
  Vector sizes_;
  std::vector<Matrix> with_neighbours_;
};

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

Differences test_differences(const std::array<Sample, 2>& samples, const PooledModel& model,
                             const MatrixView& linked, const std::array<Index, 2>& blocks) {
  const Index nodes = linked.rows();
  std::vector<Neighbourhood> around;
  around.reserve(nodes);
  for (Index i = 0; i < nodes; ++i) around.emplace_back(i, linked, model.covariance);
  const std::array<BlockScores, 2> scores{BlockScores(samples[0], blocks[0], around),
                                          BlockScores(samples[1], blocks[1], around)};

  const Index pairs = nodes * (nodes - 1) / 2;
  Differences result{Vector::Constant(pairs, kMissing), Vector::Constant(pairs, kMissing)};
  Matrix gram = Matrix::Zero(blocks[0] + blocks[1], blocks[0] + blocks[1]);
  Index pair = 0;
  for (Index i = 0; i + 1 < nodes; ++i) {
    Matrix terms = Matrix::Zero(gram.rows(), nodes - i - 1);
    for (Index j = i + 1; j < nodes; ++j, ++pair) {
      if (std::min(scores[0].shared_rows(i, j), scores[1].shared_rows(i, j)) < kFewestSharedRows) {
        continue;
      }
      const auto from_i = around[i].contrast(j, model.covariance);
      const auto from_j = around[j].contrast(i, model.covariance);
      auto term = terms.col(j - i - 1);
      std::array<double, 2> means{};
      double spread = 0;  // of the variance's estimate, as in Welch's degrees of freedom
      for (int side = 0; side < 2; ++side) {
        auto sums = term.segment(side * blocks[0], blocks[side]);
        means[side] = scores[side].add(i, j, from_i, sums) + scores[side].add(j, i, from_j, sums);
        scores[side].to_deviations(i, j, sums);
        spread += std::pow(sums.squaredNorm(), 2) / scores[side].degrees(i, j);
      }
      const double variance = term.squaredNorm();
      if (!(variance > 0 && std::isfinite(variance))) {
        term.setZero();
        continue;
      }
      term /= std::sqrt(variance);
      result.statistic[pair] = (means[1] - means[0]) / std::sqrt(variance);
      result.degrees[pair] = variance * variance / spread;
    }
    add_multiply_transposed(1, terms, terms, gram);
  }
  result.dependence = squared_norm(gram.topLeftCorner(blocks[0], blocks[0])) +
                      squared_norm(gram.bottomRightCorner(blocks[1], blocks[1])) +
                      2 * gram.topRightCorner(blocks[0], blocks[1]).squaredNorm();
  return result;
}

}  // namespace hiddengraph
