# The largest gap between the sample and the true covariance, in standard errors.
covariance_z <- function(x, truth) {
  standard_error <- sqrt((truth^2 + tcrossprod(diag(truth))) / nrow(x))
  max(abs(crossprod(x) / nrow(x) - truth) / standard_error)
}

test_that("the defaults give a connected graph of 30 nodes and a decreasing uniform filter", {
  for (seed in 1:10) {
    signals <- simulate_signals(5, seed = seed)
    expect_identical(colnames(signals$full), c(paste0("V", 1:28), "H1", "H2"))
    expect_identical(signals$full, t(signals$full))
    expect_setequal(c(signals$full), 0:1)
    laplacian <- diag(rowSums(signals$full)) - signals$full
    expect_identical(qr(laplacian)$rank, 29L)
    expect_false(is.unsorted(c(0, rev(signals$filter), 1)))
  }
  expect_identical(dim(as.matrix(signals)), c(5L, 28L))
  expect_identical(signals$adjacency, signals$full[1:28, 1:28])
  expect_identical(signals$hidden_links, signals$full[1:28, 29:30])
  expect_identical(adjacency(signals), signals$adjacency)
  expect_identical(hidden_links(signals), signals$hidden_links)
})

test_that("edges appear with chance p", {
  full <- simulate_signals(1, nodes = 200, p = 0.3, seed = 1)$full
  expect_equal(mean(full[upper.tri(full)]), 0.3, tolerance = 0.04)
  expect_equal(sum(simulate_signals(1, nodes = 5, p = 1)$full), 20)
})

test_that("polynomial signals have covariance h(S)^2 over observed and hidden nodes", {
  for (filter in list("uniform", "gaussian", c(1, -0.5, 0, 0.1), 2)) {
    signals <- simulate_signals(20000, nodes = 8, p = 0.4, filter = filter, seed = 2)
    spectrum <- eigen(signals$full)
    response <- outer(spectrum$values, seq_along(signals$filter) - 1, "^") %*% signals$filter
    truth <- spectrum$vectors %*% (c(response)^2 * t(spectrum$vectors))
    expect_equal(unname(signals$covariance), truth[1:6, 1:6])
    expect_lt(covariance_z(cbind(signals$x, signals$hidden_series), truth), 4.5)
    if (is.numeric(filter)) expect_identical(unname(signals$filter), filter)
  }
})

test_that("Markov signals have precision I - a S, at 90% of the limit", {
  signals <- simulate_signals(20000, nodes = 8, p = 0.4, filter = "markov", seed = 3)
  precision <- diag(8) - signals$filter[["a"]] * signals$full
  expect_equal(min(eigen(precision)$values), 0.1)
  expect_equal(signals$covariance, solve(precision)[1:6, 1:6])
  expect_lt(covariance_z(cbind(signals$x, signals$hidden_series), solve(precision)), 4.5)
  empty <- simulate_signals(1, graph = matrix(0, 3, 3), hidden = 0, filter = "markov")
  expect_equal(unname(empty$covariance), diag(3))
})

test_that("noise is white, relative to the signal, and part of the covariance", {
  clean <- simulate_signals(20000, nodes = 8, p = 0.4, seed = 4)
  noisy <- simulate_signals(20000, nodes = 8, p = 0.4, noise = 0.5, seed = 4)
  added <- diag(0.25 * mean(diag(clean$covariance)), 6)
  expect_lt(covariance_z(noisy$x - clean$x, added), 4.5)
  expect_equal(noisy$covariance, clean$covariance + added)
  expect_identical(noisy$hidden_series, clean$hidden_series)
})

test_that("a given graph keeps its weights and names", {
  edges <- data.frame(from = c("a", "b", "c"), to = c("b", "c", "d"), weight = c(2, 3, 0.5))
  path <- igraph::graph_from_data_frame(edges, directed = FALSE)
  signals <- simulate_signals(1, graph = path, hidden = "b")
  expect_identical(hidden_links(signals), cbind(b = c(a = 2, c = 3, d = 0)))
  expect_identical(adjacency(signals)["c", ], c(a = 0, c = 0, d = 0.5))

  none <- simulate_signals(1, graph = unname(signals$full), hidden = 0)
  expect_identical(colnames(none$x), paste0("V", 1:4))
  expect_identical(dim(hidden_links(none)), c(4L, 0L))

  hide_one <- function(seed) {
    colnames(simulate_signals(1, graph = path, hidden = 1, seed = seed)$hidden_series)
  }
  expect_setequal(vapply(1:30, hide_one, ""), letters[1:4])
})

