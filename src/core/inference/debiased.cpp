#include "core/inference/debiased.h"

#include <cmath>

#include "core/algebra/dense.h"
#include "core/inference/jackknife.h"

namespace hiddengraph {

// The model stands in along the loadings, so an estimate follows only a share of the model's error:
// Q_ii Q_jj + Q_ij Q_ji, where Q = I - K B B'.
Debiased debias(const MatrixView& x, const WorkingModel& model, bool center, Index blocks) {
  const Jackknife jackknife(x, model, center, 1 / static_cast<double>(x.rows()));
  const Estimates pairs = jackknife.with_blocks(blocks).pairs;
  const Pull pull(model);
  Matrix q = Matrix::Identity(x.cols(), x.cols());
  if (pull.basis.cols() > 0) add_multiply_transposed(-1, pull.links, pull.basis, q);
  const Vector missing = Vector::Constant(pairs.values.size(), kMissing);
  Debiased result{missing, missing, missing};
  for (Index i = 0, pair = 0; i < x.cols(); ++i) {
    for (Index j = i + 1; j < x.cols(); ++j, ++pair) {
      const double share = q(i, i) * q(j, j) + q(i, j) * q(j, i);
      if (!(share > 0)) continue;
      const double weight = -model.precision(j, i);
      result.weight[pair] = weight + (pairs.values[pair] - weight) / share;
      result.error[pair] = std::sqrt(pairs.variance(pair)) / share;
      result.degrees[pair] = pairs.degrees(pair);
    }
  }
  return result;
}

}  // namespace hiddengraph
