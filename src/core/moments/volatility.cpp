#include "core/moments/volatility.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/moments/clipping.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

using Levels = Eigen::Array3d;

// In trading days: two weeks, a quarter and two years. On daily stock returns, risk forecasts
// hardly change when any of these is halved or doubled.
Levels memories() { return {10, 60, 500}; }
double variance_of(const Levels& levels) { return (Levels(0.3, 0.5, 0.2) * levels).sum(); }

// In deviations. A jump on news, or a bad tick, says little about the next row.
constexpr double kLargestLesson = 3;
constexpr double kMostRepeats = 5;         // a thinly traded price may rest for a week
constexpr double kLongestReversion = 1e4;  // by then the forecast is the long-run level
constexpr double kStudentDegrees = 8;      // 4 and 20 forecast as well
// These keep a score's square finite.
constexpr double kSmallestVariance = 1e-250;
constexpr double kLargestScore = 1e50;

void step_ahead(Eigen::Ref<Eigen::Vector3d> levels) {
  const double expected = variance_of(levels);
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
      log_variance_(Vector::Zero(settings.nodes())) {
  for (Index i = 0; i < settings.prior.rows(); ++i) {
    if (settings.prior(i, i) == 0) continue;
    prior_rows_[i] = settings.prior_rows;
    levels_.col(i).setConstant(settings.prior(i, i));
    log_variance_[i] = std::log(settings.prior(i, i));
  }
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

double Volatility::score(Index i, double value) {
  const double variance = std::max(variance_of(levels_.col(i)), kSmallestVariance);
  const double deviation = std::sqrt(variance);
  const double score = (value - location_[i]) / deviation;
  const double lesson = std::clamp(score, -kLargestLesson, kLargestLesson) * deviation;
  const double rows = ++seen_[i] + prior_rows_[i];
  levels_.col(i).array() += (lesson * lesson - levels_.col(i).array()) / memories().min(rows);
  log_variance_[i] += (std::log(variance) - log_variance_[i]) / std::min(rows, memory_);
  if (center_) location_[i] += lesson / std::min(seen_[i], memory_);
  return std::clamp(score, -kLargestScore, kLargestScore);
}

void Volatility::standardise(VectorSlot row) {
  double squares = 0;
  double count = 0;
  for (Index i = 0; i < row.size(); ++i) {
    const double value = row[i];
    row[i] = kMissing;
    if (std::isnan(value) || halted(i, value)) {
      step_ahead(levels_.col(i));
    } else if (seen_[i] < kWarmUp) {
      warm_up(i, value);
    } else {
      row[i] = score(i, value);
      squares += std::min(row[i] * row[i], clip_ * clip_);
      ++count;
    }
  }
  Runtime::spend(200.0 * static_cast<double>(row.size()));
  scores_ = scores_ * (1 - 1 / memory_) + count;
  // The value that it starts from counts as a warm-up's worth of scores.
  calibration_ += (squares - count * calibration_) / (scores_ + kWarmUp);
}

// The forecast is linear in the levels, so each level's part in it is worked out once.
Vector Volatility::deviation(double horizon) const {
  const auto steps = static_cast<Index>(std::min(horizon, kLongestReversion));
  Eigen::Matrix3d parts = Eigen::Matrix3d::Identity();
  Eigen::Vector3d shares(0, 0, 1 - static_cast<double>(steps) / horizon);
  for (Index step = 0; step < steps; ++step) {
    for (Index k = 0; k < 3; ++k) {
      shares[k] += variance_of(parts.col(k)) / horizon;
      step_ahead(parts.col(k));
    }
  }
  return (calibration_ * shares.transpose().lazyProduct(levels_)).cwiseSqrt().transpose();
}

double Volatility::usual_deviation(Index i) const {
  return std::sqrt(calibration_) * std::exp(log_variance_[i] / 2);
}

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
                       &out.location_, &out.log_variance_}) {
    *part = submatrix(*part, kept, {0});
  }
  out.first_values_ = submatrix(first_values_, every_node(kWarmUp), kept);
  out.levels_ = submatrix(levels_, every_node(levels_.rows()), kept);
  out.scores_ /= static_cast<double>(step);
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
  archive.field("scores", scores_);
}

void Volatility::restart_warm_ups() { seen_ = (seen_.array() < kWarmUp).select(0, seen_); }

double student_weight(double relative_distance, double cells) {
  return (kStudentDegrees + cells) / (kStudentDegrees + cells * relative_distance);
}

}  // namespace hiddengraph
