#include "core/screen/copies.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "core/runtime.h"

namespace hiddengraph {
namespace {

// Errors of 1% of a usual step. Two share classes of one company differ by ten times that.
constexpr double kRounding = 1e-4;
// As much as 16 distinct values, or 60 tosses of a coin: no chance, even among millions of pairs.
constexpr double kFewestBits = 60;
// A month of trading days: how often a new column is compared, and how long a copy may stand alone.
constexpr double kPatience = 20;

struct Profile {
  double values = 0;
  Index first = 0;  // row with a value
  // The median of the first moves. Unlike a variance, it ignores a trend or a shared outlier.
  double step = 0;
};

Profile profile_of(const VectorView& column) {
  constexpr size_t kMoves = 64;
  Profile profile;
  profile.values = static_cast<double>((column.array() == column.array()).count());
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
  return profile;
}

// The entropy of the values that `column` has beside `other`'s, times their count.
double shared_bits(const VectorView& column, const VectorView& other) {
  std::vector<double> values;
  for (Index t = 0; t < column.size(); ++t) {
    if (!std::isnan(column[t] + other[t])) values.push_back(column[t]);
  }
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

// The line through columns `i` and `j`, if `j` is a copy. Most pairs part within four rows.
std::optional<CopyLine> copy_line(const MatrixView& x, const std::vector<Profile>& profiles,
                                  Index i, Index j) {
  const Profile& original = profiles[i];
  const Profile& copy = profiles[j];
  if (original.step == 0 || copy.step == 0) return {};
  CopyLine line(original.step, copy.step);
  int unchecked = 0;
  for (Index t = std::max(original.first, copy.first); t < x.rows(); ++t) {
    if (std::isnan(x(t, i) + x(t, j))) continue;
    line.add(x(t, i), x(t, j));
    if (++unchecked < 4) continue;
    if (!line.within_rounding(copy.values)) return {};
    unchecked = 0;
  }
  if (2 * line.count() <= copy.values || !line.within_rounding(line.count()) ||
      shared_bits(x.col(j), x.col(i)) < kFewestBits) {
    return {};
  }
  return line;
}

std::vector<Profile> profiles_of(const MatrixView& x) {
  std::vector<Profile> profiles(x.cols());
  for (Index j = 0; j < x.cols(); ++j) profiles[j] = profile_of(x.col(j));
  return profiles;
}

// Tries each column against the originals of a better `claim`, and those that are `preferred`.
template <typename IsCopy>
std::vector<Copy> find_copies(Vector claim, const Indices& preferred, const IsCopy& is_copy) {
  for (const Index j : preferred) claim[j] = kInfinity;
  Indices order(claim.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&claim](Index i, Index j) { return claim[i] > claim[j]; });
  Indices originals;
  std::vector<Copy> copies;
  for (const Index j : order) {
    const auto found =
        std::find_if(originals.begin(), originals.end(), [&](Index i) { return is_copy(i, j); });
    if (found == originals.end()) {
      originals.push_back(j);
    } else {
      copies.push_back({j, *found});
    }
    Runtime::spend(50.0 * static_cast<double>(originals.size()));
  }
  return copies;
}

std::vector<Copy> compare_new_columns(std::vector<CopyWatch>& watches, const std::vector<bool>& due,
                                      const Indices& preferred) {
  Matrix recent(CopyWatch::kMemory, watches.size());
  Vector values(watches.size());
  for (Index j = 0; j < recent.cols(); ++j) {
    recent.col(j) = Eigen::Map<const Vector>(watches[j].recent.data(), CopyWatch::kMemory);
    if (watches[j].original >= 0) recent.col(j).setConstant(kMissing);
    values[j] = watches[j].values;
  }
  const std::vector<Profile> profiles = profiles_of(recent);
  return find_copies(values, preferred, [&](Index i, Index j) {
    const auto line = due[i] || due[j] ? copy_line(recent, profiles, i, j) : std::nullopt;
    if (line) {
      watches[j].original = static_cast<double>(i);
      watches[j].line = *line;
      watches[j].rows_alone = 0;
    }
    return line.has_value();
  });
}

bool still_follows(CopyWatch& watch, double original, double copy) {
  if (std::isnan(original)) return ++watch.rows_alone <= kPatience;
  watch.rows_alone = 0;
  watch.line.add(original, copy);
  // A margin, so that a coarsely rounded copy does not come and go.
  return watch.line.within_rounding(4 * watch.line.count());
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

bool CopyLine::within_rounding(double rows) const {
  const double xx = count_ * xx_ - x_ * x_;
  const double xy = count_ * xy_ - x_ * y_;
  // The sums' own rounding must not pass for agreement.
  const double excess = count_ * (yy_ * (1 + 1e-14) - kRounding * rows) - y_ * y_;
  return excess <= 0 || excess * xx < xy * xy;
}

std::vector<Copy> copied_columns(const MatrixView& x, const Indices& preferred) {
  const std::vector<Profile> profiles = profiles_of(x);
  Vector values(x.cols());
  for (Index j = 0; j < x.cols(); ++j) values[j] = profiles[j].values;
  return find_copies(values, preferred,
                     [&](Index i, Index j) { return copy_line(x, profiles, i, j).has_value(); });
}

std::vector<Copy> copied_variables(const MatrixView& covariance, const Indices& preferred) {
  const Vector deviation = covariance.diagonal().cwiseSqrt();
  return find_copies(Vector::Zero(deviation.size()), preferred, [&](Index i, Index j) {
    const double correlation = covariance(i, j) / deviation[i] / deviation[j];
    return 1 - correlation * correlation <= kRounding;
  });
}

std::vector<Copy> blank_copies(std::vector<CopyWatch>& watches, Index rows_before,
                               const Indices& preferred, MatrixSlot x) {
  std::vector<Copy> revealed;
  std::vector<bool> due(x.cols());
  for (Index t = 0; t < x.rows(); ++t) {
    const Index slot = (rows_before + t) % CopyWatch::kMemory;
    bool any_due = false;
    for (Index j = 0; j < x.cols(); ++j) {
      CopyWatch& watch = watches[j];
      watch.recent[slot] = x(t, j);
      due[j] = !std::isnan(x(t, j)) && ++watch.values <= CopyWatch::kMemory &&
               std::fmod(watch.values, kPatience) == 0;
      any_due |= due[j];
    }
    for (Index j = 0; j < x.cols(); ++j) {
      CopyWatch& watch = watches[j];
      if (watch.original < 0 || std::isnan(x(t, j))) continue;
      if (still_follows(watch, watches[static_cast<Index>(watch.original)].recent[slot], x(t, j))) {
        x(t, j) = kMissing;
      } else {
        watch.original = -1;
      }
    }
    if (!any_due) continue;
    for (const Copy& copy : compare_new_columns(watches, due, preferred)) revealed.push_back(copy);
  }
  return revealed;
}

}  // namespace hiddengraph
