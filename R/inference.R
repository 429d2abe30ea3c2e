# What the tests of compare_graphs() and the intervals of edge_stability() share.

is_markov <- function(snapshot) identical(snapshot$model$filter, "markov")

# The rows, clipped or scored as for the fit, with each series in units of its own deviation.
standard_rows <- function(values, active, settings) {
  values <- if (settings$volatility) {
    core_score_table(settings, values)$scores
  } else {
    core_clip(values, settings$clip)
  }
  values <- values[, active, drop = FALSE]
  scale(values[rowSums(!is.na(values)) > 0, , drop = FALSE], center = settings$center)
}

# Weights from a table's own covariance would favour the rows that agree with its noise.
weigh_together <- function(tables) {
  weights <- core_student_weights(do.call(rbind, tables))
  side <- rep(seq_along(tables), vapply(tables, nrow, 0L))
  Map(`*`, tables, split(sqrt(weights), side))
}

# Each block costs a pass over all the pairs, and more would tell a variance little better.
most_blocks <- 64

refuse_half_life <- function(settings, what) {
  if (is.finite(settings$half_life)) {
    abort("argument", "{what} weighs all rows alike. Leave out `half_life`, and give fewer rows.")
  }
}
