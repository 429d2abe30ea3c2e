#' Test the risk forecast on your own data
#'
#' Runs a stream once through `x`, forecasts a portfolio's risk from the rows before each period,
#' and sets the forecast beside what happened. Two plain forecasts get the same test: the `"sample"`
#' covariance of all rows so far, and an `"exponential"` one that forgets.
#'
#' No forecast sees a later row. Each one's variances are renewed for every period, and its
#' correlations every `every` rows. The test starts when there are twice as many rows as series, and
#' at least 100. The exponential forecast has a half-life of one row for each series, and at least
#' 20, which keeps it invertible. Returns are taken to have a mean of zero.
#'
#' A series is held only while it is in the graph, so series may join and leave, with `NA` before
#' and after. A gap counts as a return of zero.
#'
#' @inheritParams portfolio_risk
#' @param x For `backtest_risk()`, a table of returns in order of time, in any form that
#'   [track_graph()] takes. For the methods, its result.
#' @param weights The holdings, as in [portfolio_risk()]. With `NULL`, each forecast holds its own
#'   portfolio of least variance, whose weights add up to 1.
#' @param ... For `backtest_risk()`, arguments of [graph_stream()], such as `volatility = TRUE` and
#'   `half_life = 250`, which suit daily returns. `lags` is not supported. For `print()`, arguments
#'   of [print.data.frame()]. Otherwise they must be empty.
#' @param horizon A whole number: the rows in a period. Periods do not overlap.
#' @param every A whole number: the rows from one graph to the next.
#' @return An object of class `hiddengraph_backtest`. All figures are for a whole period.
#'
#' `glance()` has a row for each `forecast`:
#'
#' | Column | Meaning |
#' |---|---|
#' | `volatility` | The root mean square of the portfolio's return. |
#' | `bias` | The same of the return over its forecast deviation. Above 1, risk was understated. |
#' | `breaches` | The share of periods whose loss passed the value at risk; ideally `1 - level`. |
#' | `likelihood` | The mean Gaussian log-density of all series' returns. Higher is better. |
#' | `periods` | How many there were. |
#'
#' `tidy()` has a row for each `forecast` and period: the `time` of its last row, the `return`, the
#' forecast `deviation` and `value_at_risk`, and the `likelihood`. `autoplot()` draws them.
#' @examples
#' returns <- as_returns(markets[1:800, ])
#' test <- backtest_risk(returns, c(SP500 = 0.6, NIKKEI = 0.4), volatility = TRUE, half_life = 250)
#' test
#' autoplot(test)
#' @export
backtest_risk <- function(x, weights = NULL, ..., horizon = 1, level = 0.95, every = 20) {
  series <- as_series(if (!missing(x)) x)
  nodes <- series_nodes(series)
  if (!is.null(weights)) weights <- as_weights(weights, nodes)
  horizon <- check_number(horizon, min = 1, whole = TRUE)
  level <- check_level(level)
  track <- new_track(nodes, check_every(every), ...)
  check_likelihood(track, "backtest_risk()")
  if (track$settings$lags > 0) {
    abort("argument", "backtest_risk() takes returns to have no forecast. Leave out `lags`.")
  }
  origins <- period_origins(dim(series$values), every, horizon)
  track <- suppressMessages(extend_track(track, series), classes = "hiddengraph_message_lags")

  periods <- judge_forecasts(track, unname(series$values), origins, horizon, weights)
  if (nrow(periods) == 0) {
    abort("data", "No period of `x` has returns of the series held. Hold others.")
  }
  periods$time <- time_of_rows(track, periods$time)
  periods$value_at_risk <- periods$deviation * tail_multiples(level)[["value_at_risk"]]
  periods <- periods[c("forecast", "time", "return", "deviation", "value_at_risk", "likelihood")]
  structure(
    list(periods = periods, horizon = horizon, level = level, least_variance = is.null(weights)),
    class = "hiddengraph_backtest"
  )
}

# The last row before each period.
period_origins <- function(size, every, horizon) {
  first <- every * ceiling(max(2 * size[2], 100) / every)
  if (first + horizon > size[1]) {
    abort(
      "data", "The first forecast comes after {counted(first)} row{?s} and covers ",
      "{counted(horizon)} more, but `x` has {counted(size[1])}. Give more rows, or fewer series."
    )
  }
  seq(first, size[1] - horizon, horizon)
}

