# A chain of series and one hidden driver.
driven_chain <- function(rows, nodes = 8, seed = 1) {
  precision <- diag(nodes) - 0.35 * (abs(outer(1:nodes, 1:nodes, "-")) == 1)
  withr::with_seed(seed, {
    x <- matrix(rnorm(rows * nodes), rows) %*% chol(solve(precision)) + rnorm(rows)
  })
  structure(x, dimnames = list(NULL, letters[1:nodes]))
}

# GARCH(1, 1) for each series, and Student-t rows.
with_clusters <- function(x, seed = 1) {
  x <- x * sqrt(3 / withr::with_seed(seed, rchisq(nrow(x), 5)))
  shocks <- scale(x, center = FALSE)
  variance <- rep(1, ncol(x))
  for (row in seq_len(nrow(x))) {
    x[row, ] <- x[row, ] * sqrt(variance)
    variance <- 0.02 + (0.1 * shocks[row, ]^2 + 0.88) * variance
  }
  x
}

gaussian_density <- function(row, mean, covariance) {
  -(mahalanobis(row, mean, covariance) + c(determinant(2 * pi * covariance)$modulus)) / 2
}

signed_error <- function(estimate, truth) {
  truth <- adjacency(truth, signed = TRUE)
  estimate <- adjacency(estimate, signed = TRUE)[rownames(truth), colnames(truth)]
  sum((estimate - truth)^2) / sum(truth^2)
}
