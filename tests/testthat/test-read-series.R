test_that("a folder is joined on its dates", {
  folder <- system.file("extdata", "prices", package = "hiddengraph")
  prices <- read_quietly(folder)
  expect_named(prices, c("date", "AIRA", "AIRB", "OILA", "OILB"))
  expect_false(is.unsorted(prices$date, strictly = TRUE))
  oil <- utils::read.csv(file.path(folder, "OILA.csv"))
  expect_equal(prices$OILA, oil$Adj.Close[match(format(prices$date), oil$Date)])
})

test_that("pieces of a series are joined, and different series kept apart", {
  first <- text_file("Date,A", "2021-03-12,1", name = "one.csv")
  second <- text_file("Date,A", "2021-03-12,1", "2021-03-15,2", name = "two.csv")
  expect_equal(read_series(c(second, first)), two_days(A = c(1, 2)))
  expect_equal(read_series(c(x = first, y = second)), two_days(x = c(1, NA), y = c(1, 2)))
  x <- text_file("Date,Rate", paste0("2021-03-1", 1:3, ",1"), name = "x.csv")
  y <- text_file("Date,Rate", paste0("2021-03-1", 1:3, ",2"), name = "y.csv")
  expect_named(read_series(c(x, y)), c("date", "x", "y"))
  intraday <- text_file("Date,B", "2021-03-12 10:00,1", "2021-03-12 11:00,1")
  expect_refusal(read_series(c(first, intraday)), "date", "daily.*intraday")
})

test_that("conflicting duplicates are refused until `duplicates` settles them", {
  wide <- c("Date,A", "2021-03-12,1", "2021-03-15,", "2021-03-15,2", "2021-03-12,3")
  long <- paste0(c("Ticker,", rep("A,", 4)), wide)
  for (lines in list(wide, long)) {
    expect_refusal(read_text(lines), "duplicate", "03-12: 1 and 3 in lines 2 and 5.*`duplicates")
    expect_equal(read_text(lines, duplicates = "first"), two_days(A = c(1, 2)))
    expect_equal(read_text(lines, duplicates = "last"), two_days(A = c(3, 2)))
  }
  files <- c(text_file(wide[1:2], name = "a.csv"), text_file(wide[c(1, 5)], name = "b.csv"))
  expect_refusal(read_series(files), "duplicate", "a.csv.*b.csv")
})

test_that("a result that is far larger than its file is refused", {
  lines <- c("date,ticker,x", paste0(as.Date("2021-01-01") + 1:100, ",T", 1:100, ",1"))
  expect_refusal(read_text(lines, ticker = 2, max_size = 5000), "size", "100 times by 100 series")
})

test_that("every argument is checked", {
  path <- text_file("Date,A", "2021-03-12,1")
  wrong <- list(
    value = NA, date = 1:2, ticker = 0, layout = "tall", date_order = "ydm", tz = "Mars",
    decimal = ";", sep = ";;", encoding = "none such", na = 1, skip = -1, table = 0, sheet = TRUE,
    duplicates = "mean", max_size = Inf
  )
  for (arg in names(wrong)) {
    expect_refusal(do.call(read_series, c(path, wrong[arg])), "argument", paste0("`", arg, "`"))
  }
  expect_refusal(read_series(1), "argument", "`files`")
  expect_refusal(read_series(path, ticker = 1, layout = "wide"), "argument", "`ticker`")
})

test_that("pegged and ended currencies are read as they stand", {
  expect_equal(read_case("fx_pegged_currency.csv")$PEG, rep(3.25, 60))
  ended <- read_case("fx_currency_ends_early.csv")
  expect_equal(colSums(!is.na(ended[c("AAD", "OLD", "GONE")])), c(AAD = 60, OLD = 2, GONE = 0))
})

test_that("names that hold braces or markup stay text in every message", {
  skip_on_cran()
  for (name in c("{stop('run')}", "{.val x}{?s}", "a}{b", "<b>`x`")) {
    file <- function(...) {
      text_file(sub("@", name, c(...), fixed = TRUE), name = paste0(name, ".csv"))
    }
    twice <- function(step) {
      text <- tryCatch(step, condition = conditionMessage)
      expect_gte(lengths(gregexpr(name, text, fixed = TRUE)), 2, label = text)
    }
    if (.Platform$OS.type == "windows" && grepl("[<?]", name)) next
    twice(read_series(file("Date,A,@", "2021-03-12,1,text")))
    twice(read_series(file("Date,@", "2021-03-12,1", "2021-03-15,x")))
    twice(read_series(file("Date,@", "2021-03-12,1", "2021-03-12,2")))
    twice(read_series(file("Date,A", "2021-03-12,1", "@,2", "2021-03-15,2")))
    twice(read_series(file("Date,A", "2021-03-12,1"), value = name))
    twice(read_series(file("Date,@,x", "2021-03-12,A,1", "2021-03-12,B,2")))
    twice(read_series(file("Title", "@,x,y", paste0(2001:2003, ",1.5,2.5"))))
    twice(read_series(file("Date,x,y", "@1,1.5,2.5", "@2,1.5,2.5", "@3,1.5,2.5")))
    twice(read_series(c(file("Date,@", "2021-03-12,1"), file("Date,@", "2021-03-12,2"))))
  }
})
