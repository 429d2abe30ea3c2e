#' @section Where to look:
#' | To | Use |
#' |---|---|
#' | Read and prepare data | [read_series()], [as_returns()], [sp500], [markets] |
#' | Learn a graph | [learn_graph()], [graph_stream()], [track_graph()], [graph_control()] |
#' | Read a graph | [tidy()][tidy.hiddengraph], [summary()][summary.hiddengraph], [adjacency()] |
#' | | [node_metrics()], [hidden_loadings()], [predict()][predict.hiddengraph] |
#' | Ask who leads whom | [lagged_edges()], [spillovers()] |
#' | Measure risk | [graph_covariance()], [portfolio_risk()], [shock()], [backtest_risk()] |
#' | Test edges and changes | [edge_stability()], [compare_graphs()], [change_points()] |
#' | Draw and explore | [plot()][plot.hiddengraph], [autoplot()][autoplot.hiddengraph] |
#' | | [view_graph()], [explore_graph()] |
#' | Simulate | [simulate_signals()], [graph_error()] |
#' @section Conditions:
#' Every error has class `hiddengraph_error`, and every warning `hiddengraph_warning`. A second
#' class gives the kind, as in `hiddengraph_error_argument` (an argument of the wrong type or
#' range), `hiddengraph_error_data` (values that cannot be used), `hiddengraph_error_size` (input
#' past a limit) and `hiddengraph_warning_convergence`.
#' @section Kernels:
#' The matrix loops are compiled for AVX-512, for AVX2 and portably, and the fastest that the CPU
#' supports is used. `options(hiddengraph.kernels = "portable")`, `"avx2"` or `"avx512"` forces one.
#' The paths differ only in rounding, though that can tip a close choice in the polynomial filter's
#' search. Windows and CPUs other than x86-64 have only the portable path.
#' @section Parallel work:
#' A forked child, as in `parallel::mclapply()`, uses one thread whatever [graph_control()] asks.
#' [edge_stability()] shows resamples on future's plans, and on several machines.
#' @seealso `vignette("hiddengraph")` to get started.
#' @keywords internal
#' @useDynLib hiddengraph, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"
