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
  blanks <- list(
    from = nodes[absent[, 1]], to = nodes[absent[, 2]], weight = 0, std.error = NA_real_,
    hidden = FALSE, sign = 0L
  )
  columns <- Map(c, edges, lapply(blanks[names(edges)], rep_len, nrow(absent)))
  statistics <- pair_statistics(weights, ends, snapshot, object)
  columns$statistic <- statistics[cbind(columns$from, columns$to)]
  lapply(columns, `[`, order(-columns$statistic))
}

# A matrix like the signed `weights`, to be read above its diagonal.
pair_statistics <- function(weights, ends, snapshot, object) {
  model <- snapshot$model
  if (!identical(model$filter, "markov")) {
    return(abs(weights))
  }
  correlations <- if (snapshot$rows == object$rows %||% snapshot$rows) sample_correlations(object)
  observed <- seq_along(model$nodes)
  if (!is.null(correlations)) {
    fitted <- NA * weights
    law <- stats::cov2cor(model_covariance(snapshot, object$settings$nodes))
    fitted[model$nodes, model$nodes] <- law[observed, observed]
    left <- correlations - fitted[ends]
    weights[ends] <- weights[ends] + replace(left, is.na(left), 0)
  }
  rows <- rep(model$evidence, nrow(weights))
  rows[model$nodes] <- model$evidence * model$presence / max(model$presence)
  abs(weights) * sqrt(outer(rows, rows, pmin))
}

# Of the rows as the estimator saw them, in the order of upper.tri(). A fit of format 1 has none.
sample_correlations <- function(object) {
  if (is.null(object$state)) {
    return(object$correlations)
  }
  core_stream_correlations(object$settings, object$state)
}
