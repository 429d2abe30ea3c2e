#include <string>

#include "core/algebra/dense.h"
#include "core/likelihood/estimator.h"
#include "host.h"

namespace hg = hiddengraph;

namespace {

hg::Model model_from(SEXP list, SEXP weights) {
  hg::Model model;
  const bool markov = Rcpp::as<std::string>(hg::element(list, "filter")) == "markov";
  model.filter = markov ? hg::Filter::kMarkov : hg::Filter::kPolynomial;
  model.laplacian = Rf_asLogical(hg::element(list, "laplacian")) == TRUE;
  model.observed = Rf_length(hg::element(list, "nodes"));
  model.weights = hg::view_of(weights);
  model.coefficients = hg::view_of(hg::element(list, "coefficients")).col(0);
  model.factors = hg::positions_from(hg::element(list, "factors"), model.observed);
  if (!model.well_formed()) hg::refuse_damaged();
  return model;
}

}  // namespace

// `weights` covers the model's observed nodes, then its hidden ones.
// [[Rcpp::export(rng = false)]]
SEXP core_model_covariance(SEXP model, SEXP weights) {
  return hg::guarded([&]() -> SEXP {
    const hg::Model given = model_from(model, weights);
    return hg::matrix_to_r(hg::family_of(given.filter).covariance(given));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_standard_errors(SEXP model, SEXP weights, SEXP known) {
  return hg::guarded([&]() -> SEXP {
    const hg::Model given = model_from(model, weights);
    const double n = Rf_asReal(hg::element(model, "evidence"));
    return hg::matrix_to_r(
        hg::family_of(given.filter).standard_errors(given, n, hg::view_of(known)));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_inverse_diagonal(SEXP covariance) {
  return hg::guarded([&]() -> SEXP {
    return hg::vector_to_r(hg::factor_of_model(hg::view_of(covariance)).inverse_diagonal());
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_is_positive_definite(SEXP a) {
  return hg::guarded([&] { return Rf_ScalarLogical(int{hg::Cholesky(hg::view_of(a)).ok()}); });
}
