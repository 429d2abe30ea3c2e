// Between the estimator's problem and model, and the sample and fit that the solver works on. There
// the known factors are regressed out, and the other series are standardised and given signs and
// an order of their own. So the columns' order, units and signs cannot change even the rounding.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FRAME_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FRAME_H_

#include "core/likelihood/family.h"
#include "core/likelihood/markov/fit.h"
#include "core/likelihood/markov/links.h"

namespace hiddengraph::markov {

class Frame {
 public:
  explicit Frame(const LikelihoodProblem& problem);

  const Sample& sample() const { return sample_; }
  // The problem's position of each of the sample's nodes.
  const Indices& series() const { return series_; }
  // Weights on the sample's nodes, as weights on the problem's.
  Matrix in_problem(const Matrix& weights) const;
  // The joint law of all nodes, with the data's variances.
  Network network_of(const Fit& fit, const Links& links) const;
  Model model_of(const Fit& fit, const Links& links) const;

 private:
  Matrix drivers_of(const Fit& fit, const Links& links, const Vector& deviations) const;

  const LikelihoodProblem& problem_;
  Indices series_;
  Vector units_;   // a series' residual is this multiple of the sample's node; it may be negative
  Matrix slopes_;  // of the sample's nodes on the factors
  Matrix factor_precision_;
  Sample sample_;
};

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FRAME_H_
