test_that("paths follow strong edges, and a part cut off is not central", {
  # a - b - c is shorter than the weak edge a - c. d - e is apart, and f is alone.
  fit <- fit_with_edges(letters[1:6], c(1, 2, 1, 4), c(2, 3, 3, 5), c(0.5, 0.25, 0.1, 0.2))
  fit$snapshot$model <- NULL
  metrics <- node_metrics(fit)
  expect_named(metrics, c("node", metric_names))
  expect_equal(metrics$degree, c(2, 2, 2, 1, 1, 0))
  expect_equal(metrics$strength, c(0.6, 0.75, 0.35, 0.2, 0.2, 0))
  expect_equal(metrics$betweenness, c(0, 1, 0, 0, 0, 0))
  expect_equal(metrics$closeness, c(2 / c(8, 6, 10) * 2 / 5, 1 / 25, 1 / 25, 0))
  expect_equal(metrics$cluster, c(1, 1, 1, 2, 2, 3))
  expect_equal(metrics$explained, rep(NA_real_, 6))
})

test_that("the shares of variance are those of regressions on the true series", {
  withr::local_seed(1)
  driver <- rnorm(5000)
  x <- matrix(rnorm(5000 * 12), 5000) + outer(driver, seq(0.6, 1.5, length.out = 12))
  x[, 2] <- x[, 2] + x[, 1]
  metrics <- node_metrics(learn_graph(x, hidden = 1))
  r_squared <- function(i) summary(lm(x[, i] ~ x[, -i] + driver))$r.squared
  expect_lt(max(abs(metrics$explained - vapply(1:12, r_squared, 0))), 0.04)
  expect_lt(max(abs(metrics$hidden_share - cor(x, driver)^2)), 0.04)
  expect_equal(node_metrics(learn_graph(x, hidden = FALSE))$hidden_share, numeric(12))
})

test_that("`explained` counts the weak ties of a one-trait questionnaire", {
  withr::local_seed(1)
  traits <- matrix(rnorm(150 * 15), 150) %*% chol(0.4 + 0.6 * diag(15))
  x <- apply(traits, 2, findInterval, c(-1.2, -0.4, 0.4, 1.2)) + 1
  explained <- node_metrics(learn_graph(x, scale = "ranks", hidden = FALSE))$explained
  expect_equal(mean(explained), mean(1 - 149 / 135 / diag(solve(cor(x)))), tolerance = 0.15)
})

test_that("a track has every record, with its warm-up marked and absent series blank", {
  x <- small_signals(400)$x
  x[1:200, 1] <- NA
  x[101:400, 2] <- NA
  for (method in every_method) {
    track <- track_graph(x, method, window = 100, every = 20)
    metrics <- node_metrics(track)
    expect_equal(metrics$time, rep(time(track), each = 8))
    expect_equal(unique(metrics$time[metrics$warm_up]), 20)
    expect_equal(which(is.na(node_metrics(track, at = 100)$degree)), 1, info = method)
    expect_equal(which(is.na(node_metrics(track, at = 400)$degree)), 2, info = method)
    expect_equal(metrics[metrics$time == 300, ], node_metrics(track, 300), ignore_attr = TRUE)
  }
})

test_that("empty graphs have metrics, which leave the random state alone", {
  withr::local_seed(1)
  state <- .Random.seed
  expect_equal(node_metrics(graph_stream(3))$closeness, rep(NA_real_, 3))
  expect_equal(nrow(node_metrics(track_graph(sp500[0, 1:4]))), 3)
  empty <- fit_with_edges(letters[1:2])
  empty$snapshot$model <- NULL
  expect_equal(unlist(node_metrics(empty)[1, 2:6], use.names = FALSE), c(0, 0, 0, 0, 1))
  expect_identical(.Random.seed, state)
  expect_refusal(node_metrics(diag(2)), "argument", "object")
  expect_refusal(node_metrics(empty, at = 1), "argument", "history")
})
