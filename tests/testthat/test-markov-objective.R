# Random prices for `x`. The hidden nodes' is a full matrix, and some pairs are free or forbidden.
priced <- function(x, hidden_price) {
  nodes <- ncol(x)
  edge_prices <- function() {
    prices <- matrix(runif(nodes^2, 0.5, 1.5) / sqrt(nrow(x)), nodes)
    prices[cbind(1:2, 3:4)] <- prices[cbind(3:4, 1:2)] <- c(0, 1e3)
    (prices + t(prices)) * (1 - diag(nodes))
  }
  list(
    correlation = unname(cor(x)), positive = edge_prices(), negative = edge_prices(),
    hidden_price = hidden_price * cov2cor(crossprod(matrix(rnorm(8 * nodes^2), ncol = nodes)))
  )
}

our_minimum <- function(problem, n) {
  testing_markov_minimum(
    problem$correlation, n, problem$positive, problem$negative, problem$hidden_price
  )
}

test_that("the solver reaches the minimum that ADMM finds", {
  withr::local_seed(1)
  for (hidden_price in c(0.15, 0.5, 5)) {
    problem <- priced(stock_panel(12, 300), hidden_price)
    expect_equal(our_minimum(problem, 300)[1:2], do.call(admm_minimum, problem), tolerance = 1e-4)
  }
})

test_that("the minimum meets its optimality conditions, with near twins and with few rows", {
  withr::local_seed(2)
  twins <- stock_panel(15, 400)
  twins[, 7] <- twins[, 8] + twins[, 7] / 30
  tables <- list(stock_panel(60, 500), stock_panel(40, 25), twins, matrix(rnorm(2000), 100))
  for (x in tables) {
    problem <- priced(x, 0.8)
    fit <- our_minimum(problem, nrow(x))
    expect_true(fit$converged)
    excess <- solve(fit$sparse - fit$low_rank) - problem$correlation
    expect_lt(max(-problem$positive - excess, excess - problem$negative), 1e-5)
    at_price <- ifelse(fit$sparse < 0, -problem$positive, problem$negative)
    expect_lt(max(abs(excess - at_price)[fit$sparse != 0]), 1e-5)
    slack <- excess + problem$hidden_price
    expect_gt(min(eigen(slack, symmetric = TRUE)$values), -1e-4)
    expect_lt(abs(sum(slack * fit$low_rank)), 1e-4)
  }
})

test_that("a score is the partial correlation without the penalty's bias, in standard errors", {
  withr::local_seed(3)
  problem <- priced(stock_panel(20, 400), 0.3)
  fit <- our_minimum(problem, 400)
  precision <- fit$sparse - fit$low_rank
  debiased <- fit$sparse + precision - precision %*% problem$correlation %*% precision
  expected <- -20 * debiased / sqrt(tcrossprod(diag(precision)) + precision^2)
  expect_gt(sum(diag(fit$low_rank)), 0)
  expect_equal(fit$scores, expected * upper.tri(expected))
})

test_that("the prior finds the noise's width, and its probabilities are Bayes' own", {
  withr::local_seed(4)
  is_edge <- runif(50000) < 0.1
  sizes <- exp(rnorm(50000, log(4), 0.4)) * sample(c(1, -1), 50000, TRUE, c(0.85, 0.15))
  scores <- 1.5 * (rnorm(50000) + is_edge * sizes)
  prior <- testing_prior(scores, rep(1, 50000))
  expect_equal(prior$noise, 1.5, tolerance = 0.02)

  slab <- function(u) integrate(function(s) dnorm(u - s) * dlnorm(s, log(4), 0.4), 0, 40)$value
  odds <- function(u) (0.85 * slab(u) + 0.15 * slab(-u)) / dnorm(u) / 9
  some <- which(abs(scores) > 2 & abs(scores) < 7)[1:200]
  exact <- vapply(scores[some] / 1.5, odds, 0)
  expect_lt(max(abs(prior$probabilities[some] - exact / (1 + exact))), 0.04)
  even <- uniroot(function(u) odds(u) - 1, c(1, 5))$root
  expect_equal(prior$threshold, 1.5 * even, tolerance = 0.03)
})

test_that("edges are true about as often as their probabilities say", {
  withr::local_seed(5)
  weights <- ring_weights(40, list(1:40), edge = 0.2, link = 0.11)
  pairs <- do.call(rbind, replicate(8, simplify = FALSE, {
    tidy(learn_graph(markov_rows(250, weights, 40)), pairs = "all", std_error = FALSE)
  }))
  ends <- cbind(match(pairs$from, paste0("V", 1:40)), match(pairs$to, paste0("V", 1:40)))
  for (kind in split(seq_len(nrow(pairs)), pairs$weight > 0)) {
    expect_lt(abs(mean(pairs$probability[kind]) - mean(weights[ends[kind, ]] > 0)), 0.1)
  }
  expect_true(all(pairs$probability >= 0 & pairs$probability <= 1))
})

test_that("probabilities honour what is known, and belong to the Markov filter alone", {
  x <- as.matrix(sp500[1:300, 2:9])
  known <- data.frame(from = colnames(x)[1:2], to = colnames(x)[3:4], weight = 1:0)
  pairs <- tidy(learn_graph(x, known = known), pairs = "all")
  expect_equal(merge(known[1:2], pairs, sort = FALSE)$probability[order(-known$weight)], c(1, 0))
  expect_true(all(is.na(tidy(learn_graph(x, "adaptive"), pairs = "all")$probability)))
  expect_true(all(is.na(tidy(learn_graph(small_signals(), filter = "polynomial"))$probability)))

  track <- track_graph(x, clip = Inf, every = 100)
  latest <- tidy(track, at = 300, pairs = "all")
  expect_equal(latest$probability, tidy(learn_graph(x, clip = Inf), pairs = "all")$probability)
  earlier <- subset(tidy(track, at = 200, pairs = "all"), weight == 0)
  then <- subset(tidy(learn_graph(x[1:200, ], clip = Inf), pairs = "all"), weight == 0)
  expect_equal(earlier$probability, rep(mean(then$probability), nrow(then)))
})
