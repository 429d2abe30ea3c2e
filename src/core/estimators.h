// Picks the estimator that the settings name.
#ifndef HIDDENGRAPH_CORE_ESTIMATORS_H_
#define HIDDENGRAPH_CORE_ESTIMATORS_H_

#include <memory>

#include "core/moments/moments.h"
#include "core/moments/table.h"
#include "core/moments/tracker.h"
#include "core/result.h"

namespace hiddengraph {

Result fit_moments(const Moments& moments, const Settings& settings);

// With lags, the `table` is that of the surprises.
struct TableFit {
  TableMoments table;
  Result result;
};
TableFit fit_table(const MatrixView& x, const Settings& settings);
TableFit fit_prior(const Settings& settings);

// Null when each of a stream's results is a batch solution.
std::unique_ptr<Tracker> make_tracker(const Settings& settings);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ESTIMATORS_H_
