rows <- c("2021-03-12,1.5,10", "2021-03-15,2.5,20")
expected <- two_days(A = c(1.5, 2.5), B = c(10, 20))

layouts <- list(
  titles = c('A "title, with a quote', "2021-03-16", "Source:,Bank", "", "Date,A,B", rows),
  footers = c("Date,A,B", rows, ",,", "Total,4,30", "Source: a bank, its staff, and others, 2021"),
  dated_footer = c("Date,A,B", rows, "", "2021-04-01 10:22,Exported by a script"),
  cut_off = c("Date,A,B", rows, "2021-03-1"),
  repeat_beside_text = c("Date,A,B,Weekday", paste0(rows, c(",Fri", ",Mon"))[c(1, 1, 2)]),
  comments = c("# made by, a script", "Date,A,B", rows[1], "# gap", "", rows[2]),
  padded = c(" Date , A , B ,", " 2021-03-12 , 1.5 ,\t10 ,", ' "2021-03-15" , "2.5" , 20 ,'),
  declared = c("sep=;", "Date;A;B", "44267;1,5;10", "44270;2,5;20"),
  row_names = c('"","Date","A","B"', paste0(c('"1",', '"2",'), rows)),
  short_header = c('"A","B"', rows),
  short_header_numbered = c('"Date","A","B"', paste0(c('"1",', '"2",'), rows)),
  pandas = c("Unnamed: 0,Date,A,B", paste0(c("7,", "3,"), rows)),
  date_last = c("A,B,when", "1.5,10,2021-03-12", "2.5,20,2021-03-15"),
  text_column = c("Date,A,B,Note", paste0(rows, c(',"up, a lot"', ","))),
  calendar = c("Year,Month,Day,A,B", "2021,3,12,1.5,10", "2021,3,15,2.5,20"),
  joined = c("Date,A,B", rows[1], "Date,A,B", rows[2]),
  repeated_row = c("Date,A,B", rows, rows[1]),
  spaces = c("Date        A    B", "2021-03-12  1.5  10", "2021-03-15  2.5  20"),
  one_quoted_cell = c('"Date,A,B"', paste0('"', rows, '"')),
  by_field = c(
    "Price,Close,Close,Open,Open", "Ticker,A,B,A,B", "Date,,,,", paste0(rows, ",7,8")
  ),
  by_ticker = c(
    "Ticker,A,A,B,B", "Price,Close,Open,Close,Open", "Date,,,,", "2021-03-12,1.5,7,10,8",
    "2021-03-15,2.5,7,20,8"
  ),
  merged_tickers = c(
    ",A,,B,", "Dates,PX_LAST,PX_OPEN,PX_LAST,PX_OPEN", "2021-03-12,1.5,7,10,8",
    "2021-03-15,2.5,7,20,8"
  ),
  merged_fields = c(",Close,,Open,", "Date,A,B,A,B", paste0(rows, ",7,8")),
  described = c(",A,B", ",Last Price,Last Price", "Dates,PX_LAST,PX_LAST", rows),
  compound = c("Date,Close_A,Close_B,Open_A,Open_B", paste0(rows, ",7,8")),
  side_by_side = c(
    "A,,,B,", "Date,PX_LAST,,Date,PX_LAST", "2021-03-12,1.5,,2021-03-15,20",
    "2021-03-15,2.5,,2021-03-12,10"
  ),
  long = c(
    "Symbol,Date,Open,Close", "A,2021-03-15,7,2.5", "B,2021-03-12,7,10", "A,2021-03-12,7,1.5",
    "B,2021-03-15,7,20"
  ),
  long_unknown_labels = c(
    "tijd,land,wie,x", "2021-03-12,NL,A,1.5", "2021-03-12,NL,B,10", "2021-03-15,NL,A,2.5",
    "2021-03-15,NL,B,20"
  ),
  long_spellings = c(
    "date,ticker,x", "2021-03-12,A,1.5", "2021-03-12,B,10", "2021-03-15,a,2.5", "2021-03-15,B.,20"
  )
)

for (layout in names(layouts)) {
  test_that(paste("the same table is read from the layout", layout), {
    expect_equal(read_text(layouts[[layout]]), expected)
  })
}

