// Tests that two tables share each partial correlation, and each series' hidden share.
// Both are read through one model, fitted to all the rows, whose faults thus cancel.
#ifndef HIDDENGRAPH_CORE_INFERENCE_DIFFERENCE_H_
#define HIDDENGRAPH_CORE_INFERENCE_DIFFERENCE_H_

#include <array>

#include "core/inference/partials.h"
#include "core/types.h"

namespace hiddengraph {

// Each matrix has a row for each quantity, which is kMissing if too few rows tell, and two columns.
struct Differences {
  Matrix values;  // in each table
  // The t of their difference: with each table's own variance, and with the pooled one. The first
  // fails where a short table saw too few rare events, and the second where the tables' laws
  // differ, so a finding needs both.
  Matrix statistics;
  Matrix degrees;  // of freedom
  // The sum of the squared correlations between all the statistics, each with itself included.
  double dependence = 0;
};

struct Comparison {
  Differences pairs;
  Differences shares;
};

// Memory longer than a block shows when the tables are cut into this many parts instead. Each
// variance is then too rough to use, but their mean over all the quantities is not.
constexpr Index kLongBlocks = 4;

// Each table is cut into its number of `blocks`, at least 4.
Comparison compare_tables(const std::array<MatrixView, 2>& tables, const WorkingModel& model,
                          bool center, const std::array<Index, 2>& blocks);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_DIFFERENCE_H_
