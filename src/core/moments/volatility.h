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
  // The geometric mean of the forecasts over the remembered rows. Scores times this are rows at
  // their usual volatility, and that map has a Jacobian of 1, so it keeps their likelihood.
  double usual_deviation(Index i) const;
  // Turns the moments of scores into those of such rows.
  void restore_units(bool scale, Moments& moments) const;

  // The forecasts of the first series, and of each `step` series on.
  Volatility thinned(Index step) const;

  void visit(Archive& archive);
  // What a record keeps: all but the first values, so a series amid those must start them again.
  void visit_forecast(Archive& archive);
  void restart_warm_ups();

 private:
  bool halted(Index i, double value);
  void warm_up(Index i, double value);
  double score(Index i, double value);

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
  Vector log_variance_;      // its mean
  // The mean square of all scores. It puts back the variance that the levels' cap leaves out.
  double calibration_ = 1;
  double scores_ = 0;  // how many are behind it
};

// The weight of a row under a Student-t law, from its squared Mahalanobis distance per cell, as a
// multiple of the usual one. The row times the root of its weight is about Gaussian.
double student_weight(double relative_distance, double cells);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_VOLATILITY_H_