test_that("rows after a rewiring follow the new graph", {
  signals <- simulate_signals(20000, 8, 0, p = 0.4, filter = c(1, 1), rewire_at = 9000, seed = 5)
  expect_identical(signals$first_rows, c(1L, 9001L))
  truth <- function(at) crossprod(diag(8) + adjacency(signals, at = at))
  expect_lt(covariance_z(signals$x[1:9000, ], truth(9000)), 4.5)
  expect_lt(covariance_z(signals$x[-(1:9000), ], truth(9001)), 4.5)
  expect_gt(covariance_z(signals$x[-(1:9000), ], truth(9000)), 10)
  expect_equal(signals$covariance, truth(20000))
})

test_that("rewiring moves the stated share, with its weights, and keeps a ring connected", {
  ring <- igraph::set_edge_attr(igraph::make_ring(20), "weight", value = 1:20)
  for (share in c(0.001, 0.3, 1)) {
    signals <- simulate_signals(9, graph = ring, rewire_at = c(3, 6), rewire = share, seed = 6)
    for (i in 2:3) {
      graph <- signals$graphs[[i]]
      expect_identical(graph, t(graph))
      expect_identical(sort(graph), sort(signals$graphs[[1]]))
      expect_equal(sum(graph > 0 & signals$graphs[[i - 1]] == 0) / 2, ceiling(20 * share))
      expect_identical(qr(diag(rowSums(graph)) - graph)$rank, 19L)
    }
    expect_identical(hidden_links(signals, at = 6), signals$graphs[[2]][1:18, 19:20])
  }
})

test_that("a seed fixes the draw and leaves the random state alone", {
  set.seed(1)
  state <- .Random.seed
  seeded <- simulate_signals(10, seed = 7)
  expect_identical(.Random.seed, state)
  expect_equal(simulate_signals(20, seed = 7)$x[1:10, ], seeded$x)
  set.seed(7)
  expect_identical(simulate_signals(10), seeded)
  expect_false(identical(simulate_signals(10), seeded))

  on.exit(RNGkind("default"))
  RNGkind("L'Ecuyer-CMRG")
  rm(".Random.seed", envir = globalenv())
  expect_identical(simulate_signals(10, seed = 7), seeded)
  expect_false(exists(".Random.seed", globalenv()))
  expect_identical(RNGkind()[1], "L'Ecuyer-CMRG")
})

test_that("print() gives the sizes, the filter and the changes", {
  ring <- igraph::make_ring(6)
  expect_identical(
    capture.output(simulate_signals(1200, graph = ring, hidden = "V6", filter = "markov")),
    c(
      "Simulated signals: 1,200 rows of 5 observed nodes, with 1 hidden",
      "4 edges among the observed nodes, and 2 links to hidden ones",
      "Markov filter: a = 0.45"
    )
  )
  expect_output(print(simulate_signals(9, rewire_at = c(3, 6))), "after row 3 and 6")
})

test_that("bad arguments are refused by name", {
  skip_on_cran()
  refused <- function(code, message, kind = "argument") {
    expect_error(code, message, class = paste0("hiddengraph_error_", kind))
  }
  ring <- igraph::make_ring(4)
  refused(simulate_signals(0), "`n`")
  refused(simulate_signals(graph = ring, nodes = 4), "not both")
  refused(simulate_signals(graph = ring, p = 0.5), "not both")
  refused(simulate_signals(p = 0.001), "No connected graph.*Raise `p`")
  refused(simulate_signals(hidden = 29), "`hidden`.*at most 28")
  refused(simulate_signals(hidden = "V1"), "only with `graph`")
  refused(simulate_signals(graph = ring, hidden = "V9"), "V9")
  refused(simulate_signals(graph = ring, hidden = c("V1", "V1")), "once")
  refused(simulate_signals(graph = ring, hidden = c("V1", "V2", "V3")), "2 observed")
  refused(simulate_signals(graph = diag(4)), "self-loop", "data")
  refused(simulate_signals(negative = 2), "`negative`")
  refused(simulate_signals(graph = "ring"), "`graph`")
  refused(simulate_signals(noise = -1), "`noise`")
  refused(simulate_signals(seed = 0.5), "`seed`")
  for (filter in list("normal", c(1, NA), 0, numeric(), NULL)) {
    refused(simulate_signals(filter = filter), "`filter`")
  }
  refused(simulate_signals(filter = 1e200), "overflow", "data")
  for (rows in list(0, 1000, c(5, 5), c(6, 5), 1.5, NA_real_, "5")) {
    refused(simulate_signals(rewire_at = rows), "`rewire_at`")
  }
  refused(simulate_signals(rewire = 0.5), "needs `rewire_at`")
  refused(simulate_signals(p = 1, rewire_at = 5), "0 free pairs")
  refused(simulate_signals(1e9), "limit is 250,000,000", "size")
  refused(simulate_signals(nodes = 1e6), "limit is 5,000", "size")
  refused(adjacency(simulate_signals(5), at = 6), "`at`")
  refused(hidden_links(simulate_signals(5), time = 1), "`time`")
  refused(adjacency(1), "`object`")
  refused(hidden_links(1), "`object`")
})

