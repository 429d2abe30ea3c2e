// The evidence for an edge between each pair.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SCORES_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SCORES_H_

#include "core/likelihood/markov/fit.h"
#include "core/likelihood/markov/prior.h"

namespace hiddengraph::markov {

constexpr double kUsualDegree = 3;  // of a node, before the data have spoken

// A pair's score is its partial correlation without the penalty's bias (Jankova and van de Geer,
// 2015), in standard errors. It leans as the pair's correlation does, less its own edge's part.
class Scores {
 public:
  Scores(const Sample& sample, const Fit& fit);

  // For first < second.
  double score(Index first, Index second) const { return scores_(first, second); }
  double lean(Index first, Index second) const;
  // From the pairs that are not known.
  Prior prior() const;

 private:
  const Sample& sample_;
  Matrix scores_;
  Vector deviations_;  // of each node, given the other observed ones
};

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SCORES_H_
