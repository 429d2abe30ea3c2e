// What the scores of all pairs say about any one of them, by empirical Bayes.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_PRIOR_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_PRIOR_H_

#include <algorithm>
#include <array>
#include <cmath>

#include "core/types.h"

namespace hiddengraph::markov {

// A *score* is an estimate in standard errors. Its *lean*, from -1 to 1, says which sign the rest
// of the data suggest for it.
class Tally {
 public:
  // Bins are even in the root of a score's size: fine among the noise, and reaching to 400.
  static constexpr double kBinsPerRoot = 12;
  static constexpr Index kBins = 242;

  // Each score is shared between two bins, so that the counts move smoothly with the data.
  void add(double score, double lean, double weight) {
    const double place = std::min<double>(kBinsPerRoot * std::sqrt(std::abs(score)), kBins - 2);
    const auto bin = static_cast<Index>(place);
    const double upper = place - static_cast<double>(bin);
    const double along = lean * std::copysign(1, score);
    const Eigen::Vector3d shares(std::abs(along) - along, 2 - 2 * std::abs(along),
                                 std::abs(along) + along);
    counts_.col(bin) += weight / 2 * (1 - upper) * shares;
    counts_.col(bin + 1) += weight / 2 * upper * shares;
  }
  void add(const Tally& other) { counts_ += other.counts_; }
  // Of the scores' sizes, in a row for each lean of -1, 0 and 1.
  const Eigen::Matrix3Xd& counts() const { return counts_; }

 private:
  Eigen::Matrix3Xd counts_ = Eigen::Matrix3Xd::Zero(3, kBins);
};

// A score is noise of unknown width, or that plus an edge whose size is log-normal.
class Prior {
 public:
  // `share_guess` is the share of pairs that are edges, before any score is seen, and `share_doubt`
  // the deviation of its log-odds.
  Prior(const Tally& tally, double share_guess, double share_doubt);

  double noise() const { return noise_; }
  // The score at which a positive edge becomes more likely than not.
  double threshold(double lean) const {
    return thresholds_[1] + std::abs(lean) * (thresholds_[lean < 0 ? 0 : 2] - thresholds_[1]);
  }
  double probability(double score, double lean) const;  // of an edge of either sign
  // Of a positive weight, in standard errors. It equals the score at the threshold, and falls as
  // the score rises. It is Breiman's garrote, which is steady but shrinks even a sure edge, drawn
  // a third of the way to the steep price that leaves what the prior expects of the edge.
  double price(double score, double lean) const {
    return prices(Eigen::Array<double, 1, 1>(score), Eigen::Array<double, 1, 1>(lean))[0];
  }
  template <class Scores, class Leans>
  typename Scores::PlainObject prices(const Scores& scores, const Leans& leans) const {
    const typename Scores::PlainObject least = thresholds_[1] +
                                               leans.max(0) * (thresholds_[2] - thresholds_[1]) -
                                               leans.min(0) * (thresholds_[0] - thresholds_[1]);
    typename Scores::PlainObject out = least.square() / scores.max(least / 2);
    for (Index k = 0; k < out.size(); ++k) {
      if (scores[k] > least[k])
        out[k] = (2 * out[k] + std::min(doubted(scores[k], leans[k]), least[k])) / 3;
    }
    return out;
  }

 private:
  double on_grid(const Vector& values, double score) const;
  double odds(double score, double lean) const;  // of a positive edge against none
  double doubted(double score, double lean) const;

  double noise_;
  double base_odds_;  // of an edge
  double agreement_;  // how often an edge follows a lean of 1
  Vector ratios_;     // on a grid of scores: the likelihood of a positive edge over that of none
  Vector sizes_;      // and its expected size
  std::array<double, 3> thresholds_;  // at leans of -1, 0 and 1
};

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_PRIOR_H_
