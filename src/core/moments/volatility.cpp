#include "core/moments/volatility.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"
#include "core/moments/clipping.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

using Levels = Eigen::Array3d;

// In trading days: two weeks, a quarter and two years. On daily stock returns, risk forecasts
// hardly change when any of these is halved or doubled.
Levels memories() { return {10, 60, 500}; }
double mix_of(const Levels& levels) { return (Levels(0.3, 0.5, 0.2) * levels).sum(); }
// A fast mean of up to this many long-run ones soon passes. What it has beyond that is a change of
// regime, and counts in full.
constexpr double kPassing = 4;

// In deviations. A jump on news, or a bad tick, says little about the next row.
constexpr double kLargestLesson = 3;
constexpr double kLessonPerPeak = 2;       // values in a wild spell differ by about this much
constexpr double kCalibrationPrior = 60;   // in rows with nothing past the cap
constexpr double kMostRepeats = 5;         // a thinly traded price may rest for a week
constexpr double kLongestReversion = 1e4;  // by then the forecast is the long-run level
constexpr double kStudentDegrees = 8;      // 4 and 20 forecast as well
constexpr double kWildSquare = 5 * 5;  // of a score that is a bad tick, for all that one can tell
// These keep a score's square finite.
constexpr double kSmallestVariance = 1e-250;
constexpr double kLargestScore = 1e50;

void step_ahead(Eigen::Ref<Eigen::Vector3d> levels) {
  const double expected = mix_of(levels);
  levels.head<2>().array() += (expected - levels.head<2>().array()) / memories().head<2>();
}

}  // namespace

Volatility::Volatility(const Settings& settings)
    : center_(settings.center),
      clip_(std::min(settings.clip, kLargestScore)),
      // A window's rows have the mean age of an exponential memory of half its length.
      memory_(1 + 1 / (std::log(2.0) / settings.half_life + 2 / settings.window)),
      prior_rows_(Vector::Zero(settings.nodes())),
      last_value_(Vector::Constant(settings.nodes(), kMissing)),
      repeats_(Vector::Zero(settings.nodes())),
      seen_(Vector::Zero(settings.nodes())),
      first_values_(Matrix::Zero(kWarmUp, settings.nodes())),
      location_(Vector::Zero(settings.nodes())),
      levels_(Eigen::Matrix3Xd::Zero(3, settings.nodes())),
      log_variance_(Vector::Zero(settings.nodes())),
      peaks_(Vector::Zero(settings.nodes())),
      calibration_(Vector::Ones(settings.nodes())) {
  for (Index i = 0; i < settings.prior.rows(); ++i) {
    if (settings.prior(i, i) == 0) continue;
    prior_rows_[i] = settings.prior_rows;
    levels_.col(i).setConstant(settings.prior(i, i));
    log_variance_[i] = std::log(settings.prior(i, i));
  }
}

double Volatility::variance_of(const Eigen::Vector3d& levels) const {
  return pooled() ? mix_of(levels) : std::max(mix_of(levels), levels[0] - kPassing * levels[2]);
}

bool Volatility::halted(Index i, double value) {
  repeats_[i] = value == last_value_[i] ? repeats_[i] + 1 : 0;
  last_value_[i] = value;
  return repeats_[i] > kMostRepeats;
}

// The first values are kept, since an outlier among them shows only beside the others.
void Volatility::warm_up(Index i, double value) {
  first_values_(static_cast<Index>(seen_[i]++), i) = value;
  if (seen_[i] < kWarmUp) return;
  const auto [median, spread] = location_and_spread(first_values_.col(i));
  const double reach = kLargestLesson * spread;
  const Vector values = first_values_.col(i).cwiseMax(median - reach).cwiseMin(median + reach);
  if (center_) location_[i] = values.mean();
  const double variance = (values.array() - location_[i]).square().mean();
  const Levels shares = kWarmUp / memories().min(prior_rows_[i] + kWarmUp);
  levels_.col(i).array() += shares * (variance - levels_.col(i).array());
  log_variance_[i] = std::log(std::max(variance_of(levels_.col(i)), kSmallestVariance));
}

