// One node's regression on its neighbours and the hidden series, under the penalty.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_REGRESSION_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_REGRESSION_H_

#include <vector>

#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

// The penalty's slopes at the edges of a fit, on the scales that it has at the start of a sweep.
class Prices {
 public:
  // With `hold_known`, a known edge keeps its sign and about one standard error of weight.
  Prices(const Sample& sample, const Fit& fit, bool hold_known);

  const Fit& fit() const { return fit_; }
  // For a coefficient with this sign, where that fit's precision has `entry`.
  double of(Index node, Index other, double sign, double entry) const;
  // No absent edge costs less than least(node) * least_shares()[other].
  double least(Index node) const { return fit_.penalty.price * errors_[node] * least_[node]; }
  const Vector& least_shares() const { return least_; }
  // The least size of a known edge's coefficient.
  double floor(Index node, Index other) const {
    return least_known_ * unique_[node] / unique_[other];
  }

 private:
  const Sample& sample_;
  const Fit& fit_;
  Vector errors_;
  Vector spread_;  // each node's deviation, given the hidden nodes
  Vector unique_;  // and given all other nodes
  Vector levels_;  // multiply the prices of a node's edges
  Vector least_;
  double least_known_;
};

// Minimises b'G b / 2 - t'b + prices, where G is the fitted covariance and t a column of the
// data's, by an active-set method (Osborne, Presnell and Turlach, 2000).
class Regression {
 public:
  Regression(const Sample& sample, const Prices& prices, const Fit& fit);

  // False if the fitted covariance is not positive definite where it matters.
  bool solve(Index node);
  const Column& coefficients() const { return coefficients_; }
  const Vector& fitted() const { return fitted_; }  // G b
  double variance() const { return variance_; }     // that is left

 private:
  // A coefficient is its floor plus sign * size, and size is never negative.
  struct Term {
    Index node;
    double sign;
    double size;
    double price;
  };

  double data(Index row, Index column) const;
  void start();
  bool descend();
  void multiply_out();
  bool admit();
  double variance_in_data() const;

  const Sample& sample_;
  const Prices& prices_;
  const Fit& fit_;
  Index node_ = 0;
  double variance_ = 0;
  Vector fitted_;
  Vector slope_;
  std::vector<Term> terms_;
  std::vector<Term> entrants_;
  Column floors_;
  Column coefficients_;
  std::vector<double> work_;
};

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_REGRESSION_H_
