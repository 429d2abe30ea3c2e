# Reads the lines again with each setting that the first complaint spells out.
follow_advice <- function(lines, ...) {
  path <- text_file(lines)
  text <- tryCatch(read_quietly(path, ...), error = conditionMessage, warning = conditionMessage)
  settings <- unique(regmatches(text, gregexpr("(?<=`)\\w+ = [^`]+", text, perl = TRUE))[[1]])
  lapply(stats::setNames(nm = settings), function(setting) {
    arguments <- utils::modifyList(list(...), eval(str2lang(paste0("list(", setting, ")"))))
    testthat::expect_no_warning(do.call(read_quietly, c(path, arguments)))
  })
}

test_that("the advice on a repeated date keeps series apart and drops no one", {
  skip_on_cran()
  days <- rep(two_days()$date, each = 2)
  expect_equal(
    follow_advice(c("date,unit,x", paste(days, 1:2, 5:8, sep = ","))),
    list(`ticker = "unit"` = two_days(`1` = c(5, 7), `2` = c(6, 8)))
  )
  stacked <- follow_advice(c("date,x", paste0(days, ",", 5:8)))
  expect_equal(stacked, list(`date = FALSE` = data.frame(x = 5:8)))
  cases <- paste0(as.Date("2021-03-01") + c(1, 1:5), ",", c(1.5, 2:6))
  records <- follow_advice(c("record_id,date,x", paste0(11:16, ",", cases)))
  expect_equal(records, list(`date = FALSE` = data.frame(x = c(1.5, 2:6))))
  corrected <- follow_advice(c("date,x", cases))
  expect_equal(lapply(corrected, `[[`, "x"), list(
    `date = FALSE` = c(1.5, 2:6), `duplicates = "first"` = c(1.5, 3:6)
  ))
  long <- c("date,ticker,term,close", paste(days, "A", 1:2, 5:8, sep = ","))
  expect_refusal(read_text(long), "duplicate", "in `ticker`.$")
  expect_named(read_text(long, ticker = c("ticker", "term")), c("date", "A 1", "A 2"))
})

test_that("files that conflict are given names only where names help", {
  file <- function(header, ...) text_file(header, paste0(two_days()$date, ...))
  single <- c(file("Date,A", ",1"), file("Date,A", ",2"))
  expect_refusal(read_series(single), "duplicate", "give `files` names. ?$")
  expect_named(read_series(c(x = single[1], y = single[2])), c("date", "x", "y"))
  expect_refusal(read_series(c(single[1], file("Date,A,B", ",2,3"))), "duplicate", "rename one. ?$")
})

test_that("the advice on numbers works, and drops no value", {
  column <- function(...) c("Date;A", paste0(as.Date("2021-03-01") + 1:4, ";", c(...)))
  marked <- follow_advice(column(1, "shut", "gone", "void"), na = "void")
  expect_equal(marked[[1]]$A, c(1, NA, NA, NA))
  either <- follow_advice(column("1.234"))
  expect_equal(unname(vapply(either, function(table) table$A[1], 0)), c(1.234, 1234))
  expect_refusal(read_text(column(1, 2, 3, "4.4 kg")), "number", "Correct it.$")
  expect_refusal(read_text(column(1.5, 2.5, 3.5, "4,5")), "number", "Correct it.$")
  expect_refusal(read_text(column("4,5"), decimal = "."), "number", "change `decimal`")
})

test_that("the advice on dates and layouts works", {
  skip_on_cran()
  dated <- function(stamps, label = "Date") c(paste0(label, ",x,y"), paste0(stamps, ",1.5,", 1:3))
  troubles <- list(
    dated(paste0("0", 1:3, "/01/2021")), dated(paste0("2021-W0", 1:3)), dated(2001:2003, "plot"),
    dated(c("2021-03-01", "soon", "2021-03-03")), dated(paste0(25:27, "/03")),
    dated(c("Dec-18", "Dec-19", "Dec-20")), dated(c(1990.042, 1990.125, 1990.208)),
    dated(paste0("2021-02-", 27:29)),
    c("name,open,high,low,close", paste0(LETTERS[1:3], ",1,3,1,2"))
  )
  for (lines in troubles) {
    outcomes <- follow_advice(lines)
    expect_equal(unique(vapply(outcomes, nrow, 0)), 3, info = lines[2])
  }
  expect_refusal(read_stamps("13/01/2021", date_order = "mdy"), "date", "change `date_order`")
})

test_that("the limit counts the bytes of the result, and says how many it needs", {
  skip_on_cran()
  spread <- function(n) c("date,ticker,x", paste0(as.Date("1950-01-01") + 1:n, ",T", 1:n, ",1"))
  expect_refusal(read_text(spread(100), ticker = 2, max_size = 79999), "size", "80,000 bytes")
  expect_equal(dim(read_text(spread(100), ticker = 2, max_size = 80000)), c(100, 101))
  expect_refusal(read_text(spread(22000), ticker = 2), "size", "3,872,000,000 bytes")
})

test_that("a fixed-width file is named as one, and can be cut as advised", {
  path <- case_file("cotahist_fixed_width.txt")
  expect_refusal(read_series(path), "layout", "fixed-width.*read.fwf")
  cut <- utils::read.fwf(path, c(-2, 8, -2, 12, -84, 13), skip = 1, n = 6)
  saved <- tempfile(fileext = ".csv")
  utils::write.csv(stats::setNames(cut, c("date", "ticker", "close")), saved)
  expect_equal(as.list(read_quietly(saved)[-1]), list(
    ZZAL3 = c(2150, 2188, 2131), ZZBI3 = c(874, 861, 880)
  ))
  expect_refusal(read_text(paste0("2022031", 4:6, "ZZAL3  02150 02160")), "layout", "fixed-width")
  padded <- rep("1.202103120000000000e+00 2.50000000000000000000e+00", 3)
  expect_equal(dim(read_text(padded)), c(3, 2))
})
