days <- as.Date("2020-01-06") + 0:499
weekend <- format(days, "%u") > "5"
prices <- data.frame(date = days, chain_prices(500))

closed_on <- function(prices, rows, series) {
  prices[rows, series] <- NA
  prices
}
filled <- function(prices) {
  prices[-1] <- lapply(prices[-1], data.table::nafill, "locf")
  prices
}

test_that("prices carried over closed days are named, and give the returns that NA gives", {
  skip_on_cran()
  holidays <- which(!weekend)[seq(10, 350, 30)]
  other_holidays <- c(holidays[1:4], holidays[5:12] + 7)
  exchanges <- closed_on(closed_on(prices, holidays, 2:5), other_holidays, 6:8)
  tables <- list(
    closed_on(prices, weekend, 2:6), closed_on(prices, weekend, 2), closed_on(prices, weekend, -1),
    closed_on(prices, holidays, 2:4), exchanges, closed_on(exchanges, weekend, 2:8)
  )
  for (gaps in tables) {
    said <- heard(as_returns(filled(gaps)))
    expect_identical(said$kinds, c("closed", "aligned"))
    expect_match(said$text, '^"v1".* still on')
    expect_identical(said$value, suppressMessages(as_returns(gaps)))
    expect_equal(nrow(expect_silent(as_returns(filled(gaps), stale = "keep"))), 499)
  }
  undated <- as.matrix(tables[[1]][-1])
  expect_identical(
    suppressMessages(as_returns(as.matrix(filled(tables[[1]])[-1]))),
    suppressMessages(as_returns(undated))
  )
})

test_that("coarse ticks, twins and thin trading are no closed days", {
  twins <- cbind(prices, twin = prices$v1 + prices$v2 / 100)
  expect_silent(as_returns(data.frame(date = days, round(twins[-1] * 2) / 2)))
  expect_silent(as_returns(data.frame(date = days, round(prices[-1] * 4) / 4)))
  thin <- prices
  for (j in 2:5) thin <- closed_on(thin, withr::with_seed(j, sample(2:500, 50 * j)), j)
  expect_silent(as_returns(filled(thin)))
})

test_that("returns from such prices are named, and counts that share their zeros are not", {
  returns <- as_returns(filled(closed_on(prices, weekend, 2:6)), stale = "keep")[1:210, ]
  for (way in heard_everywhere(returns)) {
    expect_identical(way$kinds, "closed")
    expect_match(way$text, '"v4", and "v5" stand still on .*as_returns')
  }
  expect_silent(learn_graph(abs(returns[-1]), "adaptive", lags = 1))
})
