# Series that follow `transitions`, a list with a square for each lag, from a ring of surprises.
autoregressive <- function(transitions, rows, surprises = NULL) {
  nodes <- nrow(transitions[[1]])
  x <- surprises %||% markov_rows(rows, ring_weights(nodes, edge = 0.3))
  for (row in seq_len(rows)[-1]) {
    for (lag in seq_len(min(length(transitions), row - 1))) {
      x[row, ] <- x[row, ] + transitions[[lag]] %*% x[row - lag, ]
    }
  }
  structure(x, dimnames = list(NULL, paste0("s", seq_len(nodes))))
}

# Each series persists. The first leads the third, and the sixth leads the fourth, against it.
two_leads <- function(nodes = 8) {
  replace(diag(seq(0.2, 0.8, length.out = nodes)), rbind(c(3, 1), c(4, 6)), c(0.35, -0.3))
}

lead_names <- function(edges) sort(paste(edges$from, edges$to, edges$lag, edges$sign))
