#' Use the likelihood's model
#'
#' * `predict()` estimates the hidden nodes' series: their expectation given each row's observed
#'   cells. A hidden series has no unit of its own, so read it up to a positive factor. With
#'   `type = "next"` it forecasts the observed series instead, which needs `lags`.
#' * `fitted()` gives each series' mean plus the part that the hidden nodes and the columns in
#'   `factors` explain, and `residuals()` gives the rest. The edges describe that rest.
#' * `logLik()` gives the Gaussian log-likelihood, in the data's units.
#'
#' With `volatility = TRUE`, `newdata` is taken to follow the fitted rows. Each row is judged by the
#' forecast made just before it, from the fitted rows and the earlier rows of `newdata`; the graph
#' stays as it is. Hidden series are then in units of their volatility at the time, while fitted
#' values and residuals stay in the data's.
#'
#' With `lags`, all but the forecasts describe each row's *surprise*: the row less its forecast from
#' the rows before it in `newdata`. `fitted()` is that forecast plus the part of the surprise that
#' the hidden nodes and factors explain, and `logLik()` is that of each row given those before it.
#' The first `lags` rows only start the forecasts: they are `NA`, and `logLik()` leaves them out. A
#' missing cell serves later rows through its own forecast.
#'
#' @inheritParams adjacency
#' @param object A fit, a stream or a track with `method = "likelihood"`.
#' @param newdata Rows in any form that [update()][graph_stream] takes. They are centred and scaled
#'   as the fitted rows were, and not clipped. A series that is not in the graph at `at` may be left
#'   out. No object keeps all its rows, so only forecasts and `logLik()` can do without `newdata`.
#'   The likelihood is then that of the fitted rows, after they were scaled down and clipped. With
#'   volatility that is approximate, and leaves out the ten that start the forecasts.
#' @param type `"hidden"` for the hidden nodes' series, or `"next"` for forecasts.
#' @return `predict()`: a matrix with a row for each row of `newdata`, named by its date. With
#'   `"hidden"` it has a column for each hidden node. With `"next"` it has one for each series, and
#'   row t is the forecast of row t + 1, in the data's units. Rows before the first are taken to be
#'   like it. Leave out `newdata` for the forecast of the row after the fitted ones.
#'
#'   `fitted()` and `residuals()`: `newdata` with other values, so with its class, dates and order
#'   of columns. They add up to `newdata`. A missing cell has a fitted value but no residual, and a
#'   series that is not in the graph has neither. A factor explains itself.
#'
#'   `logLik()`: a `logLik` object, whose `df` counts the weights, and the coefficients of the
#'   filter and the lags.
#' @seealso [graph_covariance()]
#' @examples
#' fit <- learn_graph(sp500[1:500, 1:31], hidden = 1, volatility = TRUE)
#' later <- sp500[-(1:500), 1:31]
#' cor(predict(fit, later)[, 1], rowMeans(later[-1]))
#' head(residuals(fit, later)[1:5])
#' logLik(fit, later)
#' @importFrom stats predict
#' @export
predict.hiddengraph <- function(object, newdata, at = NULL, ..., type = c("hidden", "next")) {
  check_dots_empty(...)
  object <- upgrade(object)
  snapshot <- snapshot_at(object, at)
  if (check_choice(type, c("hidden", "next")) == "next") {
    return(predict_next(snapshot, object$settings, if (!missing(newdata)) newdata))
  }
  check_likelihood(object, "predict()")
  series <- as_series(if (!missing(newdata)) newdata, "newdata", object$settings)
  values <- values_for(series, snapshot, object$settings)
  expected <- matrix(0, nrow(values), length(snapshot$hidden), dimnames = list(
    row_labels(series), hidden_names(snapshot$hidden, object$settings$nodes)
  ))
  if (length(snapshot$hidden) == 0) {
    return(expected)
  }
  law <- snapshot_law(snapshot, object$settings)
  hidden <- expected_scores(score_rows(values, law)$scores, law$correlation, law$hidden)
  expected[] <- t(t(hidden) * sqrt(law$variances[law$hidden]))
  expected[seq_len(nrow(values)) <= object$settings$lags, ] <- NA
  expected[, order(snapshot$hidden), drop = FALSE]
}

row_labels <- function(series) {
  if (is.null(series$time)) rownames(series$values) else format(series$time)
}

#' @rdname predict.hiddengraph
#' @importFrom stats fitted
#' @export
fitted.hiddengraph <- function(object, newdata, at = NULL, ...) {
  check_dots_empty(...)
  split_rows(model_law(object, at, "fitted()"), if (!missing(newdata)) newdata, "fitted")
}

#' @rdname predict.hiddengraph
#' @importFrom stats residuals
#' @export
residuals.hiddengraph <- function(object, newdata, at = NULL, ...) {
  check_dots_empty(...)
  split_rows(model_law(object, at, "residuals()"), if (!missing(newdata)) newdata, "residuals")
}

