signals <- small_signals()
known <- first_node_edges(signals)
covariance <- unname(crossprod(signals$x) / 500)
unit_covariance <- covariance / mean(diag(covariance))

batch <- function(hidden = TRUE, ...) {
  learn_graph(signals, "commutator", hidden, known, control = graph_control(...))
}

test_that("the printed steps are Algorithm 1", {
  x <- 2 * signals$x[1:60, ]
  known[2, 3] <- known[3, 2] <- 0
  for (hidden in c(TRUE, FALSE)) {
    for (prior in list(NULL, 3 * covariance)) {
      control <- graph_control(
        mu = 0.5, mu_growth = 0, rho = if (hidden) 2, iterations = 3, steps = "printed"
      )
      stream <- stream_over(
        x, "commutator", hidden, known,
        center = FALSE, scale = FALSE, clip = Inf, cov = prior, n = if (!is.null(prior)) 7,
        control = control
      )
      expected <- algorithm_1(x, known, 0.5, 2, 3, hidden, prior, if (is.null(prior)) 0 else 7)
      expect_lt(max(abs(adjacency(stream) - expected$s)), 1e-10)
      expect_lt(max(abs(hidden_influence(stream) - sqrt(colSums(expected$p^2)))), 1e-10)
      expect_gt(sum(expected$s > 0), sum(known > 0, na.rm = TRUE))
      expect_equal(any(expected$p != 0), hidden)
    }
  }
})

test_that("the printed steps are refused by name where P would diverge", {
  printed <- graph_control(steps = "printed")
  daily <- signals$x / 100
  stream <- graph_stream(8, "commutator", scale = FALSE, control = printed)
  expect_refusal(update(stream, daily), "unstable", "printed.*sigma")
  expect_no_error(stream_over(daily, "commutator", FALSE, scale = FALSE, control = printed))
  expect_no_error(stream_over(daily, "commutator", control = printed))
})

test_that("the balanced steps descend, also after a large row at right angles to the past", {
  withr::local_seed(1)
  control <- graph_control(mu = 100, mu_growth = 0)
  for (past in list(signals$x[1, , drop = FALSE], signals$x[1:200, ])) {
    axes <- eigen(crossprod(past), symmetric = TRUE)
    for (size in c(1.2, 2.5, 4, 100)) {
      row <- sqrt(size * axes$values[1]) * drop(axes$vectors[, -1] %*% rnorm(7, 0, 7^-0.5))
      stream <- stream_over(
        past, "commutator", FALSE, known,
        center = FALSE, scale = FALSE, clip = Inf, control = control
      )
      moments <- crossprod(rbind(past, row))
      objective <- function(stream) {
        product <- moments %*% adjacency(stream) / mean(diag(moments))
        sum(adjacency(stream)) + 50 * sum((product - t(product))^2)
      }
      expect_lt(objective(update(stream, row)), objective(stream))
    }
  }
})

test_that("the gradients match finite differences", {
  withr::local_seed(1)
  s <- crossprod(matrix(runif(64), 8))
  p <- matrix(rnorm(64), 8)
  misfit <- function(s, p) sum((covariance %*% s + p - s %*% covariance - t(p))^2) / 2
  steps <- lapply(1:64, function(k) replace(0 * s, k, 1e-4))
  differences <- c(
    sapply(steps, function(h) misfit(s + h, p) - misfit(s - h, p)),
    sapply(steps, function(h) misfit(s, p + h) - misfit(s, p - h))
  )
  expect_equal(
    c(testing_commutator_gradients(covariance, s, p)), differences / 2e-4, tolerance = 1e-8
  )
})

test_that("both batch forms match a conic solver", {
  skip_if_not_installed("ECOSolveR")
  for (rho in list(NULL, 3, 100)) {
    penalised <- batch(!is.null(rho), mu = 200, mu_growth = 0, rho = rho)
    expected <- conic_solution(unit_covariance, known, mu = 200, rho = rho)
    expect_equal(glance(penalised)$objective, expected$objective, tolerance = 1e-5)
    expect_equal(unname(adjacency(penalised)), expected$graph, tolerance = 1e-2)
    expect_lte(glance(penalised)$gap, 1e-6)

    constrained <- batch(!is.null(rho), epsilon = 0.7, rho = rho)
    expected <- conic_solution(unit_covariance, known, epsilon = 0.7, rho = rho)
    expect_equal(glance(constrained)$objective, expected$objective, tolerance = 1e-5)
  }
  printed <- batch(mu = 5, mu_growth = 0, rho = 2, steps = "printed")
  expected <- conic_solution(covariance, known, mu = 5, rho = 2)
  expect_equal(glance(printed)$objective, expected$objective, tolerance = 1e-5)
})

