# A large file's layout is found in its first lines, and fread() parses the rest straight to
# numbers. Whatever does not fit that layout sends the file down the general path.

head_bytes <- 2^16

text_tables <- function(path, file) {
  if (file.size(path) > 4 * head_bytes) {
    encoding <- detect_encoding(read_bytes(path, head_bytes), file, whole = FALSE)
    if (encoding != "UTF-8") {
      writeBin(charToRaw(decode_text(read_bytes(path), encoding, file)), file$scratch)
      path <- file$scratch
      file$encoding <- "UTF-8"
    }
    table <- large_table(path, file)
    if (!is.null(table)) {
      return(list(table))
    }
  }
  bytes <- read_bytes(path)
  encoding <- detect_encoding(bytes, file, whole = TRUE)
  grid_tables(text_grid(decode_text(bytes, encoding, file), file), file)
}

# The table in the first lines, or NULL unless it is a single upright one.
head_table <- function(path, file) {
  bytes <- read_bytes(path, head_bytes)
  lines <- sum(bytes == 10 | bytes == 13)
  if (lines < 16) bytes <- read_bytes(path, head_bytes * 16 / max(lines, 0.25))
  text <- attempt(decode_text(whole_lines(bytes), "UTF-8", file))
  if (!is.character(text) || file$skip > lines / 4) {
    return(NULL)
  }
  # A header of quoted prose may fill these lines.
  grid <- tryCatch(text_grid(text, file), hiddengraph_error_layout = function(error) {
    if (grepl("\"", text, fixed = TRUE)) list(rearranged = TRUE) else stop(error)
  })
  tables <- if (!isTRUE(grid$rearranged)) grid_tables(grid, file)
  if (length(tables) == 1) tables[[1]]
}

large_table <- function(path, file) {
  table <- if (is.null(file$table)) head_table(path, file)
  columns <- if (!is.null(table)) attempt(read_body(path, table, file))
  if (inherits(columns, "condition") || length(columns) < max(1, length(table$columns))) {
    return(NULL)
  }
  texts <- vapply(columns, is.character, TRUE)
  columns[texts] <- lapply(columns[texts], tidy_column)
  extra <- seq_along(columns) > length(table$columns)
  fits <- !any(vapply(columns, is.null, TRUE)) && all(unlist(columns[extra]) %in% c(NA, ""))
  table$columns <- columns[!extra]
  table$lines <- table$lines[1]:(table$lines[1] + length(columns[[1]]) - 1L)
  if (!fits) NULL else if (is.na(table$date)) drop_blank(table, file) else drop_undated(table, file)
}

# The size of the closing lines in which no cell starts with a digit. Zero if they hold no words.
footer_bytes <- function(path, sep) {
  bytes <- read_bytes(path, 4096, skip = file.size(path) - 4096)
  text <- rawToChar(replace(bytes, bytes > 127 | bytes == 0, charToRaw("x")))
  footer <- capture(paste0("\n((?:(?!(?:.*\\Q", sep, "\\E)?[^\\w\n]*\\d).*+\n?)*+)\\z"), text)[1]
  if (matches("\\w", footer)) nchar(footer) else 0
}

