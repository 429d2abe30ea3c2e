#ifndef HIDDENGRAPH_CORE_STREAM_H_
#define HIDDENGRAPH_CORE_STREAM_H_

#include <memory>

#include "core/archive.h"
#include "core/moments/running_moments.h"
#include "core/moments/tracker.h"
#include "core/result.h"

namespace hiddengraph {

// Moments and an estimator, moved on one row at a time. The state after a row depends on the rows
// alone, never on how they were grouped into calls. `settings` must outlive the stream.
class Stream {
 public:
  explicit Stream(const Settings& settings);

  // Fits the prior, if there is one. Call on a new stream, but not on one that is restored.
  void start();
  void add(const MatrixView& rows);
  Result result();
  const RunningMoments& moments() const { return moments_; }
  void visit(Archive& archive);

 private:
  void refresh();

  const Settings& settings_;
  RunningMoments moments_;
  std::unique_ptr<Tracker> tracker_;  // null when each result is a batch solution
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_STREAM_H_
