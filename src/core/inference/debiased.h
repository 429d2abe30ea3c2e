// Weights free of the penalty's pull towards zero: a table's own partial correlations.
#ifndef HIDDENGRAPH_CORE_INFERENCE_DEBIASED_H_
#define HIDDENGRAPH_CORE_INFERENCE_DEBIASED_H_

#include "core/inference/partials.h"
#include "core/types.h"

namespace hiddengraph {

// A pair with too few rows, or that the hidden nodes could stand in for wholly, has kMissing.
struct Debiased {
  Vector weight;
  Vector error;    // standard
  Vector degrees;  // of freedom
};

// In the order of a lower triangle's columns, for a `model` that was fitted to the rows `x`.
Debiased debias(const MatrixView& x, const WorkingModel& model, bool center, Index blocks);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_DEBIASED_H_