#' @rdname predict.hiddengraph
#' @importFrom stats logLik
#' @export
logLik.hiddengraph <- function(object, newdata = NULL, at = NULL, ...) {
  check_dots_empty(...)
  object <- upgrade(object)
  snapshot <- modelled_snapshot(object, at, "logLik()")
  value <- snapshot$model$log_likelihood
  rows <- snapshot$n
  if (!is.null(newdata)) {
    series <- as_series(newdata, "newdata", object$settings)
    values <- values_for(series, snapshot, object$settings)
    value <- log_density(values, snapshot_law(snapshot, object$settings))
    rows <- max(nrow(values) - object$settings$lags, 0)
  }
  parameters <- length(snapshot$weight) + length(snapshot$model$coefficients) +
    length(snapshot$lags$direct$values) + length(snapshot$lags$loadings)
  structure(value, df = parameters, nobs = rows, class = "logLik")
}

modelled_snapshot <- function(object, at, what) {
  snapshot <- snapshot_at(object, at)
  check_likelihood(object, what)
  if (is.null(snapshot$model)) {
    abort(
      "method", "This stream has too few rows for a likelihood, which {what} needs. ",
      if (is.null(at)) "Give it more with update()." else "Ask for a later time."
    )
  }
  snapshot
}

# The model covers the nodes that vary, then the hidden ones.
model_positions <- function(snapshot, nodes) {
  c(snapshot$model$nodes, length(nodes) + seq_along(snapshot$hidden))
}

model_weights <- function(snapshot, nodes) {
  positions <- model_positions(snapshot, nodes)
  weights <- all_weights(snapshot, nodes, signed = TRUE)[positions, positions]
  # Faint links, and the ties of hidden nodes to the factors and to each other, are no edges.
  hidden <- length(snapshot$model$nodes) + seq_along(snapshot$hidden)
  weights[, hidden] <- weights[, hidden] + snapshot$model$unlisted
  weights[hidden, ] <- t(weights[, hidden])
  weights
}

# Of the observed nodes and then the hidden ones. The generous fit, which has the `weak_ties`, has
# hidden nodes of its own. Only the Markov filter has such a fit, and only from format 3.
model_covariance <- function(snapshot, nodes, weak_ties = FALSE) {
  model <- snapshot$model
  if (weak_ties && !is.null(model$generous)) {
    model$coefficients <- model$generous$coefficients
    weights <- as_dense(model$generous$weights)
    weights <- weights + t(weights)
  } else {
    weights <- model_weights(snapshot, nodes)
  }
  covariance <- core_model_covariance(model, weights)
  # The ridge only matters where the data were singular.
  diag(covariance) <- diag(covariance) * (1 + 1e-11)
  covariance
}

as_dense <- function(sparse) replace(array(0, sparse$size), sparse$cells, sparse$values)

covariance_root <- function(covariance, columns) chol(covariance[columns, columns, drop = FALSE])

model_law <- function(object, at, what, weak_ties = FALSE) {
  object <- upgrade(object)
  snapshot_law(modelled_snapshot(object, at, what), object$settings, weak_ties)
}

# A snapshot's model as a joint law: the `correlation` and `variances` of the observed `nodes` and
# then the `hidden` ones, and the `forecast` that takes the observed ones to the data's units.
snapshot_law <- function(snapshot, settings, weak_ties = FALSE) {
  covariance <- model_covariance(snapshot, settings$nodes, weak_ties)
  variances <- diag(covariance)
  correlation <- covariance / sqrt(outer(variances, variances))
  diag(correlation) <- 1
  observed <- seq_along(snapshot$model$nodes)
  list(
    snapshot = snapshot, settings = settings, nodes = snapshot$model$nodes,
    hidden = seq_along(variances)[-observed], variances = variances, correlation = correlation,
    forecast = function(values, horizon = 1) {
      forecast_rows(snapshot, settings, values, variances[observed], horizon)
    }
  )
}

# With a column for each node; NA for one that is not in the graph and was left out.
values_for <- function(series, snapshot, settings) {
  inactive <- setdiff(settings$nodes, settings$nodes[snapshot$active])
  if (settings$lags > 0 && isTRUE(is.unsorted(series$time))) {
    abort("data", "With `lags`, each row follows the one before it. Sort `newdata` by date.")
  }
  values <- values_by_node(with_columns(series, inactive), settings$nodes, "newdata")
  if (settings$ranks) normal_scores(values, settings$score_tables) else values
}

# Each cell's `scores`, and the `location` and `deviation` behind it.
score_rows <- function(values, law) {
  rows <- lapply(law$forecast(values), function(part) part[seq_len(nrow(values)), , drop = FALSE])
  rows$scores <- (values[, law$nodes, drop = FALSE] - rows$location) / rows$deviation
  rows
}

