#include "core/moments/running_moments.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"
#include "core/moments/short_series.h"

namespace hiddengraph {
namespace {

constexpr double kRefreshShare = 0.05;
constexpr double kFewestRowsBetweenRefreshes = 4;
constexpr double kRowsToJoin = 10;
constexpr double kHalfLivesToLeave = 7;  // what remains of a series then weighs under 1%
// A window keeps the covariance of each row's imputed cells, so it gives up on a long gap.
constexpr double kLongestImputedGap = 20;
// Short, since the level of the distances moves with each refresh while rows are few.
constexpr double kDistanceMemory = 50;

}  // namespace

RunningMoments::RunningMoments(const Settings& settings)
    : settings_(settings),
      clusters_(settings.nodes()),
      attendance_(settings.nodes()),
      clipper_(settings.nodes(), settings.clip, std::min(settings.window, settings.half_life),
               settings.keeps_excursions()),
      score_bounds_(Bounds::of_scores(settings.nodes(), settings.clip)),
      sums_(settings, RunningSums::Keep::kCovariance),
      reference_(settings.nodes()),
      last_value_(Vector::Constant(settings.nodes(), kMissing)),
      quiet_rows_(Vector::Zero(settings.nodes())),
      first_rows_(Matrix::Constant(settings.nodes(), RunningClipper::kWarmUp, kMissing)),
      standing_(settings.nodes(), Standing::kOut),
      row_(settings.nodes()),
      factor_(settings.nodes()) {
  if (settings.volatility) volatility_.emplace(settings);
  if (settings.tames_rows() && !volatility_)
    untamed_.emplace(settings, RunningSums::Keep::kVariances);
  update_standings();
}

void RunningMoments::note_changes(const VectorView& raw) {
  const bool clipping = needs_clipper();
  for (Index i = 0; i < raw.size(); ++i) {
    if (std::isnan(raw[i]) || raw[i] == last_value_[i]) {
      ++quiet_rows_[i];
      continue;
    }
    quiet_rows_[i] = 0;
    if (clipping) clipper_.learn(i, last_value_[i], raw[i]);
    last_value_[i] = raw[i];
  }
}

// An outlier among the first rows shows only once there are others to compare it with.
void RunningMoments::replay_first_rows(const VectorView& raw) {
  first_rows_.col(rows_ - 1) = raw;
  sums_.clear();
  if (untamed_) untamed_->clear();
  for (Index t = 0; t < rows_; ++t) {
    row_ = first_rows_.col(t);
    clipper_.clip(row_);
    sums_.add(row_, Imputation());
    if (untamed_) untamed_->add(row_, Imputation());
  }
}

Imputation RunningMoments::complete_row() {
  if (!row_.hasNaN()) return {};
  const Imputation& all = reference_.impute(row_);
  if (std::isinf(settings_.window)) return all;
  Imputation recent;
  Indices positions;
  for (Index k = 0; k < static_cast<Index>(all.columns.size()); ++k) {
    if (quiet_rows_[all.columns[k]] > kLongestImputedGap) {
      row_[all.columns[k]] = kMissing;
    } else {
      positions.push_back(k);
      recent.columns.push_back(all.columns[k]);
    }
  }
  recent.covariance = submatrix(all.covariance, positions, positions);
  return recent;
}

bool RunningMoments::clip_row() {
  return volatility_ ? score_bounds_.clip(row_) : clipper_.clip(row_);
}

void RunningMoments::learn_distance(double per_cell, double memory) {
  usual_distance_ *= 1 + (std::clamp(per_cell / usual_distance_, 1.0 / 3, 3.0) - 1) / memory;
}

// Returns the distance that the row is left with.
double RunningMoments::weigh_row(double distance, double cells) {
  if (cells == 0) return distance;
  const double weight = student_weight(distance / cells / usual_distance_, cells);
  learn_distance(distance / cells, kDistanceMemory);
  row_ *= std::sqrt(weight);
  return weight * distance;
}

// As in a table, a row is scaled about the center and only then clipped. The cells that clipping
// bent misjudge its distance, so that is taken again. Returns the distance that it is left with.
double RunningMoments::tame_row(double distance, double cells, bool clipped) {
  if (cells == 0) return distance;
  factor_ = last_row_.array().isNaN().select(row_, last_row_) - sums_.mean();
  const auto scale = [&] {
    const double weight = student_weight(distance / cells / usual_distance_, cells);
    row_ = sums_.mean() + std::sqrt(weight) * factor_;
    clip_row();
    return weight;
  };
  double weight = scale();
  if (clipped) {
    distance = reference_.distance(row_) / weight;
    weight = scale();
  }
  // A storm must last for much of the memory to pass for usual.
  learn_distance(distance / cells, std::max(kDistanceMemory, sums_.weight() / 2));
  return weight * distance;
}

void RunningMoments::test_for_clusters() {
  for (Index i = 0; i < row_.size(); ++i) {
    const double variance = sums_.variance(i);
    factor_[i] = variance > 0 ? (row_[i] - sums_.mean()[i]) / std::sqrt(variance) : kMissing;
  }
  clusters_.add(factor_);
}

void RunningMoments::add(const VectorView& raw) {
  ++rows_;
  note_changes(raw);
  row_ = raw;
  if (volatility_) {
    volatility_->stop_pooling();
    volatility_->standardise(row_);
  }
  last_row_ = row_;
  attendance_.add(row_);
  if (rows_ <= RunningClipper::kWarmUp && needs_clipper()) {
    replay_first_rows(raw);
    ++movement_;
  } else if (!volatility_ || !sums_.empty() || !row_.array().isNaN().all()) {
    add_later_row();
  }
  // Among the first rows, refreshes are frequent anyway.
  if (update_standings() && reference_.nodes() > 0) movement_ = kInfinity;
}

void RunningMoments::add_later_row() {
  const bool clipped = clip_row();
  if (!volatility_ && rows_ > RunningClipper::kWarmUp) test_for_clusters();
  if (untamed_) untamed_->add(row_, Imputation());
  const double cells = reference_.cells(row_);
  const Imputation imputation = complete_row();
  // The commutator follows every row anyway, so it needs a distance only for the row's weight.
  const bool commutator = settings_.method == Method::kCommutator;
  double distance = commutator && !volatility_ ? 0 : reference_.distance(row_);
  if (settings_.weighs_scores()) distance = weigh_row(distance, cells);
  if (settings_.tames_rows()) distance = tame_row(distance, cells, clipped);
  const bool collapsed = sums_.add(row_, imputation);
  // A row moves the whitened covariance by its novelty, and independent moves add in squares.
  const double novelty = distance / std::max(reference_.nodes(), 1.0);
  movement_ += std::max(1.0, novelty * novelty / 2);
  if (collapsed) movement_ = kInfinity;
}

bool RunningMoments::due() const {
  return movement_ >= std::max(kRefreshShare * sums_.weight(), kFewestRowsBetweenRefreshes);
}

Moments RunningMoments::refresh() {
  Moments moments = moments_of_sums();
  // A reference from a handful of rows would fill gaps with noise.
  const double unscored_rows = volatility_ ? Volatility::kWarmUp : 0;
  if (rows_with_prior() - unscored_rows >= kRowsToJoin) reference_.fit(moments);
  movement_ = 0;
  return for_estimators(std::move(moments));
}

// Returns whether any has changed.
bool RunningMoments::update_standings() {
  const double memory = std::min(settings_.window, kHalfLivesToLeave * settings_.half_life);
  const double enough = std::min(kRowsToJoin, sums_.weight() / 2);
  bool changed = false;
  for (Index i = 0; i < settings_.nodes(); ++i) {
    const bool varies = quiet_rows_[i] < memory && sums_.column_weight(i) >= enough &&
                        sums_.variance(i) > std::numeric_limits<double>::min();
    Standing standing = Standing::kOut;
    if (varies && !settings_.is_copy(i))
      standing = stopped(i) ? Standing::kStopped : Standing::kActive;
    changed |= std::exchange(standing_[i], standing) != standing;
  }
  return changed;
}

double RunningMoments::evidence() const {
  double imputed = 0;
  double weight = 0;
  for (Index i = 0; i < settings_.nodes(); ++i) {
    if (!active(i)) continue;
    imputed += sums_.imputed_weight(i);
    weight += sums_.column_weight(i);
  }
  return evidence_of(effective_rows(), imputed > 0 ? imputed / weight : 0);
}

Moments RunningMoments::current() const { return for_estimators(moments_of_sums()); }

// Without the stopped series, and in the data's units.
Moments RunningMoments::for_estimators(Moments moments) const {
  Indices positions;
  Indices nodes;
  for (Index k = 0; k < moments.covariance.rows(); ++k) {
    if (!active(moments.active[k])) continue;
    positions.push_back(k);
    nodes.push_back(moments.active[k]);
  }
  if (nodes != moments.active)
    moments.covariance = submatrix(moments.covariance, positions, positions);
  moments.presence.resize(moments.covariance.rows());
  for (Index k = 0; k < moments.presence.size(); ++k)
    moments.presence[k] = sums_.presence(nodes[k]);
  moments.active = std::move(nodes);
  if (volatility_) volatility_->restore_units(settings_.scale, moments);
  if (untamed_) {
    Vector variances(settings_.nodes());
    for (Index i = 0; i < variances.size(); ++i) variances[i] = untamed_->variance(i);
    restore_level(variances, settings_.scale, moments);
    moments.center = untamed_->mean();
  }
  return moments;
}

Moments RunningMoments::moments_of_sums() const {
  const Index nodes = settings_.nodes();
  Indices varying;
  Vector factors = Vector::Zero(nodes);
  for (Index i = 0; i < nodes; ++i) {
    if (standing_[i] == Standing::kOut) continue;
    varying.push_back(i);
    factors[i] = 1;
  }
  Matrix covariance(nodes, nodes);
  sums_.covariance(factors, covariance);
  Moments moments =
      standardise(std::move(covariance), sums_.mean(), std::move(varying), settings_.scale);
  if (!sums_.balanced()) make_semidefinite(moments.covariance);
  moments.n = sums_.effective_rows();
  moments.evidence = evidence();
  return moments;
}

bool RunningMoments::covariance(bool unit_mean, MatrixSlot out) {
  double trace = 0;
  double nodes = 0;
  for (Index i = 0; i < factor_.size(); ++i) {
    const double variance = sums_.variance(i);
    factor_[i] = 0;
    if (!active(i)) continue;
    factor_[i] = settings_.scale || volatility_ ? 1 / std::sqrt(variance) : 1;
    if (volatility_ && !settings_.scale) factor_[i] *= volatility_->usual_deviation(i);
    ++nodes;
    trace += factor_[i] * factor_[i] * variance;
  }
  if (unit_mean && trace > 0) factor_ *= std::sqrt(nodes / trace);
  sums_.covariance(factor_, out);
  return trace > 0;
}

void RunningMoments::visit(Archive& archive) {
  archive.whole("rows", rows_);
  archive.require(rows_ >= 0);
  archive.field("movement", movement_);
  archive.field("last_value", last_value_);
  archive.field("quiet_rows", quiet_rows_);
  archive.part("sums", sums_);
  archive.part("reference", reference_);
  archive.part("attendance", attendance_);
  update_standings();
  if (volatility_ || untamed_) archive.field("usual_distance", usual_distance_);
  if (untamed_) archive.part("untamed", *untamed_);
  if (volatility_) {
    archive.part("volatility", *volatility_);
  } else {
    archive.part("clusters", clusters_);
  }
  if (!needs_clipper()) return;
  archive.field("first_rows", first_rows_);
  archive.part("clipper", clipper_);
}

}  // namespace hiddengraph
