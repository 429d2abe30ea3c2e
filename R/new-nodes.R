# Series that join a stream, or leave it.

# Adds a column of NA for each of `nodes` that a series with names lacks.
with_columns <- function(series, nodes) {
  absent <- if (!is.null(series$nodes)) setdiff(nodes, series$nodes)
  if (length(absent) > 0) {
    series$values <- cbind(series$values, matrix(NA_real_, nrow(series$values), length(absent)))
    series$nodes <- c(series$nodes, absent)
  }
  series
}
