#include "core/monitor/edge_score.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/monitor/pairs.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr double kDriftMemory = 90;
constexpr double kRowsBetweenListings = 16;
// Of the score's variance. The drift has more because it alone sees new edges, and because
// a change of pull also rescales the old ones.
constexpr double kShareOfDrift = 5.0 / 6;

}  // namespace

EdgeScore::EdgeScore(Index nodes)
    : model_(nodes), drift_(Vector::Zero(pairs_before(nodes))), edges_(drift_) {}

double EdgeScore::score(const VectorView& shape) {
  const Vector white = model_.whiten_and_learn(shape).normalized();
  const auto count = static_cast<double>(model_.familiar_count());
  if (count < 2) return kMissing;
  // Of the product of two cells, on the unit sphere.
  const double deviation = 1 / std::sqrt(count * (count + 2));
  const double score = std::sqrt(kShareOfDrift) * along_drift(white, deviation) +
                       std::sqrt(1 - kShareOfDrift) * against_edges(white, deviation);
  if (--rows_to_listing_ < 0) list_edges();
  Runtime::spend(12.0 * static_cast<double>(drift_.size()));
  return score;
}

// Soft thresholding, at a level that noise passes about once for each node or less.
void EdgeScore::list_edges() {
  const auto count = static_cast<double>(model_.familiar_count());
  const double noise = std::sqrt(2 * std::log(count) * model_.error_variance());
  edges_.setZero();
  for (Index j = 1; pairs_before(j) < edges_.size(); ++j) {
    if (!model_.familiar(j)) continue;
    for (Index i = 0; i < j; ++i) {
      const double weight = model_.familiar(i) ? model_.partial_correlation(i, j) : 0;
      edges_[pairs_before(j) + i] = weight - std::clamp(weight, -noise, noise);
    }
  }
  edge_count_ = static_cast<double>((edges_.array() != 0).count());
  edge_squares_ = edges_.squaredNorm();
  rows_to_listing_ = kRowsBetweenListings;
}

// Each pair counts by the square of its drift, since a change of graph moves a few pairs far.
double EdgeScore::along_drift(const Vector& white, double deviation) {
  double alignment = 0;
  double cubes = 0;
  double fourths = 0;
  Vector weights(white.size());
  for (Index j = 1; j < white.size(); ++j) {
    auto drift = drift_.segment(pairs_before(j), j);
    weights.head(j) = drift.array() * drift.array().abs();
    alignment += white[j] * dot(j, weights.data(), white.data());
    cubes += dot(j, weights.data(), drift.data());
    fourths += dot(j, weights.data(), weights.data());
    drift = (1 - 1 / kDriftMemory) * drift + white[j] * white.head(j);
  }
  // A model that forgets has chased the noise in the drift, so the next products lean against it
  // by this much. Left in, that would hide a weak change.
  const double rate = model_.rate();
  const double recoil = 2 * (rate - model_.error_variance()) / (1 + rate * kDriftMemory);
  return fourths > 0 ? (alignment + recoil * cubes) / (deviation * std::sqrt(fourths)) : kMissing;
}

// Edges chosen for their size are overstated: by Stein's lemma, by one error variance each.
double EdgeScore::against_edges(const Vector& white, double deviation) const {
  double alignment = 0;
  for (Index j = 1; j < white.size(); ++j) {
    alignment += white[j] * dot(j, edges_.data() + pairs_before(j), white.data());
  }
  const double variance = model_.error_variance();
  return -(alignment / deviation + edge_count_ * variance) /
         std::sqrt(edge_squares_ + (edge_count_ + 1) * variance);
}

void EdgeScore::visit(Archive& archive) {
  archive.part("model", model_);
  archive.field("drift", drift_);
  archive.field("edges", edges_);
  archive.field("edge_count", edge_count_);
  archive.field("edge_squares", edge_squares_);
  archive.field("rows_to_listing", rows_to_listing_);
}

}  // namespace hiddengraph