test_that("lags make the independent rows the surprises, and move no regime", {
  draw <- function(...) simulate_signals(60, noise = 0.2, rewire_at = 25, seed = 1, ...)
  plain <- draw()
  expect_identical(draw(lags = 0), plain)
  for (lags in c(1, 3, 5)) {
    signals <- draw(lags = lags)
    expect_named(signals, c(names(plain), "transition", "lagged_edges"))
    expect_identical(signals[names(plain)[-1]], plain[-1])
    rows <- seq(lags + 1, 60)
    stacked <- stats::embed(signals$x, lags + 1)[, -(1:28)]
    forecasts <- tcrossprod(stacked, matrix(signals$transition, 28))
    expect_equal(signals$x[rows, ] - forecasts, plain$x[rows, ])
    expect_true(all(signals$x[1, ] != plain$x[1, ]))
  }
})

test_that("the autoregression is stable, and its table lists its lagged edges", {
  for (lags in 1:5) {
    signals <- simulate_signals(1, lags = lags, seed = lags)
    steps <- signals$transition
    companion <- rbind(matrix(steps, 28), diag(1, 28 * (lags - 1), 28 * lags))
    expect_lt(max(Mod(eigen(companion, only.values = TRUE)$values))^burn_in_rows(lags), 0.01)
    edges <- signals$lagged_edges
    expect_named(edges, c("from", "to", "lag", "weight", "sign"))
    expect_setequal(edges$to, colnames(signals$x))
    expect_setequal(edges$lag, seq_len(lags))
    expect_false(is.unsorted(-edges$weight))
    deviation <- sqrt(diag(signals$covariance))
    expect_equal(
      steps[cbind(edges$to, edges$from, edges$lag)],
      unname(edges$sign * edges$weight * deviation[edges$to] / deviation[edges$from])
    )
    expect_true(all(diag(steps[, , 1]) >= 0.2))
    expect_identical(sum(steps != 0), 2L * 28L)
  }
})

test_that("least squares recovers the coefficients, and learn_graph() the lagged edges", {
  skip_on_cran()
  signals <- simulate_signals(5e4, nodes = 8, p = 0.4, filter = "markov", lags = 2, seed = 1)
  stacked <- stats::embed(signals$x, 3)
  estimate <- t(qr.solve(stacked[, -(1:6)], stacked[, 1:6]))
  expect_lt(max(abs(estimate - matrix(signals$transition, 6))), 0.03)

  key <- function(edges) paste(edges$from, edges$to, edges$lag, edges$sign)
  for (lags in 1:2) {
    signals <- simulate_signals(3000, filter = "markov", lags = lags, seed = 1)
    found <- key(lagged_edges(learn_graph(signals, lags = lags)))
    true <- key(signals$lagged_edges)
    expect_gt(2 * sum(found %in% true) / length(c(found, true)), 0.95)
  }
})

test_that("lags are printed and checked, and bear the smallest graphs", {
  expect_output(print(simulate_signals(5, lags = 2)), "with 2 lags and 28 lagged edges")
  expect_output(print(simulate_signals(5, lags = 1)), "with 1 lag and")
  pair <- simulate_signals(1, nodes = 2, hidden = 0, p = 1, lags = 5)
  expect_identical(dim(pair$x), c(1L, 2L))
  expect_identical(dim(pair$transition), c(2L, 2L, 5L))
  lonely <- igraph::make_graph(c(1, 2), n = 3, directed = FALSE)
  silent <- simulate_signals(5, graph = lonely, hidden = 0, filter = c(0, 1), lags = 1)
  expect_true(all(is.finite(silent$x)))
  for (lags in list(-1, 6, 1.5, NA, "1", 1:2)) {
    expect_error(simulate_signals(lags = lags), "`lags`", class = "hiddengraph_error_argument")
  }
})
