#ifndef HIDDENGRAPH_CORE_MONITOR_ROW_SHAPE_H_
#define HIDDENGRAPH_CORE_MONITOR_ROW_SHAPE_H_

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

// Strips a row of all that says nothing about the graph: each column's location and unit, the
// row's overall size, how far out an outlier lies, and what carries over from the row before.
// Uses past rows only.
class RowShape {
 public:
  RowShape(Index nodes, bool center);

  // Leaves bounded values of about unit size, or kMissing where a cell is missing, repeats the one
  // above it, or is among its column's first. Returns false for a row that has no shape.
  bool extract(VectorSlot row);
  void visit(Archive& archive);

 private:
  double standardise(Index column, double value);
  void learn(const VectorView& shape, double size);
  void subtract_carry_over(VectorSlot shape);

  bool center_;
  double typical_size_ = 1;
  Vector last_value_;
  Vector seen_;
  Matrix first_values_;
  Vector location_;
  Vector location_weight_;  // in rows of the typical size
  Vector unit_;
  Vector unit_error_;
  Vector last_shape_;
  Vector persistence_;  // each column's autoregression on its last shape
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MONITOR_ROW_SHAPE_H_
