#include "core/convex/solver.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/anderson.h"
#include "core/algebra/laplacian.h"
#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

constexpr double kRelaxation = 1.6;
constexpr double kFirstStiffness = 40;
constexpr double kEigenvalueFloor = 1e-3;  // keeps the whitening of a singular C finite
constexpr Index kStepsBetweenReports = 10;

Eigen::Map<Vector> flat(Matrix& a) { return {a.data(), a.size()}; }

Vector whitening_scale(const ConvexProblem& problem) {
  return (problem.spectrum.values.array() + kEigenvalueFloor).pow(problem.whitening);
}

}  // namespace

Spectrum unit_spectrum(const Matrix& covariance) {
  Spectrum spectrum = symmetric_eigen(covariance / covariance.diagonal().mean());
  spectrum.values = spectrum.values.cwiseMax(0);
  return spectrum;
}

ConvexSolver::ConvexSolver(ConvexProblem problem, const Matrix& start)
    : problem_(std::move(problem)),
      has_hidden_(std::isfinite(problem_.rho)),
      hidden_unit_(has_hidden_ ? std::sqrt(problem_.rho) : 1),
      mu_(problem_.mu) {
  const Index n = nodes();
  // The work is done on the flipped series, whose graph is non-negative.
  if (problem_.signs.size() == 0) problem_.signs.setOnes(n);
  problem_.spectrum.vectors.array().colwise() *= problem_.signs.array();
  transposed_vectors_ = problem_.spectrum.vectors.transpose();
  const Vector& values = problem_.spectrum.values;
  const Vector damping = whitening_scale(problem_).cwiseInverse();
  graph_gain_.resize(n, n);
  for (Index j = 0; j < n; ++j) {
    graph_gain_.col(j) = (values.array() - values[j]) * damping.array() * damping[j];
  }
  compliance_ = graph_gain_.cwiseAbs2();
  if (has_hidden_) {
    hidden_gain_ = damping / hidden_unit_;
    const Vector squares = 2 * hidden_gain_.cwiseAbs2();
    compliance_.colwise() += squares;
    compliance_.rowwise() += squares.transpose();
  }

  const auto is_free = problem_.known.array().isNaN();
  fixed_ = is_free.select(0, problem_.known);
  needed_ = level_ = floor_prices_ = Vector::Zero(n);
  for (Index j = 0; j < problem_.floors.size(); ++j) {
    if (is_free.col(j).any()) needed_[j] = std::max(problem_.floors[j] - fixed_.col(j).sum(), 0.0);
  }

  point_.setZero(n, has_hidden_ ? 2 * n : n);
  if (start.rows() == n && start.cols() == point_.cols()) {
    point_ = start;
    flip(point_);
    if (has_hidden_) point_.rightCols(n) = product(transposed_vectors_, point_.rightCols(n));
  }
  projected_ = step_ = pull_ = Matrix::Zero(n, point_.cols());
  residual_ = work_ = rotated_ = Matrix::Zero(n, n);
  set_stiffness(kFirstStiffness);
}

Matrix ConvexSolver::warm_start() const {
  const Index n = nodes();
  Matrix start = point_;
  if (has_hidden_) multiply(problem_.spectrum.vectors, point_.rightCols(n), start.rightCols(n));
  flip(start);
  return start;
}

// Takes square blocks from the series as given to the flipped ones, or back.
void ConvexSolver::flip(MatrixSlot blocks) const {
  for (Index first = 0; first < blocks.cols(); first += nodes()) {
    auto block = blocks.middleCols(first, nodes());
    scale_symmetric(problem_.signs, block, block);
  }
}

void ConvexSolver::set_stiffness(double stiffness) {
  // The point is the iterate plus its dual variable over the stiffness.
  if (stiffness_ > 0) point_ = projected_ + (point_ - projected_) * (stiffness_ / stiffness);
  stiffness_ = stiffness;
  // A Laplacian's diagonal is charged for e, and so for the edges too: they get that back.
  const double refund = problem_.laplacian ? 1 : 0;
  threshold_ = problem_.known.array().isNaN().select((problem_.cost.array() - refund) / stiffness,
                                                     kInfinity);
  response_ = (1 / mu_ + compliance_.array() / stiffness).inverse();
  project();
}

