#ifndef HIDDENGRAPH_CORE_SCREEN_LEADS_H_
#define HIDDENGRAPH_CORE_SCREEN_LEADS_H_

#include "core/types.h"

namespace hiddengraph {

// The column, and the one whose next value it most plainly foretells, which may be itself. Empty if
// none does. It looks at signs alone, so that a few wild rows cannot make a lead.
Indices plainest_lead(const MatrixView& x);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_SCREEN_LEADS_H_
