test_that("a tree's weights are its closed-form maximum likelihood estimate, if it is known", {
  withr::local_seed(2)
  chain <- replace(ring_weights(8, edge = 0.4), rbind(c(1, 8), c(8, 1)), 0)
  x <- markov_rows(50000, chain)
  precision <- -diag(c(0, rep(1, 6), 0))
  for (pair in Map(c, 1:7, 2:8)) {
    precision[pair, pair] <- precision[pair, pair] + solve(cor(x[, pair]))
  }
  expected <- diag(8) - cov2cor(precision)
  expect_equal(signed_weights(markov_fit(x, known = chain)), expected, tolerance = 1e-4)
  expect_equal(signed_weights(markov_fit(x)), expected, tolerance = 0.01)
})

test_that("edges, hidden nodes and their links are recovered", {
  withr::local_seed(3)
  for (linked in list(list(), list(seq(1, 24, 3)), list(seq(1, 24, 3), seq(2, 24, 4)))) {
    weights <- ring_weights(24, linked)
    fit <- markov_fit(markov_rows(50000, weights, 24))
    expect_equal(linked_sets(fit), linked)
    expect_lt(max(abs(adjacency(fit) - weights[1:24, 1:24])), 0.025)
    expect_true(glance(fit)$fits)
  }
})

test_that("a small hidden node is found on request, beneath an edge between its neighbours", {
  skip_on_cran()
  withr::local_seed(3)
  linked <- list(c(1L, 2L, 8L, 14L, 20L))
  fit <- markov_fit(markov_rows(100000, ring_weights(24, linked), 24), hidden = 1)
  expect_equal(linked_sets(fit), linked)
})

test_that("two overlapping common factors are told apart", {
  linked <- list(1:16, 11:24)
  weights <- ring_weights(24, linked, edge = 0.1, link = 0.16)
  fit <- learn_graph(cov = markov_covariance(weights, 24), n = 1e7, filter = "markov")
  expect_equal(linked_sets(fit), linked)
  expect_equal(unname(hidden_links(fit)), weights[1:24, 25:26], tolerance = 1e-3)
})

test_that("small groups stay edges, unless their hidden nodes are asked for", {
  groups <- list(1:5, 6:10, 11:15)
  covariance <- markov_covariance(ring_weights(40, groups, edge = 0, link = 0.4), 40)
  fit <- learn_graph(cov = covariance, n = 2000, filter = "markov")
  expect_equal(support_of(fit), kronecker(diag(rep(1:0, c(3, 5))), 1 - diag(5)) > 0)
  forced <- learn_graph(cov = covariance, n = 2000, filter = "markov", hidden = 3)
  expect_setequal(linked_sets(forced), groups)
  expect_equal(glance(forced)$edges, 0)
  # Among 15 series, the same groups are large.
  alone <- learn_graph(cov = covariance[1:15, 1:15], n = 2000, filter = "markov")
  expect_setequal(linked_sets(alone), groups)
})

test_that("strong edges alone seldom pass for a hidden node", {
  withr::local_seed(1)
  counts <- replicate(20, {
    signals <- simulate_signals(1000, 30, hidden = 0, filter = "markov")
    glance(learn_graph(signals$x))$hidden
  })
  expect_lte(sum(counts), 3)
})

test_that("heavy-tailed noise gives almost no edge, and no hidden node", {
  withr::local_seed(4)
  noise <- function(volatility) {
    unlist(glance(learn_graph(matrix(rt(15000, 6), 500) * volatility))[c("edges", "hidden")])
  }
  independent <- rowMeans(replicate(10, noise(1)))
  expect_lt(independent[["edges"]], 0.002 * choose(30, 2))
  expect_equal(independent[["hidden"]], 0)
  expect_lt(mean(replicate(10, noise(exp(rnorm(500, sd = 0.35)))[["edges"]])), 0.01 * choose(30, 2))
})

test_that("stocks give their sectors, and a first hidden node that is the market", {
  fit <- learn_graph(sp500)
  sector <- attr(sp500, "sector")
  strongest <- head(tidy(fit), 100)
  expect_gt(mean(sector[strongest$from] == sector[strongest$to]), 0.85)
  with_market <- cor(predict(fit, sp500), rowMeans(sp500[-1]))
  expect_gt(with_market[1], 0.9)
  expect_lt(max(abs(with_market[-1]), 0), 0.7)
})

test_that("weak edges are shrunk, and less so with more rows", {
  weights <- ring_weights(30, edge = 0.1)
  share_kept <- function(n) {
    fit <- learn_graph(cov = markov_covariance(weights, 30), n = n)
    sum(adjacency(fit)) / sum(weights)
  }
  expect_lt(share_kept(1500), 0.95)
  expect_equal(share_kept(1e6), 1, tolerance = 0.01)
})

