test_that("symbols that are compared with a chart's own keep their names", {
  prices <- read_quietly(c(OWN = case_file("tradingview_compared_symbols.csv")))
  expect_named(prices, c("date", "OWN", "BIRUSD, NORDEX", "CEDUSD, SUDEX"))
  expect_equal(on_date(prices, "2022-03-14"), c(71.3, NA, 305.1))
  expect_equal(on_date(prices, "2022-03-15"), c(71.85, 12.4, 301.7))
  lines <- c("time,open,high,low,close,B: close", "2021-03-12,1,3,1,2,7", "2021-03-15,1,3,1,2,8")
  expect_equal(read_text(lines), two_days(ACME = c(2, 2), B = c(7, 8)))
})

test_that("columns that share a label stay apart", {
  rows <- c("2021-03-12,1,,5,7", "2021-03-15,,4,6,8")
  names_under <- function(...) names(read_text(c(..., rows)))[-1]
  expect_equal(names_under("Date,A,A,B,B"), c("A", "A.1", "B", "B.1"))
  expect_message(read_series(text_file("Date,A,A,B,C", rows)), "share a name: \"A.1\"")
  closes <- paste0("Close (", LETTERS[1:4], ")")
  expect_equal(names_under(paste(c("Date", closes), collapse = ",")), closes)
  expect_equal(
    names_under(",North,,South,", ",Oil,Gas,Oil,Gas", "Date,Output,Output,Output,Output"),
    c("North Oil", "North Gas", "South Oil", "South Gas")
  )
  expect_named(read_text(c("Date,A,A", "2021-03-12,1,1")), c("date", "A"))
  beside <- function(day) read_text(c("Date,A,,Date,A", paste0("2021-03-12,1,,", day, ",2")))
  expect_named(beside("2021-03-12"), c("date", "A", "A.1"))
  expect_equal(beside("2021-03-15"), two_days(A = c(1, 2)))
})

test_that("rows that share a label are told apart by their sections", {
  lines <- c("Item,2019,2020", "Men,,", "Young,1,2", "Old,3,4", "Women,,", "Young,5,6")
  expect_named(read_text(lines), c("date", "Men Young", "Old", "Women Young"))
  expect_named(read_text(lines[-c(2, 5)]), c("date", "Young", "Old", "Young.1"))
  full <- c("date", "Men Young", "Men Old", "Women Young", "Women Old")
  merged <- c("Sex,Age,2019,2020", "Men,Young,1,2", ",Old,3,4", "Women,Young,5,6", ",Old,7,8")
  expect_named(read_text(merged), full)
  expect_named(read_text(sub("en,Y", "en,,,\n,Y", merged)), full)
  skip_if_not_installed("readxl")
  rates <- read_case("across_repeated_labels.xlsx")
  expect_equal(rates$date, seq(as.Date("2018-01-01"), by = "month", length.out = 4))
  expect_length(rates, 6)
  expect_equal(rates$`Repurchase rate 1 week`, c(NA, 1.52, 1.71, 1.77))
  expect_equal(rates$`Interbank offered rate 1 week`, c(1.66, 1.69, 1.9, 1.94))
})

test_that("spaces of any kind are alike, in small files and large", {
  prices <- read_case("long_no_break_space.csv")
  expect_named(prices, c("date", "Alder Mills", "Birch Paper"))
  expect_equal(prices$`Alder Mills`, c(1222.75, 1198.2, 1205.4))
  spaces <- c(" ", "  ", "\t", "\u00a0", "\u2009", "\u202f", "\u3000", " \u200b")
  for (n in c(16, 16000)) {
    rows <- paste0(as.Date("1980-01-01") + 1:n, ",A", spaces, "B,", 1:n)
    expect_equal(as.list(read_text(c("date,name,close", rows))[-1]), list(`A B` = 1:n))
  }
  expect_equal(read_stamps(paste0("12", spaces[4], "Mar", spaces[6], "2021")), two_days()$date[1])
})

test_that("a survey's items take their names from its first row, and nobody is dropped", {
  answers <- data.frame(
    Calm_1 = c(4, 2, 5, 3, 1, 4), Calm_2 = c(5, 2, 4, 3, 2, 4), Calm_3 = c(3, 1, 4, 2, 2, 5)
  )
  expect_equal(read_case("qualtrics_three_headers.csv")[-1], answers)
  expect_equal(read_case("qualtrics_multiline_question.csv")[-1], answers)
  expect_message(same <- read_series(case_file("qualtrics_same_second.csv")), "a row a person")
  expect_equal(same, answers)
})

test_that("quoted cells may span any number of lines", {
  skip_on_cran()
  pieces <- c("a", "\n", "\n\n", ",", "\"\"", "2021-03-01,7,8", " ")
  for (seed in 1:10) {
    notes <- with_seed(seed, replicate(6, paste(sample(pieces, 40, TRUE), collapse = "")))
    rows <- sprintf('2021-03-1%d,"x%s",%d.5,"y%s"', 1:3, notes[1:3], 1:3, notes[4:6])
    table <- read_text(c("Date,Note,A,More", rows))
    expect_equal(table, data.frame(date = as.Date("2021-03-10") + 1:3, A = 1:3 + 0.5), info = seed)
  }
  prose <- paste0(',"', strrep("A long question.\n", 20000), '",B')
  long <- read_text(c("Date,A,B", paste0("When", prose), "2021-03-12,1,2", "2021-03-15,3,4"))
  expect_equal(long, two_days(A = c(1, 3), B = c(2, 4)))
})
