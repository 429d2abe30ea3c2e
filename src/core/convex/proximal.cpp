#include "core/convex/proximal.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/algebra/laplacian.h"
#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

constexpr double kMomentum = 0.9;
constexpr double kOrdinaryWeight = 1e9;  // the squares of its multiples fit single precision
constexpr Index kLongestIncrement = 25;  // steps, after which the origin is renewed

kernels::StepSizes sizes_of(const ProximalGradient::Step& step) {
  return {step.graph_size * step.mu, step.graph_size, step.hidden_size * 2 * step.mu,
          step.hidden_size * step.rho};
}

}  // namespace

ProximalGradient::ProximalGradient(Index nodes, bool hidden, bool momentum)
    : nodes_(nodes),
      side_(kernels::padded(nodes)),
      has_hidden_(hidden),
      momentum_(momentum),
      store_(nodes, momentum ? kSlots : kLastGraph) {}

void ProximalGradient::allow_increments() {
  if (!momentum_ && !laplacian_ && IncrementalSteps::available()) increments_.emplace(nodes_);
}

void ProximalGradient::constrain(const Matrix& known) {
  inner(kLower) = known.array().isNaN().select(0, known);
  inner(kUpper) = known.array().isNaN().select(kInfinity, known);
  const Vector diagonal = graph().diagonal();
  graph() = graph().cwiseMax(inner(kLower)).cwiseMin(inner(kUpper));
  if (laplacian_) laplacian_->set_diagonal(diagonal, graph());
  const double largest = inner(kLower).maxCoeff();
  ordinary_weights_ = largest < kOrdinaryWeight && largest * kOrdinaryWeight > 1;
}

void ProximalGradient::update_product() {
  if (graph_is_dense_) {
    multiply(padded(kCovariance), graph(), padded(kProduct));
    return;
  }
  const Index entries =
      kernels::active().multiply_sparse(nodes_, at(kCovariance), at(kGraph), at(kProduct));
  graph_is_dense_ = kernels::is_dense(entries, nodes_);
  Runtime::spend(4.0 * static_cast<double>((entries + nodes_) * nodes_));
}

void ProximalGradient::update_residual() {
  const double* hidden = has_hidden_ && !hidden_is_zero_ ? at(kHidden) : nullptr;
  kernels::active().skew(nodes_, at(kProduct), hidden, at(kResidual));
}

void ProximalGradient::update_gradient() {
  const Index rows = kernels::rows_to_compute(nodes_);
  multiply(padded(kCovariance).topRows(rows), inner(kResidual), padded(kGradient).topRows(rows));
}

// Expects C S and R to be current, and leaves them so.
void ProximalGradient::descend(const Step& step) {
  const kernels::Table& kernel = kernels::active();
  const kernels::StepSizes sizes = sizes_of(step);
  update_gradient();
  if (laplacian_) {
    graph() -= sizes.graph_step * (inner(kGradient) + inner(kGradient).transpose());
    laplacian_->apply(sizes.graph_threshold, inner(kLower), inner(kUpper), graph());
  } else {
    kernel.descend_symmetric(nodes_, sizes.graph_step, sizes.graph_threshold, at(kGradient),
                             at(kLower), at(kUpper), at(kGraph));
  }
  update_product();
  update_residual();
  if (!has_hidden_) return;
  const bool was_zero = hidden_is_zero_;
  hidden_is_zero_ = !kernel.descend_columns(nodes_, sizes.hidden_step, sizes.hidden_threshold,
                                            at(kResidual), at(kHidden));
  if (!was_zero || !hidden_is_zero_) update_residual();
}

// Expects C S to be current.
void ProximalGradient::descend_by_increments(const Step& step, Index iterations) {
  const kernels::Origin origin{at(kCovariance),
                               at(kResidual),
                               at(kGradient),
                               at(kLower),
                               at(kUpper),
                               at(kGraph),
                               has_hidden_ ? at(kHidden) : nullptr};
  for (Index done = 0; done < iterations; done += kLongestIncrement) {
    if (done > 0) update_product();
    update_residual();
    update_gradient();
    increments_->run(origin, sizes_of(step), std::min(kLongestIncrement, iterations - done));
  }
}

