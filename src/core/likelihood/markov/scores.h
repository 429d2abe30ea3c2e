// The evidence for an edge between each pair, and its distribution over the pairs.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SCORES_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SCORES_H_

#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

// Above the diagonal, each pair's partial correlation without the penalty's bias (Jankova and van
// de Geer, 2015), in standard errors. A pair that is known to have no edge scores 0.
Matrix pair_scores(const Sample& sample, const Fit& fit);

// Counts of scores by size. They are blurred, so that they move smoothly with the data.
class Tally {
 public:
  Tally(const Matrix& scores, const Fit& fit);

  // Of the pairs without an edge: 1 if they are as sampling alone would leave them.
  double noise_variance() const;
  // The size that `count` pairs reach.
  double size_of_strongest(double count) const;
  // How many pairs noise would put beyond `size`, and how many more there are, in units of noise
  // with this variance.
  double noise(double size) const;
  double real(double size, double variance) const;

 private:
  Vector all_;
  Vector without_edge_;
};

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SCORES_H_
