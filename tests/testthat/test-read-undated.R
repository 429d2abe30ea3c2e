measures <- function(label, ids) {
  c(paste0(label, ",x,y"), paste0(ids, ",", seq_along(ids), ".5,7.25"))
}

test_that("a table without dates is read in the order of its rows", {
  path <- case_file("headerless_no_dates.txt")
  expect_message(table <- read_series(path), "no dates")
  expect_equal(unname(table), unname(utils::read.csv(path, header = FALSE)))
  expect_equal(expect_silent(read_series(path, date = FALSE)), table)
  expect_refusal(read_series(c(path, path)), "layout", "no dates")
  expect_refusal(read_series(path, date = FALSE, ticker = 1), "layout", "needs dates")
})

test_that("its header is found among titles, units, names and footers", {
  skip_on_cran()
  expected <- data.frame(a = c(1.5, NA, 3.5), b = c(4, 5, 6), c = c(9, 7, 8))
  rows <- c("1.5,4,9", "NA,5,7", "3.5,6,8")
  layouts <- list(
    titles = c("Survey", "Made,2021-03-04", "", "a,b,c", "cm,kg,s", rows, "", "Source: none"),
    named = c("who,a,b,c", paste0(c("Ann,", "Bo,", "Cy,"), rows), "Mean,2.5,5,8"),
    row_names = c('"a" "b" "c"', paste0('"', 1:3, '" ', chartr(",", " ", rows))),
    floats = c("id,a,b,c", "-,-,kg,-", paste0(2001:2003, ".0,", rows)),
    indexed = c(",a,b,c", paste0(0:2, ",", rows)),
    semicolons = chartr(",.", ";,", c("a,b,c", rows)),
    joined = c("a,b,c", rows[1], "# more", "a,b,c", rows[-1])
  )
  for (name in names(layouts)) expect_equal(read_text(layouts[[name]]), expected, info = name)
  expect_equal(unname(read_text(c("0,1,2", rows))), unname(expected))
  expect_refusal(read_text(c("a,b,c", "shut,1,1", rows)), "number", "shut.*line 2")
})

test_that("subject numbers and codes are never dates", {
  skip_on_cran()
  for (kind in c("years", "day_numbers", "months")) {
    table <- expect_no_warning(read_case(paste0("subject_ids_like_", kind, ".csv")))
    expect_equal(unlist(table[1, ]), c(height = 171.3, weight = 76.2, pulse = 70))
    expect_equal(nrow(table), 12)
  }
  codes <- list(
    20010101:20010106, 1600000001:1600000006, paste0("2001-0", 1:6), paste0("T", 2001:2006)
  )
  for (label in c("ID", "Patient no", "sampleId", "store_code")) {
    for (ids in codes) expect_named(read_text(measures(label, ids)), c("x", "y"))
  }
  expect_refusal(read_case("bse_bhavcopy_codes.csv"), "layout", "no dates")
  expect_named(read_case("bse_bhavcopy_codes.csv", date = FALSE, value = 5:6), c("OPEN", "HIGH"))
})

test_that("numbers under an unknown label are dates only if they step like a calendar", {
  skip_on_cran()
  for (ids in list(2001:2006, 40001:40006, 200101:200106)) {
    lines <- measures("plot", ids)
    expect_warning(table <- read_text(lines), "plot.*date = 1", class = "hiddengraph_warning_date")
    expect_named(table, c("x", "y"))
    expect_equal(expect_no_warning(read_text(lines, date = FALSE)), table)
    expect_s3_class(read_text(lines, date = 1)$date, "Date")
  }
  for (ids in list(c(202011, 202012, 202101), c(44266, 44267, 44270), 1615507200 + 86400 * 0:2)) {
    expect_s3_class(read_text(measures("wann", ids))$date, "Date")
  }
  for (label in c("Year", "fiscal_year", "ReportYear", "")) {
    expect_equal(read_text(measures(label, 2001:2003))$date[3], as.Date("2003-01-01"))
  }
  expect_named(read_text(measures("", 2001:2006), date = FALSE), c("x", "y"))
})

test_that("dates that cannot be read are not passed over", {
  weeks <- measures("Date", paste0("2021-W0", 3:1))
  expect_refusal(read_text(weeks), "layout", "2021-W03.*`date = FALSE`")
  expect_refusal(read_text(measures("when", paste0("508/03/2", 1:3))), "layout", "508/03/21")
  expect_equal(read_text(weeks, date = FALSE)$x, c(1.5, 2.5, 3.5))
})

test_that("a large table without dates is read as a small one", {
  skip_on_cran()
  expected <- data.frame(a = 1000 + 1:20000 / 8, b = -(1:20000) / 4)
  rows <- sprintf("S%d,%.4f,%.4f", 1:20000, expected$a, expected$b)
  expect_equal(read_text(c("who,a,b", rows[1:15000], "", rows[-(1:15000)], "", "End")), expected)
  expect_equal(read_text(c("who,a,b", rows, "Total,1,2")), expected)
})

test_that("without dates, a measured time is a series, and a running one is left out by name", {
  rows <- function(time) text_file("time,A,B", paste(time, c(1, 4, 2, 3) / 8, 4:1 / 3, sep = ","))
  expect_named(read_quietly(rows(c(0.41, 0.38, 0.52, 0.47))), c("time", "A", "B"))
  expect_message(table <- read_series(rows(0:3 / 2)), 'took "time" for times')
  expect_named(table, c("A", "B"))
})