# A forecaster takes a record's row, and the origins until the next record. It gives a `correlation`
# of the record's nodes, and their `deviation` over a period, with a row for each origin.
judge_forecasts <- function(track, values, origins, horizon, weights) {
  forecasters <- list(
    hiddengraph = graph_forecaster(track, values, horizon),
    sample = plain_forecaster(values, Inf, horizon),
    exponential = plain_forecaster(values, max(ncol(values), 20), horizon)
  )
  tables <- lapply(split(origins, origins %/% track$every), function(origins) {
    record <- track$history[[origins[1] %/% track$every]]
    nodes <- record$model$nodes
    if (length(nodes) == 0 || !is.null(weights) && all(weights[nodes] == 0)) {
      return(NULL)
    }
    rows <- seq(origins[1] + 1, max(origins) + horizon)
    returns <- period_returns(values[rows, nodes, drop = FALSE], horizon)
    tables <- lapply(forecasters, function(forecaster) {
      judged <- judge_periods(forecaster(record, origins), returns, weights[nodes])
      data.frame(time = origins + horizon, judged)[rowSums(!is.na(returns)) > 0, ]
    })
    data.table::rbindlist(tables, idcol = "forecast")
  })
  periods <- as.data.frame(data.table::rbindlist(tables))
  periods <- periods[order(match(periods$forecast, names(forecasters))), ]
  row.names(periods) <- NULL
  periods
}

graph_forecaster <- function(track, values, horizon) {
  function(record, origins) {
    law <- snapshot_law(record, track$settings, weak_ties = TRUE)
    deviations_to <- function(origin) {
      law$forecast(values[record$rows + seq_len(origin - record$rows), , drop = FALSE], horizon)
    }
    # One pass gives each row's forecast of the next, but only the last row's of more.
    deviation <- if (horizon == 1) {
      deviations_to(max(origins))$deviation[origins - record$rows + 1, , drop = FALSE]
    } else {
      do.call(rbind, lapply(origins, function(row) utils::tail(deviations_to(row)$deviation, 1)))
    }
    observed <- seq_along(law$nodes)
    list(correlation = law$correlation[observed, observed], deviation = sqrt(horizon) * deviation)
  }
}

# Gaps count as zeros in the products, which keeps those positive semi-definite.
plain_forecaster <- function(values, half_life, horizon) {
  decay <- 0.5^(1 / half_life)
  running_sums <- function(x) matrix(stats::filter(x, decay, "recursive"), nrow(x))
  filled <- replace(values, is.na(values), 0)
  deviation <- sqrt(horizon * running_sums(filled^2) / running_sums(1 * !is.na(values)))
  products <- 0
  seen <- 0
  function(record, origins) {
    rows <- seq(seen + 1, record$rows)
    weighted <- filled[rows, , drop = FALSE] * decay^((record$rows - rows) / 2)
    products <<- decay^length(rows) * products + crossprod(weighted)
    seen <<- record$rows
    nodes <- record$model$nodes
    list(
      correlation = stats::cov2cor(products[nodes, nodes]),
      deviation = deviation[origins, nodes, drop = FALSE]
    )
  }
}

# NA only for a series that has no value in the period.
period_returns <- function(values, horizon) {
  period <- (seq_len(nrow(values)) - 1) %/% horizon
  replace(rowsum(values, period, na.rm = TRUE), rowsum(1 * !is.na(values), period) == 0, NA)
}

judge_periods <- function(forecast, returns, weights) {
  # The ridge only matters where series are copies of one another.
  correlation <- forecast$correlation + diag(1e-10, nrow(forecast$correlation))
  deviation <- forecast$deviation
  if (is.null(weights)) {
    weights <- (1 / deviation) %*% chol2inv(chol(correlation)) / deviation
    weights <- weights / rowSums(weights)
  } else {
    weights <- matrix(weights, nrow(returns), ncol(returns), byrow = TRUE)
  }
  exposure <- weights * deviation
  list(
    return = rowSums(weights * returns, na.rm = TRUE),
    deviation = sqrt(rowSums((exposure %*% correlation) * exposure)),
    likelihood = row_log_densities(returns / deviation, deviation, correlation)
  )
}
