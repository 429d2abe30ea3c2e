#include "core/screen/columns.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace hiddengraph {
namespace {

// A month of trading days. A fair coin gives such a run once in half a million tries.
constexpr double kShortestRun = 20;
// About the last 25 runs count, because a cheap stock repeats its price more than a dear one.
constexpr double kFade = 0.96;

// What surveys and loggers write for no answer: -1; 7, 8 or 9 below zero, and 8 or 9 above; and of
// either sign 77, 88 or 99 and longer such runs, 97, 98, 997 and so on, and 99.9 or 999.9.
bool is_usual_code(double value) {
  const double size = std::abs(value);
  if (size < 10) return value == -1 || value == -7 || size == 8 || size == 9;
  if (size < 77 || size >= 1e9) return false;
  double power = 100;
  while (power <= size) power *= 10;
  const double ones = (power - 1) / 9;
  return size == 7 * ones || size == 8 * ones || size == power - 3 || size == power - 2 ||
         size == power - 1 || std::abs(power - 0.1 - size) < 1e-4;
}

}  // namespace

// Repeats come in clusters, hence the square. A column that mostly repeats is a step function or a
// sparse count, and no run is out of place there.
bool RunWatch::stale() const {
  if (length_ < kShortestRun) return false;
  const double moving = past_values_ > 0 ? 1 - past_repeats_ / past_values_ : 1;
  return moving > 0.5 && length_ * moving * moving >= kShortestRun;
}

bool RunWatch::seasoned() const { return past_values_ >= kShortestRun / 2; }

std::vector<StaleRun> RunWatch::read(const VectorView& column) {
  std::vector<StaleRun> runs;
  Index first = -1;
  bool fresh = !stale();
  for (Index t = 0; t < column.size(); ++t) {
    if (std::isnan(column[t])) continue;
    if (column[t] != value_ || length_ == 0) {
      // One stale run must not excuse the next.
      const double counted = stale() && seasoned() ? 0 : std::min(length_, kShortestRun);
      past_values_ = kFade * past_values_ + counted;
      past_repeats_ = kFade * past_repeats_ + std::max(counted - 1, 0.0);
      value_ = column[t];
      length_ = 0;
      first = t;
      fresh = true;
    }
    ++length_;
    if (!stale()) continue;
    if (runs.empty() || runs.back().first != first)
      runs.push_back({first, t, t, fresh, seasoned()});
    runs.back().last = t;
  }
  return runs;
}

std::vector<StaleRun> stale_runs(const VectorView& column) {
  // A stale run covers two neighbours on this grid, which are then equal or missing.
  constexpr auto kStride = static_cast<Index>(kShortestRun / 2);
  bool possible = false;
  for (Index t = kStride; t < column.size() && !possible; t += kStride) {
    possible = !(column[t] < column[t - kStride] || column[t] > column[t - kStride]);
  }
  if (!possible) return {};

  std::map<Index, StaleRun> by_start;
  for (const StaleRun& run : RunWatch().read(column)) by_start.emplace(run.first, run);
  const Index end = column.size() - 1;
  for (const StaleRun& run : RunWatch().read(column.reverse())) {
    const Index first = end - run.last;
    const bool proven = run.proven || by_start.count(first) > 0;
    by_start[first] = {first, first, end - run.first, true, proven};
  }
  std::vector<StaleRun> runs;
  for (const auto& [first, run] : by_start) {
    if (run.proven && !(column.array().isNaN() || column.array() == column[first]).all()) {
      runs.push_back(run);
    }
  }
  return runs;
}

void Tally::read(const VectorView& column) {
  for (Index t = 0; t < column.size(); ++t) {
    const double value = column[t];
    if (std::isnan(value)) continue;
    if (++count_ == 1) origin_ = last_ = value;
    positive_ += static_cast<double>(value > 0);
    const double step = std::abs(value - last_);
    largest_step_ = std::max(largest_step_, step);
    squared_steps_ += step * step;
    last_ = value;
    sum_ += value - origin_;
    squares_ += (value - origin_) * (value - origin_);
    if (lead_ == 0) favourite_ = value;
    lead_ += value == favourite_ ? 1 : -1;
    // By then, the start of a stale run has been outvoted.
    if (tied() && count_ >= 2 * kShortestRun) ever_tied_ = 1;
  }
}

// A value with three quarters of the rows leads by half of them. The margin is for chance.
bool Tally::tied() const {
  return 2 * lead_ > count_ && lead_ > count_ / 2 + 1.5 * std::sqrt(count_) && varies();
}

// The Durbin-Watson ratio is near 2 for white noise, and under 30 / n for 97% of random walks.
bool Tally::wanders() const {
  if (count_ < kShortestRun || positive_ <= 0.98 * count_) return false;
  return squared_steps_ < std::min(0.6, 30 / count_) * (squares_ - sum_ * sum_ / count_);
}

void CodeWatch::read(const VectorView& column) {
  count_ += static_cast<double>((column.array() == column.array()).count());
  for (Index t = 0; t < column.size(); ++t) {
    const double value = column[t];
    if (!(value < least_ || value > most_)) continue;
    if (is_usual_code(value)) {
      Extreme& extreme = value < 0 ? low_ : high_;
      if (std::abs(value) > std::abs(extreme.value)) extreme = {value, 0};
      extreme.count += static_cast<double>(value == extreme.value);
    } else {
      least_ = std::min(least_, value);
      most_ = std::max(most_, value);
    }
  }
}

// A code is as far from the other values as they range, and further than a scale's next few steps.
// A skewed count may land there once, so a lone one must be five times as far.
double CodeWatch::code() const {
  constexpr double kLeastGap = 4;
  constexpr double kLoneGaps = 5;
  if (count_ < kShortestRun || !(least_ < most_)) return kMissing;
  const auto stands_out = [&](const Extreme& extreme, double gap) {
    const double needed = std::max(most_ - least_, kLeastGap);
    return extreme.count > 0 && gap >= needed * (extreme.count > 1 ? 1 : kLoneGaps);
  };
  if (stands_out(high_, high_.value - most_)) return high_.value;
  // No scale skips zero to end on one negative value.
  const bool astray = low_.count > 1 && least_ >= 1;
  return astray || stands_out(low_, least_ - low_.value) ? low_.value : kMissing;
}

}  // namespace hiddengraph
