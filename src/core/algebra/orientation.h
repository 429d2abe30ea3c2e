#ifndef HIDDENGRAPH_CORE_ALGEBRA_ORIENTATION_H_
#define HIDDENGRAPH_CORE_ALGEBRA_ORIENTATION_H_

#include "core/types.h"

namespace hiddengraph {

// A sign for each node, +1 or -1, that makes every edge of the strongest spanning tree of
// `correlation` positive. At least half of the signs are +1.
Vector orientation(const Matrix& correlation);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_ORIENTATION_H_