// Restarts when a step undoes the momentum (O'Donoghue and Candes's gradient scheme).
void ProximalGradient::descend_with_momentum(const Step& step) {
  const auto carry = [this](Slot now, Slot last, Slot lead) {
    padded(lead) = kMomentum * (padded(now) - padded(last));
    padded(last) = padded(now);
    padded(now) += padded(lead);
  };
  carry(kGraph, kLastGraph, kGraphLead);
  carry(kHidden, kLastHidden, kHiddenLead);
  carry(kProduct, kLastProduct, kGradient);  // C S is linear in S, so this needs no product
  hidden_is_zero_ = false;
  update_residual();
  descend(step);
  const auto agreement = [this](Slot now, Slot last, Slot lead) {
    const auto moved = padded(now) - padded(last);
    return moved.cwiseProduct(moved - padded(lead)).sum();
  };
  if (agreement(kGraph, kLastGraph, kGraphLead) / step.graph_size +
          agreement(kHidden, kLastHidden, kHiddenLead) / step.hidden_size <
      0) {
    padded(kLastGraph) = padded(kGraph);
    padded(kLastHidden) = padded(kHidden);
    padded(kLastProduct) = padded(kProduct);
  }
}

void ProximalGradient::run(const Step& step, Index iterations) {
  // Each row starts afresh, so that nothing outside the saved state shapes the rounding.
  hidden_is_zero_ = graph_is_dense_ = false;
  if (laplacian_) laplacian_->forget();
  update_product();
  if (momentum_) {
    multiply(padded(kCovariance), inner(kLastGraph), padded(kLastProduct));
    for (Index k = 0; k < iterations; ++k) descend_with_momentum(step);
  } else if (increments_ && ordinary_weights_) {
    descend_by_increments(step, iterations);
  } else {
    update_residual();
    for (Index k = 0; k < iterations; ++k) descend(step);
  }
}

Matrix ProximalGradient::gradients() {
  hidden_is_zero_ = graph_is_dense_ = false;
  update_product();
  update_residual();
  update_gradient();
  Matrix both(nodes_, 2 * nodes_);
  both << inner(kGradient) + inner(kGradient).transpose(), 2 * inner(kResidual);
  return both;
}

// The multiplier is mu R, scaled down until it is feasible for the dual.
Estimate ProximalGradient::evaluate(double mu, double rho) {
  Matrix pull = mu * gradients();
  const double misfit = mu / 2 * inner(kResidual).squaredNorm();
  Estimate estimate;
  estimate.weights = graph();
  estimate.influence = hidden().colwise().norm();
  const double size = laplacian_ ? -estimate.weights.trace() : estimate.weights.sum();
  estimate.objective = size + rho * estimate.influence.sum() + misfit;
  estimate.weights.diagonal().setZero();

  double load = 1;
  if (laplacian_) {
    if (has_hidden_) load = std::max(load, pull.diagonal().maxCoeff());
    pull.leftCols(nodes_) = -laplacian_adjoint(pull.leftCols(nodes_));
  }
  const Matrix free_pull = inner(kUpper).array().isInf().select(pull.leftCols(nodes_), 0);
  load = std::max(load, -free_pull.minCoeff());
  if (has_hidden_) load = std::max(load, pull.rightCols(nodes_).colwise().norm().maxCoeff() / rho);
  const double gain =
      (inner(kLower).cwiseProduct(pull.leftCols(nodes_)).sum() - misfit / load) / load;
  const double bound = inner(kLower).sum() + std::max(gain, 0.0);
  estimate.gap = estimate.objective > 0 ? std::abs(1 - bound / estimate.objective) : 0;
  return estimate;
}

void ProximalGradient::visit(Archive& archive) {
  archive.field("graph", graph());
  if (has_hidden_) archive.field("hidden", hidden());
  if (!momentum_) return;
  archive.field("last_graph", inner(kLastGraph));
  if (has_hidden_) archive.field("last_hidden", inner(kLastHidden));
}

}  // namespace hiddengraph
