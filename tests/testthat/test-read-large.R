n <- 10000
days <- as.Date("1990-01-01") + seq_len(n)
expected <- data.frame(date = days, A = 1000 + seq_len(n) / 8, B = -seq_len(n) / 4)
rows <- sprintf("%s,%.4f,%.4f", days, expected$A, expected$B)

test_that("the fixtures are large enough for the fast path", {
  path <- text_file("Date,A,B", rows)
  expect_gt(file.size(path), 4 * head_bytes)
  expect_identical(read_series(path), expected)
})

test_that("a large file's variants give the same table", {
  skip_on_cran()
  expect_equal(read_text(c("Title", "", "Date,A,B", rev(rows), "", "Source: none")), expected)
  german <- paste0(format(days, "%d.%m.%Y"), chartr(",.", ";,", substring(rows, 11)))
  expect_equal(read_quietly(text_file("Datum;A;B", german, encoding = "UTF-16LE")), expected)
  expect_equal(read_text(c("Date,A,B", rows[1:9000], "Date,A,B", rows[-(1:9000)])), expected)
  stamped <- paste0(days, " 00:00:00+09:00", substring(rows, 11))
  expect_equal(read_quietly(text_file("Date,A,B", stamped, eol = "\r")), expected)
  counted <- paste0(sprintf("%.0f", as.double(days) * 86400 + 11688 * 86400), substring(rows, 11))
  expect_equal(read_text(c("Date,A,B", counted))$date, days + 11688)
})

test_that("oddities far into a large file are read or refused as in a small one", {
  skip_on_cran()
  odd <- function(row) read_text(c("Date,A,B", replace(rows, 9000, paste0(days[9000], row))))
  expect_equal(unlist(odd(',"$1,234.5",null')[9000, -1]), c(A = 1234.5, B = NA))
  expect_refusal(odd(",shut,1"), "number", "line 9001")
  expect_refusal(odd(",1,234.5,1"), "layout", "line 9001")
  expect_refusal(odd("x,1,1"), "date", "line 9001")
})

test_that("a large file's last lines are read, dropped or refused as in a small one", {
  skip_on_cran()
  endings <- list(
    c("", "Source: none"), "Quelle: B\u00f6rse,,", "Total,1,2", "2030-01-01,,", "2030-01-0x,1,2",
    c("\"Downloaded on 03-04-2021, at noon\"", ""), c("Notes", "2030-01-01,1,2", "End")
  )
  outcome <- function(lines, eol) {
    table <- tryCatch(read_quietly(text_file(lines, eol = eol)), hiddengraph_error = class)
    if (is.data.frame(table)) as.list(utils::tail(table, 3)) else table
  }
  for (ending in endings) {
    for (eol in c("\n", "\r\n")) {
      small <- outcome(c("Date,A,B", utils::tail(rows, 50), ending), eol)
      expect_equal(outcome(c("Date,A,B", rows, ending), eol), small)
    }
  }
})

test_that("a large file that is no table is refused from its first lines", {
  expect_refusal(read_text(rep("some words, and some more words", n)), "layout", "no rows")
  expect_refusal(read_text(strrep('{"a": 1}', 5 * n)), "file", "JSON")
})

test_that("large long and intraday files are read", {
  long <- c("date,ticker,close", paste0(days, ",A,", expected$A), paste0(days, ",NA,", expected$B))
  expect_equal(read_text(long), stats::setNames(expected, c("date", "A", "NA")))
  times <- as.POSIXct("2021-03-12", "UTC") + 60 * seq_len(n)
  stamps <- format(times + 3600, "%Y-%m-%d %H:%M:%S+01:00")
  expect_equal(read_text(c("time,A,B", paste0(stamps, substring(rows, 11))))$date, times)
})

test_that("first places agree with match()", {
  for (n in c(0, 1, 2, 3000)) {
    text <- with_seed(n, sample(c(NA, "", paste0("T", 1:900)), n, replace = TRUE))
    expected <- list(first = which(!duplicated(text)), index = match(text, unique(text)))
    expect_identical(first_places(text), expected)
  }
})
