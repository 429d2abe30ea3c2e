# From an Excel workbook to a character matrix of cells, and the table in it.

# The first sheet that holds a table, or the one that was asked for.
workbook_grid <- function(type, file) {
  check_installed("readxl", "Reading an Excel file")
  path <- paste0(file$scratch, ".", type)
  on.exit(unlink(path))
  file.copy(file$path, path, copy.mode = FALSE)
  sheets <- or_refuse(readxl::excel_sheets(path), file, "the workbook is damaged")
  grid <- first_grid(file$sheet %||% sheets, function(sheet) {
    columns <- or_refuse(read_sheet(path, sheet, "list"), file, "`sheet` cannot be read")
    cells <- matrix(as.character(unlist(lapply(columns, workbook_text))), nrow(columns))
    cells[seq_len(min(file$skip, nrow(cells))), ] <- ""
    tidy_cells(cells)
  }, file)
  if (length(sheets) > 1 && is.null(file$sheet)) {
    note_guess(file, "took the sheet {.val {grid$source}} (`sheet` overrides)")
  }
  counted <- !is.na(grid$date) && any(is_count(grid$cells[, grid$date]))
  c(grid, sep = "", origin = if (counted) workbook_origin(path, grid$source))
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
  # A fourth decimal keeps 1.234 from looking like a thousand.
  text[counted] <- sub("(\\.\\d{3})$", "\\10", sprintf("%.17g", as.double(unlist(cells[counted]))))
  text[!timed & !counted] <- as.character(unlist(cells[!timed & !counted]))
  text
}

# A time of day is stored as a time on the workbook's day zero, and 24:00 as the day after.
workbook_stamps <- function(seconds) {
  stamps <- format(.POSIXct(floor(seconds), "UTC"), "%Y-%m-%d %H:%M:%S")
  fractions <- sub("^0(\\.000)?", "", sprintf("%.3f", seconds %% 1))
  stamps <- paste0(stamps, fractions)
  day_zero <- "^(1899-12-3.|1904-01-01) "
  if (sum(matches(day_zero, stamps)) <= length(stamps) / 2) {
    return(stamps)
  }
  sub("^(1900-01-01|1904-01-02) 00", "24", sub(day_zero, "", stamps))
}