test_that("weak dependence everywhere does not hide a ring's weights, given rows enough", {
  skip_on_cran()
  withr::local_seed(5)
  weights <- ring_weights(30, edge = 0.2) + (1 - diag(30)) * rbinom(900, 1, 0.25) * 0.06
  weights[lower.tri(weights)] <- t(weights)[lower.tri(weights)]
  ring <- ring_weights(30) > 0
  fit <- markov_fit(markov_rows(1e5, weights), hidden = FALSE)
  expect_equal(sum(adjacency(fit)[ring]) / sum(weights[ring]), 1, tolerance = 0.01)
})

test_that("the order and the units of the columns do not matter", {
  withr::local_seed(6)
  x <- as.matrix(sp500[2:41])
  fit <- markov_fit(x)
  other <- markov_fit(sweep(x, 2, exp(rnorm(40)), "*")[, sample(40)], scale = FALSE)
  expect_equal(adjacency(other)[colnames(x), colnames(x)], adjacency(fit), tolerance = 1e-4)
  expect_equal(
    hidden_links(other)[colnames(x), , drop = FALSE], hidden_links(fit), tolerance = 1e-4
  )
})

test_that("known edges and non-edges hold against the data, in a table and in a stream", {
  withr::local_seed(7)
  x <- markov_rows(1000, ring_weights(10, edge = 0.4))
  x[, 6] <- -x[, 6]
  known <- matrix(NA, 10, 10)
  known[1, 2] <- known[2, 1] <- 0
  known[5, 6] <- known[6, 5] <- 1
  for (fit in list(learn_graph(x, known = known), update(graph_stream(10, known = known), x))) {
    expect_equal(adjacency(fit)[1, 2], 0)
    expect_gt(adjacency(fit)[5, 6], 0.02)
    expect_true(glance(fit)$converged)
  }
})

test_that("a known edge that may not be negative keeps a small weight against the data", {
  withr::local_seed(7)
  x <- markov_rows(1000, ring_weights(10, edge = 0.4))
  x[, 6] <- -x[, 6]
  fit <- learn_graph(x, known = data.frame(from = 5, to = 6), signs = "positive")
  expect_equal(signed_weights(fit)[5, 6], 0.03, tolerance = 0.1)
  expect_true(glance(fit)$converged)
})

test_that("a strong common cause without a hidden node still gives the data's covariance", {
  withr::local_seed(8)
  x <- matrix(rnorm(9000), 300) / 100 + rnorm(300)
  for (weak_ties in c(TRUE, FALSE)) {
    covariance <- graph_covariance(markov_fit(x, hidden = FALSE), weak_ties = weak_ties)
    expect_equal(unname(covariance), cov(x), tolerance = 0.01)
  }
})

test_that("portfolios of the same stocks, each with a near twin, converge", {
  skip_on_cran()
  withr::local_seed(1)
  for (draw in 1:30) {
    shares <- matrix(rexp(60 * 8)^3, 60)[, rep(1:8, 2)] * exp(rnorm(60 * 16, 0, 0.15))
    x <- as.matrix(sp500[sample(815, 400), 1 + sample(101, 60)]) %*% shares
    fit <- suppressWarnings(learn_graph(x), classes = "hiddengraph_warning_copies")
    expect_true(glance(fit)$converged)
  }
})

test_that("near twins do not excuse a misfit, and a hidden node moves with its followers", {
  withr::local_seed(1)
  shares <- matrix(rexp(101 * 10)^3, 101)[, rep(1:10, 3)] * exp(rnorm(101 * 30, 0, 0.3))
  for (x in list(as.matrix(sp500[-1]) %*% shares, sp500)) {
    fit <- suppressWarnings(learn_graph(x), classes = "hiddengraph_warning_copies")
    expect_false(glance(fit)$fits)
    expect_true(all(colSums(hidden_loadings(fit)^3) > 0))
  }
})

test_that("degenerate data converge, with any fixed count of hidden nodes", {
  skip_on_cran()
  withr::local_seed(8)
  for (nodes in c(2, 3, 12)) {
    for (n in c(3, 8, 300)) {
      noise <- matrix(rnorm(n * nodes), n)
      twins <- noise[, c(1, seq_len(nodes - 1))] + rnorm(n * nodes) / 20
      for (x in list(noise, twins, noise / 100 + rnorm(n))) {
        expect_true(glance(markov_fit(x))$converged)
        count <- min(nodes - 2, 2) # two nodes say nothing about a third
        fit <- markov_fit(x, hidden = count)
        expect_true(glance(fit)$converged)
        expect_equal(sum(colSums(hidden_links(fit)) > 0), count)
      }
    }
  }
})

test_that("more nodes than rows still give the strong edges, and no test", {
  withr::local_seed(9)
  weights <- ring_weights(100, edge = 0.48)
  fit <- markov_fit(markov_rows(70, weights))
  expect_gt(mean(support_of(fit)[weights > 0]), 0.9)
  expect_gt(mean(weights[support_of(fit)] > 0), 0.9)
  expect_true(is.na(glance(fit)$deviance))
})

test_that("a fit that runs out of iterations says so", {
  control <- graph_control(max_iterations = 1, tolerance = 1e-12)
  expect_warning(fit <- learn_graph(sp500[1:21], control = control), class = "hiddengraph_warning")
  expect_false(glance(fit)$converged)
})

