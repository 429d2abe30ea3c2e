#include "core/monitor/row_shape.h"

#include <algorithm>
#include <cmath>

#include "core/moments/clipping.h"

namespace hiddengraph {
namespace {

constexpr Index kFirstValues = RunningClipper::kWarmUp;
constexpr double kBound = 1.5;  // in mean absolute values of the row
constexpr double kLocationMemory = 60;
constexpr double kUnitMemory = 40;
// A column's unit catches up within a few rows once its recent errors lean this far to one side.
constexpr double kErrorMemory = 8;
constexpr double kPlainError = 0.8;
constexpr double kSizeMemory = 10;
constexpr double kPersistenceMemory = 200;
// A row far smaller than its neighbours, such as a holiday's zeros, shows only the locations.
constexpr double kSmallestSize = 0.15;

}  // namespace

RowShape::RowShape(Index nodes, bool center)
    : center_(center),
      last_value_(Vector::Constant(nodes, kMissing)),
      seen_(Vector::Zero(nodes)),
      first_values_(Matrix::Zero(kFirstValues, nodes)),
      location_(Vector::Zero(nodes)),
      location_weight_(Vector::Constant(nodes, kFirstValues)),
      unit_(Vector::Ones(nodes)),
      unit_error_(Vector::Zero(nodes)),
      last_shape_(Vector::Zero(nodes)),
      persistence_(Vector::Zero(nodes)) {}

double RowShape::standardise(Index column, double value) {
  if (std::isnan(value) || value == last_value_[column]) return kMissing;
  last_value_[column] = value;
  if (seen_[column] >= kFirstValues) return (value - location_[column]) / unit_[column];
  first_values_(static_cast<Index>(seen_[column]++), column) = value;
  if (seen_[column] >= kFirstValues) {
    const auto [location, spread] = location_and_spread(first_values_.col(column));
    location_[column] = center_ ? location : 0;
    location_weight_[column] = kFirstValues;
    unit_[column] = (spread + std::abs(location - location_[column])) / typical_size_;
  }
  return kMissing;
}

bool RowShape::extract(VectorSlot row) {
  double total = 0;
  double present = 0;
  for (Index i = 0; i < row.size(); ++i) {
    row[i] = standardise(i, row[i]);
    if (std::isnan(row[i])) continue;
    total += std::abs(row[i]);
    ++present;
  }
  if (present < 2 || !std::isnormal(total)) return false;
  const double size = total / present;
  const double growth = 1 + (std::min(size / typical_size_, 3.0) - 1) / kSizeMemory;
  typical_size_ *= growth;
  location_weight_ *= growth * growth;
  if (size < kSmallestSize * typical_size_) return false;
  // Comparisons with NaN are false, so a missing cell passes through.
  for (Index i = 0; i < row.size(); ++i) row[i] = std::clamp(row[i] / size, -kBound, kBound);
  learn(row, size);
  subtract_carry_over(row);
  return true;
}

// Rows count by their precision, or the error of a location learnt in a turbulent spell would
// dominate the calm rows after it.
void RowShape::learn(const VectorView& shape, double size) {
  const double weight = std::pow(std::min(typical_size_ / size, 1.0), 2);
  const auto present = !shape.array().isNaN();
  const double mean_size =
      present.select(shape.array().abs(), 0).sum() / static_cast<double>(present.count());
  for (Index i = 0; i < shape.size(); ++i) {
    if (std::isnan(shape[i])) continue;
    location_weight_[i] = std::min(location_weight_[i], 1e12) * (1 - 1 / kLocationMemory) + weight;
    if (center_) location_[i] += weight / location_weight_[i] * shape[i] * size * unit_[i];
    const double error = std::abs(shape[i]) - mean_size;
    unit_error_[i] += (error - unit_error_[i]) / kErrorMemory;
    const double rate = 1 / std::min(seen_[i] / 2, kUnitMemory);
    unit_[i] *= std::exp(std::min(rate + std::pow(unit_error_[i] / kPlainError, 4), 0.5) * error);
  }
}

void RowShape::subtract_carry_over(VectorSlot shape) {
  for (Index i = 0; i < shape.size(); ++i) {
    const double last = last_shape_[i];
    const double expected = std::clamp(persistence_[i], -1.0, 1.0) * last;
    if (std::isnan(shape[i])) {
      last_shape_[i] = expected;
      continue;
    }
    last_shape_[i] = shape[i];
    shape[i] -= expected;
    persistence_[i] += shape[i] * last / std::min(++seen_[i], kPersistenceMemory);
  }
}

void RowShape::visit(Archive& archive) {
  archive.field("typical_size", typical_size_);
  archive.field("last_value", last_value_);
  archive.field("seen", seen_);
  archive.require((seen_.array() >= 0).all());
  archive.field("first_values", first_values_);
  archive.field("location", location_);
  archive.field("location_weight", location_weight_);
  archive.field("unit", unit_);
  archive.field("unit_error", unit_error_);
  archive.field("last_shape", last_shape_);
  archive.field("persistence", persistence_);
}

}  // namespace hiddengraph
