# `scale = "ranks"`: each column becomes the normal scores of its ranks.

check_scale <- function(args, streaming) {
  if (!identical(args$scale, "ranks")) {
    if (!is_scalar(args$scale, is.logical)) {
      abort_argument("scale", "TRUE, FALSE or \"ranks\"", args$scale)
    }
    return(args$scale)
  }
  obstacle <- if (streaming) {
    paste(
      "A value's rank depends on later rows too, which a stream or a track has not seen. Use",
      "learn_graph(), or transform the columns first, as with log()."
    )
  } else if (!is.null(args$cov)) {
    "A covariance has no rows to rank. Give the data as `x`, or a rank correlation as `cov`."
  } else if (isTRUE(args$volatility)) {
    "Ranks depend on later rows, and `volatility` forecasts from past rows only. Choose one."
  }
  if (!is.null(obstacle)) abort("argument", "`scale = \"ranks\"` cannot be used here. {obstacle}")
  TRUE
}

# For each column, its distinct `values` in order and their `scores`.
score_tables <- function(values) {
  lapply(matrix_columns(unname(values)), function(column) {
    ties <- rle(sort(column))
    ranks <- cumsum(ties$lengths) - (ties$lengths - 1) / 2
    scores <- stats::qnorm(ranks / (sum(ties$lengths) + 1))
    # A fit need not keep every row of a long table: scores this close are alike for any purpose.
    kept <- !duplicated(round(scores, 3)) | ties$lengths > 1 | seq_along(scores) == length(scores)
    list(values = ties$values[kept], scores = scores[kept])
  })
}

# A value between fitted ones is interpolated, and one beyond them takes the nearest's score.
normal_scores <- function(values, tables) {
  for (j in seq_along(tables)) {
    table <- tables[[j]]
    values[, j] <- if (length(table$values) < 2) {
      NA
    } else {
      stats::approx(table$values, table$scores, values[, j], rule = 2, ties = "ordered")$y
    }
  }
  values
}

refuse_ranks <- function(settings, what, remedy) {
  if (settings$ranks) {
    abort(
      "method", "{what} is in the data's units, but `scale = \"ranks\"` models only the order of ",
      "each column's values. {remedy}"
    )
  }
}
