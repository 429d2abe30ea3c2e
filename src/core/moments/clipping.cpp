#include "core/moments/clipping.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/selection.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

// For Gaussian data, the standard deviation over the median and the mean absolute deviation.
constexpr double kMedianToDeviation = 1.4826;
constexpr double kMeanToDeviation = 1.2533;
constexpr Index kPeaks = 3;  // what a series has done this often is no slip
constexpr double kFewestValues = 5;
constexpr double kLongestMemory = 250;  // so that the bounds follow a lasting change of scale

double median(std::vector<double>& values) {
  double* const middle = values.data() + values.size() / 2;
  select_nth(values.data(), middle, values.data() + values.size());
  if (values.size() % 2 == 1) return *middle;
  return (*middle + *std::max_element(values.data(), middle)) / 2;
}

// Keeps the largest distances that two values in a row have reached on one side, in falling order.
void note_peak(double before, double now, VectorSlot peaks) {
  if (!(before * now > 0)) return;
  double distance = std::min(std::abs(before), std::abs(now));
  for (Index k = 0; k < peaks.size(); ++k) {
    if (distance > peaks[k]) std::swap(distance, peaks[k]);
  }
}

double widened(double spread, const VectorView& peaks) {
  return peaks.size() == 0 ? spread : std::max(spread, peaks[kPeaks - 1] / 2);
}

}  // namespace

// Values tied at the median are left out of the spread: a thinly traded stock has many.
std::pair<double, double> location_and_spread(const VectorView& column) {
  std::vector<double> values = present_values(column);
  if (values.empty()) return {0, 0};
  const double location = median(values);
  if (std::count(values.begin(), values.end(), location) > 1) {
    values.erase(std::remove(values.begin(), values.end(), location), values.end());
  }
  for (double& value : values) value = std::abs(value - location);
  return {location, values.empty() ? 0 : kMedianToDeviation * median(values)};
}

Bounds Bounds::of_table(const MatrixView& x, double clip, bool wide) {
  Bounds bounds = of_scores(x.cols(), clip);
  if (std::isinf(clip)) return bounds;
  Runtime::for_each(x.cols(), 100.0 * static_cast<double>(x.rows()), [&](Index j) {
    auto [location, spread] = location_and_spread(x.col(j));
    if (wide) {
      Vector peaks = Vector::Zero(kPeaks);
      for (Index t = 1; t < x.rows(); ++t)
        note_peak(x(t - 1, j) - location, x(t, j) - location, peaks);
      spread = widened(spread, peaks);
    }
    bounds.low[j] = location - clip * spread;
    bounds.high[j] = location + clip * spread;
  });
  return bounds;
}

Bounds Bounds::of_scores(Index nodes, double clip) {
  return {Vector::Constant(nodes, -clip), Vector::Constant(nodes, clip)};
}

bool Bounds::binds(const VectorView& row) const {
  return (row.array() < low.array() || row.array() > high.array()).any();
}

bool Bounds::clip(VectorSlot row) const {
  if (!binds(row)) return false;
  // Comparisons with NaN are false, so a missing value passes through.
  for (Index i = 0; i < row.size(); ++i) row[i] = std::clamp(row[i], low[i], high[i]);
  return true;
}

RunningClipper::RunningClipper(Index nodes, double clip, double memory, bool wide)
    : clip_(clip),
      bounds_(Bounds::of_scores(nodes, kInfinity)),
      memory_(std::clamp<double>(memory, kWarmUp, kLongestMemory)),
      first_values_(Matrix::Zero(kWarmUp, nodes)),
      seen_(Vector::Zero(nodes)),
      location_(Vector::Zero(nodes)),
      spread_(Vector::Zero(nodes)),
      peaks_(Matrix::Zero(wide ? kPeaks : 0, nodes)) {}

void RunningClipper::learn(Index column, double before, double value) {
  double& location = location_[column];
  double& spread = spread_[column];
  if (seen_[column] >= kFewestValues)
    note_peak(before - location, value - location, peaks_.col(column));
  if (seen_[column] < kWarmUp) {
    const auto count = static_cast<Index>(++seen_[column]);
    first_values_(count - 1, column) = value;
    std::tie(location, spread) = location_and_spread(first_values_.col(column).head(count));
    set_bounds(column);
    return;
  }
  seen_[column] = std::min(seen_[column] + 1, memory_);
  const double rate = 1 / seen_[column];
  const double deviation = std::clamp(value - location, -3 * spread, 3 * spread);
  location += rate * deviation;
  spread += rate * (kMeanToDeviation * std::abs(deviation) - spread);
  set_bounds(column);
}

void RunningClipper::set_bounds(Index column) {
  if (seen_[column] < kFewestValues) return;
  const double reach = clip_ * widened(spread_[column], peaks_.col(column));
  bounds_.low[column] = location_[column] - reach;
  bounds_.high[column] = location_[column] + reach;
}

void RunningClipper::visit(Archive& archive) {
  archive.field("first_values", first_values_);
  archive.field("seen", seen_);
  archive.field("location", location_);
  archive.field("spread", spread_);
  if (peaks_.size() > 0) archive.field("peaks", peaks_);
  archive.require((seen_.array() >= 0).all());
  for (Index i = 0; i < seen_.size(); ++i) set_bounds(i);
}

}  // namespace hiddengraph
