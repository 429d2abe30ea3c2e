# The volatility model, as R sees it. src/core/moments/volatility.h has the forecast.

check_fit_for_volatility <- function(series, nodes) {
  back <- which(diff(as.double(series$time)) < 0)
  if (length(back) > 0) {
    abort(
      "data", "`volatility = TRUE` forecasts each row from those above it, but the date in row ",
      "{back[1] + 1} of `x` is earlier than the one before it. Sort the rows by date."
    )
  }
  check_enough_for_volatility(series$values, nodes)
}

# Ten values start a series' forecast, and the graph needs some more.
check_enough_for_volatility <- function(values, nodes, fewest = 20) {
  changes <- function(column) sum(diff(column[!is.na(column)]) != 0) + 1
  first_rows <- utils::head(values, 5 * fewest)
  doubtful <- which(apply(first_rows, 2, changes) < fewest)
  short <- nodes[doubtful[vapply(doubtful, function(j) changes(values[, j]), 0) < fewest]]
  if (length(short) > 0) {
    abort(
      "data", "`volatility = TRUE` needs {fewest} changing values in each column, and there are ",
      "fewer in {.val {short}}. Give more rows, or remove such columns."
    )
  }
}

# The rows that a fit with volatility learns from: each cell's score under its own forecast, times
# the root of its row's weight. A row that only starts the forecasts is all NA.
steady_rows <- function(values, settings) {
  check_enough_for_volatility(values, settings$nodes)
  table <- core_score_table(settings, values)
  structure(table$scores * sqrt(table$weights), dimnames = dimnames(values))
}

# The `location` and `deviation` of each of the model's nodes, as matrices: a row for each row of
# `values`, as forecast before it, and one more for the `horizon` rows after the last. `variances`
# are the model's own, which hold at all times if volatility is not modelled.
forecast_rows <- function(snapshot, settings, values, variances, horizon = 1) {
  nodes <- snapshot$model$nodes
  if (settings$volatility) {
    forecast <- core_forecast(settings, snapshot$forecast, values, horizon)
    return(lapply(forecast, function(part) part[, nodes, drop = FALSE]))
  }
  every_row <- function(x) matrix(x, nrow(values) + 1, length(x), byrow = TRUE)
  list(
    location = every_row(snapshot$model$center[nodes]),
    deviation = every_row(snapshot$model$scale[nodes] * sqrt(variances))
  )
}
