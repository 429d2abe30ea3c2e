#include "core/convex/signs.h"

#include <cmath>
#include <utility>

#include "core/algebra/orientation.h"

namespace hiddengraph {
namespace {

// Signs are judged by a rough solution with the adaptive method's default tuning, so that they do
// not depend on the user's.
constexpr double kTrialMu = 2;
constexpr double kTrialRho = 300;
constexpr Index kTrialSteps = 30;
// Objectives closer than this ratio are a tie. Wrong signs usually double the objective.
constexpr double kTie = 0.93;

double trial_objective(ConvexProblem problem, double noise, const Vector& signs) {
  problem.signs = signs;
  problem.mu = kTrialMu / noise;
  problem.rho = kTrialRho;
  return ConvexSolver(std::move(problem)).solve(0, kTrialSteps).objective;
}

// Flipping every series changes nothing.
bool equivalent(const Vector& first, const Vector& second) {
  return first == second || first == -second;
}

// `slope` is 1 where neighbours move together, and -1 where they move apart.
Vector orient(const ConvexProblem& problem, const SignEvidence& evidence, double slope) {
  Matrix ties = slope * evidence.ties;
  // An affinity's standard error is about noise / 2, so an edge keeps its sign by two of them.
  if (evidence.last_weights.size() > 0) ties += evidence.noise * evidence.last_weights.cwiseSign();
  return orientation((problem.known.array() > 0).select(kInfinity, ties));
}

bool keeps_signs(const Vector& signs, const Matrix& weights) {
  return weights.size() > 0 && (signs.asDiagonal() * weights * signs.asDiagonal()).minCoeff() >= 0;
}

}  // namespace

Vector series_signs(const ConvexProblem& problem, const SignEvidence& evidence) {
  Vector best = orient(problem, evidence, 1);
  const Vector unflipped = Vector::Ones(best.size());
  if (!evidence.any_filter || equivalent(best, unflipped)) return best;
  const auto objective = [&](const Vector& signs) {
    const double value = trial_objective(problem, evidence.noise, signs);
    return keeps_signs(signs, evidence.last_weights) ? kTie * value : value;
  };
  double to_beat = kTie * kTie * objective(best);
  // A falling filter reverses every tie. One that changes sign leaves no tree to trust.
  for (const Vector& signs : {orient(problem, evidence, -1), unflipped}) {
    if (equivalent(signs, best)) continue;
    const double value = objective(signs);
    if (value >= to_beat) continue;
    best = signs;
    to_beat = kTie * value;
  }
  return best;
}

bool flipping_helps(const ConvexProblem& problem, const SignEvidence& evidence) {
  const Vector signs = orient(problem, evidence, 1);
  const Vector unflipped = Vector::Ones(signs.size());
  if (equivalent(signs, unflipped)) return false;
  if (evidence.any_filter && equivalent(orient(problem, evidence, -1), unflipped)) return false;
  const double margin = evidence.any_filter ? kTie : 1 / kTie;
  return trial_objective(problem, evidence.noise, signs) <
         margin * trial_objective(problem, evidence.noise, unflipped);
}

}  // namespace hiddengraph
