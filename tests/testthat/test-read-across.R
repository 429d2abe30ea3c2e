years <- as.Date(paste0(1960:1964, "-01-01"))
countries <- c("Arvenia", "Borland", "Calder, Rep.", "Dunmark")

test_that("years across the columns are read, under titles and above footers", {
  counts <- read_case("worldbank_year_headers.csv")
  expect_equal(counts[1:3], data.frame(
    date = years, Arvenia = c(54120, 54870, 55630, 56210, 56940),
    Borland = c(NA, NA, 18450, 19310, 20080)
  ))
  expect_named(counts, c("date", countries))
  footed <- read_case("worldbank_year_headers_footer.csv")
  expect_named(footed, c("date", countries))
  expect_equal(footed$date, years)
  expect_equal(on_date(footed, "1960-01-01"), c(41.2, NA, 73.5, 55.1))
  expect_equal(on_date(footed, "1962-01-01"), c(44.1, 18.4, NA, 58.3))
  expect_equal(read_case("worldbank_api_titles.csv"), footed)
  coded <- read_case("worldbank_api_titles.csv", ticker = "Country Code")
  expect_named(coded, c("date", "ARV", "BOR", "CLD", "DUN"))
})

test_that("headings may have trimmings, and other columns may stand around them", {
  skip_on_cran()
  expected <- data.frame(date = years[1:3], A = c(1, 2, 3), B = c(4, NA, 6))
  layouts <- list(
    bare = c(",1960,1961,1962", "A,1,2,3", "B,4,,6"),
    backwards = c("Land;1962 (p);1961;1960", "A;3;2;1", "B;6;:;4"),
    reversed = c("1962,1961,1960,Name", "3,2,1,A", "6,,4,B", "9,2,5,Total"),
    mangled = c('"","name","X1960","X1961","X1962"', '"1","A",1,2,3', '"2","B",4,NA,6'),
    flags = c("Area,Y1960,Y1960F,Y1961,Y1961F,Y1962", "A,1,E,2,E,3", "B,4,,,M,6"),
    numbers = c("Id,Name,Lat,1960,1961,1962,Total", "7,A,1.5,1,2,3,6", "9,B,2.5,4,,6,10"),
    updated = c("Name,Updated,1960,1961,1962", "A,2024-01-31,1,2,3", "B,2024-01-31,4,,6"),
    titles = c(
      "From,1960-01-01", "To,1962-12-31", "Made,2024-01-31", "Name,1960,1961,1962", "A,1,2,3",
      "B,4,,6", "", "Source: a bank", "2024-01-31", "Extracted,2024"
    )
  )
  for (name in names(layouts)) expect_equal(read_text(layouts[[name]]), expected, info = name)
  expect_equal(read_text(c("Name,1960,1961", "A,1,2", "B,4,")), expected[1:2, ])
  ordered <- read_text(c("Name,1960,1961,1962", "A,40000,1,1", "B,40003,1,1", "C,40004,1,1"))
  expect_equal(on_date(ordered, "1960-01-01"), c(40000, 40003, 40004))
})

test_that("two columns can name a row's series, and an empty row stays a series", {
  lines <- c(
    "State,Country,Lat,1/22/20,1/23/20,1/24/20", ",A,1.5,1,2,3", "North,B,2.5,4,5,6",
    "South,B,3.5,7,8,9", "West,B,4.5,,,"
  )
  expect_named(read_text(lines), c("date", "A", "North B", "South B", "West B"))
  expect_refusal(read_text(sub(",8,", ",x,", lines)), "number", "columns count as lines.*South B")
})

test_that("headings that look like dates yield to a column of dates", {
  rows <- c("2021-03-12,1,2,3", "2021-03-15,4,5,6")
  for (header in c("Date,Mar-21,Jun-21,Sep-21", "Date,2001,2002,2003", "Date,1605,1801,1925")) {
    expect_named(read_text(c(header, rows)), c("date", strsplit(header, ",")[[1]][-1]))
  }
  expect_equal(nrow(read_text(c("Date,1605,1801,1925", rows[1]))), 1)
})
