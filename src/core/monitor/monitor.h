#ifndef HIDDENGRAPH_CORE_MONITOR_MONITOR_H_
#define HIDDENGRAPH_CORE_MONITOR_MONITOR_H_

#include "core/archive.h"
#include "core/monitor/edge_score.h"
#include "core/monitor/pull_score.h"
#include "core/monitor/row_shape.h"
#include "core/types.h"

namespace hiddengraph {

// Scores each row for a change in the dependence between columns, in O(nodes^2).
//
// Its models are not the stream's, whose covariance is ruled by a few rows after a jump in
// volatility, and whose memory the user chooses for another purpose.
class Monitor {
 public:
  Monitor(Index nodes, bool center) : shape_(nodes, center), edges_(nodes), pull_(nodes) {}

  // A column of scores for the edges and one for the pull. kMissing where a row says nothing.
  Matrix score(const MatrixView& rows);
  void visit(Archive& archive);

 private:
  RowShape shape_;
  EdgeScore edges_;
  PullScore pull_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MONITOR_MONITOR_H_
