# Every pair of observed nodes, with a statistic that ranks them.

check_pair_count <- function(nodes, records, most = 2e7) {
  rows <- choose(length(nodes), 2) * records
  if (rows > most) {
    abort(
      "size", "`pairs = \"all\"` would give {format_count(rows)} rows; the limit is ",
      "{format_count(most)}. Ask for one time with `at`."
    )
  }
}

# The columns of `edges`, lengthened by the pairs that have none.
pair_columns <- function(edges, snapshot, object) {
  nodes <- object$settings$nodes
  ends <- which(upper.tri(diag(length(nodes))), arr.ind = TRUE)
  weights <- all_weights(snapshot, nodes, signed = TRUE)
  absent <- ends[weights[ends] == 0, , drop = FALSE]
  pairs <- if (is_markov(snapshot) && snapshot$rows == object$rows %||% snapshot$rows) {
    latest_pairs(object)
  }
  blanks <- list(
    from = nodes[absent[, 1]], to = nodes[absent[, 2]], weight = 0, std.error = NA_real_,
    hidden = FALSE, sign = 0L,
    probability = pair_probabilities(snapshot, ends, pairs$probabilities)[weights[ends] == 0]
  )
  columns <- Map(c, edges, lapply(blanks[names(edges)], rep_len, nrow(absent)))
  statistics <- pair_statistics(weights, ends, snapshot, nodes, pairs$correlations)
  columns$statistic <- statistics[cbind(columns$from, columns$to)]
  lapply(columns, `[`, order(-columns$statistic))
}

# An earlier record has only the mean of the pairs without an edge.
pair_probabilities <- function(snapshot, ends, latest) {
  mean <- snapshot$model$other_probability
  if (!is.null(mean) && !is.null(latest)) {
    return(latest)
  }
  ifelse(ends[, 1] %in% snapshot$active & ends[, 2] %in% snapshot$active, mean %||% NA_real_, NA)
}

# A matrix like the signed `weights`, to be read above its diagonal.
pair_statistics <- function(weights, ends, snapshot, nodes, correlations) {
  model <- snapshot$model
  if (!is_markov(snapshot)) {
    return(abs(weights))
  }
  observed <- seq_along(model$nodes)
  if (!is.null(correlations)) {
    fitted <- NA * weights
    law <- stats::cov2cor(model_covariance(snapshot, nodes))
    fitted[model$nodes, model$nodes] <- law[observed, observed]
    left <- correlations - fitted[ends]
    weights[ends] <- weights[ends] + replace(left, is.na(left), 0)
  }
  rows <- rep(model$evidence, nrow(weights))
  rows[model$nodes] <- model$evidence * model$presence / max(model$presence)
  abs(weights) * sqrt(outer(rows, rows, pmin))
}

# The `correlations` of the rows as the estimator saw them, and each pair's `probabilities`, in the
# order of upper.tri(). A fit of format 1 has neither, and one of format 2 only the first.
latest_pairs <- function(object) {
  if (is.null(object$state)) {
    return(unclass(object)[c("correlations", "probabilities")])
  }
  core_stream_pairs(object$settings, object$state)
}
