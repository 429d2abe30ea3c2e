// The adaptive estimator: the convex problem with edge costs, whitening and a degree floor.
#ifndef HIDDENGRAPH_CORE_CONVEX_ADAPTIVE_H_
#define HIDDENGRAPH_CORE_CONVEX_ADAPTIVE_H_

#include <memory>

#include "core/convex/solver.h"
#include "core/moments/tracker.h"
#include "core/result.h"
#include "core/types.h"

namespace hiddengraph {

// On the active nodes. Known weights are divided by their mean, which thereby becomes the typical
// degree floor.
ConvexProblem adaptive_problem(const Moments& moments, const Settings& settings);

// Puts a solution in the units of the known edges or, with none, scales it so that
// sum(w^2) = sum(w), which turns an unweighted graph into zeros and ones.
void rescale_adaptive(const Matrix& known, Estimate& estimate);

Result fit_adaptive(const Moments& moments, const Settings& settings);
std::unique_ptr<Tracker> adaptive_tracker(const Settings& settings);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_ADAPTIVE_H_
