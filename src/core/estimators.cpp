#include "core/estimators.h"

#include <cmath>
#include <utility>

#include "core/convex/adaptive.h"
#include "core/convex/commutator.h"
#include "core/lags/autoregression.h"
#include "core/lags/stacking.h"
#include "core/likelihood/estimator.h"
#include "core/runtime.h"

namespace hiddengraph {

Result fit_moments(const Moments& moments, const Settings& settings) {
  if (moments.active.size() < 2) return empty_result(settings.method);
  Runtime::enter("solving for the graph");
  switch (settings.method) {
    case Method::kCommutator:
      return fit_commutator(moments, settings);
    case Method::kAdaptive:
      return fit_adaptive(moments, settings);
    default:
      return fit_likelihood(moments, settings);
  }
}

TableFit fit_table(const MatrixView& x, const Settings& settings) {
  TableFit fit;
  std::optional<Dynamics> dynamics;
  if (settings.lags == 0) {
    fit.table = table_moments(x, settings);
  } else {
    fit.table = table_moments(stacked_table(x, settings.lags), stacked_settings(settings));
    Autoregression lagged = fit_lags(fit.table.moments, settings);
    fit.table.moments = std::move(lagged.surprises);
    if (fit.table.volatility)
      fit.table.volatility = fit.table.volatility->thinned(settings.lags + 1);
    look_ahead(fit.table.last_row, dynamics.emplace(std::move(lagged.dynamics)));
  }
  fit.result = fit_moments(fit.table.moments, settings);
  fit.result.dynamics = std::move(dynamics);
  return fit;
}

TableFit fit_prior(const Settings& settings) {
  TableFit fit;
  fit.table.moments = given_moments(settings);
  fit.result = fit_moments(fit.table.moments, settings);
  return fit;
}

std::unique_ptr<Tracker> make_tracker(const Settings& settings) {
  if (std::isinf(settings.iterations)) return nullptr;
  switch (settings.method) {
    case Method::kCommutator:
      return commutator_tracker(settings);
    case Method::kAdaptive:
      return adaptive_tracker(settings);
    default:
      return likelihood_tracker(settings);
  }
}

}  // namespace hiddengraph
