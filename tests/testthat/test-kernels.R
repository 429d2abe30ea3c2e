random_matrix <- function(rows, columns = rows) matrix(rnorm(rows * columns), rows)

on_each_path <- function(code) {
  lapply(testing_kernels(), function(path) {
    withr::with_options(list(hiddengraph.kernels = path), code())
  })
}

test_that("products match R's at every awkward shape, on each path", {
  withr::local_seed(1)
  shapes <- rbind(cbind(1:41, 13, 41:1), c(70, 131, 250), c(200, 260, 490))
  errors <- on_each_path(function() {
    apply(shapes, 1, function(shape) {
      a <- random_matrix(shape[1], shape[2])
      b <- random_matrix(shape[2], shape[3])
      both <- c(testing_product(a, b, FALSE, 1, 1), testing_product(a, t(b), TRUE, 1, 2))
      max(abs(both - c(a %*% b)))
    })
  })
  expect_lt(max(unlist(errors)), 1e-11)
})

test_that("decompositions satisfy their defining equations, on each path", {
  withr::local_seed(1)
  definite <- lapply(c(1, 2, 9, 33, 48, 97, 250), function(n) crossprod(random_matrix(n + 5, n)))
  awkward <- list(
    diag(5), matrix(0, 3, 3), matrix(1, 6, 6), crossprod(random_matrix(3, 40)),
    diag(10^(-12:12)), 1e-200 * definite[[3]], 1 - diag(4)
  )
  on_each_path(function() {
    for (a in c(definite, awkward)) {
      parts <- testing_decompose(a)
      expect_lte(max(abs(parts$vectors %*% (parts$values * t(parts$vectors)) - a)), 1e-12 * max(a))
      expect_lt(max(abs(crossprod(parts$vectors) - diag(nrow(a)))), 1e-12)
      expect_false(is.unsorted(parts$values))
    }
    for (a in definite) {
      expect_equal(testing_decompose(a)$inverse, solve(a))
      expect_equal(core_inverse_diagonal(a), diag(solve(a)))
    }
    expect_null(testing_decompose(1 - diag(4))$inverse)
  })
})

test_that("every path gives the same graphs", {
  skip_on_cran()
  small <- simulate_signals(2000, 15, hidden = 1, p = 0.2, filter = c(1, 0.6, 0.2), seed = 1)
  large <- simulate_signals(110, 75, p = 0.08, seed = 1)
  graphs <- on_each_path(function() {
    lapply(FUN = adjacency, c(
      lapply(every_method, learn_graph, x = small),
      lapply(every_method, stream_over, x = small),
      lapply(c("adaptive", "commutator"), stream_over, x = large),
      list(learn_graph(sp500[1:41]))
    ))
  })
  for (graph in graphs) expect_equal(graph, graphs[[1]], tolerance = 1e-5)
})

test_that("steps on single-precision increments follow the portable path's exact ones", {
  cases <- data.frame(
    nodes = c(5, 18, 19, 35, 72), iterations = c(3, 60, 10, 10, 26), weight = c(1, 1, 1e20, 1, 1),
    hidden = c(TRUE, TRUE, TRUE, FALSE, TRUE)
  )
  for (case in split(cases, cases$nodes)) {
    signals <- simulate_signals(120, case$nodes, p = min(0.9, 6 / case$nodes), seed = 1)
    known <- data.frame(from = "V1", to = c("V2", "V3"), weight = c(case$weight, 0))
    control <- graph_control(mu = 1, rho = if (case$hidden) 10, iterations = case$iterations)
    results <- on_each_path(function() {
      stream <- stream_over(signals, "commutator", case$hidden, known, control = control)
      cbind(adjacency(stream), hidden_influence(stream)) / case$weight
    })
    exact <- results[[length(results)]]
    expect_equal(any(exact[, ncol(exact)] > 0), case$hidden)
    for (result in results) {
      expect_lt(max(abs(result - exact)), 1e-7)
      if (case$weight == 1) expect_identical(result > 0, exact > 0)
    }
  }
})

test_that("threads do not change the answer", {
  signals <- simulate_signals(4, 150, p = 0.05, seed = 1)
  fit <- function(threads) {
    adjacency(stream_over(signals, "adaptive", control = graph_control(threads = threads)))
  }
  expect_equal(fit(2), fit(1), tolerance = 1e-10)
})

test_that("threads do not change a default fit that is wide enough to sweep on them", {
  skip_on_cran()
  withr::local_seed(1)
  weights <- ring_weights(900)
  x <- markov_rows(400, weights) + rnorm(400)
  x[sample(length(x), 20)] <- 30
  fit <- function(threads) learn_graph(x, control = graph_control(threads = threads))
  one <- fit(1)
  expect_identical(fit(2)$snapshot, one$snapshot)
  expect_gt(mean(support_of(one)[weights > 0]), 0.5)
})

test_that("an unknown path is refused", {
  withr::local_options(hiddengraph.kernels = "abacus")
  expect_refusal(graph_stream(3), "argument", '"portable"')
})
