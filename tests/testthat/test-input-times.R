x <- chain_rows(60)
days <- as.Date("2020-01-01") + 1:60
numbers <- as.integer(format(days, "%Y%m%d"))
expected <- tidy(learn_graph(x, "adaptive"))

test_that("numbers that are dates never become a node", {
  skip_on_cran()
  hours <- .POSIXct(1.6e9 + 3600 * 1:60, "UTC")
  months <- seq(as.Date("2001-01-01"), by = "month", length.out = 60)
  cases <- list(
    list(data.frame(trade_date = numbers, x), days), list(data.frame(x, stamp = numbers), days),
    list(cbind(DATE = numbers, x), days), list(data.frame(t = as.double(hours), x), hours),
    list(data.frame(timestamp = 1000 * as.double(hours), x), hours),
    list(data.frame(ym = as.integer(format(months, "%Y%m")), x), months)
  )
  for (case in cases) {
    for (way in heard_everywhere(case[[1]])) {
      expect_identical(way$kinds, character())
      expect_identical(colnames(adjacency(way$value)), colnames(x))
      expect_equal(glance(way$value)$time, case[[2]][60])
    }
    expect_equal(tidy(learn_graph(case[[1]][60:1, ], "adaptive")), expected)
  }
  shuffled <- cases[[2]][[1]][withr::with_seed(1, sample(60)), ]
  expect_equal(tidy(learn_graph(shuffled, "adaptive")), expected)
  twice <- data.frame(day_id = numbers, x)[rep(1:60, each = 2), ]
  expect_warning(learn_graph(twice), class = "hiddengraph_warning_repeated_dates")
  expect_refusal(learn_graph(data.frame(days, numbers, x)), "data", 'dates in "numbers"')
})

test_that("years and other counts order the rows, and are named", {
  for (column in list(list(Year = 1961:2020), list(time = 1:60 / 4), list(serial = 43831:43890))) {
    said <- heard(learn_graph(data.frame(column, x), "adaptive"))
    expect_match(said$text, paste0('Took "', names(column), '"'))
    expect_equal(tidy(said$value), expected)
  }
  stream <- row_by_row(graph_stream(colnames(x), "adaptive"), data.frame(year = 1961:2020, x))
  expect_equal(glance(stream)$time, 2020)
})

test_that("a doubtful column stays a node, with a warning", {
  for (column in list(
    list(id = 1:60), list(year = rep(2001:2003, 20)), list(date = replace(numbers, 9, 0))
  )) {
    expect_warning(
      fit <- learn_graph(data.frame(column, x), "adaptive"), names(column),
      class = "hiddengraph_warning_time_column"
    )
    expect_equal(glance(fit)$rows, 60)
  }
  frame <- data.frame(date = numbers, x)
  expect_warning(update(graph_stream(names(frame), "adaptive"), frame), '"date" looks like dates')
})

test_that("large whole numbers, and series with a date's name, are series", {
  volumes <- round(2e7 + 1e5 * x)
  colnames(volumes)[1:2] <- c("DAY", "TIME")
  for (table in list(volumes, unname(volumes * 80), round(volumes / 100), volumes / 1e6)) {
    expect_length(colnames(adjacency(expect_silent(learn_graph(table, "adaptive")))), 12)
  }
})

test_that("a long table is spread, in a fit and date by date in a stream", {
  long <- data.frame(date = days, symbol = rep(colnames(x), each = 60), daily.returns = c(x))
  expect_equal(tidy(suppressMessages(learn_graph(long, "adaptive"))), expected)
  long <- long[-65, ]
  start <- graph_stream(colnames(x), "adaptive")
  wide <- update(start, data.frame(date = days, replace(x, 65, NA)))
  expect_identical(Reduce(update, split(long, long$date), start), wide)
  expect_identical(update(start, long), wide)
})
