days <- as.Date("2021-03-01") + 0:4
prices <- cbind(A = c(100, 101, 103, 102, 104), B = c(50, 51, 50.5, 51.5, 52))
frame <- data.frame(date = days, prices)

walks <- function(n, series) 50 * exp(apply(matrix(rnorm(n * series, 0, 0.01), n), 2, cumsum))

test_that("returns follow their definitions, and keep class and dates", {
  logs <- diff(log(prices))
  expect_equal(expect_silent(as_returns(frame)), data.frame(date = days[-1], logs))
  expect_equal(as_returns(frame[5:1, ]), as_returns(frame))
  expect_equal(as_returns(prices, "simple"), exp(logs) - 1)
  expect_equal(as_returns(prices[, 1]), logs[, 1])
  dated <- `rownames<-`(prices, format(days))
  expect_equal(as_returns(dated[5:1, ]), diff(log(dated)))
  monthly <- ts(prices, start = 2020, frequency = 12)
  expect_equal(as_returns(monthly), diff(log(monthly)))
  expect_s3_class(as_returns(data.table::as.data.table(frame)), "data.table")
  skip_if_not_installed("tibble")
  expect_equal(as_returns(tibble::as_tibble(frame)), tibble::as_tibble(as_returns(frame)))
  skip_if_not_installed("xts")
  expect_equal(as_returns(zoo::zoo(prices, days)), zoo::zoo(logs, days[-1]))
  expect_equal(as_returns(xts::xts(prices, days)), xts::xts(logs, days[-1]))
})

test_that("a holiday invents no zero, and all returns span it", {
  frame$B[3] <- NA
  expect_message(returns <- as_returns(frame), "1 of 5", class = "hiddengraph_message_aligned")
  expect_equal(returns, data.frame(date = days[c(2, 4, 5)], diff(log(prices[-3, ]))))
  expect_equal(is.na(as_returns(frame, align = "none")$B), c(FALSE, TRUE, TRUE, FALSE))
})

test_that("late listings, long halts and scattered gaps cost the others no dates", {
  set.seed(1)
  x <- walks(100, 3)
  x[1:30, 1] <- NA
  x[50:70, 2] <- NA
  expect_equal(as_returns(x), diff(log(x)))
  x <- walks(100, 60)
  x[sample(length(x), 300)] <- NA
  expect_equal(as_returns(x), diff(log(x)))
  expect_lt(nrow(suppressWarnings(suppressMessages(as_returns(x, align = "common")))), 20)
})

test_that("a non-positive price is missing, with its series and date", {
  frame$B[3] <- -37
  expect_warning(
    returns <- as_returns(frame, align = "none"), "\"B\" on 2021-03-03",
    class = "hiddengraph_warning_non_positive"
  )
  expect_identical(returns$B[2:3], c(NA_real_, NA_real_))
  frame$B <- NA
  expect_warning(as_returns(frame), "\"B\"", class = "hiddengraph_warning_no_returns")
})

test_that("splits are pointed out, and a crash amid turmoil is not", {
  set.seed(2)
  x <- walks(200, 3)
  x[101:200, 1] <- x[101:200, 1] * 2 / 3
  x[151:200, 2] <- x[151:200, 2] * 10
  x[, 3] <- x[, 3] * exp(cumsum(replace(numeric(200), 48:54, c(-1, 1, -1, -3, 1, -1, 1) / 10)))
  expect_warning(as_returns(x), "2 jumps.*row 101.*row 151", class = "hiddengraph_warning_splits")
  expect_equal(which(is.na(suppressMessages(as_returns(x, splits = "drop")))), c(100, 199 + 150))
  expect_equal(expect_silent(as_returns(x, splits = "keep")), diff(log(x)))
})

test_that("returns are not differenced again", {
  set.seed(3)
  x <- cbind(matrix(rnorm(120, 1, 5), 60), rate = 0.2)
  expect_warning(same <- as_returns(x), class = "hiddengraph_warning_already_returns")
  expect_identical(same, x)
  x <- cbind(walks(60, 2), x[, 1])
  expect_warning(mixed <- as_returns(x), "column 3", class = "hiddengraph_warning_already_returns")
  expect_equal(mixed, cbind(diff(log(x[, 1:2])), x[-1, 3]))
})

