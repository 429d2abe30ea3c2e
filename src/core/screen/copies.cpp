#include "core/screen/copies.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/algebra/dense.h"
#include "core/runtime.h"
#include "core/screen/sums.h"

namespace hiddengraph {
namespace {

// As much as 16 distinct values, or 60 tosses of a coin: no chance, even among millions of pairs.
constexpr double kFewestBits = 60;
// A month of trading days: how long a copy may stand without its original.
constexpr double kPatience = 20;
// Rows within which most pairs of columns part.
constexpr Index kOpening = 8;

struct Profile {
  Index values = 0;
  Index first = 0;  // row with a value
  // The median of the first moves. Unlike a variance, it ignores a trend or a shared outlier.
  double step = 0;
  // The first values about their mean, in steps. All NaN if one is missing.
  Eigen::Matrix<double, kOpening, 1> opening = decltype(opening)::Constant(kMissing);
};

Profile profile_of(const VectorView& column) {
  constexpr size_t kMoves = 64;
  Profile profile;
  profile.values = (column.array() == column.array()).count();
  while (profile.first < column.size() && std::isnan(column[profile.first])) ++profile.first;
  std::vector<double> moves;
  for (Index t = profile.first, last = t; t < column.size() && moves.size() < kMoves; ++t) {
    if (std::isnan(column[t])) continue;
    if (column[t] != column[last]) moves.push_back(std::abs(column[t] - column[last]));
    last = t;
  }
  if (moves.empty()) return profile;
  const auto middle = moves.begin() + static_cast<Index>(moves.size() / 2);
  std::nth_element(moves.begin(), middle, moves.end());
  profile.step = *middle;
  if (column.size() >= kOpening) {
    const auto opening = column.head<kOpening>().array();
    profile.opening = (opening - opening.mean()) / profile.step;
  }
  return profile;
}

// The entropy of some values, times their count.
double bits_in(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  double bits = 0;
  for (auto run = values.begin(); run != values.end();) {
    const auto end = std::upper_bound(run, values.end(), *run);
    const auto ties = static_cast<double>(end - run);
    bits += ties * std::log2(static_cast<double>(values.size()) / ties);
    run = end;
  }
  return bits;
}

// Reads all the rows into a proposed copy. What it foretells must be too much for chance, once each
// further part has been paid for: with a row, and with the bits that single it out.
bool proves_true(Copy& copy, const MatrixView& x, const Profile& profile) {
  std::vector<double> values;
  for (Index t = 0; t < x.rows(); ++t) {
    const double rows = copy.record.line.count();
    copy.read(x, t);
    if (copy.record.line.count() > rows) values.push_back(x(t, copy.column));
  }
  const auto rows = static_cast<double>(values.size());
  const auto further = static_cast<double>(copy.parts.size() - 1);
  if (further == 0 && 2 * rows <= static_cast<double>(profile.values)) return false;
  copy.record.rows_alone = 0;
  const double choice = std::log2(static_cast<double>(x.cols()) / (further + 1)) + 1;
  return copy.holds() &&
         bits_in(std::move(values)) * (1 - further / rows) >= kFewestBits + further * choice;
}

bool part_at_once(const Profile& original, const Profile& copy) {
  const double shared = original.opening.dot(copy.opening);
  const double excess =
      copy.opening.squaredNorm() * (1 - 1e-12) - kRounding * static_cast<double>(copy.values);
  return excess * original.opening.squaredNorm() > shared * shared;
}

// Column `j` as a plain copy of `i`, if it is one.
std::optional<Copy> plain_copy(const MatrixView& x, const std::vector<Profile>& profiles, Index i,
                               Index j) {
  const Profile& original = profiles[i];
  const Profile& profile = profiles[j];
  if (original.step == 0 || profile.step == 0) return {};
  const CopyLine blank(original.step, profile.step);
  CopyLine line = blank;
  int unchecked = 0;
  for (Index t = std::max(original.first, profile.first); t < x.rows(); ++t) {
    if (std::isnan(x(t, i) + x(t, j))) continue;
    line.add(x(t, i), x(t, j));
    if (++unchecked < 4) continue;
    if (!line.within(kRounding * static_cast<double>(profile.values))) return {};
    unchecked = 0;
  }
  Copy copy{j, {i}, Vector::Ones(1), {blank}};
  if (!proves_true(copy, x, profile)) return {};
  return copy;
}

// Tries each column against the originals of a better `claim`, and the `drivers`.
template <typename AsCopy>
std::vector<Copy> plain_copies(Vector claim, const Indices& drivers, const AsCopy& as_copy) {
  for (const Index j : drivers) claim[j] = kInfinity;
  Indices originals;
  std::vector<Copy> copies;
  for (const Index j : falling_order(claim)) {
    const bool copied = std::any_of(originals.begin(), originals.end(), [&](Index i) {
      std::optional<Copy> copy = as_copy(i, j);
      if (copy) copies.push_back(std::move(*copy));
      return copy.has_value();
    });
    if (!copied) originals.push_back(j);
    Runtime::spend(50.0 * static_cast<double>(originals.size()));
  }
  return copies;
}

// The columns that may be in a sum: those with some `spread` that are neither drivers nor copies.
Indices summable(Vector spread, const Indices& drivers, const std::vector<Copy>& copies) {
  for (const Index j : drivers) spread[j] = 0;
  for (const Copy& copy : copies) spread[copy.column] = 0;
  Indices columns;
  for (Index j = 0; j < spread.size(); ++j) {
    if (spread[j] > 0) columns.push_back(j);
  }
  return columns;
}

}  // namespace

CopyLine::CopyLine(double original_step, double copy_step)
    : x_unit_(1 / original_step), y_unit_(1 / copy_step) {}

void CopyLine::add(double original, double copy) {
  if (++count_ == 1) {
    x_origin_ = original;
    y_origin_ = copy;
  }
  const double x = (original - x_origin_) * x_unit_;
  const double y = (copy - y_origin_) * y_unit_;
  x_ += x;
  y_ += y;
  xx_ += x * x;
  xy_ += x * y;
  yy_ += y * y;
}

bool CopyLine::within(double squares) const {
  const double xx = count_ * xx_ - x_ * x_;
  const double xy = count_ * xy_ - x_ * y_;
  // The sums' own rounding must not pass for agreement.
  const double excess = count_ * (yy_ * (1 + 1e-14) - squares) - y_ * y_;
  return excess <= 0 || excess * xx < xy * xy;
}

double Copy::original_at(const MatrixView& x, Index row) const {
  double sum = 0;
  for (Index k = 0; k < weights.size(); ++k) sum += weights[k] * x(row, parts[k]);
  return sum;
}

void Copy::read(const MatrixView& x, Index row) {
  if (std::isnan(x(row, column))) return;
  const double original = original_at(x, row);
  record.rows_alone = std::isnan(original) ? record.rows_alone + 1 : 0;
  if (!std::isnan(original)) record.line.add(original, x(row, column));
}

// The unit is the usual step, or the standard deviation if the first steps were unusually large.
bool Copy::holds() const {
  const CopyLine& line = record.line;
  return record.rows_alone <= kPatience &&
         line.within(record.tolerance * std::min(1.0, line.variance()) * line.count());
}

std::vector<Copy> copied_columns(const MatrixView& x, const Indices& drivers) {
  std::vector<Profile> profiles(x.cols());
  Vector steps(x.cols());
  Indices values(x.cols());
  Vector claim(x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    profiles[j] = profile_of(x.col(j));
    steps[j] = profiles[j].step;
    values[j] = profiles[j].values;
    claim[j] = static_cast<double>(values[j]);
  }
  std::vector<Copy> copies = plain_copies(claim, drivers, [&](Index i, Index j) {
    return part_at_once(profiles[i], profiles[j]) ? std::nullopt : plain_copy(x, profiles, i, j);
  });
  for (Copy& sum : summed_columns(x, summable(steps, drivers, copies), steps, values)) {
    sum.record.line = CopyLine(steps[sum.column], steps[sum.column]);
    if (proves_true(sum, x, profiles[sum.column])) copies.push_back(std::move(sum));
  }
  return copies;
}

std::vector<Copy> copied_variables(const MatrixView& covariance, Index rows,
                                   const Indices& drivers) {
  const Vector deviation = covariance.diagonal().cwiseSqrt();
  const auto as_copy = [&](Index i, Index j) -> std::optional<Copy> {
    const double correlation = covariance(i, j) / deviation[i] / deviation[j];
    if (!(1 - correlation * correlation <= kRounding)) return {};
    return Copy{j, {i}, Vector::Ones(1), {}};
  };
  std::vector<Copy> copies = plain_copies(Vector::Zero(deviation.size()), drivers, as_copy);
  for (Copy& sum : summed_variables(covariance, rows, summable(deviation, drivers, copies)))
    copies.push_back(std::move(sum));
  return copies;
}

}  // namespace hiddengraph
