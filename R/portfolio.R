#' Measure a portfolio's risk, and where it comes from
#'
#' Forecasts the risk of holding `weights` for the next `horizon` rows, and splits it by asset and
#' by source. Every figure is for the whole horizon, in the units of the data times the weights:
#' with returns, and weights that add up to 1, 0.02 is 2% of the portfolio.
#'
#' The covariance is [graph_covariance()]'s, so fit with `volatility = TRUE` for the risk of today
#' and not of the average day. The rows' returns are added up, as log returns are. With `lags`, each
#' surprise counts with what it sets off in later rows.
#'
#' Losses are measured from the expected return. The two tail measures take them to follow a
#' Student-t law with 8 degrees of freedom, whose tails are heavier than a Gaussian's. It is
#' symmetric, and markets fall faster than they rise, so check far tails with [backtest_risk()].
#'
#' @inheritParams predict.hiddengraph
#' @param weights A numeric vector of holdings, named by series. Negative ones are short, series
#'   that are left out are not held, and the sum may be anything. Without names, give one for each
#'   series in the graph, in order.
#' @param horizon A whole number of rows, from 1 to 10,000.
#' @param level A number from 0.5 to 0.9999: the chance that the loss stays within the value at
#'   risk.
#' @param x The result of `portfolio_risk()`.
#' @param by `"node"` or `"source"`.
#' @param ... Must be empty, except for `print()`, which passes them to [print.data.frame()].
#' @return An object of class `hiddengraph_risk`.
#'
#' * `glance()`: the standard `deviation` of the return, the `value_at_risk`, and the `shortfall`,
#'   which is the mean loss beyond it. Losses are positive. `horizon` and `level` follow, and the
#'   `time` of the forecast where there are dates.
#' * `tidy()`: a row for each `node` held, with its `weight`, its `contribution` to the deviation
#'   and its `share` of it. The contributions add up to the deviation, and a hedge's is negative.
#' * `tidy(by = "source")`: the same for each `source`: the hidden nodes, the `factors`, and the
#'   `"remainder"`, which is the series' own moves and their edges. A source's `weight` is the
#'   portfolio's move in one row when that source moves by one standard deviation.
#' @seealso [shock()], [hidden_loadings()]
#' @examples
#' fit <- learn_graph(as_returns(markets), volatility = TRUE, lags = 1)
#' risk <- portfolio_risk(fit, c(SP500 = 0.6, NIKKEI = 0.3, FTSE = -0.2), horizon = 21)
#' risk
#' tidy(risk, by = "source")
#' @export
portfolio_risk <- function(object, weights, horizon = 1, level = 0.95, at = NULL) {
  horizon <- check_number(horizon, min = 1, max = 1e4, whole = TRUE)
  level <- check_level(level)
  object <- upgrade(check_graph(object))
  law <- risk_law(object, at, "portfolio_risk()", horizon)
  nodes <- law$names[law$observed]
  weights <- as_weights(if (!missing(weights)) weights, nodes)

  exposure <- weights * law$deviation
  variance <- split_variance(law, exposure, horizon)
  deviation <- sqrt(sum(variance$nodes))
  parts <- function(variances) {
    data.frame(contribution = variances / deviation, share = variances / deviation^2)
  }
  totals <- data.frame(deviation, t(deviation * tail_multiples(level)), horizon, level)
  totals$time <- law$time
  held <- weights != 0
  by_node <- data.frame(node = nodes[held], weight = weights[held], parts(variance$nodes[held]))
  by_source <- data.frame(
    source = c(law$names[law$sources], "remainder"),
    weight = c(source_slopes(law) %*% exposure, NA),
    parts(c(variance$sources, deviation^2 - sum(variance$sources)))
  )
  followers <- hidden_followers(law$snapshot, object$settings, covariance = law$graph)
  structure(
    list(totals = totals, node = by_node, source = by_source, followers = followers),
    class = "hiddengraph_risk"
  )
}

# Each series' regression on the sources, as a column.
source_slopes <- function(law) {
  shared <- law$correlation[law$sources, law$observed, drop = FALSE]
  if (nrow(shared) == 0) shared else solve(law$correlation[law$sources, law$sources], shared)
}

