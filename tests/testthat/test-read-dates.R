test_that("a date survives every usual format", {
  days <- as.Date(c("1987-12-30", "2004-02-29", "2021-03-04", "2021-10-15"))
  formats <- c(
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y",
    "%d%m%Y", "%Y-%m-%d 16:00", "%Y-%m-%dT00:00:00+09:00", "%Y-%m-%d 23:30:00-05:00",
    "%Y%m%d 160000", "%Y%m%d160000", "%m/%d/%Y 4:00:00 PM", "%Y-%m-%d+01:00"
  )
  for (form in formats) expect_equal(read_stamps(format(days, form)), days, info = form)
  for (unit in c(1, 1e3, 1e6, 1e9)) {
    expect_equal(read_stamps(sprintf("%.0f", as.double(days) * 86400 * unit)), days, info = unit)
  }
  expect_equal(read_stamps(as.double(days - as.Date("1899-12-30"))), days)
})

test_that("months are known by name", {
  stamps <- c(
    "4-Aug-21", "Wednesday, August 4th, 2021", "04AUG2021", "4 août 2021", "4. Aug. 2021",
    "4 de agosto de 2021", "4 sierpnia 2021", "4 АВГУСТА 2021 г.", "2021-Aug-04", "2021년 8월 4일"
  )
  for (stamp in stamps) expect_equal(read_stamps(stamp), as.Date("2021-08-04"), info = stamp)
})

test_that("a period is dated at its first day", {
  months <- c("202110", "2021-10", "2021M10", "10/2021", "Oct 2021", "Oct-21")
  for (stamp in c(months, "2021Q4", "Q4 2021")) {
    expect_equal(read_stamps(stamp), as.Date("2021-10-01"), info = stamp)
  }
  expect_equal(read_stamps(2020:2021), as.Date(c("2020-01-01", "2021-01-01")))
})

test_that("an open order of day and month is refused until `date_order` settles it", {
  stamps <- c("03/04/2021", "03/05/2021")
  expect_refusal(read_stamps(stamps), "ambiguous", "03/04/2021.*line 2.*`date_order")
  expect_equal(read_stamps(stamps, date_order = "dmy"), as.Date(c("2021-04-03", "2021-05-03")))
  expect_equal(read_stamps(stamps, date_order = "mdy"), as.Date(c("2021-03-04", "2021-03-05")))
  expect_equal(read_stamps("03.04.2021"), as.Date("2021-04-03"))
  expect_refusal(read_stamps(c("21-03-04", "21-03-05")), "ambiguous", "ymd")
  days <- as.Date("2021-03-25") + 0:9
  expect_equal(read_stamps(format(days, "%y/%m/%d")), days)
})

test_that("impossible dates and times are refused", {
  expect_refusal(read_stamps(c("2021-02-28", "2021-02-30")), "date", "2021-02-30.*line 3")
  expect_refusal(read_stamps(c("13/01/2021", "01/14/2021")), "date", "01/14/2021.*line 3")
  expect_refusal(read_stamps("2021-02-01 25:00"), "date", "25:00")
})

test_that("intraday times are kept", {
  times <- as.POSIXct(c("2021-03-12 00:30", "2021-03-12 14:30"), "UTC")
  expect_equal(read_stamps(c("2021-03-12 12:30 AM", "2021-03-12 2:30 PM")), times)
  expect_equal(read_stamps(c("2021-03-12T06:00:00+05:30", "2021-03-12 09:30:00 EST")), times)
  expect_equal(read_stamps(as.double(times)), times)
  expect_equal(read_text(c("Date,Time,A", "20210312,3000,1", "20210312,143000,2"))$date, times)
  expect_equal(read_text(c("2021.03.12,00:30,1", "2021.03.12,14:30,2"))$date, times)
  stamps <- c("2021-03-12 09:30", "2021-03-12 10:00", "2021-03-15 09:30")
  local <- read_stamps(stamps, tz = "America/New_York")
  expect_equal(format(local, "%H:%M", tz = "UTC"), c("14:30", "15:00", "13:30"))
})

test_that("counts and written dates may share a column", {
  stamps <- c("2021-03-04", "44260", "2021-03-08", "44264")
  expect_equal(read_stamps(stamps), as.Date("2021-03-04") + c(0, 1, 4, 5))
})

test_that("daily bars of different markets share their dates, in any time zone", {
  skip_if_not_installed("withr")
  lines <- c(
    "date,ticker,close", "2021-03-12 15:00:00+09:00,A,1", "2021-03-12 16:00:00-05:00,B,2",
    "2021-03-15 15:00:00+09:00,A,3", "2021-03-15 16:00:00-04:00,B,4"
  )
  for (zone in c("Pacific/Auckland", "America/Los_Angeles")) {
    expect_equal(withr::with_timezone(zone, read_text(lines)), two_days(A = c(1, 3), B = c(2, 4)))
  }
})

test_that("a local midnight that was written in UTC keeps its local date", {
  stamps <- c("2021-03-11T15:00:00Z", "2021-03-14T15:00:00Z")
  expect_equal(read_stamps(stamps), two_days()$date)
  expect_equal(read_stamps(stamps, tz = "Asia/Tokyo"), two_days()$date)
  expect_equal(read_stamps(stamps, tz = "UTC"), two_days()$date - 1)
})

