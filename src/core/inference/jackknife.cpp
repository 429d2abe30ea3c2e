#include "core/inference/jackknife.h"

#include <cmath>
#include <utility>

#include "core/algebra/dense.h"
#include "core/moments/reference.h"
#include "core/moments/table.h"

namespace hiddengraph {
namespace {

// As many as a series needs to take part in a fit.
constexpr double kFewestRows = 10;

Moments plain_moments(const MatrixView& x, bool center) {
  Settings plain;
  plain.center = center;
  plain.scale = false;
  plain.clip = kInfinity;
  Moments moments = table_moments(x, plain).moments;
  if (moments.covariance.rows() != x.cols()) throw Refusal("data", "A column does not vary.");
  return moments;
}

// Less their center, with each gap at its expectation given the rest of its row.
Matrix filled_rows(const MatrixView& x, const Moments& moments) {
  Matrix rows = x;
  if (x.hasNaN()) {
    Reference reference(x.cols());
    reference.fit(moments);
    Vector row(x.cols());
    for (Index t = 0; t < x.rows(); ++t) {
      row = x.row(t);
      reference.impute(row);
      rows.row(t) = row;
    }
  }
  return rows.rowwise() - moments.center.transpose();
}

// For each quantity, from a matrix with an entry for each pair and each series.
Partials by_quantity(const Matrix& a) {
  Partials result{Vector(a.rows() * (a.rows() - 1) / 2), Vector(a.rows() + 1)};
  for (Index i = 0, pair = 0; i < a.rows(); ++i) {
    for (Index j = i + 1; j < a.rows(); ++j) result.pairs[pair++] = a(j, i);
  }
  result.shares << a.diagonal(), a.diagonal().mean();
  return result;
}

// `shifts` are what leaving out each block does to the values. Filled cells make those smaller by
// the share of `information` that is left, and the errors larger by the same.
Estimates estimates_from(const Vector& values, Eigen::MatrixXf shifts, const Vector& present,
                         const Vector& information, double rows) {
  const auto blocks = static_cast<double>(shifts.cols());
  shifts.colwise() -= shifts.rowwise().mean().eval();
  const Vector factors = std::sqrt((blocks - 1) / blocks) / information.array();
  shifts.array().colwise() *= factors.cast<float>().eval().array();
  const Vector counts = (rows * present).array().round();
  return {(counts.array() < kFewestRows).select(kMissing, values), counts, rows / blocks,
          std::move(shifts)};
}

}  // namespace

Jackknife::Jackknife(const MatrixView& x, const WorkingModel& model, bool center, double shrinkage)
    : model_(model), shrinkage_(shrinkage) {
  const Moments moments = plain_moments(x, center);
  covariance_ = moments.covariance;
  rows_ = filled_rows(x, moments);
  filled_ = cross_product(rows_, rows_) / static_cast<double>(x.rows());
  whole_ = partials_of(covariance_, model, shrinkage);

  const Matrix cells = (!x.array().isNaN()).cast<double>();
  Matrix together = cross_product(cells, cells) / static_cast<double>(x.rows());
  present_ = information_ = by_quantity(together);
  if (!x.hasNaN()) return;
  // A pair loses the rows that lack either end, and part of those that lack a neighbour. The second
  // loss shows in how far the filled rows' errors fall short of their variances.
  const Pull pull(covariance_, model);
  const Vector kept = (error_variances(filled_, model, pull).array() / together.diagonal().array() /
                       error_variances(covariance_, model, pull).array())
                          .min(1);
  scale_symmetric(kept, together, together);
  information_.pairs = by_quantity(together).pairs;
}

Jackknife::Result Jackknife::with_blocks(Index blocks) const {
  const auto rows = static_cast<double>(rows_.rows());
  Eigen::MatrixXf pairs(whole_.pairs.size(), blocks);
  Eigen::MatrixXf shares(whole_.shares.size(), blocks);
  for (Index b = 0; b < blocks; ++b) {
    const Index first = b * rows_.rows() / blocks;
    const Matrix block = rows_.middleRows(first, (b + 1) * rows_.rows() / blocks - first);
    const auto size = static_cast<double>(block.rows());
    const Matrix without =
        covariance_ + (size * filled_ - cross_product(block, block)) / (rows - size);
    const Partials rest = partials_of(without, model_, shrinkage_);
    pairs.col(b) = (whole_.pairs - rest.pairs).cast<float>();
    shares.col(b) = (whole_.shares - rest.shares).cast<float>();
  }
  return {
      estimates_from(whole_.pairs, std::move(pairs), present_.pairs, information_.pairs, rows),
      estimates_from(whole_.shares, std::move(shares), present_.shares, information_.shares, rows)};
}

}  // namespace hiddengraph
