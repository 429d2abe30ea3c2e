#ifndef HIDDENGRAPH_CORE_ALGEBRA_LAPLACIAN_H_
#define HIDDENGRAPH_CORE_ALGEBRA_LAPLACIAN_H_

#include "core/types.h"

namespace hiddengraph {

// diag(degrees) - weights, for symmetric weights with a zero diagonal.
Matrix laplacian_of(const Matrix& weights);

// The adjoint of laplacian_of(): turns a symmetric gradient in the Laplacian into one in the
// weights. Its diagonal is zero.
Matrix laplacian_adjoint(const MatrixView& gradient);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_LAPLACIAN_H_
