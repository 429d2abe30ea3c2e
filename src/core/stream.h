#ifndef HIDDENGRAPH_CORE_STREAM_H_
#define HIDDENGRAPH_CORE_STREAM_H_

#include <memory>
#include <optional>

#include "core/archive.h"
#include "core/lags/autoregression.h"
#include "core/moments/running_moments.h"
#include "core/moments/tracker.h"
#include "core/result.h"

namespace hiddengraph {

// Moments and an estimator, moved on one row at a time. The state after a row depends on the rows
// alone, never on how they were grouped into calls. `settings` must outlive the stream.
//
// With lags, the moments are those of stacked rows, and the estimator is given the surprises'.
class Stream {
 public:
  explicit Stream(const Settings& settings);

  // Fits the prior, if there is one. Call on a new stream, but not on one that is restored.
  void start();
  // With lags, `errors` gets each row's surprises under the forecast made before it.
  void add(const MatrixView& rows, MatrixSlot errors);
  Result result();
  Moments current();

  bool active(Index node) const { return moments_.active(node * (settings_.lags + 1)); }
  std::optional<Volatility> volatility() const;
  const RunningMoments& moments() const { return moments_; }
  void visit(Archive& archive);

 private:
  void refresh();
  void take_stock();
  const Autoregression& autoregression();
  void visit_lags(Archive& archive);

  const Settings& settings_;
  const Settings stacked_settings_;
  RunningMoments moments_;
  std::unique_ptr<Tracker> tracker_;  // null when each result is a batch solution

  Index rows_ = 0;     // counted up to the lags
  Vector stacked_;     // the last row
  Vector scored_;      // the same, as the moments saw it
  Dynamics dynamics_;  // at the last refresh
  // Of this row's moments, once asked for: taking stock and a record both need it.
  std::optional<Autoregression> autoregression_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_STREAM_H_
