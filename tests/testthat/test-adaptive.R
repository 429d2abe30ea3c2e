signed_adaptive <- function(x, ...) adjacency(learn_graph(x, "adaptive", ...), signed = TRUE)

test_that("the batch solution matches a conic solver", {
  skip_if_not_installed("ECOSolveR")
  signals <- small_signals(2000)
  covariance <- unname(crossprod(signals$x))
  covariance <- covariance / mean(diag(covariance))
  root <- abs(matrix_power(covariance, 0.5))
  affinity <- (root - diag(diag(root))) / mean(diag(root))
  noise <- 1 / sqrt(2000)
  cost <- (mean(apply(affinity, 1, max)) / (affinity + noise / 2))^2
  degrees <- rowSums(pmax(affinity - noise, 0)^2)
  floors <- sqrt(pmax(degrees / mean(degrees), 0.1))

  for (case in list(list(), list(rho = 5), list(shift = TRUE), list(rho = 5, shift = TRUE))) {
    rho <- case$rho
    shift <- if (is.null(case$shift)) "adjacency" else "laplacian"
    expected <- conic_solution(
      covariance, NA * covariance,
      mu = 2 * sqrt(2000), rho = rho, whitening = 0.5, cost = cost, floors = floors,
      laplacian = shift == "laplacian"
    )
    control <- graph_control(rho = rho, tolerance = 1e-8)
    fit <- learn_graph(signals, "adaptive", !is.null(rho), control = control, shift = shift)
    expect_equal(glance(fit)$objective, expected$objective, tolerance = 1e-5)
    expect_lt(graph_error(fit, expected$graph)$shape, 1e-6)
    expect_equal(any(hidden_influence(fit) > 0), !is.null(rho))
  }
})

test_that("it recovers the graph with no known edge, in batch and stream alike", {
  skip_on_cran()
  errors <- sapply(1:8, function(seed) {
    signals <- simulate_signals(5000, seed = seed)
    fits <- list(learn_graph(signals, "adaptive"), stream_over(signals, "adaptive"))
    sapply(fits, function(fit) graph_error(fit, signals)$shape)
  })
  expect_lt(mean(errors[1, ]), 0.12)
  expect_lt(max(abs(errors[1, ] - errors[2, ])), 0.03)
})

test_that("every node gets an edge, and the weights' squares add up to their sum", {
  noise <- withr::with_seed(1, matrix(rnorm(2000), 200))
  weights <- adjacency(learn_graph(noise, "adaptive"), signed = FALSE)
  expect_true(all(rowSums(weights) > 0))
  expect_equal(sum(weights^2), sum(weights))
})

test_that("known edges set the scale, and a node known to be alone stays so", {
  signals <- small_signals()
  known <- first_node_edges(signals)
  known[8, ] <- known[, 8] <- 0
  fit <- signed_adaptive(signals, known = known)
  expect_identical(fit[!is.na(known)], known[!is.na(known)])
  expect_equal(signed_adaptive(signals, known = 7 * known), 7 * fit)
})

test_that("a stream refreshes seldom, but at once after a shock", {
  x <- small_signals(2000)$x
  stream <- raw_stream(x[1:1900, ])
  graphs <- list()
  for (row in 1901:2000) graphs[[row - 1900]] <- adjacency(stream <- update(stream, x[row, ]))
  expect_lte(length(unique(graphs)), 4)
  expect_false(identical(adjacency(update(stream, 30 * x[1, ])), adjacency(stream)))
})

test_that("forgetting follows a graph that changes", {
  skip_on_cran()
  signals <- simulate_signals(5000, rewire_at = 4000, rewire = 0.5, seed = 1)
  error <- function(...) graph_error(stream_over(signals, "adaptive", ...), signals)$shape
  expect_lt(error(half_life = 200), error() / 2)
  expect_lt(error(window = 800), error() / 2)
})

test_that("flipping columns changes signs alone, in batch and stream", {
  skip_on_cran()
  flips <- withr::with_seed(1, sample(c(-1, 1), 20, replace = TRUE))
  tables <- list(
    as.matrix(sp500[1:400, 2:21]), simulate_signals(600, 22, p = 0.15, negative = 0.3, seed = 1)$x
  )
  streamed <- function(x, ...) adjacency(stream_over(x, "adaptive", ...), signed = TRUE)
  for (x in tables) {
    for (scale in c(TRUE, FALSE)) {
      for (learn in c(signed_adaptive, streamed)) {
        flipped <- learn(sweep(x, 2, flips, "*"), scale = scale)
        expect_equal(flipped, learn(x, scale = scale) * tcrossprod(flips), tolerance = 1e-6)
      }
    }
  }
  x <- sweep(tables[[1]], 2, flips, "*")
  expect_equal(signed_adaptive(x[, 20:1] * 3), signed_adaptive(x)[20:1, 20:1], tolerance = 1e-4)
  expect_lt(min(signed_adaptive(x)), 0)
  expect_gte(min(signed_adaptive(x, signs = "positive")), 0)
})

test_that("known edges stay positive, even between series that move apart", {
  x <- as.matrix(sp500[1:400, 2:9]) %*% diag(c(-1, rep(1, 7)))
  known <- matrix(NA_real_, 8, 8)
  known[1, 2] <- known[2, 1] <- known[3, 4] <- known[4, 3] <- 2
  stream <- update(graph_stream(8, "adaptive", known = known), x)
  for (weights in list(signed_adaptive(x, known = known), adjacency(stream, signed = TRUE))) {
    expect_identical(weights[!is.na(known)], rep(2, 4))
  }
})

test_that("a filter that drives neighbours apart keeps its positive edges", {
  skip_on_cran()
  for (filter in list(c(1, -0.2), c(1.6, -1.5, 0.5), c(0.4, 1.4, -0.8))) {
    signals <- simulate_signals(5000, filter = filter, seed = 1)
    expect_lt(min(cor(signals$x)), -0.2)
    for (learn in c(learn_graph, stream_over)) {
      error <- function(...) graph_error(learn(signals, "adaptive", ...), signals)$shape
      expect_lt(error(), error(signs = "positive") + 0.02)
    }
  }
})

test_that("a stream's signs hold while the evidence wavers", {
  # Three equal ties that no flips make all positive, so the weakest changes with the noise.
  correlation <- matrix(c(1, 0.4, 0.4, 0.4, 1, -0.4, 0.4, -0.4, 1), 3)
  x <- withr::with_seed(1, matrix(rnorm(12000), 4000)) %*% chol(correlation)
  changes <- function(...) {
    track <- track_graph(x, "adaptive", window = 400, every = 50, ...)
    signs <- sapply(time(track), function(at) sign(adjacency(track, at, signed = TRUE)))
    sum(colSums(signs[, -1] != signs[, -ncol(signs)]) > 0)
  }
  expect_lt(changes(), changes(control = graph_control(iterations = Inf)) / 2)
})
