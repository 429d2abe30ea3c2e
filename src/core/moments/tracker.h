#ifndef HIDDENGRAPH_CORE_MOMENTS_TRACKER_H_
#define HIDDENGRAPH_CORE_MOMENTS_TRACKER_H_

#include <algorithm>
#include <functional>

#include "core/archive.h"
#include "core/moments/running_moments.h"
#include "core/result.h"

namespace hiddengraph {

// A square matrix over the ascending nodes `before`, as one over those `after`; zero for new ones.
inline Matrix carry_over(const MatrixView& square, const Indices& before, const Indices& after) {
  Indices from;
  Indices to;
  for (Index k = 0; k < static_cast<Index>(after.size()); ++k) {
    const auto found = std::lower_bound(before.begin(), before.end(), after[k]);
    if (found == before.end() || *found != after[k]) continue;
    from.push_back(found - before.begin());
    to.push_back(k);
  }
  Matrix carried = Matrix::Zero(static_cast<Index>(after.size()), static_cast<Index>(after.size()));
  for (std::size_t j = 0; j < to.size(); ++j) {
    for (std::size_t i = 0; i < to.size(); ++i) carried(to[i], to[j]) = square(from[i], from[j]);
  }
  return carried;
}

using LatestMoments = std::function<Moments()>;

// An estimator that follows a stream's moments. It keeps a reference to the settings.
class Tracker {
 public:
  virtual ~Tracker() = default;

  // Called at each refresh, and with a prior before the first row.
  virtual void refresh(const Moments& /*moments*/, double /*rows*/) {}
  // Called after each row.
  virtual void follow(RunningMoments& /*moments*/) {}
  // Called at round row counts, further apart than refreshes, and with a prior before the first
  // row.
  virtual void take_stock(const LatestMoments& /*latest*/) {}
  // Leaves the state as it is. `latest` gives what a refresh would be given now.
  virtual Result result(RunningMoments& moments, const LatestMoments& latest) = 0;
  virtual void visit(Archive& archive) = 0;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_TRACKER_H_
