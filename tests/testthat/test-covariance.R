calm <- t(t(driven_chain(2000)) * 1:8 + 10)
x <- with_clusters(driven_chain(2000))
fit <- learn_graph(calm, hidden = 1, clip = Inf)
volatile <- learn_graph(x[1:1500, ], hidden = 1, center = FALSE, volatility = TRUE)

test_that("the covariance is the model's, in the data's units and in three forms", {
  expect_equal(graph_covariance(fit), cov(calm), tolerance = 0.03)
  expect_identical(graph_covariance(fit, horizon = 21), graph_covariance(fit))
  for (object in list(fit, volatile)) {
    covariance <- graph_covariance(object, horizon = 5)
    expect_identical(covariance, t(covariance))
    expect_equal(graph_covariance(object, "correlation", horizon = 5), cov2cor(covariance))
    expect_equal(graph_covariance(object, "precision", horizon = 5), solve(covariance))
  }
  plain <- learn_graph(calm, hidden = FALSE)
  expect_equal(
    diag(8) - cov2cor(graph_covariance(plain, "precision", weak_ties = FALSE)),
    adjacency(plain, signed = TRUE)
  )
  signals <- one_hidden_node()
  expect_equal(graph_covariance(learn_graph(signals)), cov(signals$x), tolerance = 0.1)
})

test_that("the weak ties predict a dense table better than the graph alone", {
  withr::local_seed(1)
  truth <- cov2cor(crossprod(matrix(rnorm(1600), 80)))
  dense <- learn_graph(matrix(rnorm(20 * 500), 500) %*% chol(truth))
  loss <- function(weak_ties) {
    ratio <- graph_covariance(dense, "precision", weak_ties = weak_ties) %*% truth
    sum(diag(ratio)) - log(det(ratio)) - 20
  }
  expect_lt(loss(TRUE), 0.9 * loss(FALSE))
})

test_that("it is positive definite with more series than rows", {
  for (volatility in c(FALSE, TRUE)) {
    wide <- learn_graph(sp500[1:40, 1:61], volatility = volatility)
    expect_gt(min(eigen(graph_covariance(wide, "correlation"))$values), 0.005)
  }
})

test_that("a track has the covariance of each date", {
  dated <- data.frame(date = as.Date("2020-01-01") + 0:299, x[1:300, ])
  track <- track_graph(dated, volatility = TRUE, every = 20)
  streamed <- function(rows) {
    graph_covariance(stream_over(x[seq_len(rows), ], volatility = TRUE), horizon = 21)
  }
  expect_identical(graph_covariance(track, at = dated$date[200], horizon = 21), streamed(200))
  between <- graph_covariance(track, at = dated$date[205], horizon = 21)
  expect_equal(diag(between), diag(streamed(205)))
  expect_equal(cov2cor(between), cov2cor(streamed(200)))
  young <- track_graph(dated[1:30, ], volatility = TRUE, every = 5)
  expect_refusal(graph_covariance(young, at = 10), "method", "too few rows")
})

test_that("wrong calls say what to do", {
  expect_refusal(graph_covariance(learn_graph(calm, "adaptive")), "method", "likelihood")
  expect_refusal(graph_covariance(calm), "argument", "`object`")
  expect_refusal(graph_covariance(fit, "cov"), "argument", "`type`")
  expect_refusal(graph_covariance(fit, horizon = 0.5), "argument", "`horizon`")
  expect_refusal(graph_covariance(fit, weak_ties = NA), "argument", "`weak_ties`")
  expect_refusal(residuals(fit), "argument", "`newdata`")
  expect_refusal(fitted(fit, calm[, -1]), "data", '"a"')
})

test_that("logLik() judges each row by the forecast made before it", {
  later <- x[1501:1503, ]
  correlation <- graph_covariance(volatile, "correlation", weak_ties = FALSE)
  densities <- vapply(1:3, function(row) {
    so_far <- learn_graph(x[seq_len(1499 + row), ], center = FALSE, volatility = TRUE)
    deviation <- sqrt(diag(graph_covariance(so_far)))
    gaussian_density(later[row, ], numeric(8), correlation * outer(deviation, deviation))
  }, 0)
  expect_equal(c(logLik(volatile, later)), sum(densities))
  expect_gt(logLik(volatile, x[-(1:1500), ]), logLik(learn_graph(x[1:1500, ]), x[-(1:1500), ]))
  steady <- learn_graph(calm, volatility = TRUE)
  expect_equal(c(logLik(steady)), c(logLik(steady, calm[-(1:10), ])), tolerance = 0.002)
})

test_that("predict() reads a row against its forecast volatility", {
  row <- x[1501, ]
  after_storm <- predict(volatile, rbind(5 * x[1:100, ], row))[101]
  after_calm <- predict(volatile, rbind(x[1:100, ] / 5, row))[101]
  expect_gt(after_calm / after_storm, 3)
})

test_that("fitted() is the hidden nodes' part, and residuals() the rest", {
  explained <- fitted(fit, calm)
  expect_equal(explained + residuals(fit, calm), calm)
  expect_equal(colMeans(explained), colMeans(calm))
  expect_equal(unname(abs(cor(explained, predict(fit, calm)))), matrix(1, 8, 1))
  expect_lt(max(abs(cor(residuals(fit, calm))[1, 4:8])), 0.35)
  expect_gt(min(cor(calm)[1, 4:8]), 0.35)
  expect_equal(fitted(learn_graph(calm, hidden = FALSE, clip = Inf), calm)[7, ], colMeans(calm))
  expect_equal(fitted(volatile, x) + residuals(volatile, x), x)
})

test_that("a factor's part is each series' regression on it", {
  index <- withr::with_seed(2, rnorm(2000))
  table <- cbind(calm + outer(index, 1:8), index)
  with_factor <- learn_graph(table, hidden = FALSE, factors = "index", clip = Inf)
  expect_equal(
    unname(residuals(with_factor, table)), unname(resid(lm(table ~ index))), tolerance = 0.01
  )
})

test_that("fitted() and residuals() keep the class, dates and columns of their input", {
  rows <- replace(calm[1:5, 8:1], 2, NA)
  expected <- residuals(fit, rows)
  expect_equal(expected, residuals(fit, rows[, 8:1])[, 8:1])
  expect_equal(is.na(expected), is.na(rows))
  expect_false(anyNA(fitted(fit, rows)))
  dates <- as.Date("2020-01-01") + 0:4
  expect_equal(residuals(fit, data.frame(rows, day = dates)), data.frame(expected, day = dates))
  expect_equal(residuals(fit, ts(rows, start = 1990)), ts(expected, start = 1990))
  expect_equal(residuals(fit, rows[1, ]), expected[1, ])
  expect_equal(residuals(fit, rows[0, ]), expected[0, ])
  skip_if_not_installed("xts")
  expect_equal(residuals(fit, xts::xts(rows, dates)), xts::xts(expected, dates))
  expect_equal(residuals(fit, zoo::zoo(rows, dates)), zoo::zoo(expected, dates))
})