test_that("dates may run along a row", {
  lines <- c("Ticker,2021-03-11,2021-03-12,2021-03-15", "A,1,1.5,2.5", "B,5,10,20")
  expect_equal(read_text(lines)[-1, ], expected, ignore_attr = "row.names")
})

test_that("tickers keep their spelling", {
  long <- c("date,code,close", "2021-03-12,0700,1", "2021-03-12,0005,2")
  expect_named(read_text(long), c("date", "0700", "0005"))
  long <- c("date,ticker,close", "2021-03-12,NA,1", "2021-03-12,na,2")
  expect_named(read_text(long), c("date", "NA", "na"))
  expect_named(read_text(c("Date,7203,6758", rows)), c("date", "7203", "6758"))
  expect_named(read_text(c(",7203,6758", rows)), c("date", "7203", "6758"))
  expect_named(read_text(c('Date,"^A, ""b""",<i>', rows)), c("date", '^A, "b"', "<i>"))
})

test_that("one of several tables is read, with its declared missing values", {
  path <- text_file(
    "Missing data are indicated by -99.99 or -999.", "", "  Value Weighted", ",A,B",
    "192607, 1.45, -99.99", "192608, -2.00, 3.00", "", "  Equal Weighted", ",A,B",
    "192607, 5.00, 6.00", "192608, 7.00, 8.00", "", "  Annual", ",A,B", "1927, 9.00, -999",
    "1928, 9.50, 1.00", "", "Copyright 2021"
  )
  expect_message(first <- read_series(path), "first of 3 tables")
  expect_equal(first$date, as.Date(c("1926-07-01", "1926-08-01")))
  expect_equal(first$B, c(NA, 3))
  expect_equal(read_series(path, table = 2)$A, c(5, 7))
  expect_equal(read_series(path, table = 3)$B, c(NA, 1))
  expect_refusal(read_series(path, table = 4), "layout", "only 3")
})

test_that("a damaged row is never dropped or shifted in silence", {
  skip_on_cran()
  expect_refusal(read_text(c("Date,A,B", rows[1], "soon,3,4", rows[2])), "date", "line 3.*soon")
  expect_refusal(read_text(c("Date,A,B", rows[1], ",3,4", rows[2])), "date", "line 3.*no date")
  expect_refusal(read_text(c("Date,A,B", rows, "2021-03-1x,3,4")), "date", "line 4")
  expect_refusal(read_text(c("Date,A,B", rows, "2021-03-16,1,234.5,4")), "layout", "line 4")
  expect_refusal(read_text(c("Date A B", "2021-03-12 1 2", "2021-03-15   3")), "layout", "line 3")
  expect_message(read_series(text_file("A,B", "44267,1", "44270,2")), "column 1 for dates")
  expect_message(read_series(text_file("Date,A,B", "n/a,3,4", rows)), "no date: 2")
  expect_refusal(read_text(c("A,B", "1.5,2", "2.5,3")), "layout", "`date`")
  long <- c("date,ticker,x", "2021-03-12,A,1", "2021-03-12,,2")
  expect_refusal(read_text(long), "layout", "line 3 names no series")
})

test_that("arguments override the layout", {
  lines <- c("From,To,A", "2021-03-01,2021-03-12,1", "2021-03-02,2021-03-15,2")
  expect_equal(read_text(lines, date = "to"), two_days(A = c(1, 2)))
  expect_equal(read_text(lines, date = 2), two_days(A = c(1, 2)))
  expect_equal(read_text(c(rep("2020-01-01,9,9", 400), "Date,A,B", rows), skip = 400), expected)
  expect_equal(read_text(chartr(",", "~", c("Date,A,B", rows)), sep = "~"), expected)
  lines <- c("date,unit,x,y", "2021-03-12,1,5,6", "2021-03-12,2,7,8")
  expect_equal(unlist(read_text(lines, ticker = "unit", value = "y")[-1]), c(`1` = 6, `2` = 8))
  expect_refusal(read_text(lines, ticker = "unit"), "ambiguous", "`value`")
  expect_refusal(read_text(lines, ticker = "unit", value = 3:4), "column", "one column")
  expect_refusal(read_text(lines, layout = "long"), "layout", "`ticker`")
})
