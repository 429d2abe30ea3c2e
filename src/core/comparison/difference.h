// Score tests that two tables share each partial correlation, given the hidden nodes.
//
// Node i's error u_i is uncorrelated with every other node if the pooled model's edges at i are
// right. The score of the pair (i, j) is u_i times the part of r_j that i's other neighbours do not
// explain, so that a wrong weight on those does not reach it, averaged with the same from j's end.
// Both tables are scored by one model, whose faults thus cancel in the difference. Variances come
// from the scores' sums over blocks of rows, and assume no law for them.
#ifndef HIDDENGRAPH_CORE_COMPARISON_DIFFERENCE_H_
#define HIDDENGRAPH_CORE_COMPARISON_DIFFERENCE_H_

#include <array>

#include "core/comparison/sample.h"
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
Differences test_differences(const std::array<Sample, 2>& samples, const PooledModel& model,
                             const MatrixView& linked, const std::array<Index, 2>& blocks);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_COMPARISON_DIFFERENCE_H_
