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
  explicit Scores(const Sample& sample);
  void update(const Fit& fit);

  // Of a node's pairs with those before it.
  auto scores(Index node) const { return scores_.segment(place_of(node), node); }
  auto leans(Index node) const { return leans_.segment(place_of(node), node); }
  // From the pairs that are not known.
  Prior prior() const;

 private:
  static Index place_of(Index node) { return node * (node - 1) / 2; }

  const Sample& sample_;
  Eigen::ArrayXd scores_;
  Eigen::ArrayXd leans_;
};

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_SCORES_H_
