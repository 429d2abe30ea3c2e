#ifndef HIDDENGRAPH_CORE_MONITOR_EDGE_SCORE_H_
#define HIDDENGRAPH_CORE_MONITOR_EDGE_SCORE_H_

#include "core/archive.h"
#include "core/monitor/whitener.h"
#include "core/types.h"

namespace hiddengraph {

// Scores a row for a change of edges. While the model holds, the products of distinct whitened
// cells have mean zero. After a change they line up with their own recent sum, the drift, and at
// once against the model's edges, since an edge that moves goes missing.
class EdgeScore {
 public:
  explicit EdgeScore(Index nodes);

  // About standard normal while nothing changes, and positive after a change.
  double score(const VectorView& shape);
  void visit(Archive& archive);

 private:
  void list_edges();
  double along_drift(const Vector& white, double deviation);
  double against_edges(const Vector& white, double deviation) const;

  Whitener model_;
  Vector drift_;  // by pair
  Vector edges_;  // by pair: how far the model's partial correlation stands clear of its noise
  double edge_count_ = 0;
  double edge_squares_ = 0;
  double rows_to_listing_ = 0;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MONITOR_EDGE_SCORE_H_
