lines <- c("Date,Nestlé", "2021-03-12,1.5", "2021-03-15,2.5")
expected <- stats::setNames(two_days(c(1.5, 2.5)), c("date", "Nestlé"))

test_that("encodings and line endings do not matter, in the C locale too", {
  skip_if_not_installed("withr")
  paths <- c(
    text_file(lines, start = c(0xef, 0xbb, 0xbf)), text_file(lines, eol = "\r"),
    text_file(lines, eol = "\r\r\n"), text_file(lines, encoding = "CP1252", eol = "\r\n"),
    text_file(lines, encoding = "UTF-16LE", start = c(0xff, 0xfe)),
    text_file(lines, encoding = "UTF-16BE"),
    text_file(lines, encoding = "UTF-32LE", start = c(0xff, 0xfe, 0, 0))
  )
  for (path in paths) {
    expect_equal(read_quietly(path), expected)
    expect_equal(withr::with_locale(c(LC_CTYPE = "C"), read_quietly(path)), expected)
  }
})

test_that("known labels reveal the code page", {
  headers <- c(
    CP1250 = "Data,Otwarcie,Zamknięcie", CP1251 = "Дата,Откр.,Цена", GB18030 = "日期,开盘,收盘",
    CP932 = "日付,始値,終値", CP949 = "날짜,시가,종가"
  )
  for (page in names(headers)) {
    path <- text_file(headers[[page]], "2021-03-12,1,2", "2021-03-15,3,4", encoding = page)
    expect_equal(read_quietly(path), two_days(ACME = c(2, 4)), info = page)
  }
  path <- text_file("Date,Ωμέγα", lines[-1], encoding = "CP1253")
  expect_condition(read_series(path), "`encoding`")
  expect_named(read_series(path, encoding = "CP1253"), c("date", "Ωμέγα"))
  expect_refusal(read_series(path, encoding = "UTF-8"), "encoding", "not valid UTF-8")
})

test_that("compressed files are read, within the limit and only if whole", {
  for (compress in c(xzfile, bzfile, gzfile)) {
    path <- tempfile()
    connection <- compress(path, "wb")
    writeLines(enc2utf8(c(lines, rep(lines[3], 500))), connection, useBytes = TRUE)
    close(connection)
    expect_equal(read_series(path), expected)
    expect_refusal(read_series(path, max_size = 1000), "size", "`max_size`")
  }
  writeBin(readBin(path, "raw", file.size(path) - 15), path)
  expect_refusal(read_series(path), "file", "archive")
})

test_that("names come out right in their code page, or the encoding is doubted", {
  names <- list(
    gbk = c("青岚股份", "白鹭实业", "松涛银行"), cp932 = c("青葉電機", "みなも食品", "ツバメ運輸"),
    cp1251 = c("Северсбыт", "Ольхабанк", "Речфлот")
  )
  for (page in names(names)) {
    prices <- expect_no_warning(read_case(paste0("names_", page, ".csv")))
    expect_named(prices, c("date", names[[page]]))
    expect_equal(on_date(prices, "2019-03-28", 2), 32.2)
  }
  headers <- c(
    CP949 = "서울,부산", BIG5 = "台北,高雄", GBK = "温度,湿度", CP932 = "東京,大阪", `EUC-JP` = "東京,大阪",
    `KOI8-R` = "Москва,Казань", CP866 = "Москва,Казань", CP1251 = "ВТБ,МТС"
  )
  for (page in names(headers)) {
    path <- text_file(paste0("date,", headers[[page]]), "2021-03-12,1,2", encoding = page)
    outcome <- tryCatch(names(read_quietly(path)), hiddengraph_warning_encoding = conditionMessage)
    right <- identical(paste(outcome[-1], collapse = ","), headers[[page]])
    expect_true(right || grepl("in doubt.*`encoding`", outcome[1]), info = page)
  }
  for (header in c("Hermès,L'Oréal", "Börse,Preis €", "Temp °C,µg/m³", "España,São Paulo")) {
    path <- text_file(paste0("date,", header), "2021-03-12,1,2", encoding = "CP1252")
    expect_named(expect_no_warning(read_quietly(path)), c("date", strsplit(header, ",")[[1]]))
  }
})

