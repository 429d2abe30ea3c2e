#' Test what differs between two graphs
#'
#' Fits a graph to each of two tables, such as two periods or two groups, and tests each pair of
#' nodes, and the whole, for a difference. It draws no random numbers, and costs about three fits.
#'
#' @section The test:
#' Two fits differ even when the truth does not, since a weak edge is chosen in one and not in the
#' other. So the p-values do not come from the fitted weights. A Markov model is fitted to both
#' tables together, and each pair gets a score test: do the two tables pull its partial correlation
#' different ways? Whatever that model gets wrong, it gets wrong for both.
#'
#' Each table keeps its own links to the hidden nodes and its own unit for each series, so a change
#' in the hidden nodes' pull or in volatility is no change of edges. The scores' variance comes
#' from blocks of rows, which allows for heavy tails, volatility clusters, a short memory and tables
#' of unequal length. For returns, give `volatility = TRUE`: it finds more, and without it the
#' periods' own storms can give them different correlations.
#'
#' For series that persist or lead one another, give `lags`. Each table then has its own forecast,
#' and the test is of the surprises' graphs: a change in the lags alone is no difference.
#'
#' The test of the whole takes the smaller of two p-values, and doubles it: one for the sum of the
#' pairs' squared normal scores, which shows many small changes, and the least adjusted one, which
#' shows a few large ones.
#'
#' @section Gained and lost:
#' `change` describes the fitted weights by the rule of [change_points()], whatever the p-value. A
#' pair can be gained by chance, and one can differ significantly and still be `"kept"`. An edge
#' that is both lost and gained, with the other sign, is `"reversed"`; pictures draw it as both.
#'
#' @section Limits:
#' The tables must be independent: no shared rows, and no repeated measures of the same subjects.
#' The p-values do not allow for a date that was chosen by looking at the data, as an alarm's is.
#' Each table needs about 25 rows, and hundreds to find much.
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
#' | `p.adjusted` | By Benjamini and Hochberg's method, which bounds the share of false findings. |
#' | `change` | `"gained"`, `"lost"`, `"reversed"`, `"kept"`, or else `"none"`. |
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
  tables <- Map(surprise_rows, tables, snapshots, list(settings))
  tests <- test_graphs(tables, snapshots, settings, block)
  structure(
    comparison_table(snapshots, settings$nodes, tests$p.value),
    test = c(tests$whole, tests["hidden"]), snapshots = lapply(snapshots, without_model),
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

without_model <- function(snapshot) {
  snapshot[setdiff(names(snapshot), c("model", "forecast", "lags"))]
}

comparison_table <- function(snapshots, nodes, p_value) {
  pairs <- which(lower.tri(p_value), arr.ind = TRUE, useNames = FALSE)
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
    difference = weights[[2]] - weights[[1]], p.value = p_value[pairs],
    p.adjusted = stats::p.adjust(p_value[pairs], "BH"), change = change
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
  test <- attr(x, "test")
  rows <- vapply(attr(x, "snapshots"), `[[`, 0, "rows")
  data.frame(
    test[c("statistic", "df", "p.value")],
    pairs = sum(!is.na(x$p.value)), different = nrow(different_pairs(x, level)),
    hidden = test$hidden, rows_before = rows[1], rows_after = rows[2]
  )
}

different_pairs <- function(x, level) {
  check_number(level, above = 0, max = 1)
  x[which(x$p.adjusted <= level), ]
}

#' @rdname compare_graphs
#' @export
print.hiddengraph_comparison <- function(x, level = 0.05, ...) {
  whole <- glance(x, level)
  shown <- utils::head(different_pairs(x, level), 20)
  writeLines(c(
    format_text(
      "Comparison of two graphs on {counted(length(attr(x, 'settings')$nodes))} nodes, from ",
      "{counted(whole$rows_before)} and {counted(whole$rows_after)} rows"
    ),
    paste("Test that no pair differs: p-value", format.pval(whole$p.value, 2)),
    findings_text(whole, level)
  ))
  if (nrow(shown) > 0) {
    style <- utils::modifyList(list(digits = 2, row.names = FALSE), list(...))
    do.call(print, c(list(shown), style))
  }
  if (whole$different > nrow(shown)) writeLines("tidy() lists them all.")
  invisible(x)
}

findings_text <- function(whole, level) {
  format_text(
    "Pairs that differ, at a false discovery rate of {format(100 * level)}%: ",
    "{counted(whole$different)} of {counted(whole$pairs)}"
  )
}
