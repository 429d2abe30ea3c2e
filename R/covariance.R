#' Forecast the covariance
#'
#' The model's covariance, in the data's units. It is positive definite even with more series than
#' rows, so it can go straight into a portfolio's optimiser.
#'
#' Many ties are too weak to be shown as edges, and yet together help to predict. So the Markov
#' filter's covariance comes from a *generous* fit that keeps them, and may have more hidden nodes.
#' `weak_ties = FALSE` gives that of the graph and its hidden nodes alone, which is the model behind
#' [predict()][predict.hiddengraph] and `logLik()`. The polynomial filter, and graphs saved by
#' version 0.2.0 or earlier, have only that one.
#'
#' With `volatility = TRUE` the correlations come from the model, and each variance from its
#' own forecast, which starts at its present level and reverts to its long-run one. The answer is
#' for a single row, with the variances averaged over the next `horizon` rows: multiply it by
#' `horizon` for the sum of those rows. Without `volatility`, every horizon has the same answer.
#'
#' A track with `volatility` gives the variances of the very row `at`, with the correlations of the
#' last record by then. Any other answer is wholly that record's, and a message says so if it is
#' from an earlier row.
#'
#' With `lags` it is the covariance of the surprises: of the errors of the forecast one row ahead.
#'
#' On daily stock returns, most of the gain over shrinking the sample covariance comes from
#' `volatility = TRUE`, not from the graph. `vignette("benchmarks", package = "hiddengraph")` has
#' the backtest.
#'
#' @inheritParams predict.hiddengraph
#' @param type `"covariance"`, `"correlation"`, or `"precision"`: the covariance's inverse.
#' @param horizon A whole number of rows, at least 1, or `Inf` for the long run.
#' @param weak_ties `TRUE` or `FALSE`: should the ties that are too weak to be edges count?
#' @return A named, exactly symmetric matrix. A stream's or track's leaves out the series that have
#'   not started or have stopped.
#' @seealso [portfolio_risk()] for a portfolio's risk over a whole horizon, and [backtest_risk()].
#' @examples
#' fit <- learn_graph(sp500[1:21], volatility = TRUE)
#' round(graph_covariance(fit, "correlation")[1:4, 1:4], 2)
#'
#' # The portfolio of least variance over the next month
#' weights <- rowSums(graph_covariance(fit, "precision", horizon = 21))
#' round(weights / sum(weights), 2)
#' @export
graph_covariance <- function(object, type = c("covariance", "correlation", "precision"), at = NULL,
                             horizon = 1, weak_ties = TRUE) {
  object <- upgrade(check_graph(object))
  type <- check_choice(type, c("covariance", "correlation", "precision"))
  horizon <- check_number(horizon, min = 1, whole = TRUE, infinite = TRUE)
  law <- model_law(object, at, "graph_covariance()", check_flag(weak_ties))
  if (type != "correlation") {
    refuse_ranks(law$settings, paste("A", type), "`type = \"correlation\"` gives the scores'.")
  }
  observed <- seq_along(law$nodes)
  deviation <- forecast_at(object, at, law, horizon, variances = type != "correlation")$deviation
  correlation <- law$correlation[observed, observed]
  answer <- switch(type,
    covariance = correlation * outer(deviation, deviation),
    correlation = correlation,
    precision = chol2inv(chol(correlation)) / outer(deviation, deviation)
  )
  dimnames(answer) <- rep(list(law$settings$nodes[law$nodes]), 2)
  answer
}
