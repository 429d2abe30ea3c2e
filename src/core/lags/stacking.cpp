#include "core/lags/stacking.h"

#include <cmath>

#include "core/algebra/dense.h"

namespace hiddengraph {

Settings stacked_settings(const Settings& settings) {
  Settings stacked = settings;
  stacked.size = settings.nodes() * (settings.lags + 1);
  stacked.known = Matrix();
  return stacked;
}

Matrix stacked_table(const MatrixView& x, Index lags) {
  const Index rows = x.rows() - lags;
  if (rows < 2) throw Refusal("data", "There are too few rows for these `lags`.");
  Matrix stacked(rows, x.cols() * (lags + 1));
  for (Index cell = 0; cell < stacked.cols(); ++cell) {
    stacked.col(cell) = x.col(cell / (lags + 1)).segment(lags - cell % (lags + 1), rows);
  }
  return stacked;
}

void push_row(const VectorView& row, VectorSlot stacked) {
  const Index width = stacked.size() / row.size();
  for (Index cell = stacked.size() - 1; cell >= 0; --cell) {
    stacked[cell] = cell % width == 0 ? row[cell / width] : stacked[cell - 1];
  }
}

Vector forecast(const Dynamics& dynamics, const VectorView& stacked) {
  Vector z = (stacked - dynamics.center).cwiseQuotient(dynamics.scale);
  z = z.array().isNaN().select(0, z);
  const Matrix across = z.transpose();
  const Matrix hidden = product(across, dynamics.readouts);
  return (product(across, dynamics.direct) + product_transposed(hidden, dynamics.loadings))
      .transpose();
}

Vector surprises(const Dynamics& dynamics, const VectorView& stacked) {
  Vector errors = forecast(dynamics, stacked);
  const Index width = stacked.size() / errors.size();
  for (Index node = 0; node < errors.size(); ++node) {
    const Index cell = node * width;
    const double z = (stacked[cell] - dynamics.center[cell]) / dynamics.scale[cell];
    const bool known = !std::isnan(stacked[cell + 1] + dynamics.surprise[node]);
    errors[node] = known ? z - errors[node] : kMissing;
  }
  return errors;
}

// A value that is missing from the last row is first forecast itself.
void look_ahead(Vector stacked, Dynamics& dynamics) {
  const Vector expected = forecast(dynamics, stacked);
  const Index width = stacked.size() / expected.size();
  for (Index cell = 0; cell < stacked.size(); cell += width) {
    if (!std::isnan(stacked[cell])) continue;
    stacked[cell] = dynamics.center[cell] + dynamics.scale[cell] * expected[cell / width];
  }
  push_row(Vector::Zero(expected.size()), stacked);
  dynamics.ahead = forecast(dynamics, stacked);
}

}  // namespace hiddengraph