test_that("differences take any sign, and are never refused as returns", {
  set.seed(4)
  spreads <- data.frame(date = days[1] + 0:59, a = rnorm(60), b = c(rep(1, 3), rep(0.5, 57)))
  expect_equal(
    expect_silent(as_returns(spreads, "difference")),
    data.frame(date = spreads$date[-1], diff(as.matrix(spreads[-1])))
  )
  spreads$a[2] <- Inf
  expect_warning(as_returns(spreads, "difference", "none"), '1 infinite price.*"a" on 2021-03-02')
  expect_identical(as_returns(prices, c("log", "simple")), as_returns(prices))
})

test_that("weekly and monthly returns run between the periods' last prices", {
  set.seed(5)
  dates <- as.Date("2020-12-01") + 0:119
  x <- data.frame(date = dates, walks(120, 2))[format(dates, "%u") < "6", ]
  for (period in c("week", "month")) {
    ends <- x[!duplicated(cut(x$date, period), fromLast = TRUE), ]
    logs <- data.frame(date = ends$date[-1], diff(log(as.matrix(ends[-1]))), row.names = NULL)
    expect_equal(expect_silent(as_returns(x[rev(seq_len(nrow(x))), ], period = period)), logs)
    expect_equal(as_returns(x, "simple", period = period)[-1], exp(logs[-1]) - 1)
    expect_equal(as_returns(x, "difference", period = period)$X1, diff(ends$X1))
  }
  # Friday 11 December is a holiday for one series, and the week ends on Thursday for both.
  x$X1[9] <- NA
  expect_equal(as_returns(x, period = "week")$X2[1], log(x$X2[8] / x$X2[4]))
  own <- as_returns(x, align = "none", period = "week")
  expect_equal(c(own$X1[1], own$X2[1]), log(c(x$X1[8] / x$X1[4], x$X2[9] / x$X2[4])))
  x$X1[10:14] <- NA
  expect_equal(which(is.na(as_returns(x, align = "none", period = "week")$X1)), 2:3)

  x$X2[22:nrow(x)] <- x$X2[22:nrow(x)] / 2
  expect_message(weekly <- as_returns(x, "log", "none", "drop", "week"), '"X2" on 2020-12-30')
  expect_equal(weekly$date[is.na(weekly$X2)], as.Date("2021-01-01"))
  expect_refusal(as_returns(prices, period = "week"), "input", "needs dates")
  expect_refusal(as_returns(frame, period = "week"), "input", "two successive weeks")
  expect_refusal(as_returns(sp500[1:3], period = "month"), "input", "already hold returns")
})

test_that("a week ends on the dates' own clock", {
  skip_if_not_installed("xts")
  times <- as.POSIXct("2021-03-01 07:00", tz = "Asia/Tokyo") + 86400 * 0:13
  weekly <- as_returns(xts::xts(cbind(A = 101:114), times), period = "week")
  expect_equal(weekly, xts::xts(cbind(A = log(114 / 107)), times[14]))
})

test_that("weekly returns restore the correlation of markets that close at different hours", {
  set.seed(6)
  news <- cumsum(rnorm(4000, 0, 0.005))
  closes <- data.frame(date = days[1] + 1:2000, exp(matrix(news, ncol = 2, byrow = TRUE)))
  expect_equal(cor(as_returns(closes)[-1])[1, 2], 1 / 2, tolerance = 0.1)
  expect_equal(cor(as_returns(closes, period = "week")[-1])[1, 2], 13 / 14, tolerance = 0.03)
})

test_that("a series that trades at weekends is named when it costs the others their Mondays", {
  set.seed(7)
  x <- data.frame(date = days[1] + 0:25, stock = walks(26, 2), coin = walks(26, 1))
  weekend <- format(x$date, "%u") > "5"
  expect_silent(as_returns(x, align = "none"))
  x[weekend, 2:3] <- NA
  expect_message(
    returns <- as_returns(x, align = "none"), '"coin" trades at weekends.*2 series.*Monday',
    class = "hiddengraph_message_weekends"
  )
  expect_true(all(is.na(returns$stock.1[format(returns$date, "%u") == "1"])))
  expect_false(anyNA(suppressMessages(as_returns(x))))
  expect_message(as_returns(x[1:3], align = "none"), "Monday")
  expect_silent(as_returns(x[!weekend, ], align = "none"))
})

