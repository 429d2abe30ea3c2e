#' @section Conditions:
#' Every error has class `hiddengraph_error`, and every warning `hiddengraph_warning`. A second
#' class gives the kind, as in `hiddengraph_error_argument` (an argument of the wrong type or
#' range), `hiddengraph_error_data` (values that cannot be used), `hiddengraph_error_size` (input
#' past a limit) and `hiddengraph_warning_convergence`.
#' @section Kernels:
#' The matrix loops are compiled for AVX-512, for AVX2 and portably, and the fastest that the CPU
#' supports is used. `options(hiddengraph.kernels = "portable")`, `"avx2"` or `"avx512"` forces one.
#' The paths differ only in rounding, though rounding can tip a close choice in the likelihood's
#' search. Windows and CPUs other than x86-64 have only the portable path.
#' @section Parallel work:
#' A forked child, as in `parallel::mclapply()`, uses one thread whatever [graph_control()] asks.
#' [edge_stability()] shows resamples and backtests on future's plans, and on several machines.
#' @seealso `vignette("hiddengraph")` to get started.
#' @keywords internal
#' @useDynLib hiddengraph, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"