// What column j's free entries and its `diagonal` must each give up to make the column add up to
// zero, or with hidden nodes to zero at most. Newton's method climbs to it from below.
double ConvexSolver::degree_multiplier(Index j, double diagonal) const {
  const double rest = diagonal + fixed_.col(j).sum();
  double multiplier = rest;
  for (Index pass = 0, last_count = -1; pass <= nodes(); ++pass) {
    Index count = 0;
    const double free = kernels::active().excess(nodes(), &projected_(0, j), multiplier, &count);
    if (count == last_count) break;
    multiplier += (rest + free - multiplier) / static_cast<double>(count + 1);
    last_count = count;
  }
  return has_hidden_ ? std::max(multiplier, 0.0) : multiplier;
}

// Onto {s >= 0, sum(s) >= needed}, by Newton's method on the level, from its last value.
void ConvexSolver::project_column(Index j) {
  auto column = projected_.col(j);
  column = point_.col(j) - threshold_.col(j);
  const double diagonal = point_(j, j) + 1 / stiffness_;
  const double multiplier = problem_.laplacian ? degree_multiplier(j, diagonal) : 0;
  if (problem_.laplacian) column.array() -= multiplier;
  double level = needed_[j] > 0 ? level_[j] : 0;
  const auto excess = kernels::active().excess;
  for (Index pass = 0, last_count = -1; needed_[j] > 0 && pass <= nodes() + 1; ++pass) {
    Index count = 0;
    const double surplus = excess(nodes(), column.data(), level, &count) - needed_[j];
    if (count == last_count || (level == 0 && surplus >= 0)) break;
    level =
        count > 0 ? level + surplus / static_cast<double>(count) : column.maxCoeff() - needed_[j];
    last_count = count > 0 && level < 0 ? count : -1;
    level = std::min(level, 0.0);
  }
  level_[j] = level;
  floor_prices_[j] = -level;
  column = (column.array() - level).max(0) + fixed_.col(j).array();
  if (!problem_.laplacian) return;
  const double degree = column.sum();
  column[j] = has_hidden_ ? std::min(diagonal, -degree) : -degree;
  // A floor that binds raises the degree, and so the multiplier.
  floor_prices_[j] = level < 0 ? diagonal - column[j] - multiplier - level : 0;
}

void ConvexSolver::project() {
  const Index n = nodes();
  for (Index j = 0; j < n; ++j) project_column(j);
  const double threshold = problem_.rho / hidden_unit_ / stiffness_;
  for (Index j = n; j < point_.cols(); ++j) {
    const double norm = point_.col(j).norm();
    projected_.col(j) = point_.col(j) * (norm > threshold ? 1 - threshold / norm : 0);
  }
}

// R for the symmetric part of `graph`.
void ConvexSolver::fill_residual(const MatrixView& graph, const MatrixView& hidden) {
  const Matrix& vectors = problem_.spectrum.vectors;
  multiply(transposed_vectors_, graph, work_);
  multiply(work_, vectors, rotated_);
  rotated_.array() *= graph_gain_.array() / 2;
  if (has_hidden_) {
    multiply(hidden, vectors, work_);
    rotated_ += work_ * hidden_gain_.asDiagonal();
  }
  residual_ = rotated_ - rotated_.transpose();
}

