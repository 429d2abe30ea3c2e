# Tables without dates, such as one row a subject. Their date column is NA.

# The header row, if any, the rows of values, and other rows with numbers. NULL without a table.
undated_rows <- function(cells, file) {
  comment <- matches("^(#|//)", cells[, 1])
  numbers <- matrix(is_number(cells), nrow(cells)) & !comment
  words <- cells != "" & !numbers & !is_missing_mark(cells, file)
  numeric <- colSums(numbers) > 0 & colSums(numbers) >= colSums(words & rowSums(numbers) > 0)
  count <- function(flags) rowSums(flags[, numeric, drop = FALSE])
  valued <- count(cells != "") > 2 * count(words) & !comment
  clean <- valued & count(words) == 0 & !means(cells[, 1], "summary")
  last <- max(0, which(clean))
  early <- seq_along(clean) < min(50, last)
  labels <- count(words) * (early & count(words) > sum(numeric) / 2)
  header <- if (any(labels > 0)) which.max(labels + 0.5 * !comment) else which(valued)[1]
  if (last > 0 && all(labels == 0) && !heads_numbers(cells, header, count(words))) header <- NULL
  first <- which(valued & count(numbers) > 0 & seq_along(valued) > max(0, header))[1]
  if (is.na(first) || first > last) {
    return(NULL)
  }
  rows <- first:last
  repeated <- length(header) > 0 & colSums(t(cells) != cells[c(header, 1)[1], ]) == 0
  rows <- rows[(rowSums(cells != "") > 0 & !comment & !repeated)[rows]]
  margin <- setdiff(which(valued & count(numbers) > 0 & !repeated), c(header, rows))
  list(above = header, rows = rows, margin = margin)
}

# A first row of numbers is a header if it has a label, or numbers the columns.
heads_numbers <- function(cells, row, words) {
  labels <- cells[row, cells[row, ] != ""]
  below <- utils::head(cells[-seq_len(row), , drop = FALSE], 5)
  counts <- all(labels == seq_along(labels) - (labels[1] == "0")) &&
    (length(labels) > 7 || has_fractions(below))
  counts || words[row] > 0 || is_identifier(cells[row, 1]) ||
    (cells[row, 1] == "" && all(below[, 1] != ""))
}

# Rows are taken as they come only if nothing suggests that they have dates, or should have.
check_undated <- function(table, header, kinds, file) {
  labels <- header$labels
  first <- table$sample[1, ]
  unread <- (means(labels, "date") & nzchar(first) & !matches("^\\d$", first)) |
    (kinds != "number" & mentions(labels, date_meanings) & matches("\\d", first) &
      !is_number(first)) |
    (kinds == "text" & (labels == "" | seq_along(labels) == 1) & !is_identifier(labels) &
      matches("^\\d+\\W+\\d", first))
  cell <- first[unread][1]
  if (matches("^\\d\\d?[^\\d:]\\d\\d?\\D?( |$)", cell)) abort_yearless(cell, table$lines[1], file)
  numeric <- which(kinds == "number")
  cause <- if (any(unread)) {
    "{.val {cell}} in line {table$lines[1]} is not a date. Write dates as 2021-03-04"
  } else if (holds_bars(header, numeric)) {
    "it holds prices but no dates, as a list of one day's securities does. Name any in `date`"
  } else if (length(numeric) < 2 || length(table$lines) < 3) {
    "it seems to have no dates. Name any in `date`"
  }
  if (!is.null(cause)) {
    abort_file(file, "layout", cause, ", or set `date = FALSE` to read the rows as they come.")
  }
  note_guess(file, "found no dates, and kept the order of the rows (`date` overrides)")
}

undated_panel <- function(table, header, kinds, file) {
  if (!is.null(file$ticker) || file$layout == "long") {
    abort_file(file, "layout", "a long table needs dates. Add them, or drop `ticker` or `layout`.")
  }
  labels <- header$labels
  leading <- which(utils::head(kinds, 2) == "number")
  coded <- intersect(key_candidates(labels, table$sample, FALSE), which(kinds == "number"))
  guessed <- is.null(file$date) && is.na(table$date)
  if (guessed) warn_if_dates(table$sample, setdiff(leading, coded), labels, file)
  if (1 %in% leading && names_rows(table$sample[, 1], header)) coded <- union(coded, 1)
  kinds[coded] <- "spare"
  # Without dates, a label such as "time" may head a measurement. A clock would run in order.
  timed <- which(kinds == "calendar")
  clocks <- Filter(function(j) runs_in_order(plain_numbers(table$sample[, j])), timed)
  kinds[setdiff(timed, clocks)] <- "number"
  if (guessed) check_undated(table, header, kinds, file)
  if (!is.na(table$date)) note_guess(file, "kept a row a person, without dates, as some share one")
  note_no_series(labels[coded], "ids", file)
  note_no_series(labels[clocks], "times", file)
  list(values = table_values(table, header, kinds, long = FALSE, file), file = file)
}

names_rows <- function(cells, header) {
  unlabelled <- header$labels[1] == "" && is.null(header$absent) && !has_fractions(cells)
  unlabelled || is_identifier(header$labels[1]) || counts_rows(cells)
}

warn_if_dates <- function(cells, columns, labels, file) {
  for (j in Filter(function(j) length(column_dates(cells[, j], "")) > 0, columns)) {
    warn(
      "date", "The numbers under {.val {labels[j]}} in {.val {file$path}} could be dates or ",
      "ids, and were not taken for dates. Set `date = {j}` if they are, else `date = FALSE`."
    )
  }
}

note_no_series <- function(labels, role, file) {
  if (length(labels) > 0 && is.null(file$value)) {
    note_guess(file, "took {.val {labels}} for {role}, not series (`value` overrides)")
  }
}

runs_in_order <- function(x) !is.unsorted(x, na.rm = TRUE) || !is.unsorted(-x, na.rm = TRUE)
