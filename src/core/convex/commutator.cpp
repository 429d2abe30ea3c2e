#include "core/convex/commutator.h"

#include <cmath>
#include <utility>

#include "core/convex/solver.h"

namespace hiddengraph {

Indices choose_anchor(const Matrix& covariance, const Matrix& known, bool laplacian) {
  Indices anchor;
  if ((known.array() > 0).any()) return anchor;
  double best = -kInfinity;
  for (Index j = 0; j < known.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      const double size = std::sqrt(covariance(i, i)) * std::sqrt(covariance(j, j));
      const double tie = laplacian ? std::abs(covariance(i, j)) : covariance(i, j);
      if (!std::isnan(known(i, j)) || size == 0 || tie / size <= best) continue;
      best = tie / size;
      anchor = {i, j};
    }
  }
  return anchor;
}

Matrix with_anchor(Matrix known, const Indices& anchor) {
  if (!anchor.empty()) known(anchor[0], anchor[1]) = known(anchor[1], anchor[0]) = 1;
  return known;
}

Result fit_commutator(const Moments& moments, const Settings& settings) {
  const Matrix known = submatrix(settings.known, moments.active, moments.active);
  const Indices anchor = choose_anchor(moments.covariance, known, settings.laplacian);
  // The solver works on C / unit. As printed, mu, rho, epsilon and P refer to C itself.
  const double unit = settings.printed_steps ? moments.covariance.diagonal().mean() : 1;
  ConvexProblem problem;
  problem.spectrum = unit_spectrum(moments.covariance);
  problem.cost.setOnes(known.rows(), known.cols());
  problem.known = with_anchor(known, anchor);
  problem.laplacian = settings.laplacian;
  problem.mu = settings.penalty(moments.evidence) * unit * unit;
  problem.epsilon = settings.epsilon / unit;
  if (settings.hidden()) problem.rho = settings.rho * unit;

  Result result;
  result.method = Method::kCommutator;
  result.nodes = moments.active;
  result.estimate =
      ConvexSolver(std::move(problem)).solve(settings.tolerance, settings.max_iterations);
  result.estimate.influence *= unit;
  for (const Index i : anchor) result.anchor.push_back(moments.active[i]);
  return result;
}

}  // namespace hiddengraph
