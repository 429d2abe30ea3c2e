#include "core/screen/sums.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph {
namespace {

// Rows beyond the count of columns. With these, chance seldom halves or doubles a residual.
constexpr Index kSpareRows = 20;
constexpr double kChance = 2;
// A search costs the cube of the columns that it takes at once, and these take some milliseconds.
constexpr Index kWidestGroup = 512;
// What is left of an exact sum's variance. It keeps the correlations definite.
constexpr double kRidge = 1e-9;
// A part's weight is at least three standard errors from zero.
constexpr double kSquaredScore = 9;
// Errors of a tenth of a usual step in all. Past that, funds on one market pass for sums.
constexpr double kMostErrors = 10;
// In standard deviations. Rounding to the first leaves 2% of a variance, which no rating that is
// merely like others comes near. The second leaves a quarter, as many a rating does.
constexpr double kFineGrid = 0.5;
constexpr double kCoarsestGrid = 1.73;

// What is known of some columns, over rows in which they all have values.
struct Group {
  double spare_rows() const { return static_cast<double>(rows - correlation.rows()); }

  Indices columns;
  Index rows;
  Matrix correlation;
  Vector deviation;
  Vector step;  // in standard deviations, and at most 1
  Vector grid;  // the least gap between two values, in standard deviations
};

// Rounding to a grid leaves a twelfth of its square, or an eighth if the values fall half-way.
double grid_tolerance(double grid) { return grid <= kCoarsestGrid ? grid * grid / 6 : 0; }

// The share of its variance that a sum may leave unexplained. An index's weights drift, so each of
// its parts may add a copy's error, and they count by their weight: a near twin has little more
// than one. Series that are merely alike are close to some mixture with both signs, so such a
// mixture must be exact. Chance may put a small part's weight just below zero.
// A common cause of the parts lacks the variance that they bring to their sum on their own, and a
// sum has it, however alike they are.
double tolerance_of(const Group& group, Index j, const Vector& weights, double parts_own) {
  const double parts = std::min(std::pow(weights.sum(), 2) / weights.squaredNorm(), kMostErrors);
  const bool one_sign = -weights.cwiseMin(0).sum() < std::sqrt(kRounding) * weights.sum();
  const double share = kRounding * (one_sign ? parts * parts : kRounding);
  const double drift =
      std::min(share * group.step[j] * group.step[j], parts_own / kChance / kChance);
  return std::max(drift, grid_tolerance(group.grid[j]));
}

Cholesky factor_of(Matrix correlation) {
  correlation.diagonal().array() += kRidge;
  return Cholesky(std::move(correlation));
}

// Each column of a sum is a mixture of the rest, and the total is the one that they explain best.
// Takes out those that may be totals, one by one, and leaves the `precision` of the others.
Indices take_totals(const Group& group, Matrix& precision) {
  const Index size = group.correlation.rows();
  const Cholesky factor = factor_of(group.correlation);
  if (!factor.ok()) return {};
  // Fitting uses up a row for each column, and the residuals shrink to match.
  const double margin = kChance * group.spare_rows() / static_cast<double>(group.rows);
  const Vector all_parts = Vector::Ones(size);
  Vector widest(size);
  for (Index j = 0; j < size; ++j) {
    widest[j] = margin * tolerance_of(group, j, all_parts, kInfinity) + kChance * kRidge;
  }
  Vector diagonal = factor.inverse_diagonal();
  Indices totals;
  Index j = 0;
  while ((diagonal.cwiseProduct(widest).array() >= 1).select(diagonal, 0).maxCoeff(&j) > 0) {
    if (totals.empty()) precision = factor.inverse();
    totals.push_back(j);
    const Vector column = precision.col(j);
    add_outer(-1 / column[j], column, column, precision);
    precision.row(j).setZero();
    precision.col(j).setZero();
    diagonal = precision.diagonal();
  }
  return totals;
}

// Taking out an exact sum costs the precision half its digits, and a second pass wins them back.
Vector slopes_of(const Group& group, const Matrix& precision, Index j) {
  Vector slopes = Vector::Zero(precision.rows());
  for (int pass = 0; pass < 2; ++pass) {
    Vector left = group.correlation.col(j);
    add_multiply_vector(-1, group.correlation, slopes, left);
    add_multiply_vector(1, precision, left, slopes);
  }
  return slopes;
}

// Column `j` as a sum of `parts`, if its residual is within `slack` times its tolerance.
std::optional<Copy> as_sum(const Group& group, Index j, const Indices& parts, double slack) {
  if (parts.size() < 2) return {};
  const Cholesky factor = factor_of(submatrix(group.correlation, parts, parts));
  if (!factor.ok()) return {};
  const Vector shared = submatrix(group.correlation, parts, {j});
  Copy sum{group.columns[j], {}, factor.solve(shared), {}};
  const Vector uniques = factor.inverse_diagonal().cwiseInverse();
  const double tolerance =
      tolerance_of(group, j, sum.weights, sum.weights.cwiseAbs2().dot(uniques));
  const double fitted_rows = static_cast<double>(parts.size()) / static_cast<double>(group.rows);
  const double residual = 1 - sum.weights.dot(shared) - kRidge * sum.weights.squaredNorm();
  if (residual > slack * tolerance * (1 - fitted_rows)) return {};
  sum.record.tolerance = tolerance / (group.step[j] * group.step[j]);
  for (Index k = 0; k < sum.weights.size(); ++k) {
    sum.parts.push_back(group.columns[parts[k]]);
    sum.weights[k] *= group.deviation[j] / group.deviation[parts[k]];
  }
  return sum;
}

// Tries the least likely total first. One that fails goes back, as it may be a part of the next.
template <typename Accepts>
std::vector<Copy> sums_in(const Group& group, double slack, const Accepts& accepts) {
  Matrix precision;
  const Indices totals = take_totals(group, precision);
  std::vector<Copy> sums;
  for (auto j = totals.rbegin(); j != totals.rend(); ++j) {
    Vector slopes = slopes_of(group, precision, *j);
    const double residual = std::max(1 - slopes.dot(group.correlation.col(*j)), 0.0) + kRidge;
    Indices parts;
    for (Index i = 0; i < slopes.size(); ++i) {
      if (slopes[i] * slopes[i] * group.spare_rows() > kSquaredScore * residual * precision(i, i))
        parts.push_back(i);
    }
    if (std::optional<Copy> sum = as_sum(group, *j, parts, slack); sum && accepts(*sum, *j)) {
      sums.push_back(std::move(*sum));
    } else {
      slopes[*j] = -1;
      add_outer(1 / residual, slopes, slopes, precision);
    }
  }
  return sums;
}

bool any_sum(const Copy& /*sum*/, Index /*position*/) { return true; }

// The least gap between two of the first values.
double grid_of(const VectorView& column) {
  Vector values = column.head(std::min<Index>(column.size(), 2 * kSpareRows));
  std::sort(values.data(), values.data() + values.size());
  const Eigen::ArrayXd gaps = values.tail(values.size() - 1) - values.head(values.size() - 1);
  return (gaps > 0).select(gaps, kInfinity).minCoeff();
}

// Over `count` of the `rows`, evenly spaced.
Group group_of(const MatrixView& x, const Indices& columns, const Indices& rows, Index count,
               const Vector& steps) {
  const auto size = static_cast<Index>(columns.size());
  Group group{columns, count, Matrix(size, size), Vector(size), Vector(size), Vector(size)};
  Indices sample(count);
  for (Index t = 0; t < count; ++t) sample[t] = rows[t * rows.size() / count];
  Matrix scores(size, count);
  Vector column(count);
  for (Index k = 0; k < size; ++k) {
    for (Index t = 0; t < count; ++t) column[t] = x(sample[t], columns[k]);
    const double grid = grid_of(column);
    const bool varies = column.minCoeff() < column.maxCoeff();
    column.array() -= column.mean();
    const double norm = varies ? column.norm() : kInfinity;
    scores.row(k) = column * (1 / norm);
    group.deviation[k] = norm / std::sqrt(static_cast<double>(count));
    group.step[k] = std::min(1.0, steps[columns[k]] / group.deviation[k]);
    group.grid[k] = grid / group.deviation[k];
  }
  multiply_to_symmetric(scores, scores, group.correlation);
  group.correlation.diagonal().setOnes();
  return group;
}

// Whether a column on a coarse grid is its parts' mean rounded to that, or has no error at all.
bool is_exact(const Copy& sum, const MatrixView& x, const Indices& rows, double grid) {
  double furthest = 0;
  double least = kInfinity;
  double most = -kInfinity;
  for (const Index t : rows) {
    double mean = 0;
    for (const Index i : sum.parts) mean += x(t, i) / static_cast<double>(sum.parts.size());
    furthest = std::max(furthest, std::abs(x(t, sum.column) - mean));
    const double residual = x(t, sum.column) - sum.original_at(x, t);
    least = std::min(least, residual);
    most = std::max(most, residual);
  }
  // A rating may well lie between two others by chance.
  const bool is_mean = sum.parts.size() > 2 && furthest <= (0.5 + kRounding) * grid;
  return is_mean || most - least <= std::sqrt(kRounding) * grid;
}

// A sum holds in any rows, so a sample of them clears most tables.
std::vector<Copy> sums_among(const MatrixView& x, const Indices& columns, const Indices& rows,
                             const Vector& steps) {
  const auto size = static_cast<Index>(columns.size());
  const auto all = static_cast<Index>(rows.size());
  const Index sample = std::max(size + 2 * kSpareRows, kWidestGroup / 2);
  if (size < 3) return {};
  if (sample < all && sums_in(group_of(x, columns, rows, sample, steps), kChance, any_sum).empty())
    return {};
  const Group group = group_of(x, columns, rows, all, steps);
  return sums_in(group, 1, [&](const Copy& sum, Index j) {
    return group.grid[j] <= kFineGrid || is_exact(sum, x, rows, group.grid[j] * group.deviation[j]);
  });
}

// Whether some column follows the rows' means as only an index of them does.
bool has_index(const MatrixView& x, const Indices& columns) {
  constexpr double kIndexCorrelation = 0.9;
  Matrix top(std::min(x.rows(), kWidestGroup / 2), columns.size());
  for (Index k = 0; k < top.cols(); ++k) {
    const Eigen::ArrayXd column = x.col(columns[k]).tail(top.rows());
    const auto gaps = column.isNaN();
    const double mean = gaps.select(0, column).sum() / static_cast<double>((!gaps).count());
    top.col(k) = gaps.select(0, column - mean);
  }
  const Vector total = top.rowwise().sum();
  for (Index k = 0; k < top.cols(); ++k) {
    const Vector others = total - top.col(k);
    if (top.col(k).dot(others) > kIndexCorrelation * top.col(k).norm() * others.norm()) return true;
  }
  return false;
}

// Columns, and the rows in which they all have values.
struct Block {
  // Takes a column only if enough rows are then left.
  bool take(const MatrixView& x, Index j, Index values) {
    const auto is_gap = [&](Index t) { return std::isnan(x(t, j)); };
    const Index lost = values < x.rows() ? std::count_if(rows.begin(), rows.end(), is_gap) : 0;
    if (static_cast<Index>(rows.size() - columns.size()) - lost <= kSpareRows) return false;
    if (lost > 0) rows.erase(std::remove_if(rows.begin(), rows.end(), is_gap), rows.end());
    columns.push_back(j);
    return true;
  }

