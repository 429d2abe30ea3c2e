#ifndef HIDDENGRAPH_CORE_MOMENTS_VOLATILITY_H_
#define HIDDENGRAPH_CORE_MOMENTS_VOLATILITY_H_

#include "core/archive.h"
#include "core/moments/moments.h"
#include "core/settings.h"
#include "core/types.h"

namespace hiddengraph {

// Forecasts each series' location and variance from its own past, in O(nodes) a row.
//
// The variance mixes three running means of squared deviations: a fast, a slow and a long-run one.
// Further ahead, the forecast stands in for the squares not yet seen, which draws the first two to
// the third. A gap is bridged in the same way, and so is a halt: a value that keeps repeating.
//
// What one value can teach the means is capped, so a bad tick is shrugged off. The cap rises after
// a wild value, so a lasting jump is learned.
class Volatility {
 public:
  static constexpr Index kWarmUp = 10;

  explicit Volatility(const Settings& settings);

  // Turns each value into its score under the forecast made before it, and then learns
  // from it. A halted value, and each of a series' first kWarmUp, becomes kMissing.
  void standardise(VectorSlot row);

  const Vector& location() const { return location_; }
  // The root of the mean variance over the next `horizon` rows; 0 where there is no forecast yet.
  Vector deviation(double horizon) const;
  // About the geometric mean of the forecasts over the remembered rows: the steady deviation at
  // which standard scores have the likelihood that the rows had under those forecasts.
  double usual_deviation(Index i) const;
  // Turns the moments of scores into those of such rows.
  void restore_units(bool scale, Moments& moments) const;

  // The forecasts of the first series, and of each `step` series on.
  Volatility thinned(Index step) const;

  void visit(Archive& archive);
  // What a record keeps: all but the first values, so a series amid those must start them again.
  void visit_forecast(Archive& archive);
  void restart_warm_ups();
  // For a stream that was saved in format 2, and now goes on.
  void stop_pooling() { pooled_scores_ = -1; }

 private:
  bool pooled() const { return pooled_scores_ >= 0; }
  bool halted(Index i, double value);
  void warm_up(Index i, double value);
  double score(Index i, double value, double before);
  void calibrate_together(const VectorView& scores);
  double variance_of(const Eigen::Vector3d& levels) const;

  bool center_;
  double clip_;
  double memory_;  // of the moments, in rows
  Vector prior_rows_;

  Vector last_value_;
  Vector repeats_;
  Vector seen_;
  Matrix first_values_;
  Vector location_;
  Eigen::Matrix3Xd levels_;  // a column for each series
  Vector log_variance_;      // of the usual deviation
  Vector peaks_;             // the largest recent deviation, fading
  Vector calibration_;       // the factor that puts back the variance that the cap leaves out

  // A forecast saved in format 2 has the plain mix, a fixed cap and one calibration for all series.
  // This counts the scores behind that, and is negative for any other.
  double pooled_scores_ = -1;
};

// The weight of a row under a Student-t law, from its squared Mahalanobis distance per cell, as a
// multiple of the usual one. The row times the root of its weight is about Gaussian.
double student_weight(double relative_distance, double cells);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_VOLATILITY_H_
