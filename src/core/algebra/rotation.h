#ifndef HIDDENGRAPH_CORE_ALGEBRA_ROTATION_H_
#define HIDDENGRAPH_CORE_ALGEBRA_ROTATION_H_

#include "core/types.h"

namespace hiddengraph {

// The R of orthonormal rows or columns that maximises tr(R' overlap): Procrustes' rotation.
Matrix nearest_rotation(const Matrix& overlap);

// The rotation R that gives each row of `loadings` R few large entries (Neuhaus and Wrigley, 1954).
// Unlike varimax, it leaves alone a column that is large in every row.
Matrix quartimax(const Matrix& loadings);

// The map T, close to the identity, that takes out of each column of `links` T the faint copies of
// the others. A rotation leaves such copies when the factors are somewhat correlated.
Matrix unmix(const Matrix& links);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_ROTATION_H_
