test_that("marks, signs and suffixes are understood", {
  for (cell in c("1,234.5", "1'234.5", "1 234,5", "1.234,5 €", "CHF 1234.5", "1.2345K")) {
    expect_equal(read_cells(cell), 1234.5, info = cell)
  }
  for (cell in c("-$0.5", "($0.50)", "−.5", "0,500-", "-0.5%", "-5,0E-1")) {
    expect_equal(read_cells(cell), -0.5, info = cell)
  }
  expect_equal(read_cells("+12,34,567.5"), 1234567.5)
  expect_equal(read_cells("1.234.567"), 1234567)
  expect_equal(read_cells(c("1", "-inf")), c(1, -Inf))
})

test_that("vendors' marks are missing, and other text is refused", {
  marks <- c("", ".", "null", "NULL", "NaN", "#N/A N/A", "-", "ND", "n/a", "#DIV/0!")
  expect_identical(read_cells(c("1", marks)), c(1, rep(NA, length(marks))))
  expect_refusal(read_cells(c("1", "shut")), "number", "\"shut\" in line 3, column \"A\".*`na`")
  expect_refusal(read_cells(c("1", "2", rep("shut", 20))), "number", "shut")
  expect_equal(read_cells(c("1", "shut", "-1.0"), na = c("shut", "-1")), c(1, NA, NA))
  expect_refusal(read_cells(c("1.5", "2.5", "2,5")), "number", "\"2,5\" in line 4")
})

test_that("a mark before three digits is settled by evidence, custom or `decimal`", {
  expect_equal(read_cells(c("1.234", "999,5")), c(1234, 999.5))
  expect_equal(read_text(c("Date;A;B", "2021-03-12;1.234;0,5"))$A, 1234)
  expect_equal(read_cells("1,234"), 1.234)
  expect_equal(read_cells("1.234", ","), 1.234)
  expect_equal(read_cells(c("1,234", "999"), ","), c(1234, 999))
  expect_refusal(read_cells("1.234"), "ambiguous", "1.234.*`decimal")
  expect_refusal(read_cells("1,234", ","), "ambiguous", "`decimal")
  expect_equal(read_cells("1.234", decimal = ","), 1234)
  expect_equal(read_cells("1.234", decimal = "."), 1.234)
})

test_that("a repeated value far out of range is named as a likely code for missing", {
  skip_on_cran()
  path <- case_file("sensor_sentinel_200.csv")
  expect_message(read_series(path), "-200 stands 10 times.*missing.*`na = \"-200\"`")
  air <- expect_silent(read_series(path, na = "-200"))
  expect_equal(air$CO[2:3], c(2.3, NA))
  expect_equal(sum(is.na(air)), 10)
  column <- function(...) text_file("Date,A", paste0(as.Date("2021-03-01") + 1:8, ",", c(...)))
  for (code in c("-999", "-99.99", "9999", "-1", "65535", "1e+20")) {
    path <- column(21.5, code, 22, 23.5, code, 22.5, 21, 24)
    expect_message(read_series(path), paste(code, "stands 2 times"), fixed = TRUE)
    expect_equal(which(is.na(read_series(path, na = code)$A)), c(2, 5))
  }
  clean <- list(c(-1, 0, 1, 1), c(0, 0, 0, 100), c(0, 500, 510, 520), c(-12, -3, 5, 14))
  for (values in clean) expect_silent(read_series(column(values)))
  expect_silent(read_series(column(21:27, -999)))
})

test_that("a column's extremes are those of its sorted distinct values", {
  columns <- with_seed(1, replicate(50, sample(c(1:9, NA), 30, TRUE) + 0, simplify = FALSE))
  ends <- function(x) c(sort(unique(x))[1:2], rev(sort(unique(x)))[2:1])
  expect_equal(core_extremes(columns), vapply(columns, ends, numeric(4)))
})

test_that("a code for missing is named though another stands beside it", {
  values <- c(12.1, 13, -999, 14, 12, -999, 11, 10, -888, -888)
  path <- text_file("date,A", paste0(as.Date("2021-03-01") + 1:10, ",", values))
  expect_message(read_series(path), "-999 stands 2 times.*-888 stands 2 times")
  expect_length(missing_codes(list(c(1:99, 99, 98))), 0)
})

test_that("flags after values are dropped, but not letters that could scale them", {
  expect_message(rates <- read_series(case_file("eurostat_flags.tsv")), "flags")
  expect_equal(rates$date, as.Date(paste0(2016:2020, "-01-01")))
  expect_equal(unname(as.list(rates[-1])), list(
    c(NA, 4.1, 4.4, 4.2, 5), c(7.3, 7, 6.6, NA, 7.2), c(2.9, 3.1, 3, 2.8, 3.6)
  ))
  flagged <- c("4.5 bep", "4.5r", "4.5 E", "4.5 (p)", "4.5[e]", "4.5**", "4.5\u2020")
  expect_equal(read_cells(c(flagged, ":z", "\u2026")), c(rep(4.5, 7), NA, NA))
  terms <- paste0(rep(two_days()$date, each = 2), c(",1 d,", ",30 d,"), 1:4)
  expect_named(read_text(c("date,term,rate", terms)), c("date", "1 d", "30 d"))
  for (cell in c("4.5 m", "4.5 bn", "4.5b")) expect_refusal(read_cells(c(1, cell)), "number", cell)
})
