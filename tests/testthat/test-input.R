x <- small_signals(120)$x
colnames(x) <- c("a b", "<script>", "=1+1", "H1", letters[5:8])
dates <- as.Date("2020-01-01") + 0:119
frame <- data.frame(when = dates, x, check.names = FALSE)
expected <- adjacency(learn_graph(x, "adaptive"))

expect_read <- function(table, last = dates[120]) {
  fit <- learn_graph(table, "adaptive")
  testthat::expect_identical(adjacency(fit), expected)
  testthat::expect_equal(glance(fit)$time, last)
  testthat::expect_equal(max(time(track_graph(table, method = "adaptive", every = 50))), last)
}

test_that("base tables keep their names and dates", {
  expect_equal(dimnames(expected), list(colnames(x), colnames(x)))
  expect_read(frame)
  expect_read(frame[c(2:9, 1)])
  expect_read(replace(frame, "when", list(format(dates))))
  expect_read(data.table::as.data.table(frame))
  expect_read(`rownames<-`(x, format(dates)))
  expect_read(`rownames<-`(frame[-1], format(dates)))
  expect_read(`rownames<-`(x, paste(dates, "09:30:00")), as.POSIXct("2020-04-29 09:30", tz = "UTC"))
  expect_read(ts(x, start = 1901), 2020)
})

test_that("tibbles, zoo and xts do too", {
  for (package in c("tibble", "zoo", "xts")) skip_if_not_installed(package)
  expect_read(tibble::as_tibble(frame))
  expect_read(zoo::zoo(x, dates))
  expect_read(zoo::zoo(x, zoo::as.yearmon(2000 + 0:119 / 12)), as.Date("2009-12-01"))
  expect_read(xts::xts(x, dates))
})

test_that("whole numbers and rows of nothing but NA are numbers", {
  counts <- round(10 * x)
  expect_identical(
    learn_graph(`storage.mode<-`(counts, "integer"), "adaptive"), learn_graph(counts, "adaptive")
  )
  stream <- update(graph_stream(c("a", "b"), "adaptive"), data.frame(a = NA, b = 1L))
  expect_equal(glance(update(stream, c(NA, NA)))$missing, 0.75)
})

test_that("unusable data are refused with the column and the remedy", {
  refused <- function(table, pattern) expect_refusal(learn_graph(table), "data", pattern)
  refused(replace(x, 125, Inf), 'Inf in row 5 of column "<script>"')
  refused(x * 1e200, "below 1e\\+100")
  refused(x * 1e-200, "too small")
  refused(cbind(frame, ticker = "A"), 'text.*"ticker"')
  refused(as.matrix(frame), "character")
  refused(cbind(frame, again = dates), "several columns of dates")
  refused(cbind(x, e = 1:120), 'duplicate names: "e"')
  refused(cbind(frame, e = 1:120), 'duplicate names: "e"')
  refused(cbind(x, 1:120), "no name for node 9")
  refused(x[1, , drop = FALSE], "at least 2 rows")
  refused(x[, 1, drop = FALSE], "at least 2 nodes")
  expect_refusal(learn_graph("prices.csv"), "argument", "`x`")
  expect_refusal(learn_graph(factor(1:3)), "argument", "`x`")
  expect_refusal(learn_graph(matrix(0, 2, 5001)), "size", "limit is 5,000")
})

test_that("a condition names the call that raised it, even inside a pipe", {
  caller <- function(code) as.character(conditionCall(expect_error(code))[[1]])
  expect_equal(caller(learn_graph(as_returns("prices"))), "as_returns")
  expect_equal(caller(track_graph(sp500[1:4], half_life = -1)), "track_graph")
  expect_equal(caller(learn_graph(sp500[1:4], control = graph_control(mu = -1))), "graph_control")
})