// The constraint acts as the penalty with the one mu that leaves |R| = epsilon. Newton's method on
// 1 / |R|, which is concave in mu, finds it.
void ConvexSolver::shrink_residual() {
  if (!std::isnan(problem_.epsilon)) {
    constexpr double kLargestMu = 1e14;
    if (residual_.norm() <= problem_.epsilon) mu_ = 0;
    for (int pass = 0; pass < 50; ++pass) {
      response_ = (1 + compliance_.array() * (mu_ / stiffness_)).inverse();
      work_ = residual_.cwiseProduct(response_).cwiseAbs2();
      const double squared_norm = work_.sum();
      const double surplus = std::sqrt(squared_norm) / problem_.epsilon - 1;
      if (std::abs(surplus) < 1e-11 || (mu_ == 0 && surplus < 0)) break;
      const double slope = (work_.array() * response_.array() * compliance_.array()).sum();
      const double next = mu_ + surplus * squared_norm * stiffness_ / slope;
      if (mu_ == kLargestMu && next >= kLargestMu) break;
      mu_ = std::clamp(next, 0.0, kLargestMu);
      Runtime::spend(20.0 * static_cast<double>(work_.size()));
    }
    response_ *= mu_;
  }
  residual_.array() *= response_.array();
}

void ConvexSolver::compute_step() {
  const Index n = nodes();
  const Matrix& vectors = problem_.spectrum.vectors;
  step_ = 2 * projected_ - point_;
  fill_residual(step_.leftCols(n), step_.rightCols(n));
  shrink_residual();
  rotated_ = graph_gain_.cwiseProduct(residual_);
  multiply(vectors, rotated_, work_);
  if (n > 64) {
    multiply_to_symmetric(work_, vectors, pull_.leftCols(n));
  } else {
    multiply_transposed(work_, vectors, pull_.leftCols(n));
  }
  if (has_hidden_) {
    rotated_ = residual_ * (2 * hidden_gain_).asDiagonal();
    multiply(rotated_, transposed_vectors_, pull_.rightCols(n));
  }
  work_ = (step_.leftCols(n) + step_.leftCols(n).transpose()) / 2;
  step_.leftCols(n) = work_;
  step_ = kRelaxation * (step_ - pull_ * (1 / stiffness_) - projected_);
}

Matrix ConvexSolver::feasible_graph() const {
  const auto graph = projected_.leftCols(nodes());
  Matrix free = (graph + graph.transpose()) / 2 - fixed_;
  free.diagonal().setZero();
  // Making it symmetric may leave a row short of its floor, by a factor of 2 at most.
  const Vector sums = free.colwise().sum();
  const Vector stretch = (sums.array() < needed_.array()).select(needed_.cwiseQuotient(sums), 1);
  Matrix feasible = fixed_;
  for (Index j = 0; j < nodes(); ++j) {
    feasible.col(j) += free.col(j).cwiseProduct(stretch.cwiseMax(stretch[j]));
  }
  return feasible;
}

// The dual objective at the last step's multipliers, scaled down until they are feasible.
double ConvexSolver::lower_bound() const {
  const Index n = nodes();
  Matrix pull = pull_.leftCols(n);
  if (problem_.laplacian) pull = -laplacian_adjoint(pull);
  Vector price = stiffness_ * floor_prices_;  // of each node's degree floor
  const auto overdraft = [&](Index i, Index j) {
    return (price[i] + price[j]) / 2 - pull(i, j) - problem_.cost(i, j);
  };
  // Lowering one node's price costs less than scaling everything.
  Vector cut = Vector::Zero(n);
  for (Index j = 0; j < problem_.floors.size(); ++j) {
    for (Index i = 0; i < n; ++i) {
      if (!std::isnan(problem_.known(i, j))) continue;
      cut[j] = std::max(cut[j], overdraft(i, j) * (price[i] > 0 ? 1 : 2));
    }
  }
  price = (price - cut).cwiseMax(0);
  double load = 1;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (!std::isnan(problem_.known(i, j))) continue;
      load = std::max(load, 1 + overdraft(i, j) / problem_.cost(i, j));
    }
  }
  if (has_hidden_) {
    const double longest = pull_.rightCols(n).colwise().norm().maxCoeff();
    load = std::max(load, longest * hidden_unit_ / problem_.rho);
    if (problem_.laplacian) load = std::max(load, pull_.diagonal().maxCoeff());
  }
  const double size = residual_.norm() / load;
  const double conjugate =
      std::isnan(problem_.epsilon) ? size * size / (2 * problem_.mu) : size * problem_.epsilon;
  const double gain = (fixed_.cwiseProduct(pull).sum() + price.dot(needed_)) / load - conjugate;
  // Multipliers of zero are feasible too.
  return fixed_.cwiseProduct(problem_.cost).sum() + std::max(gain, 0.0);
}

