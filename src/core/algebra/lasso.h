#ifndef HIDDENGRAPH_CORE_ALGEBRA_LASSO_H_
#define HIDDENGRAPH_CORE_ALGEBRA_LASSO_H_

#include <vector>

#include "core/algebra/gram.h"
#include "core/algebra/growing_cholesky.h"
#include "core/algebra/sparse.h"
#include "core/types.h"

namespace hiddengraph {

// Regressions on one Gram matrix W, which may change between them. Each minimises
// b'W b / 2 - target'b + prices by an active-set method (Osborne, Presnell and Turlach, 2000). That
// is exact, so strong correlations do not slow it.
class Lasso {
 public:
  // The first three have an entry for each regressor.
  struct Problem {
    const double* target = nullptr;
    const float* positive = nullptr;  // the price of a coefficient with this sign; may be infinite
    const float* negative = nullptr;
    double variance = 0;  // of the response
    Span excluded;
    Column floors;  // added to the coefficients, which are then those of what is left
    Column start;
  };

  explicit Lasso(Gram& gram);

  // False if W, with the response, is not positive definite where it matters.
  bool solve(const Problem& problem);
  const Column& support() const { return support_; }  // the coefficients that are not zero
  const Vector& fitted() const { return fitted_; }    // W b
  double variance() const { return variance_; }       // the response's, less b'W b

 private:
  // A coefficient is sign * size, and size is never negative.
  struct Term {
    Index node;
    double sign;
    double size;
    double goal = 0;  // its side of the equations
  };

  double price(const Term& term) const;
  void enter(Term term);
  void descend();
  void multiply_out();
  void find_entrants();

  Gram& gram_;
  const Problem* problem_ = nullptr;
  std::vector<Term> terms_;
  std::vector<Term> entrants_;
  GrowingCholesky factor_;  // of the terms' Gram matrix
  Column support_;
  Indices places_;
  Vector coefficients_;
  Vector fitted_;
  Vector work_;
  double variance_ = 0;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_LASSO_H_
