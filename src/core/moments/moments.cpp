#include "core/moments/moments.h"

#include <numeric>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph {

Indices every_node(Index nodes) {
  Indices all(nodes);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

Moments standardise(Matrix covariance, Vector center, Indices active, bool scale) {
  const auto size = static_cast<Index>(active.size());
  Moments moments;
  moments.center = std::move(center);
  moments.scale.setOnes(covariance.rows());
  if (size < covariance.rows()) covariance = submatrix(covariance, active, active);
  if (scale) {
    const Vector deviation = covariance.diagonal().cwiseSqrt();
    for (Index k = 0; k < size; ++k) moments.scale[active[k]] = deviation[k];
    scale_symmetric(deviation.cwiseInverse(), covariance, covariance);
    covariance.diagonal().setOnes();
  }
  moments.covariance = std::move(covariance);
  moments.presence.setOnes(size);
  moments.active = std::move(active);
  return moments;
}

void restore_level(const Vector& variances, bool scale, Moments& moments) {
  double factor = 0;
  for (Index k = 0; k < moments.covariance.rows(); ++k) {
    const Index i = moments.active[k];
    factor += variances[i] / (moments.covariance(k, k) * moments.scale[i] * moments.scale[i]);
  }
  if (!(factor > 0)) return;
  factor /= static_cast<double>(moments.covariance.rows());
  if (scale) {
    moments.scale *= std::sqrt(factor);
  } else {
    moments.covariance *= factor;
  }
}

Moments given_moments(const Settings& settings) {
  const Index nodes = settings.nodes();
  Indices varying;
  for (Index i = 0; i < nodes; ++i) {
    if (settings.prior(i, i) > 0) varying.push_back(i);
  }
  Moments moments =
      standardise(settings.prior, Vector::Zero(nodes), std::move(varying), settings.scale);
  moments.n = moments.evidence = settings.prior_rows;
  return moments;
}

}  // namespace hiddengraph
