#ifndef HIDDENGRAPH_CORE_MOMENTS_TRACKER_H_
#define HIDDENGRAPH_CORE_MOMENTS_TRACKER_H_

#include "core/archive.h"
#include "core/moments/running_moments.h"
#include "core/result.h"

namespace hiddengraph {

// An estimator that follows a stream's moments. It keeps a reference to the settings.
class Tracker {
 public:
  virtual ~Tracker() = default;

  // Called at each refresh, and with a prior before the first row.
  virtual void refresh(const Moments& /*moments*/, double /*rows*/) {}
  // Called after each row.
  virtual void follow(RunningMoments& /*moments*/) {}
  // Leaves the state as it is.
  virtual Result result(RunningMoments& moments) = 0;
  virtual void visit(Archive& archive) = 0;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_TRACKER_H_
