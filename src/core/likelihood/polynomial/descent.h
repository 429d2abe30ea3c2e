// Damped Fisher scoring that chooses the edges as it goes.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_DESCENT_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_DESCENT_H_

#include <optional>
#include <vector>

#include "core/likelihood/polynomial/known.h"
#include "core/likelihood/polynomial/objective.h"
#include "core/likelihood/polynomial/step.h"

namespace hiddengraph::polynomial {

// How one descent runs.
struct Stage {
  Index iterations = 0;
  Prices prices;         // of an edge, in deviance; an infinite one admits no new edge
  Prices floors;         // under the prices, as multiples of the deviance per moment
  double tolerance = 0;  // stop at a gain below this share of a price
  double damping = 0;    // at the first step
};

class Descent {
 public:
  Descent(const KnownEdges& known, double n) : known_(known), n_(n) {}

  // Lowers the misfit plus the prices of the edges.
  Evaluation run(const BlurredSample& sample, FilteredGraph start, const Stage& stage);
  // Lowers the misfit on the support of `start` until the gap is within `tolerance`, and appends
  // each gap to `gaps`. The gap sums what each parameter could still gain on its own.
  FilteredGraph polish(const BlurredSample& sample, FilteredGraph start, double tolerance,
                       Index iterations, std::vector<double>& gaps);

  // The budget is in floating-point operations, roughly: a clock that is the same on every
  // machine. Once it is spent, descents stop early.
  void allow(double flops) { budget_ = flops; }
  void charge(double flops) { budget_ -= flops; }
  bool exhausted() const { return budget_ < 0; }

 private:
  struct Proposal;
  Proposal propose(const BlurredSample& sample, const Evaluation& current, bool new_edges);
  std::optional<double> advance(const BlurredSample& sample, const Proposal& proposal,
                                Prices prices, double& damping, Evaluation& current);

  const KnownEdges& known_;
  double n_;
  double budget_ = kInfinity;
};

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_DESCENT_H_