  Indices columns;
  Indices rows;
};

// Neighbours, in blocks as wide as their complete rows and the cost allow. A total stands beside
// its parts or at the table's end, so each block also gets the last columns.
std::vector<Block> blocks_of(const MatrixView& x, Indices waiting, const Indices& values) {
  const auto size = static_cast<Index>(waiting.size());
  const bool whole = size > kWidestGroup && x.rows() > size + kSpareRows && has_index(x, waiting);
  const size_t widest = whole ? size : kWidestGroup;
  // A short column would cost the others most of their rows, so it comes after them.
  const auto is_long = [&](Index j) { return 2 * values[j] > x.rows(); };
  const auto end = std::stable_partition(waiting.begin(), waiting.end(), is_long);
  const Index count = std::min({Index(end - waiting.begin()), kSpareRows, x.rows() / 8});
  const Indices last(end - count, end);
  waiting.erase(end - count, end);

  std::vector<Block> blocks;
  do {
    Block block{{}, Indices(x.rows())};
    std::iota(block.rows.begin(), block.rows.end(), 0);
    for (const Index j : last) block.take(x, j, values[j]);
    Indices left;
    for (const Index j : waiting) {
      if (block.columns.size() >= widest || !block.take(x, j, values[j])) left.push_back(j);
    }
    if (left.size() == waiting.size()) left.clear();
    waiting = std::move(left);
    std::sort(block.columns.begin(), block.columns.end());
    blocks.push_back(std::move(block));
  } while (!waiting.empty());
  return blocks;
}

}  // namespace

std::vector<Copy> summed_columns(const MatrixView& x, const Indices& columns, const Vector& steps,
                                 const Indices& values) {
  std::vector<Copy> sums;
  for (Block& block : blocks_of(x, columns, values)) {
    for (const Copy& sum : sums) {
      block.columns.erase(std::remove(block.columns.begin(), block.columns.end(), sum.column),
                          block.columns.end());
    }
    for (Copy& sum : sums_among(x, block.columns, block.rows, steps))
      sums.push_back(std::move(sum));
  }
  return sums;
}

std::vector<Copy> summed_variables(const MatrixView& covariance, Index rows,
                                   const Indices& columns) {
  const auto size = static_cast<Index>(columns.size());
  if (size < 3 || rows < size + kSpareRows) return {};
  const Matrix among = submatrix(covariance, columns, columns);
  return sums_in({columns, rows, correlation_of(among), among.diagonal().cwiseSqrt(),
                  Vector::Ones(size), Vector::Zero(size)},
                 1, any_sum);
}

}  // namespace hiddengraph
