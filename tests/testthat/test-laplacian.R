heat <- function(n = 5000, seed = 1, filter = c(1, -0.2, 0.01), nodes = 12, hidden = 1) {
  simulate_signals(n, nodes, hidden, p = 0.25, filter = filter, seed = seed, shift = "laplacian")
}
on_laplacian <- function(...) learn_graph(..., shift = "laplacian")

test_that("simulated signals diffuse on the whole graph's Laplacian", {
  for (filter in list(c(1, -0.1), "uniform", "gaussian")) {
    signals <- heat(10, filter = filter)
    shift <- laplacian_of(signals$full)
    h <- c(signals$filter, 0)
    mixing <- h[1] * diag(12) + h[2] * shift + h[3] * shift %*% shift
    expect_equal(signals$covariance, crossprod(mixing)[1:11, 1:11])
  }
  # The uniform filter smooths: its response falls over the spectrum, and stays positive.
  signals <- heat(10, filter = "uniform")
  response <- outer(rev(eigen(laplacian_of(signals$full))$values), 0:2, `^`) %*% signals$filter
  expect_true(all(response > 0, diff(response) <= 0))
  expect_output(print(signals), "filter of the Laplacian")
})

test_that("combinations that make no sense are refused", {
  skip_on_cran()
  signals <- heat(100)
  expect_refusal(on_laplacian(signals, filter = "markov"), "argument", "laplacian.*markov")
  expect_refusal(on_laplacian(signals, factors = "V1"), "argument", "laplacian.*factors")
  expect_refusal(graph_stream(5, filter = "markov", shift = "laplacian"), "argument", "markov")
  expect_refusal(learn_graph(signals, shift = "degree"), "argument", "shift")
  expect_refusal(heat(filter = "markov"), "argument", "polynomial")
  expect_refusal(simulate_signals(negative = 0.1, shift = "laplacian"), "argument", "negative")
  expect_output(print(on_laplacian(signals$x)), "polynomial filter, on the Laplacian")
})

test_that("an exact covariance gives back the graph, the links and itself", {
  for (filter in list(c(1, -0.08), c(1, -0.16, 0.0064), c(1, 0.5, 0.1))) {
    signals <- simulate_signals(1, filter = filter, seed = 2, shift = "laplacian")
    fit <- on_laplacian(cov = signals$covariance, n = 1e7, scale = FALSE)
    expect_equal(adjacency(fit), adjacency(signals), tolerance = 1e-3)
    expect_equal(tcrossprod(hidden_links(fit)), tcrossprod(hidden_links(signals)), tolerance = 0.01)
    expect_equal(graph_covariance(fit), signals$covariance, tolerance = 1e-4)
  }
})

test_that("predict() and logLik() use the Laplacian's model, in fits and streams", {
  skip_on_cran()
  signals <- heat()
  x <- signals$x[1:50, ]
  for (fit in list(on_laplacian(signals), stream_over(signals, shift = "laplacian"))) {
    model <- snapshot_at(fit)$model
    weights <- rbind(cbind(adjacency(fit), hidden_links(fit)), c(hidden_links(fit), 0))
    shift <- laplacian_of(weights)
    h <- model$coefficients * model$scale[1]
    full <- unname(crossprod(h[1] * diag(12) + h[2] * shift + h[3] * shift %*% shift))
    seen <- full[1:11, 1:11]
    expect_equal(unname(graph_covariance(fit)), seen)
    expect_equal(c(predict(fit, x)) * model$scale[1], c(x %*% solve(seen, full[1:11, 12])))
    density <- -(mahalanobis(x, FALSE, seen) + determinant(2 * pi * seen)$modulus[[1]]) / 2
    expect_equal(c(logLik(fit, x)), sum(density))
    expect_equal(c(logLik(fit)), c(logLik(fit, signals)), tolerance = 0.05)
    expect_lt(graph_error(fit, signals)$shape, 0.005)
  }
})

test_that("standard errors match the spread over draws", {
  skip_on_cran()
  truth <- heat(1)
  samples <- withr::with_seed(1, stats::rWishart(60, 2e4, truth$covariance)) / 2e4
  scores <- unlist(lapply(1:60, function(draw) {
    edges <- tidy(on_laplacian(cov = samples[, , draw], n = 2e4, scale = FALSE))
    real <- truth$adjacency[cbind(edges$from, edges$to)] == 1
    ((edges$weight - 1) / edges$std.error)[real]
  }))
  expect_equal(sd(scores), 1, tolerance = 0.12)
})

test_that("the commutator's batch and stream solve the conic problem", {
  skip_if_not_installed("ECOSolveR")
  signals <- heat(300, nodes = 8, filter = c(1, 0.5))
  known <- first_node_edges(signals)
  covariance <- unname(crossprod(signals$x)) / mean(colSums(signals$x^2))
  for (rho in list(NULL, 8)) {
    expected <- conic_solution(covariance, known, mu = 40, rho = rho, laplacian = TRUE)
    arguments <- function(...) {
      control <- graph_control(mu = 40, mu_growth = 0, rho = rho, ...)
      list(
        method = "commutator", hidden = !is.null(rho), known = known, control = control,
        shift = "laplacian", center = FALSE, scale = FALSE, signs = "positive"
      )
    }
    fits <- list(do.call(learn_graph, c(list(signals), arguments(tolerance = 1e-8))))
    for (momentum in c(FALSE, TRUE)) {
      # The prior outweighs the row, so the steps are taken on a fixed covariance.
      prior <- list(nodes = 7, cov = covariance, n = 1e12)
      stream <- do.call(graph_stream, c(prior, arguments(iterations = 2e4, momentum = momentum)))
      fits <- c(fits, list(update(stream, signals$x[1, ])))
    }
    for (fit in fits) {
      expect_equal(unname(adjacency(fit)), expected$graph, tolerance = 1e-3)
      expect_equal(glance(fit)$objective, expected$objective, tolerance = 1e-5)
      expect_lt(glance(fit)$gap, 1e-3)
    }
  }
  bounded <- on_laplacian(
    signals, "commutator", FALSE, known,
    control = graph_control(epsilon = 1, tolerance = 1e-8)
  )
  expected <- conic_solution(covariance, known, epsilon = 1, laplacian = TRUE)
  expect_equal(glance(bounded)$objective, expected$objective, tolerance = 1e-5)
})

test_that("every method gains from the right shift, and its stream resumes exactly", {
  skip_on_cran()
  signals <- heat(1500)
  for (method in every_method) {
    start <- graph_stream(
      colnames(signals$x), method,
      known = first_node_edges(signals), scale = FALSE, shift = "laplacian"
    )
    whole <- update(start, signals$x)
    parts <- Reduce(update, lapply(list(1:33, 34, 35:1500), function(i) signals$x[i, ]), start)
    expect_identical(parts$state, whole$state)
    wrong <- stream_over(signals, method, known = first_node_edges(signals))
    expect_lt(graph_error(whole, signals)$shape, graph_error(wrong, signals)$shape)
  }
})
