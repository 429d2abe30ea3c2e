// Rows beside their lags, laid out as Dynamics says. To the moments, they are only wider rows.
#ifndef HIDDENGRAPH_CORE_LAGS_STACKING_H_
#define HIDDENGRAPH_CORE_LAGS_STACKING_H_

#include "core/dynamics.h"
#include "core/settings.h"

namespace hiddengraph {

// For the moments of stacked rows.
Settings stacked_settings(const Settings& settings);
// Without the first `lags` rows.
Matrix stacked_table(const MatrixView& x, Index lags);
// Makes `row` the newest of a `stacked` one.
void push_row(const VectorView& row, VectorSlot stacked);

// The forecast of each node's z, from the lags in a `stacked` row. A missing lag counts as usual.
Vector forecast(const Dynamics& dynamics, const VectorView& stacked);
// Each node's z less that; missing without its own last value.
Vector surprises(const Dynamics& dynamics, const VectorView& stacked);
// Sets Dynamics::ahead, given the last stacked row.
void look_ahead(Vector stacked, Dynamics& dynamics);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LAGS_STACKING_H_
