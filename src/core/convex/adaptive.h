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
// degree floor. A stream gives its `last_weights`, whose signs then change only on clear evidence.
ConvexProblem adaptive_problem(const Moments& moments, const Settings& settings,
                               const Matrix& last_weights = Matrix());

// Puts a solution in the units of the known edges or, with none, scales it so that
// sum(w^2) = sum(|w|), which turns an unweighted graph into zeros and ones.
void rescale_adaptive(const Matrix& known, Estimate& estimate);

// Where the model has no negative edges and the data plainly need some, the two nodes that move
// most against each other; otherwise empty. A negative correlation alone is not enough, since a
// filter can give one along a positive edge.
Indices opposed_pair(const Moments& moments, const Settings& settings);

Result fit_adaptive(const Moments& moments, const Settings& settings);
std::unique_ptr<Tracker> adaptive_tracker(const Settings& settings);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_ADAPTIVE_H_
