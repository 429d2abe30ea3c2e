#include "core/likelihood/markov/fit.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/algebra/dense.h"
#include "core/algebra/rotation.h"
#include "core/likelihood/markov/sweep.h"

namespace hiddengraph::markov {
namespace {

constexpr double kUsableError = 0.1;  // in a variance: beyond it, K would mislead the hidden nodes
// Whole steps overshoot beside a strong hidden node, so the pace starts at a half. It rises only in
// a flat valley, which shows as this many steps without a restart.
constexpr double kFirstPace = 0.5;
constexpr double kLongRun = 10;
constexpr double kLeastPace = 0.01;  // below it, what is left of earlier steps drowns the next
constexpr int kLongestWait = 4;      // in sweeps; longer ones use up the budget and gain nothing
// The pace may halve in a step, and recovers by this factor. A stumble takes as much from its
// top, as does a restart that has gained little on the last, so that neither can go on for ever.
constexpr double kRecovery = 1.2;
// Each cut draws the top this share of the way down, for the same reason.
constexpr double kSettling = 0.05;

// Steers the loadings from sweep to sweep. Where edges and hidden nodes can do each other's work,
// plain alternation trades it slowly, so there is Nesterov's momentum, with the restarts of
// O'Donoghue and Candes (2015). Where the hidden nodes are dear it overshoots, so each step is cut
// to the curvature that the last one met.
class Momentum {
 public:
  explicit Momentum(const Matrix& loadings) : iterate_(loadings) {}

  // The loadings for the next sweep, given those of the last and the `fit` that came of it.
  Matrix advance(const Matrix& swept, const Fit& fit);
  // The last loadings were out of the sweep's reach, and it fell back to these.
  void stumble(const Matrix& swept);
  double pace() const { return pace_; }  // the share of a plain step that is taken

