#ifndef HIDDENGRAPH_CORE_MONITOR_PULL_SCORE_H_
#define HIDDENGRAPH_CORE_MONITOR_PULL_SCORE_H_

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

// Scores a row for a change in the hidden nodes' pull: the size of its part in the few directions
// along which the series have lately moved together, over the size of the rest. Each size is
// divided by what the running covariance expects of the cells present, so gaps do not move it.
class PullScore {
 public:
  explicit PullScore(Index nodes);

  // In standard deviations from its usual level: positive for a stronger pull.
  double score(const VectorView& shape);
  void visit(Archive& archive);

 private:
  double ratio(const Vector& cells, const Vector& counted) const;
  double standardise(double value);
  void learn(const Vector& cells, const Vector& present);
  void restart_if_resized(double watched);

  Vector variance_;
  Vector covariance_;  // by pair
  Vector values_;      // the count of each column's so far
  Vector gap_;         // the rows since its last
  Matrix directions_;  // orthonormal, or zero

  // Since the last restart.
  double watched_ = 0;  // the number of columns then
  double rows_ = 0;
  double mean_ = 0;
  double spread_ = 0;  // the mean square about it
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MONITOR_PULL_SCORE_H_
