#include "core/moments/short_series.h"

#include <cmath>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph {
namespace {

constexpr int kPowerSteps = 8;  // settles a factor that stands out, and no other matters

// Each series' correlation with the leading component of the series times their `trust`.
Vector common_factor(const MatrixView& correlation, const Vector& trust) {
  Index start = 0;
  correlation.colwise().squaredNorm().transpose().cwiseProduct(trust).maxCoeff(&start);
  Vector loadings = correlation.col(start);
  for (int step = 0; step < kPowerSteps; ++step) {
    const Vector mix = trust.cwiseAbs2().cwiseProduct(loadings);
    loadings.setZero();
    add_multiply_vector(1, correlation, mix, loadings);
    const double variance = mix.dot(loadings);
    if (!(variance > 0)) return Vector::Zero(trust.size());
    loadings /= std::sqrt(variance);
  }
  return loadings;
}

}  // namespace

// A short series' correlations are noisier than the others' by 1 / rows - 1 / longest each. Summed
// over the nodes, that noise would seem to explain more than all of its variance. Regressing it on
// the others with that sum as a ridge keeps the share 1 / (1 + ridge) of a usual component. The
// leading one pools all pairs and is kept whole, so a new stock moves with the market at once, and
// gains its own edges later.
void temper_short_series(const Vector& rows, MatrixSlot covariance) {
  const Eigen::ArrayXd deviation = covariance.diagonal().cwiseSqrt();
  const auto varies = deviation > 0;
  const double longest = varies.select(rows, 0).maxCoeff();
  const Eigen::ArrayXd share = varies.select(rows / longest, 1);
  if (share.minCoeff() == 1) return;
  const Eigen::ArrayXd ridge = static_cast<double>(varies.count()) / longest * (1 / share - 1);
  // The bound keeps a pair's noise within twice the others', for estimators that count on one
  // number of rows.
  const Vector trust = (1 / (1 + ridge)).min(2 * share.sqrt());

  scale_symmetric(Vector(varies.select(1 / deviation, 0)), covariance, covariance);
  const Vector loadings = common_factor(covariance, trust);
  const Vector common = loadings.array() * deviation;
  add_outer(-1, loadings, loadings, covariance);
  scale_symmetric(Vector(trust.array() * deviation), covariance, covariance);
  add_outer(1, common, common, covariance);
  covariance.diagonal() = deviation.square();
}

// Negative eigenvalues show the size of the inconsistency, and nothing smaller can be trusted.
void make_semidefinite(Matrix& covariance) {
  const Vector deviation = covariance.diagonal().cwiseSqrt();
  Matrix correlation = correlation_of(covariance);
  if (Cholesky(correlation).ok()) return;
  const Spectrum spectrum = symmetric_eigen(std::move(correlation));
  correlation =
      correlation_of(compose(spectrum.vectors, spectrum.values.cwiseMax(-spectrum.values[0])));
  scale_symmetric(deviation, correlation, covariance);
}

}  // namespace hiddengraph
