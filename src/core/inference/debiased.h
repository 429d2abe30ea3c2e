// Weights free of the penalty's pull towards zero: one Newton step on each pair's score.
#ifndef HIDDENGRAPH_CORE_INFERENCE_DEBIASED_H_
#define HIDDENGRAPH_CORE_INFERENCE_DEBIASED_H_

#include "core/inference/sample.h"
#include "core/types.h"

namespace hiddengraph {

// A pair with too few rows, or that the hidden nodes could stand in for wholly, has kMissing.
struct Debiased {
  Vector weight;
  Vector error;    // standard
  Vector degrees;  // of freedom
};

// For the pairs `from`, `to`, of a `model` with a unit diagonal that was fitted to this `sample`.
Debiased debias(const Sample& sample, const WorkingModel& model, const Indices& from,
                const Indices& to, Index blocks);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_DEBIASED_H_
