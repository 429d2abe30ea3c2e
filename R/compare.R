#' Test what differs between two graphs
#'
#' Fits a graph to each of two tables, such as two periods or two groups, and tests each pair of
#' nodes, and the whole, for a difference. It draws no random numbers, and costs three fits and a
#' jackknife.
#'
#' @section The test:
#' Two fits differ even when the truth does not, since a weak edge is chosen in one and not in the
#' other. So the p-values do not come from the fitted weights. A Markov model is fitted to both
#' tables together, to say who each node's neighbours are. Each table then gives its own estimate of
#' every partial correlation, without a penalty: `partial_before` and `partial_after`. The test is
#' of their difference. Whatever the model gets wrong, it gets wrong for both.
#'
#' Each table keeps its own links to the hidden nodes and its own unit for each series, so a change
#' in the hidden nodes' pull or in volatility is no change of edges. The errors come from a
#' jackknife, which leaves out one block of rows at a time and estimates all of that again. They
#' grow if leaving out whole quarters shows a longer memory. A difference must be large both for the
#' tables' own variances and for their pooled one, since a short table may have seen too few rare
#' events to know its own. This allows for heavy tails, volatility clusters, near twins, rare
#' answers and tables of unequal length. For returns, give `volatility = TRUE`: it finds more.
#'
#' For series that persist or lead one another, give `lags`. Each table then has its own forecast,
#' and the test is of the surprises' graphs: a change in the lags alone is no difference.
#'
#' The test of the whole takes the smaller of two p-values, and doubles it: one for the sum of the
#' pairs' squared normal scores, which shows many small changes, and the least adjusted one, which
#' shows a few large ones.
#'
#' @section The hidden nodes' pull:
#' If all correlations rise together, no edge need differ. `pull.p.value` tests that the hidden
#' nodes explain the same share of each series' variance in both tables. It too doubles the smaller
#' of two p-values: that of the mean share, and the least adjusted one of a single series.
#'
#' @section Gained and lost:
#' `change` describes the fitted weights by the rule of [change_points()], whatever the p-value. A
#' pair can be gained by chance, and one can differ significantly and still be `"kept"`. An edge
#' that is both lost and gained, with the other sign, is `"reversed"`.
#'
#' @section Limits:
#' The tables must be independent: no shared rows, and no repeated measures of the same subjects.
#' The p-values do not allow for a date that was chosen by looking at the data, as an alarm's is.
#' Each table needs about 25 rows, and hundreds to find much. With rare answers or wild rows
#' the test errs on the side of caution. So it does if the graph or the pull drifts within a table,
#' which it takes for noise: compare periods that are each fairly steady. Series with an
#' autocorrelation of 0.7 or more need `lags`, or the test rejects too often. With hidden nodes and
#' thousands of rows, a large change of one edge can also show faintly in the pairs beside it.
#'
#' Ratings and yes/no items are compared as they were answered. If one group answers near the floor
#' or the ceiling, its correlations are weaker even when the same graph is behind both. A warning of
#' class `hiddengraph_warning_ties` then names the columns.
#'
#' The test is always of partial correlations given the hidden nodes, which are the default fit's
#' weights. With another `method` or `filter` the whole is still tested validly, but one changed
#' edge can move the partial correlations of the pairs around it.
#'
#' @param x,y Two tables, as for [learn_graph()], with rows in order of time if they have one. They
#'   must have the same columns, which are matched by name, or by position if there are no names.
#' @param ... For `compare_graphs()`, arguments of [learn_graph()], used for both tables. For
#'   `print()`, those of [print.data.frame()].
#' @param block A whole number: the least rows in a block. Make it longer than the series' memory,
#'   or 1 for independent rows. `NULL` is the cube root of each table's row count. Each table must
#'   hold 8 blocks.
#' @param level A number above 0 and at most 1. A pair differs if `p.adjusted` is at most this.
#' @return A data frame of class `hiddengraph_comparison`, with a row for each pair of observed
#'   nodes, smallest p-value first. `tidy()` gives it as a plain data frame.
#'
#' | Column | Meaning |
#' |---|---|
#' | `from`, `to` | The pair's nodes. |
#' | `before`, `after` | Its signed weight in the fit to `x` and in the fit to `y`; 0 for no edge. |
#' | `difference` | `after - before`. |
#' | `p.value` | `NA` if a series is idle in either table, or the two share under 10 rows there. |
#' | `p.adjusted` | By Benjamini and Hochberg's method; see below. |
#' | `change` | `"gained"`, `"lost"`, `"reversed"`, `"kept"`, or else `"none"`. |
#' | `partial_before`, `partial_after` | The partial correlations that were tested. |
#'
#' Benjamini and Hochberg's method bounds the *expected* share of false findings, over many
#' comparisons, for tests that are independent or positively dependent. In any one comparison the
#' share can be higher.
#'
#' `glance()` gives one row:
#'
#' | Column | Meaning |
#' |---|---|
#' | `statistic`, `df` | The sum of squared normal scores, and its effective degrees of freedom. |
#' | `p.value` | The test that no pair differs. |
#' | `pairs`, `different` | The numbers of pairs tested, and of those that differ at `level`. |
#' | `hidden` | The number of hidden nodes that the test allowed for. |
#' | `rows_before`, `rows_after` | The tables' numbers of rows. |
#' | `pull.p.value` | The test that the hidden nodes' pull is the same; `NA` if there are none. |
#' | `pull_before`, `pull_after` | The mean share of a series' variance that they explain. |
#'
#' If the tables have dates, `print()` and the pictures name the two periods.
#' @seealso [plot.hiddengraph_comparison()] for the difference graph.
#' @examples
#' stocks <- sp500[1:21]
#' early <- stocks$date < as.Date("2020-02-20")
#' comparison <- compare_graphs(stocks[early, ], stocks[!early, ], volatility = TRUE)
#' comparison
#' glance(comparison)
#' head(tidy(comparison))
#' @export
compare_graphs <- function(x, y, ..., block = NULL) {
  if (missing(x) || missing(y) || inherits(x, "hiddengraph") || inherits(y, "hiddengraph")) {
    abort(
      "argument", "`x` and `y` must be two tables of data: a fit, a stream or a track does not ",
      "keep its rows. Give the arguments of learn_graph() after them."
    )
  }
  if (!is.null(block)) check_number(block, min = 1, whole = TRUE)
  first <- as_series(x)
  before <- learn_graph(x, ...)
  settings <- before$settings
  refuse_half_life(settings, "compare_graphs()")
  second <- as_series(y, "y", settings)
  second$values <- values_by_node(second, settings$nodes, "y")
  second$nodes <- settings$nodes
  second$simulated <- FALSE
  after <- about_y(fit_series(second, settings))

  snapshots <- list(before$snapshot, after$snapshot)
  if (!all(vapply(snapshots, is_markov, TRUE))) {
    inform(
      "method", "The p-values are for partial correlations, which these fits' weights are not. ",
      "See Limits in ?compare_graphs."
    )
  }
  tables <- list(fitted_rows(first, settings), fitted_rows(second, after$settings))
  surprises <- Map(surprise_rows, tables, snapshots, list(settings))
  tests <- test_graphs(surprises, snapshots, settings, block)
  active <- intersect(snapshots[[1]]$active, snapshots[[2]]$active)
  tied <- settings$nodes[intersect(unevenly_tied(tables), active)]
  if (length(tied) > 0) warn("ties", "{ties_caution(tied)}")
  structure(
    comparison_table(snapshots, settings$nodes, tests$pairs),
    test = tests$whole, snapshots = lapply(snapshots, without_model), tied = tied,
    periods = c(period_text(first$time), period_text(second$time)),
    settings = settings[c("nodes", "factors")], class = c("hiddengraph_comparison", "data.frame")
  )
}

