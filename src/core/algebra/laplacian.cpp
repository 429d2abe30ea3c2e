#include "core/algebra/laplacian.h"

namespace hiddengraph {

Matrix laplacian_of(const Matrix& weights) {
  Matrix laplacian = -weights;
  laplacian.diagonal() = weights.colwise().sum();
  return laplacian;
}

Matrix laplacian_adjoint(const MatrixView& gradient) {
  const Vector halves = gradient.diagonal() / 2;
  Matrix adjoint(gradient.rows(), gradient.cols());
  for (Index j = 0; j < gradient.cols(); ++j) {
    adjoint.col(j) = (halves.array() + halves[j]) - gradient.col(j).array();
  }
  return adjoint;
}

}  // namespace hiddengraph
