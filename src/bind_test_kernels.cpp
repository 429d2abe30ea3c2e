// The numerical building blocks, for tests and benchmarks.
#include "core/algebra/dense.h"
#include "core/convex/proximal.h"
#include "host.h"
#include "kernels/kernels.h"
#include "list_archive.h"

namespace hg = hiddengraph;

// [[Rcpp::export(rng = false)]]
SEXP testing_kernels() {
  Rcpp::CharacterVector names;
  for (const hg::kernels::Table* table : hg::kernels::supported()) names.push_back(table->name);
  return names;
}

// a b, or a b', computed `times` over.
// [[Rcpp::export(rng = false)]]
SEXP testing_product(SEXP a, SEXP b, bool transposed, int times, int threads) {
  return hg::guarded(
      [&]() -> SEXP {
        const auto left = hg::view_of(a);
        const auto right = hg::view_of(b);
        hg::Matrix out(left.rows(), transposed ? right.rows() : right.cols());
        const auto multiply = transposed ? hg::multiply_transposed : hg::multiply;
        for (int k = 0; k < times; ++k) multiply(left, right, out);
        return hg::matrix_to_r(out);
      },
      threads);
}

// Of a symmetric matrix; the inverse only if it is positive definite.
// [[Rcpp::export(rng = false)]]
SEXP testing_decompose(SEXP a) {
  return hg::guarded([&]() -> SEXP {
    const hg::Spectrum spectrum = hg::symmetric_eigen(hg::view_of(a));
    const hg::Cholesky factor(hg::view_of(a));
    hg::ListBuilder list;
    list.add("values", hg::vector_to_r(spectrum.values));
    list.add("vectors", hg::matrix_to_r(spectrum.vectors));
    if (factor.ok()) list.add("inverse", hg::matrix_to_r(factor.inverse()));
    return list.finish();
  });
}

// Of |C S - S C + P - P'|^2 / 2, for S then P, side by side.
// [[Rcpp::export(rng = false)]]
SEXP testing_commutator_gradients(SEXP covariance, SEXP graph, SEXP hidden) {
  return hg::guarded([&]() -> SEXP {
    hg::ProximalGradient solver(hg::view_of(graph).rows(), true, false);
    solver.covariance() = hg::view_of(covariance);
    solver.graph() = hg::view_of(graph);
    solver.hidden() = hg::view_of(hidden);
    return hg::matrix_to_r(solver.gradients());
  });
}
