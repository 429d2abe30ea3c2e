returns <- withr::with_seed(1, {
  market <- rnorm(1500, 0, 0.01)
  x <- outer(market, seq(0.5, 1.6, 0.1)) + matrix(rnorm(18000, 0, 0.01), 1500)
  structure(x, dimnames = list(NULL, paste0("s", 1:12)))
})
fit <- learn_graph(returns, volatility = TRUE)
held <- c(s3 = 0.7, s1 = 0.5, s9 = -0.2)

test_that("loadings are the series' correlations with the hidden node", {
  beta <- seq(0.5, 1.6, 0.1)
  loadings <- hidden_loadings(learn_graph(returns))
  expect_equal(dimnames(loadings), list(colnames(returns), "H1"))
  expect_lt(max(abs(loadings - beta / sqrt(1 + beta^2))), 0.05)
  expect_equal(unname(rowSums(hidden_loadings(fit)^2)), node_metrics(fit)$hidden_share)
  expect_equal(dim(hidden_loadings(learn_graph(returns, hidden = FALSE))), c(12, 0))
  expect_refusal(hidden_loadings(learn_graph(returns, "adaptive")), "method", "likelihood")
})

test_that("a portfolio's risk is for the whole horizon, and its parts add up", {
  covariance <- 21 * graph_covariance(fit, horizon = 21)[names(held), names(held)]
  deviation <- sqrt(drop(held %*% covariance %*% held))
  risk <- portfolio_risk(fit, held, horizon = 21)
  expect_equal(glance(risk)$deviation, deviation)
  parts <- tidy(risk)[match(names(held), tidy(risk)$node), ]
  expect_equal(parts$contribution, unname(held * drop(covariance %*% held)) / deviation)
  expect_equal(tidy(risk, by = "source")$source, c("H1", "remainder"))
  expect_equal(sum(tidy(risk, by = "source")$contribution), deviation)
  expect_output(print(risk), "next 21 rows in all")
  expect_equal(sum(autoplot(risk)$data$share), 1)
})

test_that("the sources of risk are the planted ones", {
  equal <- rep(1 / 12, 12)
  sources <- tidy(portfolio_risk(learn_graph(returns), equal), by = "source")
  expect_equal(sources$share[1], 1.05^2 / (1.05^2 + 1 / 12), tolerance = 0.02)
  expect_equal(sources$weight[1] / 0.0105, 1, tolerance = 0.06)
  alone <- tidy(portfolio_risk(learn_graph(returns, hidden = FALSE), equal), by = "source")
  expect_equal(alone$share, 1)
  indexed <- learn_graph(returns, factors = "s12", hidden = FALSE)
  expect_equal(tidy(portfolio_risk(indexed, c(s12 = 2)), by = "source")$share, c(1, 0))
})

test_that("the tail measures are those of a Student-t law", {
  totals <- glance(portfolio_risk(fit, held, level = 0.99))
  unit <- totals$deviation * sqrt(6 / 8)
  expect_equal(pt(totals$value_at_risk / unit, 8), 0.99)
  beyond <- integrate(function(x) x * dt(x, 8), qt(0.99, 8), Inf)$value / 0.01
  expect_equal(totals$shortfall / unit, beyond, tolerance = 1e-5)
})

test_that("with lags, risk counts what each surprise sets off", {
  skip_on_cran()
  withr::local_seed(2)
  x <- autoregressive(list(two_leads()), 20000) %*% diag(1:8)
  colnames(x) <- paste0("s", 1:8)
  weights <- c(4, 0, 1, 1, 0, -1, 0, 0)
  risk <- portfolio_risk(learn_graph(x, lags = 1), weights, horizon = 5)
  totals <- embed(x, 6)[, 1:40] %*% kronecker(rep(1, 5), diag(weights))
  surprises <- lm.fit(cbind(1, embed(x, 6)[, 41:48]), totals)$residuals
  expect_equal(glance(risk)$deviation, sd(rowSums(surprises)), tolerance = 0.03)
  shares <- cov(surprises, rowSums(surprises)) / var(rowSums(surprises))
  expect_lt(max(abs(tidy(risk)$share - shares[weights != 0])), 0.03)
})