test_that("the test of fit holds its level with few rows", {
  withr::local_seed(10)
  weights <- ring_weights(30, edge = 0.4)
  tests <- replicate(100, {
    fit <- markov_fit(markov_rows(60, weights), known = 1 * (weights > 0), hidden = FALSE)
    glance(fit)$p.value
  })
  expect_gt(ks.test(tests, "punif")$p.value, 0.01)
})

markov_model <- function(diagonal) {
  list(
    filter = "markov", nodes = seq_along(diagonal), factors = integer(), coefficients = diagonal,
    evidence = 400
  )
}

test_that("standard errors match a numerical Hessian", {
  weights <- ring_weights(10, list(c(1, 3, 5, 7, 9)), link = 0.25)
  covariance <- markov_covariance(weights, 10)
  at <- which(upper.tri(weights) & weights > 0)
  loss <- function(z) {
    w <- replace(0 * weights, at, z[-(1:10)])
    fitted <- markov_covariance(w + t(w), 10) * outer(z[1:10], z[1:10])
    (sum(diag(solve(fitted, covariance))) + log(det(fitted))) / 2
  }
  hessian <- optimHess(c(rep(1, 10), weights[at]), loss, control = list(ndeps = rep(1e-4, 25)))
  model <- markov_model(rep(2, 10))
  errors <- core_standard_errors(model, weights, NA * covariance)
  expect_equal(errors[at], sqrt(diag(solve(hessian))[-(1:10)] / 400), tolerance = 1e-4)
  expect_true(all(errors[weights == 0] == 0))
})

test_that("a link that is not identified has no standard error", {
  weights <- ring_weights(6, list(1))
  model <- markov_model(rep(1, 6))
  errors <- core_standard_errors(model, weights, matrix(NA_real_, 6, 6))
  expect_true(is.na(errors[1, 7]))
  expect_gt(errors[3, 4], 0)
})

test_that("a large complete graph has the textbook error of a partial correlation", {
  weights <- (1 - diag(72)) / 200
  weights[1, 2] <- weights[2, 1] <- 0.5
  model <- markov_model(rep(1, 72))
  errors <- core_standard_errors(model, weights, NA * weights)
  expect_equal(errors[1, 2:3], (1 - weights[1, 2:3]^2) / 20, tolerance = 1e-6)
})

test_that("a stream finds a hidden node, keeps a steady graph, and lets the node go", {
  withr::local_seed(11)
  with_node <- ring_weights(16, list(1:16), edge = 0.2, link = 0.17)
  x <- rbind(markov_rows(3000, with_node, 16), markov_rows(4000, ring_weights(16, edge = 0.2)))
  track <- track_graph(x, half_life = 500, every = 100)
  steady <- lapply(seq(2000, 3000, 100), function(at) adjacency(track, at = at) > 0)
  expect_lte(sum(unlist(Map(xor, steady[-1], steady[-11]))) / 2, 4)
  expect_equal(ncol(hidden_links(track, at = 3000)), 1)
  expect_equal(ncol(hidden_links(track)), 0)
  expect_equal(support_of(track), ring_weights(16) > 0)
})

test_that("a stream of stocks keeps its market node and its strong edges", {
  skip_on_cran()
  track <- expect_silent(track_graph(sp500[c(1, seq(2, 102, 2))], half_life = 120, every = 20))
  times <- tail(time(track), 25)
  market <- vapply(
    seq_along(times), function(k) colnames(hidden_links(track, at = times[k]))[1], ""
  )
  expect_equal(unique(market), "H1")
  strong <- adjacency(track, at = times[24]) > 0.15 # about three standard errors
  expect_true(all(adjacency(track)[strong] > 0))
})

test_that("a crash does not hand a stream's market to the edges", {
  skip_on_cran()
  for (step in 2:3) {
    x <- as.matrix(sp500[seq(step, 102, step)])
    track <- track_graph(x[1:640, ], half_life = 120, every = 20)
    for (row in seq(540, 640, 20)) {
      correlation <- cov.wt(x[1:row, ], 0.5^((row - 1:row) / 120), cor = TRUE)$cor
      expect_lt(norm(correlation, "2") / ncol(x) - summary(track, at = row)$hidden_share, 0.1)
    }
  }
})

test_that("a tie between every pair is not taken for noise", {
  covariance <- 0.1 + diag(0.9, 20)
  expect_gt(glance(learn_graph(cov = covariance, n = 20000, hidden = FALSE))$edges, 100)
  expect_equal(glance(learn_graph(cov = covariance, n = 20000))$hidden, 1)
})

test_that("heavy tails do not hide a second common factor", {
  withr::local_seed(12)
  counts <- replicate(20, {
    factors <- matrix(rnorm(2000), 1000) %*% matrix(rnorm(60, sd = 0.6), 2)
    x <- markov_rows(1000, ring_weights(30, edge = 0.3)) + factors
    glance(learn_graph(x / sqrt(rchisq(1000, 8))))$hidden
  })
  expect_equal(counts, rep(2, 20))
})
