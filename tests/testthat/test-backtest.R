returns <- withr::with_seed(3, {
  x <- rnorm(600, 0, 0.01) + matrix(rnorm(3600, 0, 0.01), 600)
  structure(x, dimnames = list(NULL, paste0("s", 1:6)))
})
held <- c(s2 = 0.8, s5 = -0.3, s6 = 0.5)
period_of <- function(test, name, row) {
  periods <- tidy(test)
  periods[periods$forecast == name & periods$time == row, ]
}

test_that("each period's forecast is the one that the rows before it give", {
  test <- backtest_risk(returns, held, volatility = TRUE, half_life = 250, horizon = 5)
  stream <- graph_stream(colnames(returns), volatility = TRUE, half_life = 250)
  risk <- glance(portfolio_risk(update(stream, returns[1:300, ]), held, horizon = 5))
  ours <- period_of(test, "hiddengraph", 305)
  expect_equal(ours$value_at_risk / risk$value_at_risk, 1, tolerance = 1e-4)
  expect_equal(ours$return, sum(returns[301:305, names(held)] %*% held))

  past <- returns[1:300, names(held)] %*% held
  expect_equal(period_of(test, "sample", 305)$deviation, sqrt(5 * mean(past^2)))
  expect_equal(
    period_of(test, "exponential", 305)$deviation,
    sqrt(5 * weighted.mean(past^2, 0.5^((300 - 1:300) / 20)))
  )
})

test_that("without weights each forecast holds its least-variance portfolio", {
  period <- period_of(backtest_risk(returns), "sample", 201)
  covariance <- crossprod(returns[1:200, ]) / 200
  row <- returns[201, ]
  expect_equal(period$return, sum(row * proportions(solve(covariance, rep(1, 6)))))
  density <- -(mahalanobis(row, FALSE, covariance) + log(det(2 * pi * covariance))) / 2
  expect_equal(period$likelihood, density)
})

test_that("variances are renewed between graphs, and never see a later row", {
  stormy <- rbind(returns[1:405, ], 4 * returns[-(1:405), ])
  tests <- lapply(lapply(list(returns, stormy), backtest_risk, held, volatility = TRUE), tidy)
  before <- tests[[1]]$time <= 406
  expect_identical(tests[[1]]$deviation[before], tests[[2]]$deviation[before])
  soon <- tests[[1]]$time == 415 & tests[[1]]$forecast == "hiddengraph"
  expect_gt(tests[[2]]$deviation[soon] / tests[[1]]$deviation[soon], 1.5)
})

test_that("a backtest survives series that join and leave, and sums itself up", {
  returns[1:250, 1] <- returns[400:600, 2] <- returns[450, ] <- NA
  test <- backtest_risk(returns, volatility = TRUE)
  expect_false(anyNA(tidy(test)))
  totals <- glance(test)
  expect_equal(totals$forecast, c("hiddengraph", "sample", "exponential"))
  expect_equal(totals$periods, rep(499, 3))
  expect_lt(max(abs(totals$bias - 1)), 0.2)
  expect_lt(max(abs(totals$breaches - 0.05)), 0.05)
  expect_output(print(test), "least variance, in periods of 1 row from 101 to 600")
  expect_equal(nrow(ggplot2::layer_data(autoplot(test), 3)), sum(499 * totals$breaches))
})

test_that("what cannot be backtested is refused", {
  expect_refusal(backtest_risk(returns[1:100, ]), "data", "after 100 rows")
  expect_refusal(backtest_risk(returns, lags = 1), "argument", "lags")
  expect_refusal(backtest_risk(returns, method = "adaptive"), "method", "likelihood")
  expect_refusal(backtest_risk(returns, c(s7 = 1)), "argument", "s7")
})