# A fit calls its table `x`.
about_y <- function(code) {
  reworded <- function(condition) {
    text <- sub("`x`", "`y`", condition$message, fixed = TRUE)
    condition$message <- if (identical(text, condition$message)) paste("In `y`:", text) else text
    condition
  }
  withCallingHandlers(
    code,
    hiddengraph_error = function(condition) stop(reworded(condition)),
    hiddengraph_warning = function(condition) {
      warning(reworded(condition))
      invokeRestart("muffleWarning")
    },
    hiddengraph_message = function(condition) {
      rlang::cnd_signal(reworded(condition))
      invokeRestart("muffleMessage")
    }
  )
}

period_text <- function(time) {
  if (is_time(time)) paste(format(range(time, na.rm = TRUE)), collapse = " to ") else NA
}

without_model <- function(snapshot) {
  snapshot[setdiff(names(snapshot), c("model", "forecast", "lags"))]
}

comparison_table <- function(snapshots, nodes, tests) {
  pairs <- which(lower.tri(diag(length(nodes))), arr.ind = TRUE, useNames = FALSE)
  weights <- lapply(snapshots, function(snapshot) all_weights(snapshot, nodes, TRUE)[pairs])
  changed <- gained_and_lost(weights[[1]], weights[[2]])
  change <- ifelse(weights[[1]] * weights[[2]] > 0, "kept", "none")
  change[changed$gained] <- "gained"
  change[changed$lost] <- "lost"
  change[changed$gained & changed$lost] <- "reversed"
  active <- seq_along(nodes) %in% intersect(snapshots[[1]]$active, snapshots[[2]]$active)
  change[!active[pairs[, 1]] | !active[pairs[, 2]]] <- "none"
  table <- list(
    from = nodes[pairs[, 2]], to = nodes[pairs[, 1]], before = weights[[1]], after = weights[[2]],
    difference = weights[[2]] - weights[[1]], p.value = tests$p.value,
    p.adjusted = stats::p.adjust(tests$p.value, "BH"), change = change,
    partial_before = tests$partial[, 1], partial_after = tests$partial[, 2]
  )
  list2DF(lapply(table, `[`, order(table$p.value)))
}