test_that("a cut or corrupt archive is never read in part", {
  skip_on_cran()
  rows <- paste0(as.Date("1990-01-01") + 1:8000, ",", with_seed(1, stats::runif(8000)))
  pack <- function(compress, pieces) {
    path <- tempfile()
    for (piece in pieces) {
      connection <- compress(path, "ab", compression = 1)
      writeLines(piece, connection)
      close(connection)
    }
    path
  }
  damaged <- function(bytes) {
    path <- tempfile()
    writeBin(bytes, path)
    expect_refusal(read_series(path), "file", "archive")
  }
  for (compress in c(gzfile, bzfile, xzfile)) {
    path <- pack(compress, list(c("Date,A", rows[1:7000]), rows[-(1:7000)]))
    expect_equal(nrow(read_series(path)), 8000)
    bytes <- read_bytes(path)
    for (at in c(round(length(bytes) * c(0.1, 0.7, 0.95)), length(bytes) - 6)) {
      damaged(bytes[1:at])
      damaged(c(bytes[1:at], raw(length(bytes) - at)))
      damaged(replace(bytes, at, !bytes[at]))
    }
  }
  for (name in c("prices.zip", "prices.xlsx")) {
    bytes <- read_bytes(test_path("fixtures", name))
    damaged(utils::head(bytes, -30))
    first_value <- 31 + sum(as.integer(bytes[27:30]) * c(1, 256))
    damaged(replace(bytes, first_value + 20, xor(bytes[first_value + 20], as.raw(1))))
  }
})

test_that("a zip archive with one table is read", {
  expect_equal(read_series(test_path("fixtures", "prices.zip")), two_days(A = c(1.5, 2.5)))
})

test_that("a workbook's first dated sheet is read", {
  skip_if_not_installed("readxl")
  path <- test_path("fixtures", "prices.xlsx")
  expect_message(prices <- read_series(path), "sheet \"Prices\"")
  expect_equal(prices, two_days(A = c(1.125, 2.375), B = c(NA, 20)))
  expect_refusal(read_series(path, sheet = 1), "layout", "no rows")
  expect_refusal(read_series(path, sheet = "Other"), "file", "`sheet`")
})

test_that("what is no table is refused by name", {
  expect_refusal(read_series(text_file("", eol = "")), "empty", "ACME.csv.*empty")
  expect_refusal(read_text(c("", "  ")), "empty", "empty")
  expect_refusal(read_text(lines[1]), "layout", "no rows")
  expect_refusal(read_series(text_file("x", start = 0:255)), "binary", "binary")
  expect_refusal(read_text("<!DOCTYPE html>"), "file", "web page")
  expect_refusal(read_text(lines, max_size = 10), "size", "limit of 10 bytes")
  expect_refusal(read_series("no such file.csv"), "file", "Cannot find")
  expect_refusal(read_series(dirname(text_file("x", name = "a.png"))), "file", "holds no")
})

test_that("accents that are stored apart join their letters", {
  table <- read_text(c("date,Nestle\u0301,B", "2021-03-12,1,2", "2021-03-15,3,4"))
  expect_named(table, c("date", "Nestl\u00e9", "B"))
})

test_that("a workbook's sheet is chosen by what it holds", {
  skip_if_not_installed("readxl")
  path <- case_file("datastream_request_sheet.xlsx")
  expect_message(prices <- read_series(path), "sheet \"Prices\", not \"REQUEST_TABLE\"")
  expect_named(prices, c("date", "ALDER MILLS", "BIRCH PAPER", "CEDAR BANK"))
  expect_equal(on_date(prices, "2022-03-14"), c(41.5, NA, 7.81))
  expect_equal(nrow(prices), 6)
  market <- read_case("shiller_year_dot_month.xlsx")
  expect_named(market, c("date", "P", "D", "CPI"))
  expect_equal(market$date, seq(as.Date("1990-08-01"), by = "month", length.out = 11))
  expect_equal(market$P[c(3, 6)], c(199.8, 218.2))
  goods <- read_case("pinksheet_ellipsis.xlsx")
  expect_equal(goods$date, seq(as.Date("2020-01-01"), by = "month", length.out = 6))
  expect_equal(goods$`Flax, northern`, c(NA, NA, 410.5, 402.25, 415, 421.75))
})

test_that("ISO code pages are told from their Windows siblings, and Hebrew from Greek", {
  polish <- c("Śląsk", "Dąbrowa Górnicza", "Łódź", "Świętokrzyskie")
  czech <- c("Škoda", "Košice", "Plzeňský Prazdroj", "České dráhy")
  greek <- c("Άρτα", "Αθήνα", "Θεσσαλονίκη", "Άγιος Νικόλαος")
  hebrew <- c("בנק לאומי", "בנק הפועלים", "תל אביב", "ירושלים")
  headers <- list(
    `ISO-8859-2` = polish, CP1250 = polish, `ISO-8859-2` = czech, CP1250 = czech,
    `ISO-8859-7` = greek, CP1253 = greek, `ISO-8859-8` = hebrew, CP1255 = hebrew
  )
  for (i in seq_along(headers)) {
    header <- paste(c("date", headers[[i]]), collapse = ",")
    path <- text_file(header, "2021-03-12,1,2,3,4", encoding = names(headers)[i])
    table <- suppressWarnings(read_quietly(path), classes = "hiddengraph_warning_encoding")
    expect_named(table, c("date", headers[[i]]))
  }
  last <- text_file("close,date,name\n1,2021-03-12,", hebrew[4], encoding = "CP1255", eol = "")
  expect_named(read_quietly(last, ticker = "name", encoding = "CP1255"), c("date", hebrew[4]))
})
