test_that("a lasting identifier wins over a name or ticker that changes", {
  skip_on_cran()
  renamed <- read_case("netease_name_changes.csv")
  expect_named(renamed, c("date", "609901"))
  expect_equal(renamed[[2]], c(8.12, 8.25, 8.31, 8.19, 8.27, 8.36, 8.04, 8.09, 7.96, 7.88))
  expect_message(reused <- read_series(case_file("crsp_ticker_changes.csv")), "from \"PERMNO\"")
  expect_equal(as.list(reused[-1]), list(
    `91001` = c(20.10, 20.45, 20.30, 20.75), `91002` = c(54.20, 54.85, NA, NA),
    `91003` = c(NA, NA, 7.15, 7.32)
  ))
  rows <- paste0(
    c("007,A,", "009,B,", "007,A2,", "009,B,"), rep(two_days()$date, each = 2), ",", 1:4
  )
  for (id in c("gvkey", "ISIN", "company_id", "FundCode", "Account no")) {
    table <- read_text(c(paste0(id, ",Symbol,Date,Level"), rows))
    expect_equal(table, two_days(`007` = c(1, 3), `009` = c(2, 4)), info = id)
  }
})

test_that("a ticker that never changes keeps naming its series", {
  prices <- read_case("crsp_new_format.csv")
  expect_equal(as.list(prices[-1]), list(QLM = c(20.1, 20.45, 20.3), VRD = c(54.2, 54.85, 54.4)))
  days <- rep(as.Date("2021-03-01") + 1:6, each = 3)
  ranks <- c(1:3, 2, 3, 1, 3, 1, 2)
  lines <- c("id,rank_no,date,ticker,close", paste(1:18, ranks, days, LETTERS[1:3], 1.5, sep = ","))
  expect_named(read_text(lines), c("date", "A", "B", "C"))
})

test_that("two columns can name a series together", {
  prices <- read_case("nse_symbol_and_series.csv")
  expect_named(prices, c("date", "ALDERMILL EQ", "BIRCHPAP EQ", "ALDERMILL BL"))
  expect_equal(on_date(prices, "2019-03-26"), c(214.35, 18.05, NA))
  expect_equal(on_date(prices, "2019-03-27"), c(217.1, 18.4, 213))
  expect_equal(read_case("nse_symbol_and_series.csv", ticker = c("SYMBOL", "SERIES")), prices)
  grid <- expand.grid(site = c("N", "S"), gas = c("CO", "O3"), m = c("lo", "hi"), day = 1:2)
  rows <- paste0(two_days()$date[grid$day], ",", do.call(paste, c(grid[1:3], sep = ",")), ",", 1:16)
  expect_equal(read_text(c("date,site,gas,mast,level", rows))[["S O3 lo"]], c(4, 12))
})

test_that("repeats and versions of a value make no new series", {
  rows <- paste0("2021-03-1", 1:3, rep(c(",A", ",B"), each = 3), ",early,1")
  lines <- c("date,ticker,state,x", rows, "2021-03-13,A,final,1")
  expect_named(read_text(lines), c("date", "A", "B"))
  expect_equal(read_text(sub("final,1", "final,2", lines), duplicates = "last")$A, c(1, 1, 2))
})

test_that("files with the same columns share their key", {
  day <- function(date, ...) {
    text_file("ISIN,Symbol,Board,Date,Close", paste0(c(...), ",", date, ",1.5"), name = date)
  }
  first <- day("2021-03-12", "X1,A,EQ", "X2,B,EQ")
  renamed <- day("2021-03-15", "X1,A2,EQ", "X2,B,EQ")
  expect_equal(read_quietly(c(first, renamed)), two_days(X1 = c(1.5, 1.5), X2 = c(1.5, 1.5)))
  block <- text_file(
    "ISIN,Symbol,Board,Date,Close", paste0(c("X1,A,EQ", "X1,A,BL", "X2,B,EQ"), ",2021-03-15,", 1:3)
  )
  expect_named(read_quietly(c(first, block)), c("date", "A EQ", "B EQ", "A BL"))
})

test_that("the key is found among a data frame's columns too", {
  columns <- list(sector = factor(rep("x", 4)), who = factor(c("a", "b", "a", "b")))
  expect_equal(series_key(columns, rep(two_days()$date, each = 2)), 2)
  expect_length(series_key(columns, 1:4), 0)
})
