#ifndef HIDDENGRAPH_CORE_MONITOR_MONITOR_H_
#define HIDDENGRAPH_CORE_MONITOR_MONITOR_H_

#include <cstdint>

#include "core/archive.h"
#include "core/monitor/row_shape.h"
#include "core/types.h"

namespace hiddengraph {

// Scores each row for a change in the dependence between columns, in O(nodes^2).
//
// A row's shape is whitened by a running model of the earlier ones. While that model holds, the
// products of distinct whitened cells have mean zero, so they are unrelated to their own recent
// sum, the drift. After a change they line up with it, and the score is that alignment.
//
// The model is not the stream's, whose covariance is ruled by a few rows after a jump in
// volatility.
class Monitor {
 public:
  Monitor(Index nodes, bool center);

  // One score a row: about standard normal while nothing changes, and positive after a change.
  // kMissing for a row that says nothing.
  Vector score(const MatrixView& rows);
  void visit(Archive& archive);

 private:
  void whiten();
  double align();
  void learn();
  double noise();

  RowShape shape_;
  Index rows_ = 0;  // that had a shape
  Matrix whitener_;
  double gain_ = 1;     // a factor of the whitener, kept apart to save a pass over it
  Vector drift_;        // by pair of columns
  Vector familiarity_;  // the share of the model's weight that dates from after a column's start

  std::uint64_t noise_state_ = 0;
  Indices missing_;
  Vector row_;
  Vector white_;
  Vector products_;
  Vector work_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MONITOR_MONITOR_H_
