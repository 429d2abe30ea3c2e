#ifndef HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_
#define HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_

#include <algorithm>
#include <utility>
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

// Returns what the entry was. A zero is not stored.
inline double set_entry(Column& column, Index row, double value) {
  const auto found = std::find_if(column.begin(), column.end(),
                                  [row](const Entry& entry) { return entry.node == row; });
  if (found == column.end()) {
    if (value != 0) column.push_back({row, value});
    return 0;
  }
  const double before = std::exchange(found->value, value);
  if (value == 0) column.erase(found);
  return before;
}

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_
