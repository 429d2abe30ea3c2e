#ifndef HIDDENGRAPH_CORE_LAGS_SPILLOVERS_H_
#define HIDDENGRAPH_CORE_LAGS_SPILLOVERS_H_

#include "core/types.h"

namespace hiddengraph {

// The generalised decomposition of the forecast variance over `horizon` rows (Diebold and Yilmaz,
// 2012): in row i and column j, the share of series i's that is due to surprises in j.
// `transitions` has a square for each lag, side by side, with a row for each follower.
Matrix spillover_shares(const MatrixView& transitions, const MatrixView& covariance, Index horizon);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LAGS_SPILLOVERS_H_