double Volatility::score(Index i, double value, double before) {
  const double variance = std::max(variance_of(levels_.col(i)), kSmallestVariance);
  const double deviation = std::sqrt(variance);
  const double cap = std::max(kLargestLesson * deviation, kLessonPerPeak * peaks_[i]);
  const double score = (value - location_[i]) / deviation;
  const double square = std::min(score * score, kWildSquare);
  const double lesson = std::clamp(value - location_[i], -cap, cap);
  const double rows = ++seen_[i] + prior_rows_[i];
  if (!pooled()) {
    // A peak counts from one row late, since a bad price makes two wild returns.
    const double peak = std::min(std::abs(before - location_[i]), kLargestLesson * cap);
    peaks_[i] = std::max(peaks_[i] * (1 - 1 / memories()[0]), peak);
    const double excess = std::fdim(square, lesson * lesson / variance);
    calibration_[i] +=
        (1 + excess - calibration_[i]) / std::min(rows + kCalibrationPrior, memories()[2]);
  }
  levels_.col(i).array() += (lesson * lesson - levels_.col(i).array()) / memories().min(rows);
  const double misfit = square / calibration_[i] - 1;
  log_variance_[i] +=
      (std::log(variance * calibration_[i]) + misfit - log_variance_[i]) / std::min(rows, memory_);
  if (center_) location_[i] += lesson / std::min(seen_[i], memory_);
  return std::clamp(score, -kLargestScore, kLargestScore);
}

void Volatility::calibrate_together(const VectorView& scores) {
  const auto present = !scores.array().isNaN();
  const double squares = present.select(scores.array().square().min(clip_ * clip_), 0).sum();
  const auto count = static_cast<double>(present.count());
  pooled_scores_ = pooled_scores_ * (1 - 1 / memory_) + count;
  calibration_.array() += (squares - count * calibration_[0]) / (pooled_scores_ + kWarmUp);
}

void Volatility::standardise(VectorSlot row) {
  for (Index i = 0; i < row.size(); ++i) {
    const double value = std::exchange(row[i], kMissing);
    const double before = last_value_[i];
    if (std::isnan(value) || halted(i, value)) {
      step_ahead(levels_.col(i));
    } else if (seen_[i] < kWarmUp) {
      warm_up(i, value);
    } else {
      row[i] = score(i, value, before);
    }
  }
  if (pooled()) calibrate_together(row);
  Runtime::spend(200.0 * static_cast<double>(row.size()));
}

Vector Volatility::deviation(double horizon) const {
  const auto steps = static_cast<Index>(std::min(horizon, kLongestReversion));
  Vector variances = (1 - static_cast<double>(steps) / horizon) * levels_.row(2);
  for (Index i = 0; i < variances.size(); ++i) {
    Eigen::Vector3d levels = levels_.col(i);
    for (Index step = 0; step < steps; ++step) {
      variances[i] += variance_of(levels) / horizon;
      step_ahead(levels);
    }
    Runtime::spend(20 * static_cast<double>(steps));
  }
  return variances.cwiseProduct(calibration_).cwiseSqrt();
}

double Volatility::usual_deviation(Index i) const { return std::exp(log_variance_[i] / 2); }

void Volatility::restore_units(bool scale, Moments& moments) const {
  Vector factors = moments.covariance.diagonal().cwiseSqrt().cwiseInverse();
  moments.center = location_;
  moments.scale.setOnes();
  for (Index k = 0; k < factors.size(); ++k) {
    const Index i = moments.active[k];
    (scale ? moments.scale[i] : factors[k]) *= usual_deviation(i);
  }
  scale_symmetric(factors, moments.covariance, moments.covariance);
}

Volatility Volatility::thinned(Index step) const {
  Volatility out = *this;
  Indices kept;
  for (Index i = 0; i < seen_.size(); i += step) kept.push_back(i);
  for (Vector* part : {&out.prior_rows_, &out.last_value_, &out.repeats_, &out.seen_,
                       &out.location_, &out.log_variance_, &out.peaks_, &out.calibration_}) {
    *part = submatrix(*part, kept, {0});
  }
  out.first_values_ = submatrix(first_values_, every_node(kWarmUp), kept);
  out.levels_ = submatrix(levels_, every_node(levels_.rows()), kept);
  return out;
}

void Volatility::visit(Archive& archive) {
  visit_forecast(archive);
  archive.field("first_values", first_values_);
  archive.field("log_variance", log_variance_);
}

void Volatility::visit_forecast(Archive& archive) {
  archive.field("last_value", last_value_);
  archive.field("repeats", repeats_);
  archive.field("seen", seen_);
  archive.require((seen_.array() >= 0).all());
  archive.field("location", location_);
  archive.field("levels", levels_);
  archive.field("calibration", calibration_);
  archive.field("peaks", peaks_);
  archive.field("pooled_scores", pooled_scores_);
}

void Volatility::restart_warm_ups() { seen_ = (seen_.array() < kWarmUp).select(0, seen_); }

double student_weight(double relative_distance, double cells) {
  return (kStudentDegrees + cells) / (kStudentDegrees + cells * relative_distance);
}

}  // namespace hiddengraph
