#' Read price files
#'
#' Reads files of series as vendors, spreadsheets and scripts write them, and joins them on their
#' dates. One message reports the choices made. What a file leaves ambiguous is an error or a
#' warning that names the argument to set.
#'
#' @section Layouts:
#' * **Wide**: a date column and one column a series. Each series may have its own date column.
#' * **Across**: one row a series, under years or dates such as `1960` or `1960 [YR1960]`.
#' * **Long**: a date, a ticker and a value in each row. Series come in order of first appearance.
#' * **Bars**: open, high, low and close, in one file a ticker, in a long table, under two or three
#'   header rows, or with labels such as `AAPL.Close`. The adjusted close is taken, else the close.
#'   A series is named by its ticker if the file gives one, else by the file.
#' * **Undated**: one column a series, and rows in the file's order. Names and ids are left out.
#'   Such a file cannot be joined to others.
#'
#' Titles, footers, comments, empty rows and row numbers are skipped, and quoted cells may span
#' lines. Labels and month names are known in English and the larger European languages, and labels
#' also in Chinese, Japanese and Korean. For any other, set `value`. Fixed-width files are refused.
#'
#' @section Names of series:
#' In a long table, series follow the column that best tells the rows of one date apart. If a name
#' or ticker changes, or passes to another company, they follow an identifier such as `PERMNO`,
#' `ISIN` or `fund_id`. If one column is not enough, more are added, and the name joins them:
#' `ACME EQ`. Files with the same columns count as one table. A label that recurs gains its
#' headings, or else a number: `A`, `A.1`. Spaces of any kind are alike. If each row is another
#' person and some share a time, all are kept, without dates.
#'
#' @section Dates:
#' Dates may be ISO, day first, month first, with month names, `YYYYMMDD`, `YYYYMM`, `1990.08`,
#' quarters, years, Excel's day numbers, or Unix times of any age in seconds down to nanoseconds. A
#' period is dated at its first day, and a fiscal year such as `2019-20` at the first day of 2019.
#' Years may have a column of their own, beside quarters or months and days. Two-digit years lie in
#' 1950 to 2049. Japanese (`H31.4.26`), Taiwanese (`108/04/26`) and Buddhist (`26/04/2562`) years
#' are converted. `03.04.2021` is day first; `03/04/2021` needs a day above 12 in the file, a
#' calendar that is regular in one order only, or `date_order`. Dates without a year are refused.
#'
#' Bare numbers could be codes. They are dates under a label such as `Year` or under none, and never
#' under one such as `subject` or `store_id`. Under any other they must step like a calendar, by
#' skipping weekends or turning a year; if they do not, a warning says how to settle it.
#'
#' A clock, `18:00` or `18.00`, may follow the date or have a column of its own. Excel's times are
#' kept to the millisecond. If no series has two times on one day, the rows are daily bars, and each
#' keeps the date that is written, whatever its offset. Otherwise a time with an offset is that
#' instant, and one without is read in `tz`. The machine's time zone and locale never matter.
#'
#' @section Numbers:
#' Thousands marks, currency signs, percent signs and flags are dropped, so `1.5%` and `1.5 p` are
#' 1.5. `(2.5)` is -2.5, and the suffixes `K`, `M`, `B` and `T` multiply. Blanks, `NA`, `null`, `-`,
#' `#N/A` and the like are missing, as is a code such as -99.99 if a title line says so. Other text
#' among numbers is an error. A repeated number far out of range, such as -999, is kept, and the
#' message names it as a likely code to list in `na`. Where all numbers read both ways, as `1.234`
#' does, a comma is decimal between semicolons, and a point between commas, tabs or spaces.
#'
#' @param files A character vector of paths to files or folders. A folder gives its text, Excel and
#'   Parquet files, without subfolders. Text may be compressed by gzip, bzip2, xz or zip; a damaged
#'   archive is refused. Excel needs the readxl package, and Parquet nanoparquet. Names, if given,
#'   name the series of files that hold only one.
#' @param value Names or numbers of the columns to take, such as `"Open"`. `NULL` detects them.
#' @param date The name or number of the date column, `FALSE` for none, or `NULL` to detect it.
#' @param ticker Names or numbers of the columns that together name the series of a long table, or
#'   of one with dates across. `NULL` detects them.
#' @param layout A string. `"wide"` takes each numeric column as a series; `"long"` needs a ticker.
#' @param date_order A string: `"auto"`, `"dmy"`, `"mdy"` or `"ymd"`.
#' @param tz A string from [OlsonNames()]: the market's time zone. Intraday times without an offset
#'   are read in it, and daily bars stamped in UTC take their date in it. `NULL` means UTC, except
#'   that bars which all fall late on Sunday to Thursday are moved to the next day, with a note.
#' @param decimal A string: `"auto"`, `"."` or `","`.
#' @param sep A character that separates cells. `NULL` tries tab, semicolon, bar, comma and space.
#' @param encoding A string from [iconvlist()], for files without a byte-order mark. `NULL` detects
#'   UTF-8, UTF-16 or, through ICU, the code page. A few names are little to go by: a warning says
#'   when it is in doubt, and Czech or Turkish letters can pass for Western ones.
#' @param na A character vector of further marks for a missing value.
#' @param skip A whole number of lines to ignore at the top.
#' @param table A whole number: which of a file's tables, one below the other. `NULL` is the first.
#' @param sheet The name or number of an Excel sheet. `NULL` takes the first whose table is about as
#'   rich in numbers as any, and much prefers one with dates.
#' @param duplicates A string that says what to do when a series has different values for one date:
#'   `"error"`, or keep the `"first"` or `"last"` in the order read. Equal values are merged.
#' @param max_size A number up to 16e9: the most bytes in an unpacked file (never over 2e9), and in
#'   a result that is spread, joined or Parquet, at 8 a cell. Reading can take three times as much.
#' @return A data frame: `date`, if the table has one, as an ascending `Date` or intraday `POSIXct`;
#'   then one numeric column a series, with `NA` where it has no value.
#' @seealso [as_returns()]
#' @examples
#' # A folder with one file of bars for each ticker
#' folder <- system.file("extdata", "prices", package = "hiddengraph")
#' prices <- read_series(folder)
#' head(prices)
#' head(as_returns(prices))
#' head(read_series(folder, value = "Volume"))
#'
#' # Semicolons, decimal commas, day first, newest first
#' wide <- system.file("extdata", "wide.csv", package = "hiddengraph")
#' readLines(wide, 4)
#' tail(read_series(wide), 2)
#' @export
read_series <- function(files, value = NULL, date = NULL, ticker = NULL,
                        layout = c("auto", "wide", "long"),
                        date_order = c("auto", "dmy", "mdy", "ymd"), tz = NULL,
                        decimal = c("auto", ".", ","), sep = NULL, encoding = NULL,
                        na = character(), skip = 0, table = NULL, sheet = NULL,
                        duplicates = c("error", "first", "last"), max_size = 1e9) {
  if (!is.character(na) || anyNA(na)) abort_argument("na", "a character vector", na)
  options <- list(
    value = check_selector(value, several = TRUE),
    date = if (isFALSE(date)) FALSE else check_selector(date),
    ticker = check_selector(ticker, several = TRUE),
    layout = check_choice(layout, c("auto", "wide", "long")),
    date_order = check_choice(date_order, c("auto", "dmy", "mdy", "ymd")),
    tz = check_optional(tz, function(x) x %in% c("UTC", OlsonNames()), "one of OlsonNames()"),
    decimal = check_choice(decimal, c("auto", ".", ",")), na = trim_cells(as_utf8(na)),
    sep = check_optional(sep, function(x) matches("^[\t !#-~]$", x), "a single character"),
    encoding = check_optional(encoding, is_encoding, "an encoding from iconvlist()"),
    skip = check_number(skip, min = 0, whole = TRUE),
    table = if (!is.null(table)) check_number(table, min = 1, whole = TRUE),
    sheet = check_selector(sheet),
    duplicates = check_choice(duplicates, c("error", "first", "last")),
    max_size = check_number(max_size, min = 1, max = largest_size)
  )
  if (options$layout == "wide" && !is.null(ticker)) {
    abort("argument", "A wide table has no ticker column. Drop `ticker` or `layout`.")
  }
  found <- list_series_files(files)
  logs <- replicate(length(found$path), new.env())
  read <- function(i) read_file(c(lapply(found, `[[`, i), options, log = logs[[i]]))
  parts <- do.call(c, lapply(seq_along(logs), read))
  panels <- lapply(share_key(parts), function(part) {
    panel <- if (is.null(part$keys)) part else do.call(long_panel, part)
    note_missing_codes(panel$values, panel$file)
    panel
  })
  result <- merge_panels(name_by_file(panels, found), options)
  report_guesses(lapply(logs, function(log) unique(log$notes)), found$path)
  result
}

