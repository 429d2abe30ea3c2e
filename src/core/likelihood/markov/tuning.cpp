#include "core/likelihood/markov/tuning.h"

#include <limits>

#include "core/algebra/dense.h"
#include "core/likelihood/gaussian.h"
#include "core/likelihood/markov/hidden.h"
#include "core/likelihood/markov/scores.h"

namespace hiddengraph::markov {
namespace {

// The lowest price, in standard errors, is this multiple of log(nodes). Noise then buys each node
// about as many edges in a large graph as in a small one.
constexpr double kLowestPrice = 0.445;
constexpr double kSmallGraph = 40;
// Heavy tails alone inflate the noise by up to the first; past the second no sparse graph is true.
constexpr double kTailInflation = 1.8;
constexpr double kMisfitInflation = 3;
// In standard errors of a correlation, where the penalty is gentle.
constexpr double kShrinkage = 2.4;
constexpr double kMostShrinkage = 0.3;
constexpr double kRidgePerShrinkage = 4.4;
// Of all variance. Weak edges that carry more along a hidden node are taking that node's place.
constexpr double kEdgesShare = 0.1;

double lowest_price(const Sample& sample) {
  const double nodes = std::max(static_cast<double>(sample.nodes()), kSmallGraph);
  return std::min(kLowestPrice * std::log(nodes), 0.9 * highest_price(sample));
}

// From 0 to 1: whether there are many weak edges. Some pair must stand out even from inflated
// noise, since shared bursts of volatility make unrelated series look weakly tied.
double weak_edges(const Tally& tally, double inflation, double lowest, double highest) {
  const double excess = tally.real(lowest + 1, 1) / std::sqrt(tally.noise(lowest + 1));
  return ramp(excess, 1.5, 3) * ramp(tally.real(highest + 0.3, inflation), 0.4, 1.2);
}

// From 0 to 1. Real data have ever more edges as the threshold falls. A sparse truth has either few
// just above the noise, or most far above it. Counts are damped by a share of the node count.
double clearness(const Tally& tally, double inflation, double lowest, double nodes) {
  const auto real = [&](double size) { return tally.real(size, inflation); };
  const double from = std::max(lowest, 2.0);
  const double above = real(from + 1) / (real(from) + 0.3 * nodes);
  const double far_above = real(6) / (real(3) + 0.1 * nodes);
  const double apart = real(4) / (real(2.5) + 0.1 * nodes);
  return std::max(0.85 * ramp(above - far_above / 2, 0.46, 0.63), ramp(apart, 0.6, 0.82));
}

// With no hidden node to take up a tie between every pair, all of them would pass for noise. So an
// edge for each node must still clear it.
double most_inflation(const Tally& tally, double highest, const Fit& fit) {
  if (fit.hidden() > 0) return std::numeric_limits<double>::infinity();
  const double strongest = tally.size_of_strongest(static_cast<double>(fit.nodes()));
  return std::max(std::pow(strongest / highest, 2), kMisfitInflation);
}

// Other edges can hide a missing one from the slope that it enters by, but not from its score.
void offer_missing_edges(const Sample& sample, const Matrix& scores, Fit& fit) {
  const double least = highest_price(sample) * std::sqrt(fit.penalty.inflation);
  for (Index node = 1; node < fit.nodes(); ++node) {
    for (Index other = 0; other < node; ++other) {
      const double score = scores(other, node);
      if (std::abs(score) < least || entry_of(fit.edges[node], other) != 0) continue;
      const double value = -score * std::sqrt(fit.diagonal[node] * fit.diagonal[other] / sample.n);
      fit.edges[node].push_back({other, value});
      fit.edges[other].push_back({node, value});
    }
  }
}

// In standard errors. A link's error grows with the loadings of the node's neighbours.
Eigen::ArrayXd link_scores(const Sample& sample, const Fit& fit, Index hidden) {
  Eigen::ArrayXd variance = Eigen::ArrayXd::Ones(fit.nodes());
  for (Index node = 0; node < fit.nodes(); ++node) {
    for (const Entry& edge : fit.edges[node]) {
      variance[node] += std::pow(fit.loadings(edge.node, hidden), 2) * fit.diagonal[edge.node];
    }
  }
  variance *= fit.diagonal.array() / fit.shared(fit.nodes() + hidden, hidden);
  return fit.readout.col(hidden).array().abs() * variance.rsqrt() /
         fit.penalty.errors(sample).array();
}

}  // namespace

double highest_price(const Sample& sample) {
  return std::sqrt(edge_cost(sample.n, sample.nodes()));
}

void tune_edges(const Sample& sample, Fit& fit) {
  const auto nodes = static_cast<double>(fit.nodes());
  const Matrix scores = pair_scores(sample, fit);
  const Tally tally(scores, fit);
  const double highest = highest_price(sample);
  const double inflation =
      std::clamp(tally.noise_variance(), 1.0, most_inflation(tally, highest, fit));
  const double misfit = ramp(inflation, kTailInflation, kMisfitInflation);
  const double lowest = lowest_price(sample);
  const double clear = clearness(tally, inflation, lowest, nodes);
  const double leniency =
      weak_edges(tally, inflation, lowest, highest) * (1 - std::max(clear, misfit));
  // A gentle penalty's own bias looks like misfit, so that is believed only once it stops falling.
  const bool falling = inflation < 0.8 * fit.penalty.inflation;

  fit.penalty.inflation = inflation;
  fit.penalty.sharpness = falling ? clear : clear * (1 - misfit);
  // A sharp penalty loses a whole edge at its threshold, so it heeds only half of the inflation.
  fit.penalty.price =
      (highest + leniency * (lowest - highest)) / std::pow(inflation, fit.penalty.sharpness / 4);
  if (is_sharp(fit)) offer_missing_edges(sample, scores, fit);
}

bool tune_links(const Sample& sample, Fit& fit) {
  const bool exact = is_sharp(fit) && fit.penalty.inflation < kTailInflation;
  if (fit.hidden() == 0 || (sample.any_sign && !exact)) return false;
  set_loadings(sample, product(fit.loadings, simple_structure(fit, fit.readout)), fit);
  Vector prices = Vector::Zero(fit.hidden());
  for (Index k = 0; k < fit.hidden() && exact; ++k) {
    const Eigen::ArrayXd scores = link_scores(sample, fit, k);
    // With many rows, the rotation's own error lifts absent links above the noise.
    const double noise = std::max(2.0, 0.1 * scores.maxCoeff());
    if ((scores < noise).count() <= 2) continue;
    prices[k] = link_price(sample);
    fit.links.col(k) = (scores < noise).select(0, fit.links.col(k));
  }
  if (sample.any_sign && prices.maxCoeff() == 0) return false;
  fit.penalty.link_prices = prices;
  return true;
}

void add_shrinkage(const Sample& sample, Fit& fit) {
  Penalty& penalty = fit.penalty;
  // Only a graph that the data chose overstates its weights.
  double known = 0;
  for (Index node = 0; node < sample.nodes(); ++node) {
    known += static_cast<double>(sample.absent[node].size() + sample.present[node].size());
  }
  const double chosen = 1 - known / static_cast<double>(sample.nodes() * (sample.nodes() - 1));
  penalty.shrinkage =
      chosen * (1 - penalty.sharpness) *
      std::min(kShrinkage * std::sqrt(penalty.inflation / sample.n), kMostShrinkage);
  // The ridge hands some of the hidden nodes' work to weak edges, so there must be such edges.
  const double highest = highest_price(sample);
  const double leniency = ramp(highest - penalty.price, 0, (highest - lowest_price(sample)) / 2);
  penalty.link_ridge = kRidgePerShrinkage * penalty.shrinkage * leniency /
                       static_cast<double>(std::max<Index>(fit.hidden(), 1));
}

bool edges_displace_hidden(const Sample& sample, const Fit& fit) {
  if (fit.hidden() == 0 || is_sharp(fit)) return false;
  const Spectrum own = symmetric_eigen(cross_product(fit.loadings, fit.loadings));
  Index strongest = 0;
  const double held = own.values.maxCoeff(&strongest);
  const Vector along = (fit.loadings * own.vectors.col(strongest)).normalized();
  const double by_nodes = 1 - along.cwiseAbs2().dot(fit.loadings.rowwise().squaredNorm());
  const double by_edges = along.dot(sample.correlation * along) - held - by_nodes;
  return by_edges > kEdgesShare * static_cast<double>(fit.nodes());
}

}  // namespace hiddengraph::markov
