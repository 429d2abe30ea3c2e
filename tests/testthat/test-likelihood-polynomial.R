fit_polynomial <- function(x, ...) learn_graph(x, filter = "polynomial", ...)
shape_of <- function(fit, signals) graph_error(fit, signals)$shape
usual_filter <- c(0.8, 0.5, 0.2)

# Parameters are the filter's coefficients, then the upper triangle. Five are those of its square.
covariance_from <- function(parameters, nodes, observed, laplacian = FALSE) {
  pairs <- upper.tri(diag(nodes))
  coefficients <- utils::head(parameters, -sum(pairs))
  weights <- replace(0 * diag(nodes), pairs, utils::tail(parameters, sum(pairs)))
  weights <- weights + t(weights)
  e <- eigen(if (laplacian) laplacian_of(weights) else weights, symmetric = TRUE)
  response <- drop(outer(e$values, seq_along(coefficients) - 1, `^`) %*% coefficients)
  if (length(coefficients) < 5) response <- response^2
  (e$vectors %*% (response * t(e$vectors)))[seq_len(observed), seq_len(observed)]
}

misfit_of <- function(sample, fitted) {
  ratio <- solve(fitted, sample)
  sum(diag(ratio)) - determinant(ratio)$modulus[[1]] - nrow(sample)
}

central_differences <- function(f, at, step = 1e-5) {
  sapply(seq_along(at), function(k) {
    move <- replace(0 * at, k, step)
    (f(at + move) - f(at - move)) / (2 * step)
  })
}

test_that("the misfit, its gradient and its information match their definitions", {
  withr::local_seed(1)
  sample <- stats::cov(matrix(stats::rnorm(200), 40))
  weights <- matrix(stats::runif(49), 7) * upper.tri(diag(7))
  for (filter in list(c(1, 0.4), c(0.7, -0.4, 0.2), c(2, 0.3, 0.5, -0.1, 0.05))) {
    for (case in list(c(0, FALSE), c(0.3, FALSE), c(0, TRUE), c(0.3, TRUE))) {
      blur <- case[1]
      laplacian <- as.logical(case[2])
      at <- c(filter, weights[upper.tri(weights)])
      fitted <- function(parameters) covariance_from(parameters, 7, 5, laplacian) + diag(blur, 5)
      misfit <- function(parameters) misfit_of(sample + diag(blur, 5), fitted(parameters))
      jacobian <- central_differences(function(parameters) c(fitted(parameters)), at)
      precision <- solve(fitted(at))

      found <- testing_polynomial_derivatives(sample, weights + t(weights), filter, blur, laplacian)
      expect_equal(found$misfit, misfit(at))
      expect_equal(found$gradient, central_differences(misfit, at), tolerance = 1e-5)
      expect_equal(
        found$information, crossprod(jacobian, (precision %x% precision) %*% jacobian),
        tolerance = 1e-5
      )
    }
  }
  expect_null(testing_polynomial_derivatives(sample, 0 * weights, c(0, 1), 0, FALSE))
})

test_that("an exact covariance gives back the graph and the hidden links", {
  for (seed in 1:5) {
    signals <- simulate_signals(1, filter = usual_filter, seed = seed)
    fit <- fit_polynomial(cov = signals$covariance, n = 1e5, scale = FALSE)
    expect_equal(adjacency(fit), adjacency(signals), tolerance = 1e-3)
    expect_equal(tcrossprod(hidden_links(fit)), tcrossprod(hidden_links(signals)), tolerance = 1e-2)
    expect_false(is.unsorted(-colSums(hidden_links(fit)^2)))
  }
})

test_that("no weight or coefficient of a fit can raise its likelihood", {
  skip_on_cran()
  signals <- small_signals(2000, filter = usual_filter)
  fit <- fit_polynomial(signals, control = graph_control(tolerance = 1e-11))
  weights <- igraph::as_adjacency_matrix(as.igraph(fit, hidden = TRUE), attr = "weight")
  weights <- as.matrix(weights)[upper.tri(weights)]
  sample <- crossprod(signals$x)
  misfit <- function(parameters) {
    fitted <- covariance_from(parameters, 8 + glance(fit)$hidden, 8)
    misfit_of(sample / mean(diag(sample)), fitted)
  }
  at <- c(snapshot_at(fit, NULL)$model$coefficients, weights)
  expect_lt(max(abs(central_differences(misfit, at)[at != 0])), 1e-3)
  expect_equal(glance(fit)$deviance, 2000 * misfit(at), tolerance = 0.01)
})