test_that("a day and a month without a year are refused, and months with years are not", {
  skip_on_cran()
  expect_refusal(read_case("day_month_no_year.csv"), "ambiguous", "day and a month but no year")
  expect_equal(dim(read_case("day_month_no_year.csv", date = FALSE)), c(7, 3))
  yearless <- list(
    c("Mar 25", "Mar 26", "Mar 27"), c("31-Jan", "28-Feb", "31-Mar"), c("15-Jan", "15-Feb"),
    c("25/03", "26/03", "27/03"), c("25.03.", "26.03."), c("Mar 25 10:00", "Mar 26 10:00"),
    c("3月25日", "3月26日")
  )
  for (stamps in yearless) expect_refusal(read_stamps(stamps), "ambiguous", "no year")
  months <- as.Date(c("2018-11-01", "2018-12-01", "2019-01-01"))
  expect_equal(read_stamps(c("Nov-18", "Dec-18", "Jan-19")), months)
  expect_equal(read_stamps(c("18-Nov", "18-Dec", "19-Jan")), months)
  yearly <- read_stamps(c("Dec-18", "Dec-19"), date_order = "ymd")
  expect_equal(yearly, as.Date(c("2018-12-01", "2019-12-01")))
})

test_that("Japanese era years are converted", {
  yields <- read_case("japanese_era_dates.csv")
  expect_named(yields, c("date", "1年", "2年", "5年", "10年"))
  expect_equal(yields$date, as.Date("2019-04-23") + c(0:3, 14:16))
  expect_equal(yields[[2]][4:5], c(0.118, 0.121))
  stamps <- c("S64.1.7", "平成元年1月8日", "H31/04/30", "令和元年5月1日", "令和２年１月６日")
  expected <- as.Date(c("1989-01-07", "1989-01-08", "2019-04-30", "2019-05-01", "2020-01-06"))
  expect_equal(read_stamps(stamps), expected)
  expect_equal(read_stamps(c("H31.4", "R1.5")), as.Date(c("2019-04-01", "2019-05-01")))
  expect_equal(read_stamps(c("平成30年", "令和元年")), as.Date(c("2018-01-01", "2019-01-01")))
})

test_that("clocks may be written with dots, or as fractions of a day", {
  hours <- as.POSIXct("2021-05-17 18:00", "UTC") + 3600 * 0:7
  air <- read_case("semicolon_dotted_clock.csv")
  expect_equal(air$date, hours)
  expect_equal(unlist(air[1, -1]), c(CO = 2.9, NO2 = 127, Temp = 17.1, RH = 46.9))
  for (form in c("%d.%m.%Y %H.%M", "%d/%m/%Y %H.%M.%S", "%Y-%m-%d-%H.%M.%S.000", "%F %Hh%M")) {
    expect_equal(read_stamps(format(hours, form)), hours, info = form)
  }
  apart <- function(header, form) read_text(c(header, paste0(format(hours, form), ";1,234")))
  expected <- data.frame(date = hours, A = 1.234)
  expect_equal(apart("Date;Time;A", "%F;%H.%M"), expected)
  expect_equal(apart("Klo;Pvm;A", "%H.%M.%S;%F"), expected)
  expect_equal(apart("Date;Time;A", "%F 00:00:00;%H:%M"), expected)
  fractions <- paste0(as.Date(hours), ",", round(as.double(hours) %% 86400 / 86400, 6), ",1.234")
  expect_equal(read_text(c("Date,Time,A", fractions)), expected)
})

test_that("Excel's clocks, origins and fractions of a second are kept", {
  skip_if_not_installed("readxl")
  air <- read_case("excel_date_and_time.xlsx")
  expect_equal(air$date, as.POSIXct("2021-05-17 18:00", "UTC") + 3600 * 0:7)
  expect_named(air, c("date", "CO", "NO2", "Temp"))
  expect_equal(air$CO[c(1, 7)], c(2.9, 0.9))
  hourly <- read_case("excel_1904_date_and_time.xlsx")
  expect_equal(hourly$date, as.POSIXct("2021-03-04", "UTC") + 3600 * c(10:12, 34:36))
  expect_equal(hourly$AAA[2], 11.5)
  expect_equal(on_date(read_case("excel_1904_day_numbers.xlsx"), "2021-03-04", "AAA"), 10.5)
  noon <- as.double(as.POSIXct("2021-03-04 12:00", "UTC"))
  expect_equal(as.double(read_case("excel_subsecond.xlsx")$date) - noon, 0:5 / 4)
  expect_equal(as.double(read_stamps(sprintf("%.11f", 44259.5 + 0:2 / 345600))) - noon, 0:2 / 4)
  expect_identical(round_seconds(c(3599.995, 7199.99)), c(3600, 7200))
})

test_that("fiscal years are not months, down the rows or across", {
  years <- function(...) as.Date(paste0(c(...), "-01-01"))
  expect_equal(read_stamps(c("2009-10", "2010-11", "2011-12")), years(2009:2011))
  expect_equal(read_stamps(c("1998/99", "1999/00", "2000/01")), years(1998:2000))
  across <- read_text(c("State,2017-18,2018-19", "A,1.2,1.4", "B,2.2,2.5"))
  expect_equal(across$date, years(2017:2018))
  expect_equal(read_stamps(c("2009-10", "2009-11")), as.Date(c("2009-10-01", "2009-11-01")))
})

test_that("years and quarters may have a column each", {
  for (quarters in list(c(3, 4, 1), c("Q3", "Q4", "Q1"))) {
    table <- read_text(c("Year,Quarter,A", paste(c(2020, 2020, 2021), quarters, 1:3, sep = ",")))
    dates <- as.Date(c("2020-07-01", "2020-10-01", "2021-01-01"))
    expect_equal(table, data.frame(date = dates, A = 1:3))
  }
})

test_that("a word may stand before a dotted clock", {
  times <- as.POSIXct(c("2021-05-17 18:00", "2021-05-17 19:30"), "UTC")
  for (word in c("klo", "kl.", "um")) {
    expect_equal(read_stamps(paste("17.5.2021", word, c("18.00", "19.30"))), times)
  }
})
