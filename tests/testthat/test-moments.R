x <- small_signals(600)$x
ml_covariance <- function(x, weights = rep(1, nrow(x))) {
  unname(cov.wt(x, weights / sum(weights), method = "ML")$cov)
}
smallest_eigenvalue <- function(a) min(eigen(a, symmetric = TRUE)$values)

test_that("a table is centred, scaled and clipped as documented", {
  expect_equal(table_covariance(x, scale = FALSE, clip = Inf), ml_covariance(x))
  expect_equal(
    table_covariance(x, center = FALSE, scale = FALSE, clip = Inf), unname(crossprod(x)) / 600
  )
  clipped <- apply(x, 2, function(v) pmin(pmax(v, median(v) - 2 * mad(v)), median(v) + 2 * mad(v)))
  expect_equal(table_covariance(x, clip = 2), unname(cor(clipped)))
})

test_that("a column that is mostly zeros is not clipped flat", {
  x[1:600 %% 3 > 0, 1] <- 0
  expect_equal(table_covariance(x), unname(cor(x)))
  expect_equal(
    stream_covariance(stream_over(x[600:1, ], "adaptive")), unname(cor(x)), tolerance = 0.02
  )
})

test_that("a stream's covariance and sample size are the weighted ones", {
  for (memory in list(c(Inf, Inf), c(50, Inf), c(Inf, 130), c(50, 130))) {
    weights <- 2^(-(599:0) / memory[1]) * (599:0 < memory[2])
    stream <- raw_stream(x + 1e4, half_life = memory[1], window = memory[2])
    expect_equal(stream_covariance(stream), ml_covariance(x, weights), tolerance = 1e-10)
    expect_equal(glance(stream)$n, sum(weights)^2 / sum(weights^2))
  }
})

test_that("a prior counts as the oldest rows", {
  prior <- diag(8)
  expected <- function(rows) (rows * prior + unname(crossprod(x[1:80, ]))) / (rows + 80)
  with_prior <- function(...) raw_stream(x[1:80, ], center = FALSE, cov = prior, n = 50, ...)
  expect_equal(stream_covariance(with_prior()), expected(50))
  expect_equal(stream_covariance(with_prior(window = 100)), expected(20))
  expect_equal(stream_covariance(with_prior(window = 80)), expected(0))
  expect_equal(glance(with_prior())$n, 130)
})

test_that("a window does not drift, even after a huge outlier leaves it", {
  skip_on_cran()
  long <- withr::with_seed(1, matrix(rnorm(3e5, mean = 1e3), ncol = 3))
  colnames(long) <- letters[1:3]
  long[1e5 - 1000, ] <- c(1e15, -1e12, 0)
  stream <- raw_stream(long, window = 997)
  expect_equal(stream_covariance(stream), ml_covariance(tail(long, 997)), tolerance = 1e-11)
})

test_that("a stream clips an outlier wherever it falls", {
  clean <- stream_covariance(stream_over(x, "adaptive"))
  for (row in c(1, 3, 20, 21, 400)) {
    spoilt <- stream_over(replace(x, row, 1e9), "adaptive")
    expect_lt(max(abs(stream_covariance(spoilt) - clean)), 0.06)
  }
})

test_that("EM finds the closed-form answer for a monotone gap", {
  pair <- x[, order(-cor(x)[1, ])[1:2]]
  pair[1:300, 2] <- NA
  line <- lm(pair[, 2] ~ pair[, 1])
  slope <- coef(line)[[2]]
  variance <- ml_covariance(pair[, 1, drop = FALSE])[1]
  expected <- variance * outer(c(1, slope), c(1, slope)) + diag(c(0, mean(resid(line)^2)))
  expect_equal(table_covariance(pair, scale = FALSE, clip = Inf), expected, tolerance = 1e-3)
})

test_that("missing cells cost little, keep the covariance definite, and are reported", {
  x <- small_signals(3000)$x
  gappy <- with_gaps(x, 0.2)
  gappy[7, ] <- NA
  estimates <- list(
    table_covariance(gappy), stream_covariance(stream_over(gappy, "adaptive")),
    stream_covariance(stream_over(gappy, "adaptive", window = 2900))
  )
  for (estimate in estimates) {
    expect_lt(max(abs(estimate - cor(x))), 0.05)
    expect_equal(smallest_eigenvalue(estimate), smallest_eigenvalue(cor(x)), tolerance = 0.15)
  }
  for (fit in list(learn_graph(gappy, "adaptive"), stream_over(gappy, "adaptive"))) {
    expect_equal(glance(fit)$missing, mean(is.na(gappy)))
    expect_equal(summary(fit)$nodes$missing, unname(colSums(is.na(gappy))))
  }
})

test_that("a window forgets the gaps that have left it", {
  gappy <- rbind(with_gaps(x[1:450, ], 0.3), x[451:600, ])
  expect_equal(stream_covariance(raw_stream(gappy, window = 140)), ml_covariance(x[461:600, ]))
})

test_that("a series may start late, stop, or stay constant for a while", {
  skip_on_cran()
  x <- small_signals(3000)$x
  patchy <- x
  patchy[1:1000, 1] <- NA
  patchy[501:2000, 2] <- 3
  patchy[1001:3000, 3] <- NA
  for (method in every_method) {
    for (memory in list(list(half_life = 100), list(window = 400))) {
      expect_warning(
        track <- do.call(track_graph, c(list(patchy, method = method, every = 100), memory)),
        class = "hiddengraph_warning_stale"
      )
      degree <- function(node, at) {
        edges <- tidy(track, at = at, hidden = method == "likelihood")
        sum(c(edges$from, edges$to) == colnames(x)[node])
      }
      expect_true(all(is.finite(tidy(track)$weight)))
      expect_equal(dim(stream_covariance(track)), c(7, 7))
      if (method == "commutator") next
      expect_equal(c(degree(1, 900), degree(2, 1900), degree(3, 3000)), c(0, 0, 0))
      expect_true(all(c(degree(1, 3000), degree(2, 3000), degree(3, 900)) > 0))
    }
  }
})

test_that("series that barely overlap still give a positive semi-definite covariance", {
  twins <- x[, 1] + 0.05 * x
  twins[1:400, 1] <- NA
  twins[1:400, 2] <- -twins[1:400, 2]
  twins[401:600, ] <- 5 * twins[401:600, ]
  expect_gt(smallest_eigenvalue(stream_covariance(raw_stream(twins))), -1e-12)
})
