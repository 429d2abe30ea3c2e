#include "core/stream.h"

#include "core/estimators.h"
#include "core/runtime.h"

namespace hiddengraph {

Stream::Stream(const Settings& settings)
    : settings_(settings), moments_(settings), tracker_(make_tracker(settings)) {}

void Stream::refresh() {
  const Moments moments = moments_.refresh();
  if (tracker_) tracker_->refresh(moments, moments_.rows_with_prior());
}

void Stream::start() {
  if (settings_.prior_rows > 0) refresh();
}

void Stream::add(const MatrixView& rows) {
  Vector row(rows.cols());
  for (Index t = 0; t < rows.rows(); ++t) {
    Runtime::enter("taking in rows");
    row = rows.row(t);
    moments_.add(row);
    if (moments_.due()) refresh();
    if (tracker_) tracker_->follow(moments_);
    Runtime::spend(2000);  // a row's overhead, which counts when nodes are few
  }
}

Result Stream::result() {
  return tracker_ ? tracker_->result(moments_) : fit_moments(moments_.current(), settings_);
}

void Stream::visit(Archive& archive) {
  archive.part("moments", moments_);
  if (tracker_) archive.part("tracker", *tracker_);
}

}  // namespace hiddengraph
