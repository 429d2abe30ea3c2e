#ifndef HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_
#define HIDDENGRAPH_CORE_ALGEBRA_SPARSE_H_

#include <algorithm>
#include <utility>
#include <vector>

#include "core/types.h"

namespace hiddengraph {

struct Entry {
  Index node;
  double value;
};
using Column = std::vector<Entry>;  // of a sparse matrix, in no order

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
