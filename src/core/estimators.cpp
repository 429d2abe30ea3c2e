#include "core/estimators.h"

#include <cmath>

#include "core/convex/adaptive.h"
#include "core/convex/commutator.h"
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