read_file <- function(file) {
  file$scratch <- tempfile("series")
  on.exit(unlink(file$scratch))
  content <- unpack(file)
  tables <- switch(content$type,
    text = text_tables(content$path, file),
    parquet = parquet_tables(file),
    grid_tables(workbook_grid(content$type, file), file)
  )
  name_apart(lapply(tables, table_panel, file = file), file)
}

# Columns of one file that share a name and a time are different series, unless they are copies.
name_apart <- function(panels, file) {
  taken <- character()
  for (i in which(vapply(panels, function(panel) is.null(panel$keys), TRUE))) {
    values <- panels[[i]]$values
    if (i > 1 && !any(panels[[i]]$time %in% panels[[i - 1]]$time)) taken <- character()
    twins <- which(names(values) %in% names(values)[duplicated(names(values))])
    values[twins[duplicated(Map(list, names(values)[twins], values[twins]))]] <- NULL
    apart <- utils::tail(make.unique(c(taken, names(values))), length(values))
    added <- setdiff(apart, names(values))
    if (length(added) > 0) note_guess(file, "numbered series that share a name: {.val {added}}")
    panels[[i]]$values <- stats::setNames(values, apart)
    taken <- c(taken, apart)
  }
  panels
}

# Files that each hold one column, under one label and on shared dates, are different series.
name_by_file <- function(panels, found) {
  labels <- lapply(panels, function(panel) names(panel$values))
  alike <- length(panels) == length(found$path) && length(panels) > 1 &&
    all(lengths(labels) == 1) && length(unique(labels)) == 1
  shared <- if (alike) match(panels[[1]]$time, panels[[2]]$time)
  differ <- if (alike) stats::na.omit(panels[[1]]$values[[1]] != panels[[2]]$values[[1]][shared])
  if (length(differ) > 2 && mean(differ) > 0.9) {
    for (i in seq_along(panels)) names(panels[[i]]$values) <- found$name[i]
  }
  panels
}

report_guesses <- function(notes, paths) {
  owners <- rep(basename(paths), lengths(notes))
  notes <- unlist(notes)
  lines <- vapply(unique(notes), function(note) {
    format_text("In {first_few(quoted(owners[notes == note]))}: {note}.")
  }, "")
  if (length(lines) > 0) inform("read", paste0("{lines[", seq_along(lines), "]}", collapse = "\n"))
}

check_selector <- function(x, several = FALSE, arg = deparse(substitute(x))) {
  valid <- if (is.numeric(x)) is.finite(x) & x >= 1 & x == round(x) else is.character(x)
  if (!is.null(x) && (!all(valid, length(x) == 1 | (several & length(x) > 1)) || anyNA(x))) {
    abort_argument(arg, if (several) "names or numbers of columns" else "one name or number", x)
  }
  if (is.character(x)) as_utf8(x) else x
}

check_optional <- function(x, is_valid, wanted, arg = deparse(substitute(x))) {
  if (!is.null(x) && !is_valid(check_string(x, arg = arg))) abort_argument(arg, wanted, x)
  x
}

is_encoding <- function(x) nzchar(x) && is.character(attempt(iconv("", x, "UTF-8")))
