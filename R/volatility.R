# The volatility model, as R sees it. src/core/moments/volatility.h has the forecast.

# Ten values start a series' forecast, and the graph needs some more.
too_short_for_volatility <- function(values, fewest = 20) {
  changes <- function(column) sum(diff(column[!is.na(column)]) != 0) + 1
  short <- unname(apply(utils::head(values, 5 * fewest), 2, changes) < fewest)
  short[short] <- vapply(which(short), function(j) changes(values[, j]), 0) < fewest
  short
}

# The `location` and `deviation` of each of the model's nodes, as matrices: a row for each row of
# `values`, as forecast before it, and one more for the `horizon` rows after the last. `variances`
# are the model's own, which hold at all times if volatility is not modelled. With lags, the first
# rows have no location.
forecast_rows <- function(snapshot, settings, values, variances, horizon = 1) {
  nodes <- snapshot$model$nodes
  if (settings$volatility) {
    forecast <- core_forecast(settings, snapshot$forecast, values, horizon)
    if (settings$lags > 0) {
      forecast$deviation <- t(t(forecast$deviation) * surprise_shares(snapshot, settings))
    }
    forecast <- lapply(forecast, function(part) part[, nodes, drop = FALSE])
  } else {
    every_row <- function(x) matrix(x, nrow(values) + 1, length(x), byrow = TRUE)
    forecast <- list(
      location = every_row(snapshot$model$center[nodes]),
      deviation = every_row(snapshot$model$scale[nodes] * sqrt(variances))
    )
  }
  if (settings$lags > 0 && nrow(values) > 0) {
    ahead <- rbind(NA, next_rows(snapshot, settings, values)[, nodes, drop = FALSE])
    ahead[seq_len(min(settings$lags, nrow(ahead))), ] <- NA
    forecast$location <- ahead
  }
  forecast
}
