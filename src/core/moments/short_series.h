// Covariances of series that share only some of the rows with the others.
#ifndef HIDDENGRAPH_CORE_MOMENTS_SHORT_SERIES_H_
#define HIDDENGRAPH_CORE_MOMENTS_SHORT_SERIES_H_

#include "core/types.h"

namespace hiddengraph {

// Shrinks the short series' entries of a `covariance` whose every pair comes from the rows that it
// shares. `rows` holds each series' count; one with no variance takes no part. The entries among
// the longest series stay as they are.
void temper_short_series(const Vector& rows, MatrixSlot covariance);

// For what inconsistency is left after that.
void make_semidefinite(Matrix& covariance);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_SHORT_SERIES_H_
