#ifndef HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_
#define HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_

#include <vector>

#include "core/types.h"
#include "kernels/kernels.h"

namespace hiddengraph {

using kernels::Entry;
using Column = std::vector<Entry>;  // of a sparse matrix, in no order

// y = a x
inline void multiply_column(const Matrix& a, const Column& x, double* y) {
  kernels::active().multiply_entries(a.rows(), a.data(), a.rows(), static_cast<Index>(x.size()),
                                     x.data(), y);
}

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_
