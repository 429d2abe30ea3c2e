#include "core/likelihood/markov/tuning.h"

#include "core/algebra/dense.h"
#include "core/likelihood/gaussian.h"
#include "core/likelihood/markov/hidden.h"
#include "core/likelihood/markov/scores.h"

namespace hiddengraph::markov {
namespace {

// The lasso's usual penalty is about sqrt(log(nodes)) standard errors.
constexpr double kLassoPrice = 0.92;
// Heavy tails alone inflate the noise by up to the first; past the second no sparse graph is true.
constexpr double kTailInflation = 1.8;
constexpr double kMisfitInflation = 3;
// In standard errors of a correlation, where the penalty is gentle.
constexpr double kShrinkage = 3;
constexpr double kMostShrinkage = 0.3;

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
  return std::max(0.75 * ramp(above - far_above / 2, 0.45, 0.63), ramp(far_above, 0.5, 0.75));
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
  const double inflation = std::max(tally.noise_variance(), 1.0);
  const double misfit = ramp(inflation, kTailInflation, kMisfitInflation);
  const double highest = highest_price(sample);
  const double lowest = std::min(kLassoPrice * std::sqrt(std::log(nodes)), highest);
  const double clear = clearness(tally, inflation, lowest, nodes);
  const double leniency =
      weak_edges(tally, inflation, lowest, highest) * (1 - std::max(clear, misfit / 2));

  fit.penalty.inflation = inflation;
  fit.penalty.price = highest + leniency * (lowest - highest);
  fit.penalty.sharpness = clear * (1 - misfit);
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
    const auto absent = static_cast<double>((scores < noise).count());
    const double doubtful = static_cast<double>((scores < 2.5 * noise).count()) - absent;
    if (absent <= 1.5 * doubtful + 2) continue;
    prices[k] = link_price(sample);
    fit.links.col(k) = (scores < noise).select(0, fit.links.col(k));
  }
  if (sample.any_sign && prices.maxCoeff() == 0) return false;
  fit.penalty.link_prices = prices;
  return true;
}

double shrinkage(const Sample& sample, const Penalty& penalty) {
  // Only a graph that the data chose overstates its weights.
  double known = 0;
  for (Index node = 0; node < sample.nodes(); ++node) {
    known += static_cast<double>(sample.absent[node].size() + sample.present[node].size());
  }
  const double chosen = 1 - known / static_cast<double>(sample.nodes() * (sample.nodes() - 1));
  return chosen * (1 - penalty.sharpness) *
         std::min(kShrinkage * std::sqrt(penalty.inflation / sample.n), kMostShrinkage);
}

}  // namespace hiddengraph::markov
