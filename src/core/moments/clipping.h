#ifndef HIDDENGRAPH_CORE_MOMENTS_CLIPPING_H_
#define HIDDENGRAPH_CORE_MOMENTS_CLIPPING_H_

#include <utility>

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

// The median and a robust standard deviation of the values that are not missing.
std::pair<double, double> location_and_spread(const VectorView& column);

// Where each series' values are cut off.
struct Bounds {
  Vector low;
  Vector high;

  // At `clip` robust standard deviations from each column's median. With `wide`, a deviation is at
  // least half of the third largest distance from there that the column kept for two rows.
  static Bounds of_table(const MatrixView& x, double clip, bool wide);
  static Bounds of_scores(Index nodes, double clip);
  // Returns whether any cell moved. Missing cells stay missing.
  bool clip(VectorSlot row) const;
  bool binds(const VectorView& row) const;  // whether clip() would change it
};

// The same from past rows only: the exact median and spread of a column's first values, then
// running Huber estimates.
class RunningClipper {
 public:
  static constexpr Index kWarmUp = 20;

  RunningClipper(Index nodes, double clip, double memory, bool wide);

  // Takes in one value. Pass only those that differ from the one `before`, so that a spell of
  // constant values cannot shrink the spread to nothing.
  void learn(Index column, double before, double value);
  bool clip(VectorSlot row) const { return bounds_.clip(row); }
  void visit(Archive& archive);

 private:
  void set_bounds(Index column);

  double clip_;
  Bounds bounds_;
  double memory_;
  Matrix first_values_;
  Vector seen_;
  Vector location_;
  Vector spread_;
  Matrix peaks_;  // if wide, a column of each series' largest distances
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_CLIPPING_H_