test_that("filters that hide the edges or change sign are still found", {
  skip_on_cran()
  filters <- list(c(0.3, 0.15, 1), c(0.5, -1, 0.6), c(-1, 3, 1), c(-9, 0.5, 1))
  for (filter in filters) {
    errors <- vapply(1:3, function(seed) {
      signals <- simulate_signals(5000, filter = filter, seed = seed)
      shape_of(fit_polynomial(signals), signals)
    }, 0)
    expect_lt(stats::median(errors), 0.01, label = toString(filter))
  }
})

test_that("a second order is taken only where there is one", {
  order_of <- function(filter) {
    fit <- fit_polynomial(simulate_signals(5000, filter = filter, seed = 1))
    length(snapshot_at(fit, NULL)$model$coefficients) - 1
  }
  expect_equal(order_of(c(1, 0.3)), 1)
  expect_equal(order_of(usual_filter), 2)
})

test_that("standard errors and the test of fit are calibrated", {
  skip_on_cran()
  graph <- simulate_signals(1, nodes = 12, hidden = 1, p = 0.3, seed = 2)$full
  truth <- graph[1:11, 1:11]
  one_edge <- which(truth > 0, arr.ind = TRUE)[1, ]
  for (known in list(NULL, replace(NA * truth, rbind(one_edge, rev(one_edge)), 1))) {
    draws <- lapply(1:60, function(seed) {
      signals <- simulate_signals(
        1000,
        graph = graph, hidden = "H1", filter = usual_filter, seed = seed
      )
      fit <- fit_polynomial(signals, known = known)
      edges <- tidy(fit)
      edges <- edges[edges$std.error > 0, ]
      errors <- edges$weight - truth[cbind(edges$from, edges$to)]
      list(z = errors / edges$std.error, p = glance(fit)$p.value)
    })
    z <- unlist(lapply(draws, `[[`, "z"))
    expect_equal(stats::sd(z), 1, tolerance = 0.15)
    expect_gt(stats::ks.test(vapply(draws, `[[`, 0, "p"), "punif")$p.value, 0.001)
  }
})

test_that("the order of the columns does not matter, even where annealing is needed", {
  skip_on_cran()
  for (filter in list(usual_filter, c(0.3, 0.15, 1))) {
    x <- simulate_signals(3000, filter = filter, seed = 1)$x
    forward <- fit_polynomial(x, scale = FALSE)
    backward <- fit_polynomial(x[, 28:1], scale = FALSE)
    expect_equal(adjacency(backward)[28:1, 28:1], adjacency(forward), tolerance = 1e-6)
    expect_equal(hidden_links(backward)[28:1, ], hidden_links(forward), tolerance = 1e-6)
  }
})

test_that("known weights are kept exactly and set the scale; otherwise a convention does", {
  skip_on_cran()
  signals <- simulate_signals(5000, filter = usual_filter, seed = 3)
  truth <- adjacency(signals)
  known <- 7 * truth
  known[-1, -1] <- NA
  fit <- fit_polynomial(signals, known = known)
  expect_identical(adjacency(fit)[1, ], known[1, ])
  expect_lt(graph_error(adjacency(fit) / 7, truth)$raw, 0.005)
  expect_equal(sum(tidy(fit)$std.error == 0), sum(truth[1, ] > 0))

  forbidden <- replace(NA * truth, is.finite(known), 0)
  weights <- adjacency(fit_polynomial(signals, known = forbidden))
  expect_true(all(weights[1, ] == 0))
  expect_equal(sum(weights^2), sum(weights))
})

test_that("a fixed number of hidden nodes is met, and each has a link", {
  skip_on_cran()
  signals <- simulate_signals(2000, filter = usual_filter, seed = 1)
  noise <- withr::with_seed(1, matrix(stats::rnorm(5000), 500))
  for (x in list(signals, noise)) {
    for (count in c(0, 1, 4)) {
      fit <- fit_polynomial(x, hidden = count)
      expect_equal(glance(fit)$hidden, count)
      degrees <- igraph::degree(as.igraph(fit, hidden = TRUE))
      expect_true(all(utils::tail(degrees, count) > 0))
      expect_true(glance(fit)$converged)
    }
  }
})

