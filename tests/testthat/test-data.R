returns <- as.matrix(sp500[-1])
sector <- attr(sp500, "sector")

test_that("sp500 has the documented shape and units", {
  expect_identical(dim(sp500), c(815L, 102L))
  expect_identical(range(sp500$date), as.Date(c("2018-01-03", "2021-03-30")))
  expect_false(is.unsorted(sp500$date, strictly = TRUE))
  expect_identical(names(sp500), c("date", names(sector)))
  expect_identical(sort(as.vector(table(sector))), c(2L, rep(11L, 9)))
  expect_lt(max(abs(colMeans(returns))), 1e-4)
  expect_lt(max(abs(apply(returns, 2, sd) - 2.138)), 1e-3)
})

test_that("dates line up with the market's history", {
  expect_identical(sp500$date[which.min(rowMeans(returns))], as.Date("2020-03-16"))
  expect_identical(sp500$date[which.min(sp500$OXY)], as.Date("2020-03-09"))
})

test_that("sectors line up with the columns, and no stock is there twice", {
  correlation <- cor(returns) - diag(ncol(returns))
  closest <- max.col(correlation, ties.method = "first")
  expect_gt(mean(sector[closest] == sector), 0.7)
  expect_lt(max(correlation), 0.95)
})

test_that("markets has the documented shape, unequal holidays and opposed series", {
  expect_identical(dim(markets), c(2609L, 17L))
  expect_identical(names(markets), c("date", names(attr(markets, "asset_class"))))
  expect_false(is.unsorted(markets$date, strictly = TRUE))
  independence_day <- markets[markets$date == "2008-07-04", ]
  expect_identical(is.na(c(independence_day$SP500, independence_day$DAX)), c(TRUE, FALSE))
  expect_equal(markets$VIX[markets$date == "2008-11-20"], 80.86)
  returns <- suppressMessages(as_returns(markets))
  expect_lt(cor(returns$SP500, returns$VIX, use = "complete.obs"), -0.7)
})