test_that("a shock gives the conditional law", {
  moves <- c(s5 = -0.1, s2 = 0.01)
  covariance <- graph_covariance(fit)
  slopes <- covariance[, names(moves)] %*% solve(covariance[names(moves), names(moves)])
  answer <- shock(fit, moves)
  expect_equal(answer$move, unname(drop(slopes %*% moves)))
  left <- diag(covariance - slopes %*% covariance[names(moves), ])
  expect_equal(answer$deviation^2 / diag(covariance), left / diag(covariance))
  expect_output(print(answer), "within one row")
  expect_identical(class(tidy(answer)), "data.frame")
  by_market <- shock(learn_graph(returns), c(H1 = -2))
  expect_equal(by_market$move / 0.02, -seq(0.5, 1.6, 0.1), tolerance = 0.06)
})

test_that("weights and moves are checked by name", {
  expect_refusal(portfolio_risk(fit, c(s1 = 1, nope = 1)), "argument", "nope.*not in the graph")
  expect_refusal(portfolio_risk(fit, c(s1 = 1, s1 = 1)), "argument", "s1.*twice")
  expect_refusal(portfolio_risk(fit, c(s1 = NA_real_)), "argument", "s1.*missing")
  expect_refusal(portfolio_risk(fit, c(1, 1)), "argument", "needs a name")
  expect_refusal(portfolio_risk(fit, c(s1 = 0)), "argument", "are 0")
  expect_refusal(portfolio_risk(fit), "argument", "weights")
  expect_refusal(portfolio_risk(fit, held, level = 95), "argument", "level")
  expect_refusal(shock(fit, c(H2 = 1)), "argument", "H2.*not in the graph")
  expect_refusal(shock(learn_graph(returns, scale = "ranks"), c(s1 = 1)), "method", "ranks")
})

test_that("a forecast from an earlier record says so", {
  track <- track_graph(returns[1:300, ], every = 100)
  expect_silent(graph_covariance(track, at = 200))
  expect_message(graph_covariance(track, at = 230), "record at 200, 30 rows before")
  expect_message(portfolio_risk(track, held, at = 230), class = "hiddengraph_message_earlier")
  expect_message(shock(track, held, at = 230), class = "hiddengraph_message_earlier")
})

test_that("with volatility, a track has each row's variances, however its rows came", {
  rows <- returns[1:300, ]
  rows[221:230, ] <- 5 * rows[221:230, ]
  rows[1:210, 3] <- NA
  track <- track_graph(rows[1:205, -3], volatility = TRUE, every = 100)
  track <- update(track, rows[206:207, -3])
  expect_identical(track, track_graph(rows[1:207, -3], volatility = TRUE, every = 100))
  track <- update(track, rows[208:300, ], new_nodes = "add")
  risk <- function(object, ...) glance(portfolio_risk(object, c(s1 = 1), horizon = 5, ...))
  for (at in c(101, 206, 230, 299)) {
    live <- risk(stream_over(rows[seq_len(at), -3], volatility = TRUE))
    expect_equal(expect_silent(risk(track, at = at)), cbind(live, time = at))
  }
  expect_message(graph_covariance(track, "correlation", at = 230), "record at 200")
})

test_that("a hidden node is described by the series that follow it most", {
  loadings <- hidden_loadings(fit)[, 1]
  first <- names(which.max(abs(loadings)))
  expect_output(print(fit), sprintf("H1 is followed most by %s \\(%.2f\\)", first, loadings[first]))
  expect_equal(summary(fit)$followers$H1, head(loadings[order(-abs(loadings))], 4))
})

test_that("a fit with a half-life is the stream's", {
  skip_on_cran()
  for (more in list(list(), list(volatility = TRUE), list(volatility = TRUE, lags = 1))) {
    more$half_life <- 100
    fit <- do.call(learn_graph, c(list(returns), more))
    stream <- update(do.call(graph_stream, c(list(colnames(returns)), more)), returns)
    expect_equal(1e4 * graph_covariance(fit), 1e4 * graph_covariance(stream), tolerance = 1e-4)
    expect_equal(glance(fit)$n, glance(stream)$n)
  }
  weighted <- cov.wt(returns, 0.5^((1500 - 1:1500) / 100), cor = TRUE)$cor
  expect_equal(table_covariance(returns, half_life = 100, clip = Inf), unname(weighted))
  expect_refusal(learn_graph(cov = diag(3), n = 9, half_life = 5), "argument", "half_life")
  expect_refusal(edge_stability(returns, half_life = 50), "argument", "half_life")
  expect_refusal(compare_graphs(returns, returns, half_life = 50), "argument", "half_life")
})
