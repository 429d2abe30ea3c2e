#ifndef HIDDENGRAPH_CORE_DYNAMICS_H_
#define HIDDENGRAPH_CORE_DYNAMICS_H_

#include <vector>

#include "core/types.h"

namespace hiddengraph {

struct LaggedEdge {
  Index from;
  Index to;
  Index lag;
  double weight;
  double probability;
};

// How a row follows from the rows before it. A *stacked* row holds each node's value and then its
// lags, node after node, so that a node which joins goes last. With z the stacked row less
// `center`, over `scale`, a node's z is forecast as its column of (direct + readouts loadings')' z.
struct Dynamics {
  Vector center;  // 0 and 1 under the volatility model, whose scores are standard already
  Vector scale;
  Matrix direct;    // a row for each stacked cell, and a column for each node; mostly zeros
  Matrix readouts;  // of the lagged hidden series
  Matrix loadings;  // on those, with a row for each node
  Vector surprise;  // the deviation of each node's error, in z; kMissing for one that sits out
  Vector ahead;     // the forecast of the row after the last, in z
  std::vector<LaggedEdge> edges;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_DYNAMICS_H_
