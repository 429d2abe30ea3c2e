#ifndef HIDDENGRAPH_CORE_MOMENTS_CLIPPING_H_
#define HIDDENGRAPH_CORE_MOMENTS_CLIPPING_H_

#include <utility>

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

// The median and a robust standard deviation of the values that are not missing.
std::pair<double, double> location_and_spread(const VectorView& column);

// Pulls values in to `clip` robust standard deviations of the median. Missing cells stay missing.
void clip_column(double clip, VectorSlot column);

// The same from past rows only: the exact median and spread of a column's first values, then
// running Huber estimates.
class RunningClipper {
 public:
  static constexpr Index kWarmUp = 20;

  RunningClipper(Index nodes, double clip, double memory);

  // Takes in one value. Pass only those that differ from the column's last, so that a spell of
  // constant values cannot shrink the spread to nothing.
  void learn(Index column, double value);
  void clip(VectorSlot row) const;
  void visit(Archive& archive);

 private:
  double clip_;
  double memory_;
  Matrix first_values_;
  Vector seen_;
  Vector location_;
  Vector spread_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_CLIPPING_H_