Estimate ConvexSolver::report() {
  const Index n = nodes();
  const double bound = lower_bound();
  Estimate estimate;
  estimate.weights = feasible_graph();
  estimate.objective = estimate.weights.cwiseProduct(problem_.cost).sum();
  estimate.influence.setZero(n);
  if (has_hidden_) {
    const auto hidden = projected_.rightCols(n);
    estimate.objective += problem_.rho * hidden.colwise().norm().sum() / hidden_unit_;
    estimate.influence =
        (whitening_scale(problem_).asDiagonal() * hidden).colwise().norm() / hidden_unit_;
  }
  Matrix shift = estimate.weights;
  if (problem_.laplacian) {
    const Vector degrees = shift.colwise().sum();
    Vector links = Vector::Zero(n);
    if (has_hidden_) links = (-projected_.diagonal() - degrees).cwiseMax(0);
    shift.diagonal() = -degrees - links;
    estimate.objective += links.sum();
  }
  fill_residual(shift, projected_.rightCols(n));
  flip(estimate.weights);
  double violation = 0;
  if (std::isnan(problem_.epsilon)) {
    estimate.objective += problem_.mu / 2 * residual_.squaredNorm();
  } else {
    violation = residual_.norm() / problem_.epsilon - 1;
  }
  const double gap = estimate.objective > 0 ? std::abs(1 - bound / estimate.objective) : 0;
  estimate.gap = std::max(gap, violation);
  return estimate;
}

Estimate ConvexSolver::iterate(Index iterations) {
  for (Index k = 0; k < iterations; ++k) {
    compute_step();
    point_ += step_;
    project();
  }
  return report();
}

// Moves the stiffness halfway, in logarithms, to the ratio of how far the dual variable and the
// iterate have come since the last call (the rule of PDLP; Applegate et al., 2021).
bool ConvexSolver::retune() {
  const bool first = tuned_pull_.size() == 0;
  const double ratio =
      first ? stiffness_ : (pull_ - tuned_pull_).norm() / (projected_ - tuned_iterate_).norm();
  tuned_pull_ = pull_;
  tuned_iterate_ = projected_;
  const double change = std::sqrt(ratio / stiffness_);
  if (!std::isnormal(change) || (change < 1.5 && change > 1 / 1.5)) return false;
  set_stiffness(std::clamp(stiffness_ * std::clamp(change, 0.1, 10.0), 1e-4, 1e12));
  return true;
}

Estimate ConvexSolver::solve(double tolerance, Index max_iterations) {
  // The history would be most of a large problem's memory.
  const Index memory = nodes() <= 1000 ? 8 : 0;
  Anderson anderson(memory > 0 ? point_.size() : 0, memory);
  std::vector<double> trace;
  for (Index k = 1, next_tuning = 0;; ++k) {
    compute_step();
    if (memory > 0) {
      anderson.advance(flat(point_), flat(step_));
    } else {
      point_ += step_;
    }
    project();
    if (k % kStepsBetweenReports != 0 && k < max_iterations) continue;
    Estimate estimate = report();
    trace.insert(trace.end(), {static_cast<double>(k), estimate.gap});
    estimate.converged = estimate.gap <= tolerance;
    if (estimate.converged || k >= max_iterations) {
      estimate.trace = Eigen::Map<Matrix>(trace.data(), 2, static_cast<Index>(trace.size() / 2));
      return estimate;
    }
    if (k >= next_tuning) {
      next_tuning += next_tuning / 3 + kStepsBetweenReports;
      if (retune()) anderson.forget();
    }
  }
}

}  // namespace hiddengraph