# A part of the table is no longer the comparison that was tested.
#' @export
`[.hiddengraph_comparison` <- function(x, ...) {
  x <- tidy(x)
  x[...]
}

#' @rdname compare_graphs
#' @export
tidy.hiddengraph_comparison <- function(x, ...) {
  check_dots_empty(...)
  list2DF(as.list(x)[names(x)])
}

#' @rdname compare_graphs
#' @export
glance.hiddengraph_comparison <- function(x, level = 0.05, ...) {
  check_dots_empty(...)
  test <- utils::modifyList(no_pull, attr(x, "test"))
  rows <- vapply(attr(x, "snapshots"), `[[`, 0, "rows")
  data.frame(
    test[c("statistic", "df", "p.value")],
    pairs = sum(!is.na(x$p.value)), different = nrow(different_pairs(x, level)),
    hidden = test$hidden, rows_before = rows[1], rows_after = rows[2], test[names(no_pull)]
  )
}

different_pairs <- function(x, level) {
  check_number(level, above = 0, max = 1)
  x[which(x$p.adjusted <= level), ]
}

# The columns that hold what was tested. A comparison saved by release 0.2.0 has only the weights.
tested_columns <- function(x) {
  paste0(if ("partial_before" %in% names(x)) "partial_", c("before", "after"))
}

#' @rdname compare_graphs
#' @export
print.hiddengraph_comparison <- function(x, level = 0.05, ...) {
  whole <- glance(x, level)
  shown <- utils::head(different_pairs(x, level), 20)
  shown <- shown[c("from", "to", tested_columns(x), "p.value", "p.adjusted")]
  writeLines(c(
    format_text(
      "Comparison of two graphs on {counted(length(attr(x, 'settings')$nodes))} nodes, from ",
      "{counted(whole$rows_before)} and {counted(whole$rows_after)} rows"
    ),
    periods_text(x),
    paste("Test that no pair differs: p-value", format.pval(whole$p.value, 2)),
    pull_text(whole),
    findings_text(whole, level)
  ))
  if (nrow(shown) > 0) {
    style <- utils::modifyList(list(digits = 2, row.names = FALSE), list(...))
    do.call(print, c(list(shown), style))
  }
  if (whole$different > nrow(shown)) writeLines("tidy() lists them all.")
  if (length(attr(x, "tied")) > 0) writeLines(strwrap(ties_caution(attr(x, "tied"))))
  invisible(x)
}

periods_text <- function(x) {
  periods <- attr(x, "periods")
  if (length(periods) > 0 && !anyNA(periods)) {
    paste0("Before: ", periods[1], ". After: ", periods[2])
  }
}

pull_text <- function(whole) {
  if (!is.na(whole$pull.p.value)) {
    sprintf(
      "Test that the hidden nodes' pull is the same: p-value %s (%.0f%% of variance, then %.0f%%)",
      format.pval(whole$pull.p.value, 2), 100 * whole$pull_before, 100 * whole$pull_after
    )
  }
}

findings_text <- function(whole, level) {
  format_text(
    "Pairs that differ, at a false discovery rate of {format(100 * level)}%: ",
    "{counted(whole$different)} of {counted(whole$pairs)}"
  )
}
