// Chooses the Markov model's edges and links, for a given set of hidden nodes.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_EDGES_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_EDGES_H_

#include "core/likelihood/markov/fit.h"
#include "core/types.h"

namespace hiddengraph::markov {

// The evidence that an edge needs, as a multiple of its cost in the extended BIC.
struct Selection {
  double to_enter = 1;
  double to_stay = 1;
  int rounds = 0;
};

constexpr Selection kFromScratch{1, 1, 60};

// Adds and drops edges in batches, refitting after each, until none qualifies. Known
// non-edges are never added, and required edges never dropped.
Fit select_edges(const Sample& sample, Graph start, const Selection& rule);

// For each edge, the approximate information in one row about its strength.
Vector local_information(const Sample& sample, const Fit& fit);

double extended_bic(const Sample& sample, const Fit& fit);

// The partial correlations of observed pairs beyond what `fit` explains, to first order.
Matrix missed_correlations(const Sample& sample, const Fit& fit);

// By how much the positive ones exceed chance plus `deviations` standard errors, in units of their
// sampling variance. Above zero, there are edges left that are too weak to find one by one. Unlike
// the deviance, this exists when nodes outnumber rows, and ignores the negative dependence that no
// edge could explain.
double missed_dependence(const Sample& sample, const Fit& fit, double deviations);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_EDGES_H_
