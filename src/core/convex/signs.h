// Which series to flip so that the adaptive estimator's non-negative graph suits them.
#ifndef HIDDENGRAPH_CORE_CONVEX_SIGNS_H_
#define HIDDENGRAPH_CORE_CONVEX_SIGNS_H_

#include "core/convex/solver.h"
#include "core/types.h"

namespace hiddengraph {

struct SignEvidence {
  Matrix ties;       // the signed affinities
  double noise = 0;  // one over the root of the number of rows
  // Whether a polynomial filter may be at work, under which neighbours on a positive edge can move
  // apart. The spanning tree then misleads.
  bool any_filter = false;
  Matrix last_weights;  // a stream's, whose signs change only on clear evidence; or empty
};

// The signs that make the strongest spanning tree, and every known edge, positive. With
// `any_filter`, other signs are taken if they suit the problem clearly better.
Vector series_signs(const ConvexProblem& problem, const SignEvidence& evidence);

// Whether the tree's signs suit the problem better than the series as they are. A tie counts
// against them only with `any_filter`.
bool flipping_helps(const ConvexProblem& problem, const SignEvidence& evidence);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_SIGNS_H_
