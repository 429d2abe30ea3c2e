#include "core/likelihood/identities.h"

#include "core/algebra/dense.h"

namespace hiddengraph {
namespace {

constexpr double kLeastLikeness = 0.5;  // cosine
constexpr double kNeverSeen = 1e15;

}  // namespace

HiddenIdentities::HiddenIdentities(Index nodes, Index most_hidden)
    : profiles_(Matrix::Zero(nodes, 2 * most_hidden)),
      labels_(Vector::Zero(2 * most_hidden)),
      absences_(Vector::Constant(2 * most_hidden, kNeverSeen)) {}

Indices HiddenIdentities::recognise(const Indices& active, bool may_turn, Model& model) {
  const Index hidden = model.hidden();
  absences_.array() += 1;
  Matrix profiles = Matrix::Zero(profiles_.rows(), hidden);
  for (Index i = 0; i < model.observed; ++i) {
    if (!model.drives(i)) profiles.row(active[i]) = model.weights.row(i).tail(hidden);
  }
  for (Index k = 0; k < hidden; ++k) profiles.col(k).normalize();
  Matrix likeness = cross_product(profiles, profiles_);
  if (may_turn) likeness = likeness.cwiseAbs();
  // A node that was there a moment ago comes before a lapsed one that looks the same.
  for (Index slot = 0; slot < likeness.cols(); ++slot) {
    if (absences_[slot] > 1) likeness.col(slot) *= 0.8;
  }

  Indices labels(hidden, 0);
  const auto assign = [&](Index k, Index slot) {
    labels[k] = static_cast<Index>(labels_[slot]);
    profiles_.col(slot) = profiles.col(k);
    absences_[slot] = 0;
    likeness.row(k).setZero();
    likeness.col(slot).setZero();
  };
  Index k = 0;
  Index slot = 0;
  while (hidden > 0 && likeness.maxCoeff(&k, &slot) >= kLeastLikeness) {
    if (profiles.col(k).dot(profiles_.col(slot)) < 0) {
      profiles.col(k) *= -1;
      model.weights.row(model.observed + k) *= -1;
      model.weights.col(model.observed + k) *= -1;
    }
    assign(k, slot);
  }
  for (k = 0; k < hidden; ++k) {
    if (labels[k] > 0) continue;
    absences_.maxCoeff(&slot);
    labels_[slot] = labels_.maxCoeff() + 1;
    assign(k, slot);
  }
  return labels;
}

void HiddenIdentities::visit(Archive& archive) {
  archive.field("profiles", profiles_);
  archive.field("labels", labels_);
  archive.field("absences", absences_);
}

}  // namespace hiddengraph
