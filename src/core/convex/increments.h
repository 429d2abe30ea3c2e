// The proximal steps of one row, at about twice the speed.
//
// Those steps move S and P very little. So the residual and gradient at their origin are taken in
// double precision, and only the departures from it in single. Rounding is then relative to the
// departure: it vanishes as the iterate settles, and the fixed point is unchanged.
#ifndef HIDDENGRAPH_CORE_CONVEX_INCREMENTS_H_
#define HIDDENGRAPH_CORE_CONVEX_INCREMENTS_H_

#include <vector>

#include "core/convex/padded_store.h"
#include "core/types.h"
#include "kernels/kernels.h"

namespace hiddengraph {

class IncrementalSteps {
 public:
  static bool available() { return kernels::active().increments != nullptr; }
  explicit IncrementalSteps(Index nodes);

  // Moves the origin's S and P, and leaves its other matrices out of date.
  void run(const kernels::Origin& origin, const kernels::StepSizes& sizes, Index iterations);

 private:
  PaddedStore<float> store_;
  std::vector<kernels::ColumnShrinkage> columns_;
  kernels::Increments moved_;
  float* product_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_INCREMENTS_H_
