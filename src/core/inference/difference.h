// Score tests that two tables share each partial correlation, given the hidden nodes.
// Both are scored by one model, fitted to all the rows, whose faults thus cancel in the difference.
#ifndef HIDDENGRAPH_CORE_INFERENCE_DIFFERENCE_H_
#define HIDDENGRAPH_CORE_INFERENCE_DIFFERENCE_H_

#include <array>

#include "core/inference/sample.h"
#include "core/types.h"

namespace hiddengraph {

// Pairs are in the order of a lower triangle's columns. One with too few rows has kMissing.
struct Differences {
  Vector statistic;  // Welch's t, positive if the weight is higher in the second table
  Vector degrees;    // of freedom
  // The sum of the squared correlations between all the statistics, each with itself included.
  double dependence = 0;
};

// `linked` is non-zero for the pairs that may have an edge in either table. Each sample is cut into
// its number of `blocks`, at least 4.
Differences test_differences(const std::array<Sample, 2>& samples, const WorkingModel& model,
                             const MatrixView& linked, const std::array<Index, 2>& blocks);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_DIFFERENCE_H_