read_body <- function(path, table, file) {
  labels <- read_header(table, file)$labels
  clock <- clock_column(table, labels)
  proven <- table_decimal(table, clock)
  decimal <- c(setdiff(file$decimal, "auto"), proven, if (table$sep != ";") ".")[1]
  typed <- !is.null(decimal) && decimal != table$sep
  worded <- matrix(matches("[^-+\\d.,eE]|\\d-", table$sample), nrow(table$sample))
  worded[worded] <- !is_missing_mark(table$sample[worded], file)
  as_text <- !typed | colSums(worded) > 0 | means(labels, c("ticker", "time")) |
    is_identifier(labels)
  if (!is.null(file$ticker)) as_text[find_columns(file$ticker, labels, "ticker", file)] <- TRUE
  is_date <- seq_along(labels) %in% table$date
  if (any(is_date)) as_text[is_date] <- !is.na(clock) || !has_native_times(table, file)
  # A ticker may be spelled like a mark for a missing value, so only marks in use are passed on.
  marks <- c("NA", "N/A", "null", "NULL", "-", ".")
  if (any(as_text[!is_date])) marks <- intersect(marks, table$sample[, !as_text])
  # A footer would turn the dates into text, which is slower than copying the file without it.
  native <- !all(as_text[is_date | is.na(table$date)])
  footer <- if (native) footer_bytes(path, table$sep) else 0
  if (footer > 0) {
    body <- paste0(file$scratch, "-body")
    on.exit(unlink(body))
    stopifnot(file.copy(path, body, copy.mode = FALSE))
    truncate_file(body, file.size(path) - footer)
    path <- body
  }
  columns <- as.list(fread_cells(
    file = path, sep = table$sep, dec = if (typed) decimal else ".", skip = table$lines[1] - 1,
    colClasses = list(character = which(as_text)), na.strings = if (length(marks) > 0) marks
  ))
  # Between spaces, a missing last cell may stand for a gap anywhere in its row.
  doubtful <- c(which(as_text), if (table$sep == " ") length(as_text))
  if (!any(vapply(columns[doubtful], anyNA, TRUE))) columns
}

# fread() reads ISO dates and counts itself, but would move a daily bar's offset into its date.
has_native_times <- function(table, file) {
  cells <- table$sample[, table$date]
  iso_time <- "^\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(Z|[-+]\\d\\d:\\d\\d)?$"
  intraday <- all(matches(iso_time, cells)) && is.null(file$tz) &&
    length(unique(cells)) > 5 * length(unique(substr(cells, 1, 10)))
  intraday || all(matches("^\\d{4}-\\d\\d-\\d\\d$", cells)) ||
    all(matches("^\\d{9,13}$", cells) & is_count(cells))
}

# NULL if the column is not UTF-8.
tidy_column <- function(column) {
  places <- first_places(column)
  distinct <- column[places$first]
  tidy <- if (all(validUTF8(distinct))) trim_cells(replace(distinct, is.na(distinct), ""))
  if (identical(tidy, distinct)) column else tidy[places$index]
}

drop_rows <- function(table, rows) {
  if (length(rows) > 0) {
    kept <- seq_along(table$lines)[-rows]
    table$columns <- lapply(table$columns, `[`, kept)
    table$lines <- table$lines[kept]
  }
  table
}

row_cells <- function(table, rows) {
  cells <- do.call(cbind, lapply(table$columns, function(column) as.character(column[rows])))
  unname(replace(cells, is.na(cells), ""))
}

# Drops the blank lines of a table without dates. NULL if its last line is no row of values.
drop_blank <- function(table, file) {
  rows <- seq_along(table$lines)
  for (column in table$columns) rows <- rows[column[rows] %in% c(NA, "")]
  table <- drop_rows(table, rows)
  cells <- rbind(utils::head(table$sample, 50), row_cells(table, length(table$lines)))
  if (nrow(cells) %in% undated_rows(cells, file)$rows) table
}

# Drops blank lines and footers. NULL if other lines interrupt the table.
drop_undated <- function(table, file) {
  stamps <- table$columns[[table$date]]
  undated <- if (is.character(stamps)) {
    distinct <- stamps[first_places(stamps)$first]
    odd <- distinct[!matches("^\\d+[-/.]\\d+[-/.]\\d", distinct)]
    if (length(odd) > 0) which(stamps %in% odd[!looks_like_stamp(odd)])
  } else if (anyNA(unclass(stamps))) {
    which(is.na(stamps))
  }
  cells <- row_cells(table, undated)
  last <- length(stamps) - length(undated)
  if (last > 0 && all(cells[undated - seq_along(undated) < last, ] == "")) {
    if (length(undated) > 0) check_margin(cells, table$lines[undated], table$date, file)
    drop_rows(table, undated)
  }
}
