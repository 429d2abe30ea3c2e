# Which lines are a table's rows, and which are titles, headers, remarks and footers.

# For each undated row: "data" if it holds numbers, "header" if labels, else "text" or "blank".
row_kinds <- function(cells, date, file) {
  values <- cells[, -date, drop = FALSE]
  filled <- values != "" & !is_missing_mark(values, file)
  numbers <- rowSums(filled & is_number(values))
  labels <- rowSums(filled) - numbers
  kind <- ifelse(labels > numbers, "header", ifelse(numbers > 0, "data", "text"))
  kind[rowSums(cells != "") == 0] <- "blank"
  prose <- matches("^(#|//)|\\p{L}+ \\p{L}+ \\p{L}", cells[, 1]) & !means(cells[, 1], date_meanings)
  kind[prose] <- "text"
  kind[kind == "data" & means(cells[, date], date_meanings)] <- "header"
  kind
}

abort_undated <- function(cell, line, file) {
  abort_file(
    file, "date", "line {line} holds values, but ",
    if (nzchar(cell)) "{.val {cell}} is not a date" else "no date",
    ". Correct or remove the line, or set `date = FALSE` to read the rows as they come."
  )
}

# A line beside the table that holds values and a broken date is no title or footer.
check_margin <- function(cells, lines, date, file) {
  valued <- row_kinds(cells, date, file) == "data"
  broken <- valued & matches("^\\d+\\D+\\d|^\\d{5}|^#+$", cells[, date])
  if (any(broken)) abort_undated(cells[broken, date][1], lines[broken][1], file)
  note_left_out(lines[valued], file, " but no date")
}

note_left_out <- function(lines, file, reason = " outside the table") {
  if (length(lines) > 0) note_guess(file, "left out lines with values", reason, ": {lines}")
}

# The rows of the wanted table, and the rows above it. A new header starts a new table, unless it
# only repeats the first, as in files that were joined.
find_rows <- function(cells, date, file) {
  kind <- rep("dated", nrow(cells))
  undated <- !looks_like_stamp(cells[, date])
  kind[undated] <- row_kinds(cells[undated, , drop = FALSE], date, file)
  kind[c(dated_titles(cells, kind, date), dated_footer(cells, kind, date))] <- "text"
  dated <- which(kind == "dated")
  if (length(dated) == 0) abort_no_table(file)
  part <- cumsum(kind == "header")[dated]
  tables <- join_repeats(unname(split(dated, part)), cells, kind, date)
  wanted <- file$table %||% 1
  if (wanted > length(tables)) {
    abort_file(file, "layout", "`table` is {wanted}, but it has only {length(tables)}.")
  }
  if (length(tables) > 1 && is.null(file$table)) {
    note_guess(file, "took the first of {length(tables)} tables (`table` overrides)")
  }
  rows <- tables[[wanted]]
  inner <- which(kind == "data" & seq_along(kind) > rows[1] & seq_along(kind) < max(rows))
  if (length(inner) > 0) abort_undated(cells[inner[1], date], inner[1], file)
  # Numbers above any header may be a header themselves, as stock codes are.
  headed <- cumsum(kind == "header") > 0
  margin <- which(kind == "data" & (headed | seq_along(kind) > rows[1]))
  check_margin(cells[margin, , drop = FALSE], margin, date, file)
  above <- seq_len(rows[1] - 1)
  list(rows = rows, above = above[above > max(0, dated[dated < rows[1]]) & kind[above] != "blank"])
}

# Lines above a header that start with a date but hold no number.
dated_titles <- function(cells, kind, date) {
  headers <- which(kind == "header" & seq_along(kind) < min(30, max(0, which(kind == "dated"))))
  early <- which(kind[seq_len(max(0, headers))] == "dated")
  numbers <- matrix(is_number(cells[early, -date]), length(early))
  early[cumsum(rowSums(numbers)) == 0]
}

# The last dated line, if it holds no number and stands apart, or was cut off within its date.
dated_footer <- function(cells, kind, date) {
  last <- utils::tail(which(kind == "dated"), 1)
  if (sum(kind == "dated") > 1 && !any(is_number(cells[last, -date]))) {
    before <- cells[last - 1, date]
    cut_off <- all(cells[last, -date] == "") && nchar(cells[last, date]) < nchar(before) &&
      matches("^\\d{4}-", before)
    if (cut_off || (kind[last - 1] != "dated" && any(matches("\\p{L}", cells[last, -date])))) last
  }
}

join_repeats <- function(parts, cells, kind, date) {
  header_of <- function(rows) cells[utils::tail(which(kind[seq_len(rows[1])] == "header"), 1), ]
  tables <- parts[1]
  for (rows in parts[-1]) {
    last <- tables[[length(tables)]]
    gap <- max(last):rows[1]
    same <- identical(header_of(rows), header_of(last))
    continues <- !any(kind[gap] == "text") || (
      !any(cells[rows, date] %in% cells[last, date]) &&
        nchar(cells[rows[1], date]) %in% nchar(cells[last, date])
    )
    # A remark beside a blank or worded date is no header: it leaves most columns unlabelled.
    remark <- sum(header_of(rows) != "") <= sum(cells[rows[1], ] != "") / 2 &&
      !means(header_of(rows)[date], date_meanings) && ncol(cells) > 2
    joins <- (same && continues) || remark
    tables[[length(tables) + !joins]] <- c(if (joins) last, rows)
  }
  tables
}