test_that("the gap bounds the distance to the optimum", {
  best <- glance(batch(tolerance = 1e-10))$objective
  rough <- glance(batch(tolerance = 0.05))
  online <- glance(stream_over(signals, "commutator", known = known))
  for (fit in list(rough, online)) {
    expect_gt(fit$objective, best)
    expect_lte(fit$objective * (1 - fit$gap), best)
  }
})

test_that("a constraint that the known edges meet adds no edge, and an impossible one warns", {
  loose <- batch(epsilon = 100)
  expect_equal(adjacency(loose), replace(known, is.na(known), 0))
  expect_warning(
    batch(FALSE, epsilon = 1e-4, max_iterations = 200), "epsilon",
    class = "hiddengraph_warning_convergence"
  )
})

test_that("a stream on a fixed covariance converges to the batch solution", {
  tuning <- list(mu = 50, mu_growth = 0, rho = 3)
  solution <- do.call(batch, c(tuning, tolerance = 1e-10))
  distance <- function(...) {
    stream <- graph_stream(
      8, "commutator", TRUE, known,
      center = FALSE, scale = FALSE, cov = covariance, n = 1e14,
      control = do.call(graph_control, c(tuning, ...))
    )
    max(abs(adjacency(update(stream, signals$x[1:10, ])) - adjacency(solution)))
  }
  expect_gt(max(hidden_influence(solution)), 0)
  expect_lt(distance(iterations = 30000), 1e-6)
  expect_lt(distance(iterations = 1000, momentum = TRUE), 1e-6)
  expect_lt(distance(iterations = 300, momentum = TRUE), distance(iterations = 300) / 2)
})

test_that("with no known edge, the most correlated pair is the anchor", {
  correlation <- cor(signals$x) - diag(8)
  pair <- sort(rownames(which(correlation == max(correlation), arr.ind = TRUE)))
  fit <- learn_graph(signals$x, "commutator", clip = Inf)
  expect_equal(summary(fit)$anchor, pair)
  expect_equal(adjacency(fit)[pair[1], pair[2]], 1)
  expect_output(print(fit), paste("Anchor:", pair[1], "--", pair[2]))

  barred <- data.frame(from = pair[1], to = pair[2], weight = 0)
  expect_equal(adjacency(learn_graph(signals$x, "commutator", known = barred))[pair[1], pair[2]], 0)

  expect_equal(glance(stream_over(signals$x[1:29, ], "commutator"))$edges, 0)
  expect_length(summary(stream_over(signals$x[1:30, ], "commutator"))$anchor, 2)
})

test_that("OffST-H is the batch solution at each recorded time", {
  offline <- graph_control(iterations = Inf)
  track <- track_graph(
    signals, method = "commutator", known = known, control = offline, every = 100
  )
  signals$x <- signals$x[1:300, ]
  expected <- learn_graph(signals, "commutator", known = known)
  expect_equal(adjacency(track, at = 300), adjacency(expected), tolerance = 1e-4)
  expect_true(glance(track, at = 300)$converged)
  stream <- stream_over(signals, "commutator", known = known, control = offline)
  expect_identical(adjacency(stream), adjacency(track, at = 300))
})

test_that("P helps where commutativity weighs heavily", {
  skip_on_cran()
  errors <- sapply(1:12, function(seed) {
    signals <- simulate_signals(5000, seed = seed)
    if (all(adjacency(signals)[1, ] == 0)) {
      return(c(0, 0))
    }
    sapply(c(TRUE, FALSE), function(hidden) {
      control <- graph_control(mu = 1, tolerance = 1e-3)
      fit <- learn_graph(
        signals, "commutator", hidden, first_node_edges(signals), control = control
      )
      graph_error(fit, signals)$raw
    })
  })
  expect_lt(mean(errors[1, ]), mean(errors[2, ]))
})
