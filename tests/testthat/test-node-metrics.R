test_that("paths follow strong edges, and a part cut off is not central", {
  # a - b - c is shorter than the weak edge a - c. d - e is apart, and f is alone.
  fit <- fit_with_edges(letters[1:6], c(1, 2, 1, 4), c(2, 3, 3, 5), c(0.5, 0.25, 0.1, 0.2))
  fit$snapshot$model <- NULL
  metrics <- node_metrics(fit)
  expect_named(metrics, c("node", metric_names, "influence", "bridge"))
  expect_equal(metrics$degree, c(2, 2, 2, 1, 1, 0))
  expect_equal(metrics$strength, c(0.6, 0.75, 0.35, 0.2, 0.2, 0))
  expect_equal(metrics$betweenness, c(0, 1, 0, 0, 0, 0))
  expect_equal(metrics$closeness, c(2 / c(8, 6, 10) * 2 / 5, 1 / 25, 1 / 25, 0))
  expect_equal(metrics$cluster, c(1, 1, 1, 2, 2, 3))
  expect_equal(metrics$explained, rep(NA_real_, 6))
})

test_that("`influence` adds signed weights, and `bridge` those that leave the group", {
  fit <- learn_graph(sp500[2:31], hidden = FALSE)
  weights <- adjacency(fit, signed = TRUE)
  leaving <- function(groups) unname(rowSums(abs(weights) * outer(groups, groups, "!=")))
  metrics <- node_metrics(fit)
  expect_true(any(weights < 0))
  expect_equal(metrics$influence, unname(rowSums(weights)))
  expect_equal(metrics$bridge, leaving(metrics$cluster))
  sector <- attr(sp500, "sector")
  expect_equal(node_metrics(fit, groups = rev(sector))$bridge, leaving(sector[metrics$node]))
  expect_equal(node_metrics(fit, groups = 1:30)$bridge, metrics$strength)
  expect_refusal(node_metrics(fit, groups = 1:2), "argument", "`groups`")
})

test_that("communities do not depend on the order of the columns, named or not", {
  withr::local_seed(1)
  x <- as.matrix(sp500[2:61])
  clusters <- function(x) node_metrics(learn_graph(x, "adaptive", volatility = TRUE))$cluster
  expected <- clusters(x)
  for (shuffle in replicate(3, sample(60), simplify = FALSE)) {
    expect_identical(clusters(x[, shuffle]), expected[shuffle])
    unnamed <- clusters(unname(x[, shuffle]))
    expect_equal(igraph::compare(unnamed, expected[shuffle], "adjusted.rand"), 1)
  }
})

test_that("names break the ties between equal weights, and a clique is one community", {
  clusters <- function(nodes, from, to) {
    ends <- cbind(match(from, nodes), match(to, nodes))
    fit <- fit_with_edges(nodes, apply(ends, 1, min), apply(ends, 1, max), rep(0.3, length(to)))
    fit$snapshot$model <- NULL
    node_metrics(fit)$cluster[order(nodes)]
  }
  ring <- function(nodes) clusters(nodes, letters[1:9], letters[c(2:9, 1)])
  expect_identical(ring(with_seed(1, sample(letters[1:9]))), ring(letters[1:9]))
  for (size in 2:7) {
    pairs <- combn(letters[1:size], 2)
    expect_equal(clusters(letters[1:size], pairs[1, ], pairs[2, ]), rep(1, size))
  }
  expect_equal(clusters(letters[1:5], c("a", "c"), c("b", "d")), c(1, 1, 2, 2, 3))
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
  skip_on_cran()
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
