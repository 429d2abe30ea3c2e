// What every binding shares: conversions between R and the core, and the guard around a call.
#ifndef HIDDENGRAPH_HOST_H_
#define HIDDENGRAPH_HOST_H_

#include <Rcpp/Lightest>
#include <functional>

#include "core/settings.h"
#include "core/types.h"

namespace hiddengraph {

// Runs `work` with R's interrupts and the chosen kernels, and raises a refusal as a classed error.
SEXP guarded(const std::function<SEXP()>& work, int threads = 1, SEXP progress = R_NilValue);

// R_NilValue if `list` has no such element.
SEXP element(SEXP list, const char* name);
// A vector of doubles counts as one column.
Eigen::Map<const Matrix> view_of(SEXP x);
Rcpp::NumericMatrix matrix_to_r(const MatrixView& x);
Rcpp::NumericVector vector_to_r(const VectorView& x);
// The `size`, and the `cells` and `values` that are not zero.
Rcpp::List sparse_to_r(const MatrixView& x);
Rcpp::List sparse_to_r(Index rows, Index columns, const Rcpp::IntegerVector& cells,
                       const VectorView& values);
// R's integers from 1 to `limit`, counted from 0.
Indices positions_from(SEXP x, Index limit);

Settings settings_from(SEXP list);
int threads_from(SEXP settings);
[[noreturn]] void refuse_damaged();

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_HOST_H_
