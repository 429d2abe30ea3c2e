# A ring with one negative edge, which no flipping of columns can remove, and a hidden node with
# links of both signs.
signed_ring <- function() {
  weights <- ring_weights(16, list(1:16), edge = 0.22, link = 0.15)
  weights[1, 2] <- weights[2, 1] <- -0.3
  weights[c(5, 11), 17] <- weights[17, c(5, 11)] <- -0.15
  weights
}

test_that("signed edges and links are recovered", {
  weights <- signed_ring()
  fit <- learn_graph(cov = markov_covariance(weights, 16), n = 1e6)
  expect_equal(unname(adjacency(fit, signed = TRUE)), weights[1:16, 1:16], tolerance = 0.01)
  expect_equal(c(hidden_links(fit, signed = TRUE)), weights[1:16, 17], tolerance = 0.01)
})

test_that("flipping columns changes signs alone", {
  withr::local_seed(1)
  for (x in list(markov_rows(800, signed_ring(), 16), as.matrix(sp500[2:31]))) {
    flips <- sample(c(-1, 1), ncol(x), replace = TRUE)
    fit <- learn_graph(x)
    flipped <- learn_graph(sweep(x, 2, flips, "*"))
    expected <- adjacency(fit, signed = TRUE) * outer(flips, flips)
    expect_equal(adjacency(flipped, signed = TRUE), expected, tolerance = 1e-4)
    expect_equal(
      hidden_links(flipped, signed = FALSE), hidden_links(fit, signed = FALSE), tolerance = 1e-4
    )
  }
})

test_that("`signs = \"positive\"` allows no negative edge or link", {
  withr::local_seed(2)
  x <- markov_rows(3000, signed_ring(), 16)
  expect_true(any(tidy(learn_graph(x))$sign < 0))
  fits <- list(learn_graph(x, signs = "positive"), update(graph_stream(16, signs = "positive"), x))
  for (fit in fits) {
    expect_gte(min(adjacency(fit, signed = TRUE), hidden_links(fit, signed = TRUE)), 0)
    expect_gt(glance(fit)$edges, 8)
  }
})

test_that("`signs = \"positive\"` gives a valid model where most ties are strongly negative", {
  for (seed in c(31, 70)) {
    filter <- with_seed(seed, rnorm(3))
    x <- simulate_signals(10000, shift = "laplacian", filter = filter, seed = seed)$x
    fit <- learn_graph(x, signs = "positive")
    expect_gte(min(hidden_links(fit, signed = TRUE)), 0)
    expect_gt(min(eigen(graph_covariance(fit, "correlation", weak_ties = FALSE))$values), 0)
  }
})

test_that("a higher `sparsity` gives fewer edges", {
  edges <- vapply(c(0.5, 1, 2), function(s) glance(learn_graph(sp500[1:41], sparsity = s))$edges, 0)
  expect_true(all(diff(edges) < 0))
})

test_that("a known driver takes a hidden node's place, and leaves the other edges true", {
  withr::local_seed(3)
  weights <- signed_ring()
  x <- markov_rows(20000, weights)
  colnames(x) <- c(letters[1:16], "driver")
  fit <- learn_graph(x, factors = "driver")
  expect_equal(glance(fit)$hidden, 0)
  expect_lt(max(abs(adjacency(fit, signed = TRUE) - weights)), 0.03)
  expect_equal(glance(learn_graph(x[, 1:16]))$hidden, 1)
})

test_that("a stream agrees with the fit of the same rows", {
  withr::local_seed(4)
  x <- markov_rows(3000, signed_ring(), 16)
  batch <- adjacency(learn_graph(x), signed = TRUE)
  streamed <- adjacency(update(graph_stream(16), x), signed = TRUE)
  expect_lt(sum((streamed - batch)^2) / sum(batch^2), 0.02)
})

test_that("the S&P 500 and the VIX have a strong negative edge", {
  fit <- learn_graph(suppressMessages(as_returns(markets)))
  expect_lt(adjacency(fit, signed = TRUE)["SP500", "VIX"], -0.2)
})

test_that("`pairs = \"all\"` lists each pair once, with the edges on top", {
  withr::local_seed(5)
  fit <- learn_graph(markov_rows(3000, ring_weights(10, edge = 0.3)))
  pairs <- tidy(fit, pairs = "all")
  expect_equal(nrow(unique(pairs[c("from", "to")])), choose(10, 2))
  expect_equal(pairs$weight, adjacency(fit)[cbind(pairs$from, pairs$to)])
  expect_equal(pairs$weight > 0, seq_len(45) <= 10)
  expect_lt(max(pairs$statistic[-(1:10)]), 4)
})

test_that("the hidden share is the variance that the hidden nodes explain", {
  loadings <- seq(0.4, 0.8, length.out = 12)
  fit <- learn_graph(cov = tcrossprod(loadings) + diag(1 - loadings^2), n = 1e6)
  expect_equal(summary(fit)$hidden_share, mean(loadings^2), tolerance = 0.01)
})
