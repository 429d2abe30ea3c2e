#include "core/convex/adaptive.h"

#include <cmath>

namespace hiddengraph {
namespace {

constexpr double kWhitening = 0.5;

// 0 when no edge is known.
double mean_known_weight(const Matrix& known) {
  const auto is_edge = known.array() > 0;
  return is_edge.any() ? is_edge.select(known, 0).sum() / static_cast<double>(is_edge.count()) : 0;
}

// Off its diagonal, the square root of C is to first order a multiple of the graph.
Matrix affinities(const Spectrum& spectrum) {
  Matrix root = compose(spectrum.vectors, spectrum.values.cwiseSqrt()).cwiseAbs();
  root /= root.diagonal().mean();
  root.diagonal().setZero();
  return root;
}

// About 1 for a pair as close as a typical node's closest.
Matrix edge_costs(const Matrix& affinity, double noise) {
  const double closest = affinity.colwise().maxCoeff().cwiseMax(noise / 2).mean();
  return (closest / (affinity.array() + noise / 2)).square();
}

// A floor that is the same for all would hold up the leaves alone, and let the hubs shrink.
Vector degree_floors(const Matrix& affinity, double noise) {
  constexpr double kLeastShare = 0.1;
  const Vector degrees = (affinity.array() - noise).max(0).square().colwise().sum();
  if (degrees.mean() == 0) return Vector::Ones(degrees.size());
  return (degrees / degrees.mean()).cwiseMax(kLeastShare).cwiseSqrt();
}

}  // namespace

ConvexProblem adaptive_problem(const Moments& moments, const Settings& settings) {
  const Matrix known = submatrix(settings.known, moments.active, moments.active);
  const double unit = mean_known_weight(known);
  ConvexProblem problem;
  problem.spectrum = unit_spectrum(moments.covariance);
  const Matrix affinity = affinities(problem.spectrum);
  const double noise = 1 / std::sqrt(moments.evidence);
  problem.cost = edge_costs(affinity, noise);
  problem.floors = degree_floors(affinity, noise);
  problem.known = known / (unit > 0 ? unit : 1);
  problem.mu = settings.penalty(moments.evidence);
  if (settings.hidden()) problem.rho = settings.rho;
  problem.whitening = kWhitening;
  return problem;
}

void rescale_adaptive(const Matrix& known, Estimate& estimate) {
  Matrix& weights = estimate.weights;
  double unit = mean_known_weight(known);
  if (unit == 0) unit = weights.sum() > 0 ? weights.sum() / weights.squaredNorm() : 1;
  weights = known.array().isNaN().select(weights * unit, known);
  estimate.influence *= unit;
}

Result fit_adaptive(const Moments& moments, const Settings& settings) {
  Result result;
  result.method = Method::kAdaptive;
  result.nodes = moments.active;
  result.estimate = ConvexSolver(adaptive_problem(moments, settings))
                        .solve(settings.tolerance, settings.max_iterations);
  rescale_adaptive(submatrix(settings.known, moments.active, moments.active), result.estimate);
  return result;
}

}  // namespace hiddengraph
