# From an Excel workbook to a character matrix of cells, and the table in it.

workbook_grid <- function(type, file) {
  check_installed("readxl", "Reading an Excel file")
  path <- paste0(file$scratch, ".", type)
  on.exit(unlink(path))
  file.copy(file$path, path, copy.mode = FALSE)
  sheets <- file$sheet %||% or_refuse(readxl::excel_sheets(path), file, "the workbook is damaged")
  sheet <- if (length(sheets) > 1) choose_sheet(path, sheets, file) else sheets
  grid <- sheet_grid(path, sheet, file) %||% abort_no_table(file)
  counted <- !is.na(grid$date) && any(is_count(grid$cells[, grid$date]))
  c(grid, origin = if (counted) workbook_origin(path, sheet))
}

sheet_grid <- function(path, sheet, file, last_row = NA) {
  columns <- or_refuse(read_sheet(path, sheet, "list", last_row), file, "`sheet` cannot be read")
  cells <- matrix(as.character(unlist(lapply(columns, workbook_text))), nrow(columns))
  cells[seq_len(min(file$skip, nrow(cells))), ] <- ""
  find_grid(tidy_cells(cells), "", file)
}

# Sheets of notes, settings and chart data hold few numbers, or hold them among words, or lack
# dates and even names. Of sheets that are about as good as the best, the first is taken.
choose_sheet <- function(path, sheets, file) {
  trial <- replace(file, "log", list(new.env()))
  worth <- vapply(sheets, function(sheet) {
    grid <- tryCatch(sheet_grid(path, sheet, trial, file$skip + 300), hiddengraph_error = identity)
    if (is.null(grid$cells)) {
      return(0)
    }
    rows <- grid$found$rows %||% looks_like_stamp(grid$cells[, grid$date])
    cells <- grid$cells[rows, setdiff(seq_len(ncol(grid$cells)), grid$date)]
    numbers <- is_number(cells[!is_missing_mark(cells, file)])
    lacks <- is.na(grid$date) * (1 + (length(grid$found$above) == 0))
    sum(numbers)^2 / max(1, length(numbers)) / 10^lacks
  }, 0)
  sheet <- sheets[worth >= max(worth) / 2][1]
  others <- setdiff(sheets[worth > 0], sheet)
  note_guess(
    file, "took the sheet {.val {sheet}}", if (length(others) > 0) ", not {.val {others}}",
    " (`sheet` overrides)"
  )
  sheet
}

read_sheet <- function(path, sheet, types, last_row = NA) {
  readxl::read_excel(
    path, sheet,
    range = readxl::cell_limits(c(1, 1), c(last_row, NA)), col_names = FALSE, col_types = types,
    progress = FALSE, .name_repair = "minimal"
  )
}

# The day number of 1970-01-01. A workbook counts from 1900 or 1904, and readxl shows which only by
# the date that it makes of a number.
workbook_origin <- function(path, sheet) {
  read <- function(type) unlist(suppressWarnings(read_sheet(path, sheet, type, last_row = 100)))
  days <- read("numeric")
  origins <- round(days - read("date") / 86400)[which(days > 61 & days < 1e5)]
  c(origins[!is.na(origins)], excel_origin)[[1]]
}

workbook_text <- function(cells) {
  text <- character(length(cells))
  timed <- vapply(cells, inherits, TRUE, "POSIXct")
  counted <- vapply(cells, is.numeric, TRUE)
  text[timed] <- workbook_stamps(round_seconds(as.double(unlist(cells[timed]))))
  text[counted] <- exact_text(as.double(unlist(cells[counted])))
  text[!timed & !counted] <- as.character(unlist(cells[!timed & !counted]))
  text
}

# A fourth decimal keeps 1.234 from looking like a thousand.
exact_text <- function(numbers) sub("(\\.\\d{3})$", "\\10", sprintf("%.17g", numbers))

# A time of day is stored as a time on the workbook's day zero, and 24:00 as the day after.
workbook_stamps <- function(seconds) {
  stamps <- stamp_text(seconds)
  day_zero <- "^(1899-12-3.|1904-01-01) "
  clocks <- sum(matches(day_zero, stamps)) > length(stamps) / 2
  if (clocks) sub("^(1900-01-01|1904-01-02) 00", "24", sub(day_zero, "", stamps)) else stamps
}
