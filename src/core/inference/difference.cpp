#include "core/inference/difference.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"
#include "core/inference/jackknife.h"

namespace hiddengraph {
namespace {

// Fisher's z goes on straight from here, since an estimate for twins can pass 1.
constexpr double kLastBend = 0.99;
// A handful of quantities tell little about long memory. This many more count as showing none.
constexpr double kSteadying = 5;
// Of the quantities whose terms are held as doubles at one time.
constexpr Index kBatch = 1024;

double fisher_slope(double r) { return 1 / (1 - std::min(r * r, kLastBend * kLastBend)); }

double fisher(double r) {
  const double bent = std::clamp(r, -kLastBend, kLastBend);
  return std::atanh(bent) + (r - bent) * fisher_slope(r);
}

double fisher_variance(const Estimates& estimates, Index k) {
  return estimates.variance(k) * std::pow(fisher_slope(estimates.values[k]), 2);
}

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

// `variances` are those of the differences, and kMissing for those that are not tested.
double dependence(const Estimates& x, const Estimates& y, const Vector& variances) {
  const Index x_blocks = x.terms.cols();
  const Index y_blocks = y.terms.cols();
  Matrix gram = Matrix::Zero(x_blocks + y_blocks, x_blocks + y_blocks);
  for (Index first = 0; first < variances.size(); first += kBatch) {
    Matrix terms = Matrix::Zero(gram.rows(), std::min(kBatch, variances.size() - first));
    for (Index k = first; k < first + terms.cols(); ++k) {
      if (std::isnan(variances[k])) continue;
      auto column = terms.col(k - first);
      column.head(x_blocks) = fisher_slope(x.values[k]) * x.terms.row(k).cast<double>();
      column.tail(y_blocks) = fisher_slope(y.values[k]) * y.terms.row(k).cast<double>();
      column /= std::sqrt(variances[k]);
    }
    add_multiply_transposed(1, terms, terms, gram);
  }
  return squared_norm(gram.topLeftCorner(x_blocks, x_blocks)) +
         squared_norm(gram.bottomRightCorner(y_blocks, y_blocks)) +
         2 * gram.topRightCorner(x_blocks, y_blocks).squaredNorm();
}

// How many times the `variances` those from long blocks are, on average. Never below 1.
double inflation(const Estimates& x_long, const Estimates& y_long, const Vector& variances) {
  double sum = kSteadying;
  double count = kSteadying;
  for (Index k = 0; k < variances.size(); ++k) {
    const double ratio = (fisher_variance(x_long, k) + fisher_variance(y_long, k)) / variances[k];
    if (!std::isfinite(ratio)) continue;
    sum += ratio;
    ++count;
  }
  return std::max(1.0, sum / count);
}

Differences differences(const Estimates& x, const Estimates& y, const Estimates& x_long,
                        const Estimates& y_long) {
  const Index count = x.values.size();
  const Matrix missing = Matrix::Constant(count, 2, kMissing);
  Differences result{missing, missing, missing};
  Vector variances = missing.col(0);
  for (Index k = 0; k < count; ++k) {
    const Eigen::Array2d own(fisher_variance(x, k), fisher_variance(y, k));
    if (!std::isnormal(own.sum())) continue;
    variances[k] = own.sum();
    result.values.row(k) << x.values[k], y.values[k];
    const Eigen::Array2d degrees(x.degrees(k), y.degrees(k));
    const double rows_ratio = x.rows[k] / y.rows[k];
    const std::array<Eigen::Array2d, 2> parts{own,
                                              own * Eigen::Array2d(rows_ratio, 1 / rows_ratio)};
    for (Index way = 0; way < 2; ++way) {
      const double variance = parts[way].sum();
      result.statistics(k, way) = (fisher(y.values[k]) - fisher(x.values[k])) / std::sqrt(variance);
      result.degrees(k, way) = 1 / ((parts[way] / variance).square() / degrees).sum();
    }
  }
  result.statistics /= std::sqrt(inflation(x_long, y_long, variances));
  result.dependence = dependence(x, y, variances);
  return result;
}

}  // namespace

// Both tables are shrunk alike, or the shrinkage would itself be a difference.
Comparison compare_tables(const std::array<MatrixView, 2>& tables, const WorkingModel& model,
                          bool center, const std::array<Index, 2>& blocks) {
  const double shrinkage = 1 / static_cast<double>(std::min(tables[0].rows(), tables[1].rows()));
  const auto cut = [&](int side) {
    const Jackknife jackknife(tables[side], model, center, shrinkage);
    return std::pair(jackknife.with_blocks(blocks[side]), jackknife.with_blocks(kLongBlocks));
  };
  const auto [x, x_long] = cut(0);
  const auto [y, y_long] = cut(1);
  return {differences(x.pairs, y.pairs, x_long.pairs, y_long.pairs),
          differences(x.shares, y.shares, x_long.shares, y_long.shares)};
}

}  // namespace hiddengraph
