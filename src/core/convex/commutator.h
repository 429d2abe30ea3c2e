// The published estimator: Buciulea, Navarro, Rey, Segarra and Marques, problems (3) and (4).
#ifndef HIDDENGRAPH_CORE_CONVEX_COMMUTATOR_H_
#define HIDDENGRAPH_CORE_CONVEX_COMMUTATOR_H_

#include <memory>

#include "core/moments/tracker.h"
#include "core/result.h"

namespace hiddengraph {

// With no known edge, S = 0 is optimal. Then this is the most correlated free pair; else empty.
// Under a Laplacian it may be correlated either way, since a rising filter drives neighbours apart.
Indices choose_anchor(const Matrix& covariance, const Matrix& known, bool laplacian);
Matrix with_anchor(Matrix known, const Indices& anchor);

Result fit_commutator(const Moments& moments, const Settings& settings);
std::unique_ptr<Tracker> commutator_tracker(const Settings& settings);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_COMMUTATOR_H_