test_that("stale prices are named, and their returns are missing", {
  real <- chain_prices()
  filled <- real
  filled[1:500, "v6"] <- real[500, "v6"]
  expect_warning(
    returns <- as_returns(filled), '"v6" from row 1 to row 500',
    class = "hiddengraph_warning_stale"
  )
  expect_equal(returns, replace(diff(log(real)), cbind(1:499, 6), NA))
  expect_equal(adjacency(learn_graph(returns), signed = TRUE)["v6", "v7"], 0.4, tolerance = 0.2)
  expect_equal(expect_silent(as_returns(filled, stale = "keep")), diff(log(filled)))

  # After a halt that was filled forwards, the first move belongs to the whole halt.
  filled <- real
  filled[101:130, "v1"] <- real[100, "v1"]
  filled[901:1000, "v2"] <- real[900, "v2"]
  gaps <- cbind(c(100:130, 900:999), rep(1:2, c(31, 100)))
  expect_equal(suppressWarnings(as_returns(filled)), replace(diff(log(real)), gaps, NA))
})

test_that("dates may be numbers or text, in any order", {
  numbered <- data.frame(trade_date = as.integer(format(days, "%Y%m%d")), prices)
  expect_equal(as_returns(numbered[5:1, ]), stats::setNames(as_returns(frame), names(numbered)))
  expect_equal(
    as_returns(as.matrix(numbered)[5:1, ]),
    cbind(trade_date = numbered$trade_date[-1], diff(log(prices)))
  )
  frame$date <- format(days)
  expect_equal(as_returns(frame[5:1, ]), data.frame(date = frame$date[-1], diff(log(prices))))
  expect_equal(suppressMessages(as_returns(data.frame(year = 2005:2001, prices)))$year, 2002:2005)
})

test_that("a long table becomes a wide one", {
  spread <- function(long) suppressMessages(as_returns(long))
  long <- data.frame(symbol = rep(c("A", "B"), each = 5), date = days, close = c(prices))
  wide <- as_returns(frame)
  expect_equal(spread(long), wide)
  expect_equal(spread(long[c(5:1, 3, 10:6), ]), wide)
  expect_equal(spread(transform(long, symbol = factor(symbol), date = format(date))), wide)
  expect_equal(spread(transform(long, date = as.integer(format(date, "%Y%m%d")))), wide)
  expect_equal(spread(long[1:5, ]), wide[1:2])
  expect_equal(spread(long[-8, ]), spread(replace(frame, cbind(3, 3), NA)))
  bars <- cbind(long[1:2], open = 1, close = 2, volume = 1e6, adjusted = c(prices))
  expect_message(expect_equal(as_returns(bars), wide), '"adjusted".*"symbol"')
  codes <- data.frame(permno = rep(c(10001, 100000), each = 5), date = days, prc = c(prices))
  expect_equal(spread(codes), stats::setNames(wide, c("date", "10001", "100000")))

  expect_refusal(as_returns(rbind(long, list("B", days[2], 1))), "input", '"B".*2021-03-02')
  expect_refusal(as_returns(cbind(long[1:2], p = 1, q = 2)), "input", '"p" and "q"')
  expect_refusal(as_returns(replace(long, cbind(2, 1), NA)), "input", "row 2")
  skip_if_not_installed("tibble")
  expect_equal(spread(tibble::as_tibble(long)), tibble::as_tibble(wide))
})

test_that("a data.table comes back ready for `:=`, and apart from its source", {
  # `:=` works only where data.table is expected.
  user <- new.env(parent = globalenv())
  table <- data.table::setindexv(data.table::as.data.table(frame), "A")
  long <- data.table::data.table(date = days, symbol = rep(c("A", "B"), each = 5), close = 11:20)
  for (x in list(table, long, data.table::as.data.table(sp500[1:3]))) {
    user$returns <- suppressWarnings(suppressMessages(as_returns(x)))
    expect_null(data.table::indices(user$returns))
    expect_silent(evalq(returns[, added := 1], user))
    expect_true("added" %in% names(user$returns))
    expect_false("added" %in% names(x))
  }
})

test_that("bad input is refused", {
  expect_refusal(as_returns("a"), "argument", "`x`")
  expect_refusal(as_returns(frame[1, ]), "input", "two rows")
  expect_refusal(as_returns(frame[c(1, 1, 2), ]), "input", "2021-03-01 in row 2")
  expect_refusal(as_returns(cbind(frame, note = "a")), "input", "\"note\"")
  expect_refusal(as_returns(c(1, NA, NA), align = "none"), "input", "No series")
  expect_refusal(as_returns(ts(prices), align = "common"), "argument", "<ts>")
})