# Euler's split of the variance of the horizon's return, among `nodes` and among `sources`.
split_variance <- function(law, exposure, horizon) {
  steps <- surprise_transitions(law$snapshot)
  # Column k holds the exposure to the surprises of the row that has k rows to run.
  exposures <- run_autoregression(steps, matrix(exposure, length(exposure), horizon), back = TRUE)
  shared <- law$correlation[, law$observed] %*% exposures
  reversed <- shared[law$observed, rev(seq_len(horizon)), drop = FALSE]
  list(
    nodes = exposure * rowSums(run_autoregression(steps, reversed)),
    sources = rowSums((source_slopes(law) %*% exposures) * shared[law$sources, , drop = FALSE])
  )
}

# A matrix for each lag, in units of the surprises' deviations.
surprise_transitions <- function(snapshot) {
  if (is.null(snapshot$lags)) {
    return(list())
  }
  steps <- model_transitions(snapshot)
  units <- snapshot$lags$surprise[snapshot$model$nodes]
  lapply(seq(0, ncol(steps) - 1, nrow(steps)), function(offset) {
    steps[, offset + seq_along(units)] * outer(1 / units, units)
  })
}

# Runs the autoregression, or its transpose, over a column of inputs for each row.
run_autoregression <- function(steps, inputs, back = FALSE) {
  if (back) steps <- lapply(steps, t)
  for (row in seq_len(ncol(inputs))) {
    for (lag in seq_len(min(length(steps), row - 1))) {
      inputs[, row] <- inputs[, row] + steps[[lag]] %*% inputs[, row - lag]
    }
  }
  inputs
}

#' @rdname portfolio_risk
#' @export
tidy.hiddengraph_risk <- function(x, by = c("node", "source"), ...) {
  check_dots_empty(...)
  x[[check_choice(by, c("node", "source"))]]
}

#' @rdname portfolio_risk
#' @export
glance.hiddengraph_risk <- function(x, ...) {
  check_dots_empty(...)
  x$totals
}

#' @rdname portfolio_risk
#' @export
print.hiddengraph_risk <- function(x, ...) {
  write_wrapped(c(risk_heading(x$totals), format_text(
    "Deviation {signif(x$totals$deviation, 3)}. At {100 * x$totals$level}%, value at risk ",
    "{signif(x$totals$value_at_risk, 3)} and shortfall {signif(x$totals$shortfall, 3)}."
  )))
  print_top("Largest contributions", x$node[order(-abs(x$node$share)), ], 5, ...)
  print_top("By source", x$source, Inf, ...)
  write_wrapped(follower_lines(x$followers))
  invisible(x)
}

risk_heading <- function(totals) {
  format_text(
    "Risk over the next ", if (totals$horizon == 1) "row" else "{totals$horizon} rows in all",
    if (!is.null(totals$time)) ", as forecast at {format(totals$time)}"
  )
}

#' @rdname portfolio_risk
#' @param top For `autoplot()`, a whole number: how many of the largest contributions to draw.
#' @export
autoplot.hiddengraph_risk <- function(object, by = c("node", "source"), top = 30, ...) {
  check_dots_empty(...)
  parts <- tidy(object, by)
  top <- check_number(top, min = 1, whole = TRUE, infinite = TRUE)
  bars <- utils::head(parts[order(-abs(parts$share)), ], top)
  bars$name <- stats::reorder(bars[[1]], bars$share)
  ggplot2::ggplot(bars, ggplot2::aes(.data$share, .data$name, fill = .data$share < 0)) +
    ggplot2::geom_col(width = 0.75, orientation = "y", show.legend = FALSE) +
    ggplot2::scale_fill_manual(values = c("FALSE" = group_colours[1], "TRUE" = group_colours[2])) +
    ggplot2::scale_x_continuous("Share of the risk", labels = per_cent_labels) +
    ggplot2::scale_y_discrete(NULL, labels = shorten) +
    ggplot2::labs(
      title = "Where the risk comes from", subtitle = risk_heading(object$totals),
      caption = paste(c(
        if (names(parts)[1] == "source") follower_lines(object$followers),
        if (top < nrow(parts)) format_text("Shown: {top} of {counted(nrow(parts))}.")
      ), collapse = "\n")
    ) +
    chart_theme(panel.grid.major.y = ggplot2::element_blank())
}
