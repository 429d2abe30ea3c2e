#include "core/likelihood/markov/fit.h"
#include "host.h"

namespace hg = hiddengraph;
namespace markov = hiddengraph::markov;

// For the tests: the objective and markov::residual() of the model with these partial correlations
// and this diagonal. `penalties` holds the shrinkage, then the ridges of edges and of links.
// [[Rcpp::export(rng = false)]]
SEXP testing_markov_objective(SEXP correlation, SEXP weights, SEXP diagonal, SEXP penalties) {
  return hg::guarded([&]() -> SEXP {
    const auto penalty = hg::view_of(penalties);
    const markov::Sample sample{
        hg::view_of(correlation), {}, 1, penalty(0), penalty(1), penalty(2)};
    const markov::Fit fit = markov::fit_support(
        sample, markov::graph_of(hg::view_of(weights), hg::view_of(diagonal).col(0)), {});
    return Rcpp::List::create(
        Rcpp::Named("objective") = fit.objective,
        Rcpp::Named("residual") = hg::matrix_to_r(markov::residual(sample, fit)));
  });
}
