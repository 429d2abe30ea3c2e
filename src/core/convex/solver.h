// The convex problem behind the commutator and adaptive estimators. With C = V diag(l) V',
//
//   minimise  sum(cost * S) + rho |Q|_{2,1} + (mu / 2) |R|^2
//   where     R = w * V'(C S - S C + P - P')V,  w_ij = (l_i l_j)^-whitening,  P = C^whitening Q
//   over      S symmetric and >= 0, known entries fixed, each row's sum at least its floor.
//
// With `epsilon`, the constraint |R| <= epsilon replaces the last term.
//
// With `signs`, S_ij has the sign of signs_i signs_j, and the rest applies to its size.
//
// With `laplacian`, R has the observed block of the Laplacian in place of S: diag(S 1 + e) - S, up
// to sign. A node's links to hidden nodes add up to e >= 0, at a cost of sum(e); without P, e = 0.
#ifndef HIDDENGRAPH_CORE_CONVEX_SOLVER_H_
#define HIDDENGRAPH_CORE_CONVEX_SOLVER_H_

#include "core/algebra/dense.h"
#include "core/estimate.h"
#include "core/types.h"

namespace hiddengraph {

struct ConvexProblem {
  Spectrum spectrum;  // of C, whose mean eigenvalue is 1
  Matrix cost;        // positive
  Matrix known;       // zero diagonal; kMissing where free
  double mu = 1;
  double rho = kInfinity;  // infinite drops P
  double epsilon = kMissing;
  double whitening = 0;
  Vector floors;  // empty for none
  Vector signs;   // empty for all +1
  bool laplacian = false;
};

// The spectrum of a covariance divided by its mean eigenvalue.
Spectrum unit_spectrum(const Matrix& covariance);

// ADMM in its Douglas-Rachford form. The quadratic term separates by pair of eigenvectors, so each
// step is a change of basis, an entrywise formula and a projection.
class ConvexSolver {
 public:
  // `start` is the warm_start() of a solver of a nearby problem, or empty.
  explicit ConvexSolver(ConvexProblem problem, const Matrix& start = Matrix());

  // Plain steps, then a report of where they ended.
  Estimate iterate(Index iterations);
  // Accelerated steps until the relative duality gap is within `tolerance`.
  Estimate solve(double tolerance, Index max_iterations);

  Matrix warm_start() const;

 private:
  Index nodes() const { return problem_.cost.rows(); }
  void set_stiffness(double stiffness);
  void project();
  void project_column(Index j);
  double degree_multiplier(Index j, double diagonal) const;
  void fill_residual(const MatrixView& graph, const MatrixView& hidden);
  void shrink_residual();
  void compute_step();
  bool retune();
  Matrix feasible_graph() const;
  double lower_bound() const;
  void flip(MatrixSlot blocks) const;
  Estimate report();

  ConvexProblem problem_;
  bool has_hidden_;
  double hidden_unit_;  // Q is held times this, so that one stiffness suits both blocks
  double stiffness_ = 0;
  double mu_;  // the problem's, or the multiplier of the constraint

  Matrix transposed_vectors_;
  Matrix graph_gain_;   // R_ij per unit of (V'SV)_ij
  Vector hidden_gain_;  // R_ij per unit of (V'QV)_ij, which depends on j alone
  Matrix compliance_;   // how far a unit multiplier moves R_ij
  Matrix response_;     // multiplier per unit of R_ij
  Matrix threshold_;    // cost / stiffness; infinite where S is fixed
  Matrix fixed_;
  Vector needed_;        // what each column's free entries must add up to
  Vector level_;         // and the shift, never positive, that makes them
  Vector floor_prices_;  // the floors' multipliers, over the stiffness

  // Each holds S's block, then that of V'Q if there is one. For a Laplacian, S's diagonal is
  // minus the degrees.
  Matrix point_;
  Matrix projected_;
  Matrix pull_;  // the quadratic term's gradient
  Matrix step_;
  Matrix tuned_iterate_;
  Matrix tuned_pull_;

  Matrix residual_;  // R, which shrink_residual() turns into its multiplier
  Matrix work_;
  Matrix rotated_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_SOLVER_H_
