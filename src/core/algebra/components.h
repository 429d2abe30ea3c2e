// A few principal components of a large matrix, and their rotation.
#ifndef HIDDENGRAPH_CORE_ALGEBRA_COMPONENTS_H_
#define HIDDENGRAPH_CORE_ALGEBRA_COMPONENTS_H_

#include "core/algebra/dense.h"

namespace hiddengraph {

// Of a positive definite matrix, the largest first, by a few steps of subspace iteration. Those
// that stand clear of the rest are accurate, and the others rough.
Spectrum leading_components(const Matrix& a, Index count);

// The rotation R that gives each column of `loadings` R few large entries (Kaiser, 1958).
Matrix varimax(const Matrix& loadings);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_COMPONENTS_H_
