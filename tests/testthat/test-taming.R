market_rows <- function(market, spread) {
  market + matrix(rnorm(length(market) * 10, 0, spread), ncol = 10, dimnames = list(NULL, 1:10))
}

test_that("betas on a known index survive a crash, in a table and in a stream", {
  withr::local_seed(1)
  index <- rnorm(750, 0, 0.008) * rep(c(1, 6, 1), c(500, 25, 225))
  x <- cbind(market_rows(index, 0.015), index)
  for (learn in c(learn_graph, stream_over)) {
    fit <- learn(x, factors = "index")
    expect_equal(mean(cov(fitted(fit, x)[, 1:10], index)) / var(index), 1, tolerance = 0.05)
    expect_lt(abs(cor(rowMeans(residuals(fit, x)[, 1:10]), index)), 0.12)
  }
})

test_that("a stock and its leveraged fund get one edge, and their hedge its own risk", {
  withr::local_seed(2)
  hedge <- c(3, rep(0, 9), -1)
  outcomes <- replicate(20, {
    x <- market_rows(rnorm(750, 0, 0.008), 0.012)
    x <- cbind(x, fund = 3 * (x[, 1] + rnorm(750, 0, 0.0007)))
    fit <- learn_graph(x)
    risk <- sqrt(drop(hedge %*% graph_covariance(fit) %*% hedge)) / sd(x %*% hedge)
    c(glance(fit)$edges, glance(fit)$hidden, adjacency(fit, signed = TRUE)["1", "fund"], risk)
  })
  expect_lt(max(rowMeans(outcomes[1:2, ])), 1.5)
  expect_equal(apply(outcomes[1:2, ], 1, median), c(1, 1))
  expect_gt(min(outcomes[3, ]), 0.85)
  expect_lt(max(abs(outcomes[4, ] - 1)), 0.15)
})

test_that("a wild row keeps the linear relations that clipping its cells would bend", {
  withr::local_seed(3)
  x <- matrix(rnorm(3000), 500, dimnames = list(NULL, letters[1:6]))
  x[seq(100, 500, 50), 1] <- 12
  x[, 3] <- x[, 1] + 3 * x[, 2] + x[, 3] / 10
  relation <- c(1, 3, -1, 0, 0, 0)
  left <- function(covariance) drop(relation %*% covariance %*% relation)
  table <- function(...) testing_covariance(graph_stream(6, scale = FALSE, ...)$settings, NULL, x)
  bent <- left(table("adaptive"))
  expect_lt(left(table(filter = "markov")), bent / 3)
  expect_lt(left(stream_covariance(stream_over(x, filter = "markov", scale = FALSE))), bent / 3)
  expect_equal(left(table(filter = "markov", clip = Inf)), 0.01, tolerance = 0.15)
})

test_that("taming keeps the series' level and center, and a window forgets a storm", {
  withr::local_seed(4)
  x <- 5 + driven_chain(1500) * sqrt(6 / rchisq(1500, 8))
  for (fit in list(learn_graph(x, hidden = FALSE), stream_over(x, hidden = FALSE))) {
    expect_equal(mean(diag(graph_covariance(fit)) / apply(x, 2, var)), 1, tolerance = 0.02)
    expect_equal(fitted(fit, x[1, ]), colMeans(x), tolerance = 0.002)
  }
  calm <- driven_chain(300, seed = 2)
  after_storm <- stream_over(rbind(10 * driven_chain(300), calm), window = 300)
  expect_equal(mean(diag(graph_covariance(after_storm)) / apply(calm, 2, var)), 1, tolerance = 0.02)
})

test_that("one bad tick changes little, wherever it falls", {
  x <- driven_chain(600)
  for (learn in c(learn_graph, stream_over)) {
    clean <- graph_covariance(learn(x))
    for (row in c(1, 21, 400)) {
      expect_equal(graph_covariance(learn(replace(x, row, 1e9))), clean, tolerance = 0.05)
    }
  }
})
