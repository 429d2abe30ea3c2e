// Algorithm 1 of the paper: OnST-H with hidden nodes, OnST without.
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include "core/algebra/dense.h"
#include "core/convex/commutator.h"
#include "core/convex/proximal.h"
#include "core/moments/tracker.h"

namespace hiddengraph {
namespace {

constexpr double kRowsBeforeAnchor = 30;
constexpr double kPrintedStepShare = 0.99;  // the paper's bound is strict
constexpr double kPowerMargin = 1.02;       // power iteration approaches sigma from below

// A step descends while it is under twice its due length, so while no eigenvalue passes
// sqrt(2) sigma. The squares of those other than `sigma` often leave no room for one.
bool steps_descend(const MatrixView& covariance, double sigma) {
  if (covariance.squaredNorm() - sigma * sigma < 2 * sigma * sigma) return true;
  Matrix room = -covariance;
  room.diagonal().array() += std::sqrt(2.0) * sigma;
  return Cholesky(std::move(room)).ok();
}

class CommutatorTracker : public Tracker {
 public:
  explicit CommutatorTracker(const Settings& settings)
      : settings_(settings),
        needs_anchor_(!(settings.known.array() > 0).any()),
        solver_(settings.nodes(), settings.hidden(), settings.momentum),
        direction_(Vector::Ones(settings.nodes()).normalized()),
        image_(settings.nodes()) {
    if (settings.laplacian) solver_.use_laplacian();
    solver_.constrain(settings.known);
    if (!settings.printed_steps && settings.iterations > 2) solver_.allow_increments();
  }

  void follow(RunningMoments& moments) override {
    if (!load_covariance(moments)) return;
    update_anchor(moments);
    const double mu = settings_.penalty(moments.evidence());
    solver_.run(settings_.printed_steps ? printed_step(mu) : balanced_step(mu),
                static_cast<Index>(settings_.iterations));
  }

  Result result(RunningMoments& moments, const LatestMoments& /*latest*/) override {
    load_covariance(moments);
    Result result = empty_result(Method::kCommutator);
    result.nodes.resize(settings_.nodes());
    std::iota(result.nodes.begin(), result.nodes.end(), 0);
    result.estimate = solver_.evaluate(settings_.penalty(moments.evidence()), settings_.rho);
    // The steps would take a while to wear down the edges of a series that has stopped.
    for (const Index i : result.nodes) {
      if (!moments.stopped(i)) continue;
      result.estimate.weights.row(i).setZero();
      result.estimate.weights.col(i).setZero();
      result.estimate.influence[i] = 0;
    }
    result.anchor = anchor_;
    return result;
  }

  void visit(Archive& archive) override {
    archive.part("solver", solver_);
    archive.field("direction", direction_);
    // Two numbers from the start, so that the state never grows.
    Indices pair = anchor_.empty() ? Indices{0, 0} : anchor_;
    archive.indices("anchor", pair, settings_.nodes());
    archive.require(pair.size() == 2);
    if (pair[0] != pair[1] && pair != anchor_) set_anchor(pair);
  }

 private:
  // False while it is zero.
  bool load_covariance(RunningMoments& moments) {
    return moments.covariance(!settings_.printed_steps, solver_.covariance());
  }

  void set_anchor(const Indices& anchor) {
    anchor_ = anchor;
    solver_.constrain(with_anchor(settings_.known, anchor));
  }

  // The anchor stays for as long as both its nodes vary.
  void update_anchor(const RunningMoments& moments) {
    if (!needs_anchor_ || moments.rows_with_prior() < kRowsBeforeAnchor) return;
    if (!anchor_.empty() && moments.active(anchor_[0]) && moments.active(anchor_[1])) return;
    const Indices anchor =
        choose_anchor(solver_.covariance(), settings_.known, settings_.laplacian);
    if (!anchor.empty()) set_anchor(anchor);
  }

  ProximalGradient::Step printed_step(double mu) {
    const double sigma = largest_eigenvalue(solver_.covariance());
    if (sigma < 1 - 1e-12 && settings_.hidden()) {
      throw Refusal(
          "unstable",
          "`steps = \"printed\"` is unstable here: the covariance's largest eigenvalue, "
          "sigma, is " +
              std::to_string(sigma) +
              ", and below 1 the step is too long "
              "for P. Use `steps = \"balanced\"` or `scale = TRUE`, or give a prior `cov`.");
    }
    const double size = kPrintedStepShare / (2 * mu * sigma * sigma);
    return {mu, settings_.rho, size, size};
  }

  // Each block's step is the inverse of its own Lipschitz constant.
  ProximalGradient::Step balanced_step(double mu) {
    const double sigma = kPowerMargin * track_largest_eigenvalue();
    return {mu, settings_.rho, 1 / (mu * sigma * sigma), 1 / (4 * mu)};
  }

  // Power iteration from the last row's direction. It stalls on a lesser eigenvalue when the new
  // row is at right angles to that, and the steps would then diverge.
  double track_largest_eigenvalue() {
    const MatrixSlot covariance = solver_.covariance();
    double sigma = 0;
    for (int pass = 0; pass < 50; ++pass) {
      image_.setZero();
      add_multiply_vector(1, covariance, direction_, image_);
      const double last = std::exchange(sigma, image_.norm());
      if (sigma == 0) break;
      direction_ = image_ * (1 / sigma);
      if (sigma - last < 1e-3 * sigma) break;
    }
    if (steps_descend(covariance, sigma)) return sigma;
    const Spectrum spectrum = symmetric_eigen(covariance);
    direction_ = spectrum.vectors.rightCols(1);
    return spectrum.values.maxCoeff();
  }

  const Settings& settings_;
  bool needs_anchor_;
  ProximalGradient solver_;
  Indices anchor_;
  Vector direction_;
  Vector image_;
};

}  // namespace

std::unique_ptr<Tracker> commutator_tracker(const Settings& settings) {
  return std::make_unique<CommutatorTracker>(settings);
}

}  // namespace hiddengraph
