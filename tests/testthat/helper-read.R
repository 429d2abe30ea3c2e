# Writes lines to a file that lasts until the session ends.
text_file <- function(..., name = "ACME.csv", encoding = "UTF-8", eol = "\n", start = NULL) {
  path <- file.path(tempfile(), name)
  dir.create(dirname(path))
  text <- enc2utf8(paste0(c(...), eol, collapse = ""))
  writeBin(c(as.raw(start), iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]), path)
  path
}

read_quietly <- function(...) suppressMessages(read_series(...))

read_text <- function(lines, ...) read_quietly(text_file(lines), ...)

# The reading that most fixtures should give: two days, and the series passed.
two_days <- function(...) list2DF(list(date = as.Date(c("2021-03-12", "2021-03-15")), ...))

expect_refusal <- function(object, kind, pattern) {
  testthat::expect_error(object, pattern, class = paste0("hiddengraph_error_", kind))
}

read_stamps <- function(stamps, ...) {
  read_text(c("Date;A", paste0(stamps, ";", seq_along(stamps))), ...)$date
}

read_cells <- function(cells, sep = ";", ...) {
  rows <- paste0(as.Date("2021-03-01") + seq_along(cells), sep, '"', cells, '"')
  read_text(c(paste0("Date", sep, "A"), rows), ...)$A
}

case_file <- function(name) testthat::test_path("fixtures", "files", name)

read_case <- function(name, ...) read_quietly(case_file(name), ...)

# The values of some series on one date.
on_date <- function(table, date, series = -1) {
  unlist(table[format(table$date) == date, series], use.names = FALSE)
}
