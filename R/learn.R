#' Learn a graph from a table
#'
#' Estimates a sparse, undirected graph among the columns of `x`, allowing for nodes that are never
#' observed. An edge has a strength, its `weight`, and a `sign`. A long fit shows its progress in an
#' interactive session, and Ctrl-C stops it.
#'
#' @section Methods:
#' * `"likelihood"` fits a Gaussian model of the observed and hidden nodes together, and chooses its
#'   own penalty and number of hidden nodes. It alone gives [hidden_links()], [graph_covariance()],
#'   [predict()][predict.hiddengraph], standard errors and a test of fit. With the `"markov"` filter
#'   the weights are partial correlations, given the hidden nodes. Flipping, rescaling or reordering
#'   columns then changes only signs and order. With `"polynomial"` the covariance is the square of
#'   a polynomial of the graph, of order 1 or 2.
#' * `"adaptive"` solves a convex problem: it seeks a sparse graph that commutes with the
#'   covariance. Every node's weights must add up to a floor, so every node gets an edge, even on
#'   pure noise, and on real data there are many small weights.
#' * `"commutator"` is the estimator of Buciulea et al. It needs a known edge to set the graph's
#'   scale. With none, it fixes the most correlated pair at 1, and `print()` reports that anchor.
#'
#' Without known edges, adaptive and polynomial weights are scaled so that the sum of their squares
#' equals their sum, which gives an unweighted graph as zeros and ones.
#' `vignette("methods", package = "hiddengraph")` gives each objective and says how to choose.
#'
#' @section The Laplacian:
#' With `shift = "laplacian"` the covariance is a function of the graph's Laplacian, as when heat or
#' opinion diffuses along its edges. The result is still read as non-negative weights. A node's
#' degree includes its links to hidden nodes. The likelihood then uses the polynomial filter, and
#' refuses `filter = "markov"` and `factors`. Use `scale = FALSE`: each node's variance tells its
#' degree, and scaling erases that.
#'
#' @section Preparing the data:
#' The defaults of `center`, `scale` and `clip` suit real series. Turn `scale` off when the signals
#' already share a unit and you expect the polynomial model to hold, because scaling breaks that
#' model. An object from [simulate_signals()] turns off each of the three that you do not give.
#'
#' With `filter = "markov"`, which is the default's, a wild row is first scaled down whole, as under
#' a Student-t law, and only then are its cells clipped. That keeps betas and hedges through a
#' crash. One common factor gives the series back the variance that this takes. Other models only
#' clip.
#'
#' Missing cells are filled in by the EM algorithm, which uses the rest of their row, and
#' [glance()] reports their share.
#'
#' @section Ordinal and skewed tables:
#' `scale = "ranks"` replaces each column by the normal scores of its ranks,
#' `qnorm(rank / (n + 1))` with ties averaged, so only the order of its values matters. With any
#' `scale`, an ordered factor counts as the positions of its levels, and a logical column as 0 and
#' 1. A scale with few levels weakens the weights, as it does correlations.
#'
#' [predict()][predict.hiddengraph] scores new rows by where they fall among the fitted ones.
#' `logLik()` and the correlation from [graph_covariance()] are those of the scores. What needs the
#' data's units is refused: a covariance, a precision, `fitted()` and `residuals()`. A rank depends
#' on later rows, so streams, tracks and `volatility` cannot use ranks.
#'
#' @section Checks on the table:
#' Each of these draws a warning or a message, here and in streams and tracks.
#' * **Repeated dates**, as a bad join makes them. Only the first row of a date counts.
#' * **A stale run**, in which a series that usually moves keeps one value for 20 rows or more,
#'   counts as missing. The more often the series repeats anyway, the longer the run must be.
#' * **A constant or empty series**, or one with under 10 values and under half of the rows, stays
#'   as a node without edges.
#' * **A copy** of another column, or a multiple of one, with any offset and with rounding of up to
#'   1% of a usual move, stays as a node without edges. The fuller of the two is kept, or else the
#'   first; one of `factors` always is. `cov` is checked too.
#' * **A sum or mean of other columns**, such as a total score or an index, is a copy too, even if
#'   rounded. It needs 20 more complete rows than columns to show. With fewer, or over 512 columns,
#'   it is found if it stands near its parts, or is among the last 20 columns and its parts stand
#'   together. With enough rows, a broad index is found at any width. `factors` are in no sum.
#' * **A code for a missing value**, such as 99 or -9 among ratings, is named and used as it is.
#' * **Returns that are zero together**, as from prices carried over closed days, are named.
#' * **Mostly tied values**, about 80% or more of a column, give false edges. They are used as they
#'   are.
#' * **A correlation or covariance matrix** belongs in `cov`, with `n`.
#' * **Price levels** belong in [as_returns()] first.
#' * **Row numbers**, and whole numbers under a label such as `subject` or `store_id`, are named,
#'   and stay a node. Numbers that are dates, such as `20240701`, or that stand in order under a
#'   label such as `year`, become the rows' times.
#'
#' @section Rows in groups:
#' Groups of rows with their own means, such as repeated measures of each subject, correlate all
#' the columns and give false edges. No check can see this. Centre each column by group first:
#'
#' ```r
#' centre <- function(v) v - ave(v, group, FUN = function(v) mean(v, na.rm = TRUE))
#' learn_graph(apply(x, 2, centre))
#' ```
#'
#' Each group's mean uses up a row, so with only a few rows a group the evidence is overstated. Then
#' give `cov = cov(centred)` and `n = nrow(x) - groups` instead.
#'
#' @section Volatility:
#' Returns are calm for months and then wild, so a few weeks can decide the graph. With
#' `volatility = TRUE` each value is divided by a forecast of its series' volatility, made from
#' earlier rows only, and rows that are still far out count for less, as under a Student-t law. The
#' graph is fitted to those scores, and [graph_covariance()] multiplies the forecast back in.
#'
#' The forecast mixes running variances over 10, 60 and 500 rows, which suit daily data. It shrugs
#' off one bad price, learns a lasting jump within weeks, and uses no other series. A series'
#' first ten values only start it, and a value that repeats more than five times is taken for a halt
#' and counts as missing. Rows must be in order of time. `clip` then counts forecast standard
#' deviations, and `scale = FALSE` gives each series its usual volatility.
#'
#' @section Lags:
#' Levels, spreads, volatilities and sensors persist from row to row, and one market can lead
#' another. Taken as independent, such rows give false edges and hide true ones, and a message says
#' so. With `lags`, each series is first regressed on that many rows before it. Its own lags, the
#' lagged hidden series and the lags of `factors` are free, and other series' lags need evidence.
#' The edges and hidden nodes then describe the *surprises*: what that forecast leaves.
#'
#' [lagged_edges()] says who leads whom, [spillovers()] how far surprises spread, and
#' [predict()][predict.hiddengraph] forecasts the next row. Rows count as equal steps, whatever
#' their dates. A series that persists strays far from its median, so with lags no row is scaled
#' down, and `clip` pulls in only spikes that stand alone. For returns, add `volatility = TRUE`,
#' which does both.
#'
#' @section Limits:
#' The nodes times `lags + 1` may be at most 5,000. Memory grows with the square of that count, and
#' time with its square to its cube; `vignette("benchmarks")` has figures.
#'
#' @param x A numeric matrix, data frame, tibble, `ts`, `zoo` or `xts`, with a row for each time and
#'   a column for each node, or the result of [simulate_signals()]. It may have one column of dates,
#'   and a fit sorts the rows by them. A long data frame, with a date, a name and a value in each
#'   row, is spread as in [as_returns()]. `NA` marks a missing cell.
#' @param method `"likelihood"`, `"adaptive"` or `"commutator"`; see Methods.
#' @param hidden `TRUE` allows for hidden nodes and `FALSE` for none. With the likelihood method,
#'   `TRUE` learns their number, up to 30 and a third of the observed count, and a whole number
#'   fixes it.
#' @param known Edges known in advance. Either a symmetric matrix with `NA` where an edge is
#'   unknown, 0 where there is none and otherwise its weight, or a data frame with the columns
#'   `from`, `to` and `weight` (1 if left out). The Markov filter takes from it only which edges
#'   exist.
#' @param filter The likelihood's model: `"markov"`, `"polynomial"` or `"auto"`. That last means
#'   Markov when `scale = TRUE`, and otherwise the one with the lower extended BIC.
#' @param center,scale `TRUE` or `FALSE`: should each column lose its mean, and be divided by its
#'   standard deviation? For `learn_graph()`, `scale` may also be `"ranks"`.
#' @param clip A positive number, or `Inf` for no clipping. Values further than this many robust
#'   standard deviations from their column's median are pulled in to that distance. `Inf` also stops
#'   the Markov filter from scaling wild rows down.
#' @param cov,n In place of `x`: a covariance matrix, and the number of rows behind it.
#' @param control The result of [graph_control()].
#' @param ... Must be empty.
#' @param signs `"any"`, or `"positive"` to forbid negative edges and links. The adaptive method
#'   gives each series a sign, and an edge the product of its ends' signs. The commutator method,
#'   the polynomial filter and a Laplacian are always positive: they refuse an explicit `"any"`
#'   and, with `signs` left out, give a message when the data plainly need negative edges.
#' @param sparsity A positive number that multiplies the evidence that an edge needs, or with the
#'   convex methods its price. Above 1 gives fewer.
#' @param factors `NULL`, or the names of columns that are known drivers, such as an index. Each may
#'   touch every series at no price, and the other edges and the hidden nodes describe what is left.
#'   It needs the Markov filter.
#' @param volatility `TRUE` or `FALSE`: should each series be divided by its forecast volatility?
#'   See Volatility in [learn_graph()].
#' @param shift `"adjacency"` or `"laplacian"`: the matrix of the graph on which signals diffuse.
#'   See The Laplacian.
#' @param lags A whole number from 0 to 5: how many earlier rows may foretell a row. See Lags in
#'   [learn_graph()]. It cannot go with `cov`.
#' @param half_life The number of rows after which a row's weight has halved, at least 1, or `Inf`.
#'   The effective number of rows tends to 2.9 times this. A fit with a half-life takes its rows as
#'   a stream does, so a series that stopped long before the last row is left out. For a risk
#'   forecast from daily returns, try 250.
#' @return An object of class `hiddengraph_fit`. Read it with [adjacency()], [hidden_links()],
#'   [tidy()][tidy.hiddengraph], [glance()][glance.hiddengraph], `summary()` or `plot()`.
#' @references Buciulea, A., Navarro, M., Rey, S., Segarra, S. and Marques, A. G. (2024). *Online
#'   Network Inference from Graph-Stationary Signals with Hidden Nodes*. arXiv:2409.08760.
#' @seealso [graph_stream()] and [track_graph()] for rows that arrive over time.
#' @examples
#' signals <- simulate_signals(n = 5000, seed = 1)
#' fit <- learn_graph(signals)
#' fit
#' graph_error(fit, signals)
#'
#' # The published estimator, given the first node's edges
#' known <- adjacency(signals)
#' known[-1, -1] <- NA
#' graph_error(learn_graph(signals, "commutator", known = known), signals)
#' @export
learn_graph <- function(x, method = c("likelihood", "adaptive", "commutator"), hidden = TRUE,
                        known = NULL, filter = c("auto", "markov", "polynomial"), center = TRUE,
                        scale = TRUE, clip = 5, cov = NULL, n = NULL, control = graph_control(),
                        ..., signs = c("any", "positive"), sparsity = 1, factors = NULL,
                        volatility = FALSE, shift = c("adjacency", "laplacian"), lags = 0,
                        half_life = Inf) {
  check_dots_empty(...)
  if (missing(x)) x <- NULL
  if (is.null(x) == is.null(cov)) {
    abort("argument", "Give either the data as `x`, or a covariance as `cov` with `n`.")
  }
  series <- if (!is.null(x)) as_series(x)
  nodes <- if (is.null(x)) covariance_nodes(cov) else series_nodes(series)
  given <- c("center", "scale", "clip")[!c(missing(center), missing(scale), missing(clip))]
  settings <- new_settings(nodes, environment(), given, streaming = FALSE)
  settings$half_life <- check_number(half_life, min = 1, infinite = TRUE)
  if (is.null(x)) fit_covariance(settings, given) else fit_series(series, settings)
}

