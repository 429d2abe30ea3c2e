#include "core/likelihood/polynomial/objective.h"
#include "host.h"

namespace hg = hiddengraph;
namespace polynomial = hiddengraph::polynomial;

// For the tests: the misfit and its derivatives in the filter, then in the upper triangle of
// `weights`, column by column. NULL where the model has no likelihood.
// [[Rcpp::export(rng = false)]]
SEXP testing_polynomial_derivatives(SEXP covariance, SEXP weights, SEXP filter, double blur,
                                    bool laplacian) {
  return hg::guarded([&]() -> SEXP {
    const polynomial::BlurredSample sample(hg::view_of(covariance), blur);
    const polynomial::Evaluation at(sample,
                                    {laplacian, hg::view_of(weights), hg::view_of(filter).col(0)});
    if (at.misfit() == hg::kInfinity) return R_NilValue;
    polynomial::Edges pairs;
    for (hg::Index to = 1; to < at.graph().nodes(); ++to) {
      for (hg::Index from = 0; from < to; ++from) pairs.push_back({from, to});
    }
    const polynomial::Derivatives derivatives(sample, at);
    return Rcpp::List::create(
        Rcpp::Named("misfit") = at.misfit(),
        Rcpp::Named("gradient") = hg::vector_to_r(derivatives.gradient(pairs)),
        Rcpp::Named("information") = hg::matrix_to_r(derivatives.information(pairs)));
  });
}
