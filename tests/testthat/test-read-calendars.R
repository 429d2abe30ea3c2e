test_that("Unix times of any age and unit are read", {
  early <- read_case("tradingview_unix_before_1970.csv")
  expect_equal(early$date, as.Date("1969-12-29") + c(0:2, 4, 7, 8))
  expect_equal(early[[2]][c(1, 4)], c(71.3, 72.15))
  expect_equal(read_case("tradingview_unix_before_1970.csv", date = "time"), early)
  later <- read_case("tradingview_unix_1970s.csv")
  expect_equal(later$date, as.Date("1972-03-13") + c(0:4, 7))
  expect_equal(later[[2]][c(1, 6)], c(71.3, 72.05))
  for (start in c("1871-02-01", "1969-12-28", "1970-01-01", "1970-08-18", "1973-02-27")) {
    days <- as.Date(start) + c(0:4, 7)
    for (unit in c(1, 1e3, 1e6)) {
      counts <- sprintf("%.0f", as.double(days) * 86400 * unit)
      expect_equal(read_stamps(rev(counts)), days, info = paste(start, unit))
    }
  }
  expect_equal(read_stamps(c("1615507200", "1615766400000")), two_days()$date)
  hours <- as.POSIXct("1972-03-13 10:00", "UTC") + 3600 * 0:3
  expect_equal(read_stamps(as.double(hours)), hours)
})

test_that("a large file may reach back before 1970 from either end", {
  skip_on_cran()
  days <- as.Date("1950-01-01") + 0:25000
  rows <- sprintf("%.0f,%d.5", as.double(days) * 86400 + 52200, seq_along(days))
  expect_equal(read_text(c("time,A", rows))$date, days)
  expect_equal(read_text(c("time,A", rev(rows)))$date, days)
})

test_that("time elapsed and amounts are no dates", {
  for (times in list(60 * 0:5, 1000 * 0:5, c(2450, 2510, 2480, 2530))) {
    lines <- c("time,A,B", paste0(times, ",", seq_along(times), ".5,2.5"))
    expect_false("date" %in% names(suppressWarnings(read_text(lines))))
  }
  expect_length(read_text(paste0(c(93e6, 121e6, 87e6, 99e6), ",", 1:4, ",2.5")), 3)
})

test_that("1990.1 is October among months, and decimal years are no months", {
  months <- seq(as.Date("1990-09-01"), by = "month", length.out = 5)
  stamps <- c("1990.09", "1990.1", "1990.11", "1990.12", "1991.01")
  expect_equal(read_stamps(stamps), months)
  expect_equal(read_stamps(chartr(".", ",", stamps)), months)
  decimal <- list(c(1990.042, 1990.125, 1990.208), c(1990.04, 1990.12, 1990.21), 1990:1992 + 0.1)
  for (years in decimal) expect_error(read_stamps(years), "not a date", class = "hiddengraph_error")
})

test_that("Taiwanese and Buddhist years are converted, and named", {
  skip_on_cran()
  days <- as.Date(c("2010-12-31", "2020-02-29", "2020-03-13"))
  spell <- function(form, shift) {
    year <- as.integer(format(days, "%Y")) + shift
    mapply(sub, "@", year, format(days, form), fixed = TRUE, USE.NAMES = FALSE)
  }
  for (form in c("@/%m/%d", "@.%m.%d", "@%m%d", "@年%m月%d日", "民國@年%m月%d日")) {
    expect_equal(read_stamps(spell(form, -1911)), days, info = form)
  }
  for (form in c("%d/%m/@", "@-%m-%d", "@%m%d", "%d.%m.@", "%d/%m/@ 16:30")) {
    expect_equal(read_stamps(spell(form, 543)), days, info = form)
  }
  expect_equal(read_stamps(c(10812, 10901)), as.Date(c("2019-12-01", "2020-01-01")))
  expect_equal(read_stamps(c("12 มี.ค. 2564", "15 มี.ค. 2564")), two_days()$date)
  years <- data.frame(date = as.Date(c("2019-01-01", "2020-01-01")), A = 1:2)
  expect_message(thai <- read_series(text_file("Year,A", "2562,1", "2563,2")), "Buddhist")
  expect_message(taiwan <- read_series(text_file("年度,A", "108,1", "109,2")), "Taiwanese")
  expect_equal(list(thai, taiwan), list(years, years))
})

test_that("such dates may head the columns", {
  across <- function(...) read_text(c(paste0("Area,", ...), "A,1.5,2,3", "B,4.5,5,6"))$date
  expect_equal(across("2560,2561,2562"), as.Date(paste0(2017:2019, "-01-01")))
  expect_equal(across("107年,108年,109年"), as.Date(paste0(2018:2020, "-01-01")))
  expect_equal(across("1990.09,1990.1,1990.11"), as.Date(paste0("1990-", 9:11, "-01")))
})

test_that("the one order of day and month that gives a regular calendar is taken, and named", {
  path <- case_file("fredmd_first_of_month.csv")
  expect_message(macro <- read_series(path), "mdy.*regular calendar")
  expect_equal(macro$date, seq(as.Date("2001-01-01"), by = "month", length.out = 26))
  expect_named(macro, c("date", "INCOME", "OUTPUT", "JOBLESS"))
  calendars <- list(
    seq(as.Date("2001-01-01"), by = "quarter", length.out = 6), as.Date("2021-03-03") + c(0:2, 5:6)
  )
  for (days in calendars) {
    for (form in c("%d/%m/%Y", "%m/%d/%Y")) expect_equal(read_stamps(format(days, form)), days)
  }
  expect_refusal(read_stamps(paste0(1:6, "/1/2001")), "ambiguous", "`date_order")
  expect_refusal(read_stamps(paste0(c(1, 2, 7), "/1/2001")), "ambiguous", "`date_order")
})
