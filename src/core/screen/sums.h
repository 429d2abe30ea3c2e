// Proposes columns that are weighted sums of others. copies.cpp tries each on all the rows.
#ifndef HIDDENGRAPH_CORE_SCREEN_SUMS_H_
#define HIDDENGRAPH_CORE_SCREEN_SUMS_H_

#include <vector>

#include "core/screen/copies.h"
#include "core/types.h"

namespace hiddengraph {

// Among `columns`, which vary and hold no plain copy. For each column of `x`, `steps` has its
// usual step and `values` its count of values.
std::vector<Copy> summed_columns(const MatrixView& x, const Indices& columns, const Vector& steps,
                                 const Indices& values);
std::vector<Copy> summed_variables(const MatrixView& covariance, Index rows,
                                   const Indices& columns);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_SCREEN_SUMS_H_