 private:
  Matrix iterate_;
  Matrix last_point_;
  Matrix last_step_;
  double run_ = 0;  // steps since a restart
  double size_at_restart_ = kInfinity;
  double pace_ = kFirstPace;
  double top_pace_ = 1;
};

Matrix Momentum::advance(const Matrix& swept, const Fit& fit) {
  const auto inner = [](const Matrix& pull, const Matrix& b) { return pull.cwiseProduct(b).sum(); };
  const Matrix goal = fit.loadings();
  // Loadings are fixed only up to a rotation.
  const Matrix turn = nearest_rotation(cross_product(swept, fit.precision_times(goal)));
  Matrix point = product(swept, turn);
  Matrix step = goal - point;
  if (last_point_.size() > 0) {
    const Matrix moved = point - product(last_point_, turn);
    const Matrix pull = fit.precision_times(moved);
    const double curvature = inner(pull, product(last_step_, turn) - step) / inner(pull, moved);
    pace_ = std::min(top_pace_, run_ < kLongRun ? pace_ : pace_ * kRecovery);
    if (curvature * pace_ > 1) {
      pace_ = std::max(1 / curvature, pace_ / 2);
      top_pace_ += kSettling * (pace_ - top_pace_);
    }
  }
  top_pace_ = std::max(top_pace_, kLeastPace);
  pace_ = std::max(pace_, kLeastPace);
  const Matrix travel = point + pace_ * step - product(iterate_, turn);
  ++run_;
  if (const Matrix pull = fit.precision_times(step); inner(pull, travel) < 0) {
    const double size = inner(pull, step);
    if (size > std::exchange(size_at_restart_, size) / 2) top_pace_ /= kRecovery;
    run_ = 0;
  }
  iterate_ = point + pace_ * step;
  last_point_ = std::move(point);
  last_step_ = std::move(step);
  Matrix next = iterate_ + std::fmax((run_ - 1) / (run_ + 2), 0) * travel;

  // No series may lose more than half of what remains of its variance, which K inverts.
  const Vector taken = next.rowwise().squaredNorm() - last_point_.rowwise().squaredNorm();
  const double excess = 2 * taken.cwiseQuotient(fit.remainder.diagonal()).maxCoeff();
  if (excess <= 1) return next;
  run_ = 0;
  return iterate_ = last_point_ + (next - last_point_) / excess;
}

void Momentum::stumble(const Matrix& swept) {
  iterate_ = swept;
  run_ = -1;
  pace_ /= 2;
  top_pace_ /= kRecovery;
}

// Among strongly tied series, weights that have all but settled can still imply a wrong covariance.
// This is the relative error of the variance that is most sensitive to them.
double variance_error(const Fit& fit) {
  Index node = 0;
  fit.remainder.diagonal().cwiseProduct(fit.diagonal).maxCoeff(&node);
  const auto column = fit.remainder.col(node);
  return fit.precision_times(column).col(0).dot(column) / column[node] - 1;
}

// For a fit that was stopped early.
void make_definite(Fit& fit) {
  for (double share = 1e-6; !Cholesky(fit.precision()).ok(); share *= 2) {
    if (!fit.diagonal.allFinite()) throw std::domain_error("The Markov fit overflowed.");
    fit.diagonal *= 1 + share;
  }
}

}  // namespace

Matrix Fit::loadings() const {
  return directions.leftCols(hidden()) * strengths.cwiseSqrt().asDiagonal();
}

Matrix Fit::links() const {
  return precision_times(loadings()) * (1 + strengths.array()).rsqrt().matrix().asDiagonal();
}

Matrix Fit::precision() const {
  Matrix out = diagonal.asDiagonal();
  for (Index j = 0; j < nodes(); ++j) {
    for (const Entry& entry : edges[j]) out(entry.node, j) = entry.value;
  }
  return out;
}

Matrix Fit::precision_times(const MatrixView& x) const {
  const Matrix rows = x.transpose();
  Matrix out(x.cols(), x.rows());
  if (out.size() == 0) return out.transpose();
  for (Index j = 0; j < nodes(); ++j) multiply_column(rows, edges[j], &out(0, j));
  return out.transpose() + diagonal.asDiagonal() * x;
}

Fit first_fit(const Sample& sample, const Prices& prices) {
  Fit fit;
  fit.edges.resize(sample.nodes());
  fit.diagonal = sample.uniques.cwiseInverse();
  fit.directions.resize(sample.nodes(), 0);
  fit_hidden(sample, prices, 1, fit);
  assign(sample.correlation, fit.remainder);
  const Matrix loadings = fit.loadings();
  add_multiply_transposed(-1, loadings, loadings, fit.remainder);
  return fit;
}

// Alternates a sweep for K, given the loadings, with the best loadings, given K.
double minimise(const Sample& sample, const Prices& prices, const Stopping& stopping, Fit& fit) {
  Common common{fit.loadings(), fit.links()};
  Momentum momentum(common.loadings);
  const double unit = sample.n / static_cast<double>(sample.nodes());
  int waited = 0;  // sweeps since the loadings moved
  double first_step = 0;
  fit.gaps.clear();
  for (Index sweeps = 1;; ++sweeps) {
    const Swept swept = sweep(sample, prices, common, fit);
    const double error = variance_error(fit);
    const double step = swept.step + error * error;
    const double gap = fit.gaps.emplace_back(unit * std::max(step, waited > 0 ? first_step : 0) /
                                             std::pow(momentum.pace(), 2));
    if (swept.retreated) momentum.stumble(common.loadings);
    const bool definite =
        std::abs(error) < kUsableError && fit_hidden(sample, prices, std::fmin(gap, 1), fit);
    // The first sweep has not yet felt the hidden nodes' new price.
    if (definite && sweeps > 1 && gap <= stopping.gap) return gap;
    if (sweeps == stopping.sweeps) {
      make_definite(fit);
      return gap;
    }
    if (!definite) continue;
    // A cut pace may mean that the sweeps lag behind the steps, so they get time to catch up.
    if (waited++ == 0) first_step = step;
    if (momentum.pace() < kFirstPace && step > first_step / 2 && waited < kLongestWait) continue;
    waited = 0;
    common.move_to(momentum.advance(common.loadings, fit), fit.remainder);
    common.links = fit.links();
  }
}

}  // namespace hiddengraph::markov
