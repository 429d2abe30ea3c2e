#include "core/stream.h"

#include <utility>

#include "core/estimators.h"
#include "core/lags/stacking.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

// Whether `rows` is a multiple of the last of 10, 20, 50, 100 and so on that is within a tenth of
// the memory. Tracks are mostly recorded at such rows, and one fit then serves both.
bool is_round(Index rows, double memory) {
  Index step = 10;
  for (Index decade = step; 10 * static_cast<double>(decade) <= memory; decade *= 10) {
    for (const Index multiple : {decade, 2 * decade, 5 * decade}) {
      if (10 * static_cast<double>(multiple) <= memory) step = multiple;
    }
  }
  return rows % step == 0;
}

}  // namespace

Stream::Stream(const Settings& settings)
    : settings_(settings),
      stacked_settings_(settings.lags > 0 ? stacked_settings(settings) : Settings()),
      moments_(settings.lags > 0 ? stacked_settings_ : settings),
      tracker_(make_tracker(settings)) {
  if (settings.lags == 0) return;
  stacked_ = scored_ = Vector::Constant(stacked_settings_.nodes(), kMissing);
  dynamics_ = still_dynamics(settings);
}

void Stream::refresh() {
  Moments moments = moments_.refresh();
  if (settings_.lags > 0) {
    Autoregression fit = fit_lags(moments, settings_);
    dynamics_ = std::move(fit.dynamics);
    moments = std::move(fit.surprises);
  }
  if (tracker_) tracker_->refresh(moments, moments_.rows_with_prior());
}

void Stream::take_stock() {
  if (tracker_ && (moments_.rows() == 0 ||
                   is_round(moments_.rows() + settings_.lags, moments_.effective_rows())))
    tracker_->take_stock([this] { return current(); });
}

void Stream::start() {
  if (settings_.prior_rows == 0) return;
  refresh();
  take_stock();
}

void Stream::add(const MatrixView& rows, MatrixSlot errors) {
  Vector row(rows.cols());
  for (Index t = 0; t < rows.rows(); ++t) {
    Runtime::enter("taking in rows");
    row = rows.row(t);
    if (settings_.lags == 0) {
      moments_.add(row);
    } else {
      push_row(row, stacked_);
      errors.row(t).setConstant(kMissing);
      if (rows_ < settings_.lags) {
        ++rows_;
        continue;
      }
      moments_.add(stacked_);
      autoregression_.reset();
      scored_ = moments_.last_row();
      errors.row(t) = surprises(dynamics_, scored_);
    }
    if (moments_.due()) refresh();
    if (tracker_) tracker_->follow(moments_);
    take_stock();
    Runtime::spend(2000);  // a row's overhead, which counts when nodes are few
  }
}

const Autoregression& Stream::autoregression() {
  if (!autoregression_) autoregression_ = fit_lags(moments_.current(), settings_);
  return *autoregression_;
}

Moments Stream::current() {
  return settings_.lags == 0 ? moments_.current() : autoregression().surprises;
}

Result Stream::result() {
  const auto latest = [this] { return current(); };
  Result result = tracker_ ? tracker_->result(moments_, latest) : fit_moments(latest(), settings_);
  if (settings_.lags > 0) look_ahead(scored_, result.dynamics.emplace(autoregression().dynamics));
  return result;
}

std::optional<Volatility> Stream::volatility() const {
  const std::optional<Volatility>& stacked = moments_.volatility();
  return stacked ? stacked->thinned(settings_.lags + 1) : stacked;
}

void Stream::visit(Archive& archive) {
  archive.part("moments", moments_);
  if (tracker_) archive.part("tracker", *tracker_);
  if (settings_.lags > 0) archive.group("lags", [this](Archive& inner) { visit_lags(inner); });
}

void Stream::visit_lags(Archive& archive) {
  archive.whole("rows", rows_);
  archive.field("stacked", stacked_);
  archive.field("scored", scored_);
  archive.field("center", dynamics_.center);
  archive.field("scale", dynamics_.scale);
  archive.field("surprise", dynamics_.surprise);
  archive.field("direct", dynamics_.direct);
  Index hidden = dynamics_.readouts.cols();
  archive.whole("hidden", hidden);
  archive.require(hidden >= 0 && hidden <= stacked_.size());
  dynamics_.readouts.conservativeResizeLike(Matrix::Zero(stacked_.size(), hidden));
  dynamics_.loadings.conservativeResizeLike(Matrix::Zero(settings_.nodes(), hidden));
  archive.field("readouts", dynamics_.readouts);
  archive.field("loadings", dynamics_.loadings);
}

}  // namespace hiddengraph
