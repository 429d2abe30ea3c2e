// The one convex problem (Chandrasekaran, Parrilo and Willsky, 2012). The precision of a
// correlation matrix C is K - L, where K is sparse and L is positive semidefinite, with a rank of
// one for each hidden node. Given the prices, the fit minimises
//   tr(C (K - L)) - log det(K - L) + sum over i != j of price_ij |K_ij| + tr(G L).
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_

#include <vector>

#include "core/algebra/sparse.h"
#include "core/types.h"

namespace hiddengraph::markov {

struct Sample {
  Matrix correlation;
  double n = 0;
  Vector shares;   // of the rows, by node. Each counts for that, so a newcomer moves no price.
  Vector muting;   // the white noise that was added to each node
  Vector uniques;  // roughly, the variance of each node that the others do not explain
  Vector errors;   // of a correlation, by node; a pair has the larger of its two
  std::vector<Indices> absent;   // by node: the others that it is known to have no edge with
  std::vector<Indices> present;  // and those that it is known to have one with
  bool any_sign = true;
  Index fewest_hidden = 0;
  Index most_hidden = 0;

  Index nodes() const { return correlation.rows(); }
};

struct Prices {
  // Of each pair's weight, if it has that sign; may be infinite. Every sweep reads them all, and
  // single precision halves that.
  Eigen::MatrixXf positive;
  Eigen::MatrixXf negative;
  Matrix discounted;  // C - G; empty if there are to be no hidden nodes
};

// The covariance is K^-1 + loadings() loadings()'.
struct Fit {
  std::vector<Column> edges;  // K off its diagonal
  Vector diagonal;
  Matrix remainder;  // the solver's K^-1

  // A column for each hidden node, strongest first, and then spare ones. V'K V = I.
  Matrix directions;
  Vector strengths;  // the variance that each hidden node adds, where the edges alone give 1

  std::vector<double> gaps;  // of each sweep: a node's mean squared step, in standard errors

  Index nodes() const { return diagonal.size(); }
  Index hidden() const { return strengths.size(); }
  Matrix loadings() const;
  Matrix links() const;                               // B, where L = B B'
  Matrix precision() const;                           // K
  Matrix precision_times(const MatrixView& x) const;  // K x
};

struct Stopping {
  double gap = 0;
  Index sweeps = 0;
};

// The best hidden nodes for the fit's K: one for each eigenvalue of (C - G) K above 1, with the
// excess as its strength. They are as exact as a sweep that left this `gap`.
// Returns false, and changes nothing, if K is not yet positive definite.
bool fit_hidden(const Sample& sample, const Prices& prices, double gap, Fit& fit);

// The start for minimise() whose K is diagonal.
Fit first_fit(const Sample& sample, const Prices& prices);
// Moves `fit` to the minimum, and returns the gap that is left.
double minimise(const Sample& sample, const Prices& prices, const Stopping& stopping, Fit& fit);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_
