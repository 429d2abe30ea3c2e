// A table's partial correlations and hidden shares, with their sampling errors.
//
// Each block of rows is left out in turn and everything is estimated again, the loadings and the
// units too. So the errors assume no law for the rows, and hold where the working model is wrong.
#ifndef HIDDENGRAPH_CORE_INFERENCE_JACKKNIFE_H_
#define HIDDENGRAPH_CORE_INFERENCE_JACKKNIFE_H_

#include <algorithm>

#include "core/inference/partials.h"
#include "core/types.h"

namespace hiddengraph {

struct Estimates {
  Vector values;  // kMissing where too few rows tell
  Vector rows;    // that each value rests on
  double block_rows = 0;
  // A row for each value and a column for each block. A row's squares add up to its variance.
  // Single precision is ample, and halves what a large graph needs.
  Eigen::MatrixXf terms;

  double variance(Index k) const { return terms.row(k).cast<double>().squaredNorm(); }
  // Of freedom of that variance.
  double degrees(Index k) const { return std::max(1.0, rows[k] / block_rows - 1); }
};

class Jackknife {
 public:
  // Rows are time, and every column varies. The `model` must outlive this.
  Jackknife(const MatrixView& x, const WorkingModel& model, bool center, double shrinkage);

  // As in Partials.
  struct Result {
    Estimates pairs;
    Estimates shares;
  };
  Result with_blocks(Index blocks) const;

 private:
  const WorkingModel& model_;
  double shrinkage_;
  Matrix covariance_;
  Matrix rows_;    // less their center, with the gaps filled
  Matrix filled_;  // the mean of their products
  Partials whole_;
  Partials present_;      // the share of the rows that have each quantity's series
  Partials information_;  // the share of a full table's information about it
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_JACKKNIFE_H_
