#ifndef HIDDENGRAPH_CORE_SCREEN_CLOSURES_H_
#define HIDDENGRAPH_CORE_SCREEN_CLOSURES_H_

#include <vector>

#include "core/types.h"

namespace hiddengraph {

// For each column of `changes`, the rows on which its market was closed and its price was carried
// forward: it stood still, and so did the columns that stand still on the same days as it does.
std::vector<Indices> shared_closures(const MatrixView& changes);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_SCREEN_CLOSURES_H_
