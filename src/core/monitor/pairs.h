#ifndef HIDDENGRAPH_CORE_MONITOR_PAIRS_H_
#define HIDDENGRAPH_CORE_MONITOR_PAIRS_H_

#include "core/types.h"

namespace hiddengraph {

// A vector with an entry for each pair of columns holds (0, j) to (j - 1, j) from this position on.
// So it also gives the number of pairs among j columns.
inline Index pairs_before(Index j) { return j * (j - 1) / 2; }

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MONITOR_PAIRS_H_
