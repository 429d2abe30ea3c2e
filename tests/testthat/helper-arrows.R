# A fit with one edge, between its first two nodes, whose lagged edges are replaced.
fit_with_arrows <- function(from, to, weight, lag = 1L, nodes = letters[1:6]) {
  data <- stats::setNames(sp500[1:200, seq_along(nodes) + 1], nodes)
  fit <- learn_graph(data, hidden = FALSE, lags = 2)
  edge <- list(from = 1L, to = 2L, weight = 0.2, sign = 1L, probability = 1)
  fit$snapshot[names(edge)] <- edge
  fit$snapshot$lags$edges <- list(
    from = from, to = to, lag = rep_len(lag, length(to)), weight = abs(weight),
    sign = as.integer(sign(weight)), probability = rep(0.9, length(to))
  )
  fit
}

# One series starts to lead another half way through.
leading_track <- function() {
  rows <- with_seed(1, matrix(stats::rnorm(3000), 600, dimnames = list(NULL, letters[1:5])))
  rows[301:600, "b"] <- 0.5 * rows[301:600, "b"] + rows[300:599, "a"]
  track_graph(rows, half_life = 100, every = 100, lags = 1)
}
