#include "core/lags/spillovers.h"

#include "core/algebra/dense.h"
#include "core/settings.h"

namespace hiddengraph {

Matrix spillover_shares(const MatrixView& transitions, const MatrixView& covariance,
                        Index horizon) {
  const Index nodes = covariance.rows();
  // Each series' response to a surprise of one deviation in each, now and over the rows before.
  Matrix response = covariance * covariance.diagonal().cwiseSqrt().cwiseInverse().asDiagonal();
  Matrix earlier = Matrix::Zero(transitions.cols(), nodes);
  Matrix shares = response.cwiseAbs2();
  for (Index step = 1; step < horizon && earlier.rows() > 0; ++step) {
    earlier.bottomRows(earlier.rows() - nodes) = earlier.topRows(earlier.rows() - nodes).eval();
    earlier.topRows(nodes) = response;
    multiply(transitions, earlier, response);
    shares += response.cwiseAbs2();
  }
  if (!shares.allFinite()) {
    throw Refusal("data",
                  "The forecasts explode within this `horizon`. Use a shorter one, or take "
                  "differences of series that wander.");
  }
  return shares.rowwise().sum().cwiseInverse().asDiagonal() * shares;
}

}  // namespace hiddengraph