series_nodes <- function(series) node_names(series$nodes, ncol(series$values), "x")

covariance_nodes <- function(cov) {
  if (!is.matrix(cov)) abort_argument("cov", "a square numeric matrix", cov)
  node_names(matrix_names(cov, "cov"), ncol(cov), "cov")
}

fit_covariance <- function(settings, given) {
  if (settings$volatility || is.finite(settings$half_life)) {
    abort(
      "argument", "`{if (settings$volatility) 'volatility = TRUE' else 'half_life'}` needs the ",
      "rows, in order. Give them as `x`, not `cov`."
    )
  }
  asked <- c("center", "clip")[c(settings$center, is.finite(settings$clip))]
  warn_unused(intersect(asked, given), "a covariance; prepare the data before computing `cov`")
  result <- core_fit(screen_covariance(settings), NULL, core_progress())
  settings$cov <- NULL
  new_fit(settings, result, rows = settings$n, missing = numeric(length(settings$nodes)))
}

fit_series <- function(series, settings) {
  series <- screen_table(series, settings)
  if (series$simulated) settings <- suit_simulation(settings)
  settings$levels <- series$levels
  if (settings$ranks) {
    settings$score_tables <- score_tables(series$values)
    series$values <- normal_scores(series$values, settings$score_tables)
  }
  if (!series$simulated) note_leads(series$values, settings)
  result <- core_fit(settings, series$values, core_progress())
  if (!result$imputed) {
    warn(
      "convergence", "Filling in the missing cells did not converge. Remove the columns that are ",
      "mostly missing."
    )
  }
  new_fit(
    settings, result, nrow(series$values), series$missing,
    time = if (!is.null(series$time)) sort(series$time, decreasing = TRUE)[1]
  )
}

new_fit <- function(settings, result, rows, missing, time = NULL) {
  snapshot <- result$snapshot
  warn_unconverged(list(snapshot), settings)
  fit <- list(
    format = current_format, settings = settings,
    snapshot = stamp_snapshot(snapshot, rows, time, missing), missing = missing
  )
  fit$correlations <- result$correlations
  fit$probabilities <- result$probabilities
  note_opposed(result$opposed, settings, fit$snapshot)
  structure(fit, class = c("hiddengraph_fit", "hiddengraph"))
}
