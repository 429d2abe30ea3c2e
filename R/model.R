#' Use the likelihood's model
#'
#' `predict()` estimates the hidden nodes' series: their expectation given each row's observed
#' cells. A hidden series has no unit of its own, so read it up to a positive factor. `logLik()`
#' gives the Gaussian log-likelihood, in the data's units.
#'
#' @inheritParams adjacency
#' @param object A fit, a stream or a track with `method = "likelihood"`.
#' @param newdata Rows in any form that [update()][graph_stream] takes. They are centred and scaled
#'   as the fitted rows were, and not clipped. Without them, `logLik()` is that of the fitted rows,
#'   after clipping.
#' @return `predict()`: a matrix with a column for each hidden node and a row for each row of
#'   `newdata`, named by its date. `logLik()`: a `logLik` object, whose `df` counts the weights and
#'   the filter's coefficients.
#' @examples
#' fit <- learn_graph(sp500[1:500, ])
#' later <- sp500[-(1:500), ]
#' cor(predict(fit, later)[, 1], rowMeans(later[-1]))
#' logLik(fit, later)
#' @importFrom stats predict
#' @export
predict.hiddengraph <- function(object, newdata, at = NULL, ...) {
  check_dots_empty(...)
  snapshot <- snapshot_at(object, at)
  check_likelihood(object, "predict()")
  nodes <- object$settings$nodes
  series <- as_series(if (!missing(newdata)) newdata, "newdata")
  values <- values_by_node(series, nodes, "newdata")
  expected <- matrix(0, nrow(values), length(snapshot$hidden), dimnames = list(
    if (is.null(series$time)) rownames(values) else format(series$time),
    hidden_names(snapshot$hidden, nodes)
  ))
  if (length(snapshot$hidden) == 0) {
    return(expected)
  }
  covariance <- model_covariance(snapshot, nodes)
  hidden <- -seq_along(snapshot$model$nodes)
  for (block in complete_blocks(values, snapshot$model)) {
    root <- covariance_root(covariance, block$columns)
    shared <- covariance[block$columns, hidden, drop = FALSE]
    expected[block$rows, ] <- block$scores %*% backsolve(root, forwardsolve(t(root), shared))
  }
  expected[, order(snapshot$hidden), drop = FALSE]
}

#' @rdname predict.hiddengraph
#' @importFrom stats logLik
#' @export
logLik.hiddengraph <- function(object, newdata = NULL, at = NULL, ...) {
  check_dots_empty(...)
  snapshot <- snapshot_at(object, at)
  check_likelihood(object, "logLik()")
  model <- snapshot$model
  if (is.null(model)) {
    abort("method", "This stream has too few rows for a likelihood. Give it more with update().")
  }
  value <- model$log_likelihood
  rows <- snapshot$n
  if (!is.null(newdata)) {
    nodes <- object$settings$nodes
    values <- values_by_node(as_series(newdata, "newdata"), nodes, "newdata")
    covariance <- model_covariance(snapshot, nodes)
    value <- sum(vapply(complete_blocks(values, model), block_log_density, 0, model, covariance))
    rows <- nrow(values)
  }
  parameters <- length(snapshot$weight) + length(model$coefficients)
  structure(value, df = parameters, nobs = rows, class = "logLik")
}

# The model covers the nodes that vary, then the hidden ones.
model_positions <- function(snapshot, nodes) {
  c(snapshot$model$nodes, length(nodes) + seq_along(snapshot$hidden))
}

model_weights <- function(snapshot, nodes) {
  positions <- model_positions(snapshot, nodes)
  all_weights(snapshot, nodes, signed = TRUE)[positions, positions]
}

model_covariance <- function(snapshot, nodes) {
  core_model_covariance(snapshot$model, model_weights(snapshot, nodes))
}

# The ridge only matters where the data were singular.
covariance_root <- function(covariance, columns) {
  covariance <- covariance[columns, columns, drop = FALSE]
  diag(covariance) <- diag(covariance) * (1 + 1e-11)
  chol(covariance)
}

# Groups of rows that have the same cells present, with those cells in the model's units.
complete_blocks <- function(values, model) {
  scores <- t((t(values) - model$center) / model$scale)[, model$nodes, drop = FALSE]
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

block_log_density <- function(block, model, covariance) {
  root <- covariance_root(covariance, block$columns)
  white <- forwardsolve(t(root), t(block$scores))
  spread <- sqrt(2 * pi) * diag(root) * model$scale[model$nodes[block$columns]]
  -sum(white^2) / 2 - length(block$rows) * sum(log(spread))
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
  errors <- errors[cbind(match(snapshot$from, positions), match(snapshot$to, positions))]
  replace(errors, is.nan(errors), NA)
}
