#ifndef HIDDENGRAPH_CORE_CONVEX_PROXIMAL_H_
#define HIDDENGRAPH_CORE_CONVEX_PROXIMAL_H_

#include <optional>

#include "core/archive.h"
#include "core/convex/increments.h"
#include "core/convex/laplacian_projection.h"
#include "core/convex/padded_store.h"
#include "core/estimate.h"
#include "core/types.h"

namespace hiddengraph {

// Steps 4 to 9 of the paper's Algorithm 1. With M = C S + P, the residual is R = M - M', and with
// G = C R the gradients are mu (G + G') for S and 2 mu R for P: two products a step.
class ProximalGradient {
 public:
  struct Step {
    double mu, rho;
    double graph_size, hidden_size;  // the step sizes for S and P
  };

  ProximalGradient(Index nodes, bool hidden, bool momentum);

  // Makes S minus the observed block of a Laplacian, whose trace takes the place of |S|_1. Call
  // this first.
  void use_laplacian() { laplacian_.emplace(nodes_, has_hidden_); }
  // Fixes S's known entries, and moves S onto them.
  void constrain(const Matrix& known);
  // Write C here before run(), evaluate() or gradients().
  MatrixSlot covariance() { return inner(kCovariance); }
  MatrixSlot graph() { return inner(kGraph); }
  MatrixSlot hidden() { return inner(kHidden); }

  // Allocates nothing.
  void run(const Step& step, Index iterations);
  // Lets run() use IncrementalSteps where they apply. C's entries must be of ordinary size.
  void allow_increments();
  // The iterate, with its objective and relative duality gap.
  Estimate evaluate(double mu, double rho);
  // Of |R|^2 / 2, for S then P, side by side.
  Matrix gradients();
  void visit(Archive& archive);

 private:
  // Padded matrices, in the store. Each kLast... is the iterate before.
  enum Slot {
    kCovariance,
    kGraph,
    kHidden,
    kProduct,  // C S
    kResidual,
    kGradient,
    kLower,
    kUpper,
    kLastGraph,
    kLastHidden,
    kLastProduct,
    kGraphLead,  // how far momentum carried the iterate
    kHiddenLead,
    kSlots
  };

  double* at(Slot slot) { return store_[slot]; }
  Eigen::Map<Matrix> padded(Slot slot) { return {at(slot), side_, nodes_}; }
  MatrixSlot inner(Slot slot) { return padded(slot).topRows(nodes_); }
  void update_product();
  void update_residual();
  void update_gradient();
  void descend(const Step& step);
  void descend_by_increments(const Step& step, Index iterations);
  void descend_with_momentum(const Step& step);

  Index nodes_;
  Index side_;
  bool has_hidden_;
  bool momentum_;
  bool hidden_is_zero_ = false;
  bool graph_is_dense_ = false;
  bool ordinary_weights_ = true;
  PaddedStore<double> store_;
  std::optional<IncrementalSteps> increments_;
  std::optional<LaplacianProjection> laplacian_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_PROXIMAL_H_
