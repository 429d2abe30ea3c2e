#include "core/convex/adaptive.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/convex/signs.h"

namespace hiddengraph {
namespace {

constexpr double kWhitening = 0.5;
constexpr double kRowsPerNodeForFilter = 4;

// 0 when no edge is known.
double mean_known_weight(const Matrix& known) {
  const auto is_edge = known.array() > 0;
  return is_edge.any() ? is_edge.select(known, 0).sum() / static_cast<double>(is_edge.count()) : 0;
}

// Off its diagonal, the square root of C is to first order a multiple of the graph.
Matrix signed_affinities(const Spectrum& spectrum) {
  Matrix root = compose(spectrum.vectors, spectrum.values.cwiseSqrt());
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

// Of the user's model, for which the adaptive estimate may only stand in.
bool always_positive(const Settings& settings) {
  return settings.laplacian || settings.method == Method::kCommutator ||
         (settings.method == Method::kLikelihood && !settings.try_markov);
}

// The problem for a non-negative graph, and what there is to know of the series' signs.
std::pair<ConvexProblem, SignEvidence> unsigned_problem(const Moments& moments,
                                                        const Settings& settings) {
  const Matrix known = submatrix(settings.known, moments.active, moments.active);
  const double unit = mean_known_weight(known);
  ConvexProblem problem;
  problem.spectrum = unit_spectrum(moments.covariance);
  SignEvidence evidence;
  evidence.ties = signed_affinities(problem.spectrum);
  evidence.noise = 1 / std::sqrt(moments.evidence);
  // Scaling breaks a polynomial model, and few rows cannot show one.
  evidence.any_filter = !settings.scale && moments.evidence > kRowsPerNodeForFilter *
                                                                  static_cast<double>(known.rows());
  const Matrix affinity = evidence.ties.cwiseAbs();
  problem.cost = edge_costs(affinity, evidence.noise);
  // A series with under a quarter of the rows, such as a newcomer, is not forced into edges yet.
  problem.floors =
      degree_floors(affinity, evidence.noise).cwiseProduct((4 * moments.presence).cwiseMin(1));
  problem.known = known / (unit > 0 ? unit : 1);
  problem.mu = settings.penalty(moments.evidence);
  if (settings.hidden()) problem.rho = settings.rho;
  problem.whitening = kWhitening;
  problem.laplacian = settings.laplacian;
  return {std::move(problem), std::move(evidence)};
}

}  // namespace

ConvexProblem adaptive_problem(const Moments& moments, const Settings& settings,
                               const Matrix& last_weights) {
  auto [problem, evidence] = unsigned_problem(moments, settings);
  if (settings.any_sign && !always_positive(settings)) {
    evidence.last_weights = last_weights;
    problem.signs = series_signs(problem, evidence);
  }
  return std::move(problem);
}

Indices opposed_pair(const Moments& moments, const Settings& settings) {
  constexpr double kWeakest = 0.2;  // a weaker correlation is not plain, whatever its significance
  const auto nodes = static_cast<double>(moments.active.size());
  if (nodes < 2 || !settings.any_sign || !always_positive(settings)) return {};
  Index i = 0;
  Index j = 0;
  const double strength = -correlation_of(moments.covariance).minCoeff(&i, &j);
  // Two standard errors beyond the largest that chance gives among all pairs.
  const double chance = (2 * std::sqrt(std::log(nodes)) + 2) / std::sqrt(moments.evidence);
  if (strength < std::max(kWeakest, std::tanh(chance))) return {};
  const auto [problem, evidence] = unsigned_problem(moments, settings);
  if (!flipping_helps(problem, evidence)) return {};
  return {moments.active[std::min(i, j)], moments.active[std::max(i, j)]};
}

void rescale_adaptive(const Matrix& known, Estimate& estimate) {
  Matrix& weights = estimate.weights;
  double unit = mean_known_weight(known);
  if (unit == 0)
    unit = weights.squaredNorm() > 0 ? weights.cwiseAbs().sum() / weights.squaredNorm() : 1;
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