test_that("independent noise has hardly an edge, and no hidden node", {
  withr::local_seed(1)
  tables <- replicate(10, matrix(stats::rt(15000, 6), 500), simplify = FALSE)
  fits <- do.call(rbind, lapply(tables, function(x) glance(fit_polynomial(x))))
  expect_lt(mean(fits$edges), 1)
  expect_true(all(fits$hidden == 0))
})

test_that("degenerate data give a finite, converged fit", {
  skip_on_cran()
  x <- unname(small_signals(300)$x)
  tables <- list(
    two_rows = x[1:2, ], few_rows = x[1:5, ], two_nodes = x[, 1:2], three_nodes = x[, 1:3],
    near_copies = x[, 1] + x / 20, opposites = cbind(x[, 1], x[, 2] / 20 - x[, 1]),
    near_sum = cbind(x[-1, ], rowSums(x[-1, ]) + x[-300, 1] / 2), unlike_units = t(t(x) * 10^(-3:4))
  )
  for (name in names(tables)) {
    fit <- fit_polynomial(tables[[name]], scale = FALSE, signs = "positive")
    expect_true(glance(fit)$converged, label = name)
    expect_true(all(is.finite(c(adjacency(fit), hidden_links(fit), logLik(fit)))), label = name)
  }
})

test_that("fewer rows than nodes still show a strong graph, and its family", {
  signals <- simulate_signals(25, filter = c(1, 0.8, 0.25), seed = 1)
  fit <- learn_graph(signals)
  expect_equal(glance(fit)$filter, "polynomial")
  expect_lt(shape_of(fit, signals), 0.3)
})

test_that("on real data the fit stays sparse, finds the market, and owns up to its misfit", {
  skip_on_cran()
  returns <- sp500[1:31]
  fit <- fit_polynomial(returns)
  expect_lt(glance(fit)$edges, 120)
  expect_false(glance(fit)$fits)
  expect_gt(stats::cor(predict(fit, returns)[, 1], rowMeans(returns[-1])), 0.8)
})

test_that("a small graph is not mistaken for a dense one that also passes the test", {
  skip_on_cran()
  errors <- vapply(1:20, function(seed) {
    signals <- simulate_signals(10000, nodes = 10, hidden = 1, p = 0.3, seed = seed)
    shape_of(learn_graph(signals), signals)
  }, 0)
  expect_gte(sum(errors < 0.01), 18)
})

test_that("a fit that is cut short says so", {
  skip_on_cran()
  control <- graph_control(tolerance = 1e-14, max_iterations = 1)
  expect_warning(fit <- fit_polynomial(sp500[1:11], control = control), "converge")
  expect_false(glance(fit)$converged)
})

test_that("a stream settles on the true edges and keeps them", {
  skip_on_cran()
  signals <- simulate_signals(5000, filter = usual_filter, seed = 1)
  track <- track_graph(signals, every = 250)
  for (at in seq(1000, 5000, by = 250)) {
    expect_identical(adjacency(track, at = at) > 0, adjacency(signals) > 0)
    expect_identical(colnames(hidden_links(track, at = at)), colnames(hidden_links(track)))
  }
  expect_equal(glance(track)$hidden, 2)
})

test_that("a stream takes up a second order once the rows show it", {
  filter <- c(1, 0.25, 0.02)
  signals <- simulate_signals(20000, nodes = 12, hidden = 0, p = 0.3, filter = filter, seed = 1)
  track <- track_graph(signals, filter = "polynomial", every = 100)
  coefficients <- function(at) length(snapshot_at(track, at)$model$coefficients)
  expect_equal(c(coefficients(100), coefficients(20000)), c(2, 3))
})

test_that("a stream with a half-life finds the new graph, and sheds spare hidden nodes", {
  skip_on_cran()
  signals <- simulate_signals(5000, filter = usual_filter, rewire_at = 1500, seed = 1)
  stream <- stream_over(signals, half_life = 350)
  expect_lt(shape_of(stream, signals), 0.005)
  expect_equal(glance(stream)$hidden, sum(colSums(hidden_links(signals)) > 0))
})