# Groups of rows that have the same cells present, with those cells.
complete_blocks <- function(scores) {
  pattern <- character(nrow(scores))
  gaps <- which(is.na(scores), arr.ind = TRUE)
  gaps <- split(gaps[, 2], gaps[, 1])
  pattern[as.integer(names(gaps))] <- vapply(gaps, toString, "")
  blocks <- lapply(split(seq_len(nrow(scores)), pattern), function(rows) {
    columns <- which(!is.na(scores[rows[1], ]))
    list(rows = rows, columns = columns, scores = scores[rows, columns, drop = FALSE])
  })
  Filter(function(block) length(block$columns) > 0, blocks)
}

# The expectation of the `wanted` nodes' scores, given the cells of each row.
expected_scores <- function(scores, correlation, wanted) {
  expected <- matrix(0, nrow(scores), length(wanted))
  for (block in complete_blocks(scores)) {
    root <- covariance_root(correlation, block$columns)
    shared <- correlation[block$columns, wanted, drop = FALSE]
    expected[block$rows, ] <- block$scores %*% backsolve(root, forwardsolve(t(root), shared))
  }
  expected
}

log_density <- function(values, law) {
  rows <- score_rows(values, law)
  sum(row_log_densities(rows$scores, rows$deviation, law$correlation))
}

# Of the cells that each row has.
row_log_densities <- function(scores, deviation, correlation) {
  densities <- -rowSums(log(replace(deviation, is.na(scores), 1)))
  for (block in complete_blocks(scores)) {
    root <- covariance_root(correlation, block$columns)
    white <- forwardsolve(t(root), t(block$scores))
    densities[block$rows] <- densities[block$rows] - colSums(white^2) / 2 -
      sum(log(sqrt(2 * pi) * diag(root)))
  }
  densities
}

# Each series' regression on the hidden nodes and factors, at their expected values.
explained_scores <- function(scores, law) {
  drivers <- c(which(law$nodes %in% law$settings$factors), law$hidden)
  if (length(drivers) == 0) {
    return(0)
  }
  loadings <- solve(
    law$correlation[drivers, drivers, drop = FALSE],
    law$correlation[drivers, seq_along(law$nodes), drop = FALSE]
  )
  expected_scores(scores, law$correlation, drivers) %*% loadings
}

split_rows <- function(law, newdata, part) {
  refuse_ranks(law$settings, paste0(part, "()"), "Use predict() for the hidden nodes' series.")
  if (is.null(newdata)) {
    abort("argument", "Give the rows as `newdata`: a fit, a stream or a track does not keep them.")
  }
  series <- as_series(newdata, "newdata", law$settings)
  if (isTRUE(series$long)) {
    abort("data", "{part}() answers in the shape of `newdata`, which must have a column a series.")
  }
  values <- values_for(series, law$snapshot, law$settings)
  rows <- score_rows(values, law)
  fitted <- array(NA_real_, dim(values))
  fitted[, law$nodes] <- rows$location + rows$deviation * explained_scores(rows$scores, law)
  answer <- if (part == "fitted") fitted else values - fitted
  columns <- match(series$nodes %||% law$settings$nodes, law$settings$nodes)
  with_values(newdata, answer[, columns, drop = FALSE], series)
}

# The table `x`, with `values` in the columns that gave its `series`.
with_values <- function(x, values, series) {
  if (inherits(x, "hiddengraph_signals")) x <- x$x
  if (is.data.frame(x)) {
    for (j in seq_along(series$nodes)) x[[series$nodes[j]]] <- unname(values[, j])
    if (data.table::is.data.table(x)) x <- renew_data_table(x, which(!names(x) %in% series$nodes))
  } else if (is.null(series$time_column)) {
    x[] <- values
  } else if (is.null(dim(x))) {
    x[-series$time_column] <- values
  } else {
    x[, -series$time_column] <- values
  }
  x
}

# One for each of the snapshot's edges; NA while a stream has no model yet.
standard_errors <- function(snapshot, settings) {
  model <- snapshot$model
  if (is.null(model)) {
    return(rep(NA_real_, length(snapshot$weight)))
  }
  size <- length(model$nodes)
  known <- settings$known[model$nodes, model$nodes] %||% matrix(NA_real_, size, size)
  diag(known) <- 0
  errors <- core_standard_errors(model, model_weights(snapshot, settings$nodes), known)
  positions <- model_positions(snapshot, settings$nodes)
  ends <- cbind(match(snapshot$from, positions), match(snapshot$to, positions))
  errors <- errors[ends] / sqrt(pair_presence(model, ends))
  replace(errors, is.nan(errors), NA)
}

# The share of the model's rows behind each pair of its positions.
pair_presence <- function(model, ends) {
  presence <- model$presence / max(model$presence)
  pmin(presence[ends[, 1]], presence[ends[, 2]], 1, na.rm = TRUE)
}
