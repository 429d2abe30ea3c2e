# What each column of a table is for, and which ones become series.

# A panel is a `time` vector, or none, and a named list of `values`, with one element a time. A long
# table stays in rows, with its `keys`, until all files are read.
table_panel <- function(table, file) {
  header <- read_header(table, file)
  labels <- header$labels
  clock <- clock_column(table, labels)
  file[c("sep", "across", "origin")] <- list(table$sep, table$across, table$origin)
  file$sentinels <- missing_sentinels(table$titles, file)
  file$table_decimal <- table_decimal(table, clock)
  file$name <- table$name %||% file$name
  kinds <- column_kinds(table, header, file)
  kinds[stats::na.omit(c(table$date, clock))] <- "date"
  check_row_widths(table, header, kinds, file)
  if (is.na(table$date) || lists_people(table, labels, clock, file)) {
    return(undated_panel(table, header, kinds, file))
  }
  stamps <- table_stamps(table, labels, clock, file)
  wide <- isTRUE(table$across) || file$layout == "wide"
  found <- if (!wide) table_key(table, labels, kinds, stamps, file)
  kinds[found$at] <- "key"
  values <- table_values(table, header, kinds, long = !is.null(found), file)
  if (is.null(found)) {
    others <- stats::setNames(table$columns, labels)[kinds != "date"]
    time <- table_times(stamps, NULL, table$lines, file)
    return(wide_panel(time, values, others, table$lines, file))
  }
  keys <- stats::setNames(table$columns[found$at], labels[found$at])
  list(
    time = table_times(stamps, key_names(keys[found$key]), table$lines, file), keys = keys,
    key = found$key, values = values[[1]], lines = table$lines, file = file
  )
}

# Whether each row is another person, and some share a time. Their dates would merge them.
lists_people <- function(table, labels, clock, file) {
  ids <- which(means(labels, "person") | mentions(labels, "person"))
  ids <- table$columns[ids[is_identifier(labels[ids])]]
  free <- is.null(c(file$date, file$ticker)) && file$layout != "long" && file$duplicates == "error"
  free && !all(vapply(ids, has_repeats, TRUE)) &&
    count_distinct(table$columns[stats::na.omit(c(table$date, clock))]) < length(table$lines)
}

table_values <- function(table, header, kinds, long, file) {
  labels <- header$labels
  if (!any(kinds == "number") && is.null(file$value)) {
    abort_file(file, "layout", "no column beside the dates holds numbers. Check `sep` and `na`.")
  }
  chosen <- choose_columns(table, header, which(kinds == "number"), long, file)
  skipped <- labels[kinds == "text" & nzchar(labels)]
  if (length(skipped) > 0 && is.null(file$value) && !long) {
    note_guess(file, "left out {.val {skipped}}, which hold{?s/} no numbers")
  }
  lapply(chosen, function(j) parse_numbers(table$columns[[j]], labels[j], table$lines, file))
}

table_stamps <- function(table, labels, clock, file) {
  stamps <- table$columns[[table$date]]
  first <- table$sample[1, table$date]
  guessed <- is.null(file$date) && !isTRUE(table$across) && matches("^\\d{4,6}$", first)
  if (guessed && !mentions(labels[table$date], date_meanings)) {
    note_guess(
      file, "took the numbers in column {table$date} for dates (`date = FALSE` if they are ids)"
    )
  }
  if (!is.na(clock) && matches(":", first)) stamps <- sub(midnight_pattern, "", stamps, perl = TRUE)
  if (is.na(clock)) stamps else paste(stamps, clock_text(table$columns[[clock]]))
}

# The decimal mark that the first rows prove, or NULL.
table_decimal <- function(table, clock) {
  cells <- table$sample[, setdiff(seq_along(table$columns), c(table$date, clock))]
  marked <- utils::head(cells[matches("\\d[.,]\\d", cells)], 3000)
  proven <- proven_decimals(number_parts(marked)$digits)
  if (length(proven) == 1) proven
}

midnight_pattern <- "[ T](0?0:00(:00(\\.0+)?)?|12:00(:00)? AM)$"

# The column that gives the time of day to dates without one, or NA.
clock_column <- function(table, labels) {
  dates <- table$sample[, table$date]
  timed <- grepl(":", dates, fixed = TRUE) & !matches(midnight_pattern, dates)
  if (is.na(table$date) || any(timed)) {
    return(NA)
  }
  named <- setdiff(which(means(labels, "time")), table$date)
  is_clock <- function(j) {
    cells <- table$sample[nzchar(table$sample[, j]), j]
    # Under a label, 930, 9.30 and Excel's fraction of a day are clocks too.
    pattern <- paste0("^\\d{1,2}:\\d\\d", if (j %in% named) "|^\\d{1,6}$|^0[.,]\\d+$")
    length(cells) > 0 && (is_dotted_clock(cells) ||
      all(matches(pattern, cells) | (j %in% named & matches(dotted_clock, cells))))
  }
  Find(is_clock, c(named, intersect(table$date + c(1, -1), seq_along(labels))), nomatch = NA)
}

# "number", "text", "calendar" for numbers under a label such as Month, or "spare" for row numbers,
# flags, names of days and unlabelled blanks.
column_kinds <- function(table, header, file) {
  labels <- header$labels
  kinds <- vapply(table$columns, column_kind, "", file = file, USE.NAMES = FALSE)
  kinds[kinds == "empty"] <- ifelse(nzchar(labels), "number", "spare")[kinds == "empty"]
  indexed <- which(kinds == "number" & (labels == "" | means(labels, "index")))
  counters <- Filter(function(j) counts_rows(table$sample[, j], isTRUE(j < table$date)), indexed)
  calendar <- means(labels, date_meanings) & nchar(labels) > 1 &
    (labels != toupper(labels) | nchar(labels) > 4)
  calendar <- calendar | (names_date(labels) & is_count(table$sample[1, ]))
  kinds[calendar] <- ifelse(kinds[calendar] == "number", "calendar", "spare")
  kinds[c(counters, which(matches("(?i)[_ ]flags?$", labels)))] <- "spare"
  tracking <- if (any(is_label(labels, "ResponseId"))) which(means(labels, "survey"))
  note_no_series(labels[intersect(tracking, which(kinds == "number"))], "survey records", file)
  kinds[tracking] <- "spare"
  kinds
}

column_kind <- function(column, file) {
  if (!is.character(column)) {
    return(if (is.na(column[1]) && all(is.na(column))) "empty" else "number")
  }
  filled <- function(cells) cells[!is_missing_mark(cells, file)]
  cells <- filled(unique(utils::head(column, 200)))
  if (length(cells) == 0) cells <- filled(unique(column))
  terms <- matches("^\\d+ [a-z]$", cells) & !isTRUE(file$across) # "30 d" is a name, not a flag.
  numeric <- all(matches("^-?\\d+[.,]?\\d*$", cells)) || mean(is_number(cells) & !terms) >= 0.2
  if (length(cells) == 0) "empty" else if (numeric) "number" else "text"
}

# Whole numbers that count up, or that lead the dates in any order.
counts_rows <- function(cells, leading = FALSE) {
  all(matches("^\\d+$", cells)) &&
    (leading || (length(cells) > 4 && all(diff(as.double(cells)) == 1)))
}

# Too few or too many cells in a row would put values under the wrong label.
check_row_widths <- function(table, header, kinds, file) {
  last <- max(table$date, which(nzchar(header$labels)), 1, na.rm = TRUE)
  bare <- !is.null(header$absent) && is.na(table$date)
  final <- table$columns[[if (bare) length(kinds) else last]]
  short <- if (table$sep == " ") which(final == "")
  if (length(short) > 0) {
    abort_file(
      file, "layout", "line {table$lines[short[1]]} lacks a cell, and spaces do not show ",
      "which. Write NA in its place."
    )
  }
  extra <- which(kinds == "number" & seq_along(kinds) > last)
  if (is.null(header$absent) && length(extra) > 0) {
    row <- which(!is_missing_mark(as.character(table$columns[[extra[1]]]), file))[1]
    abort_file(
      file, "layout", "line {table$lines[row]} has more cells than the header. ",
      "Quote the cells that hold the separator, or set `sep` or `skip`."
    )
  }
}

# The columns that an argument names or numbers.
find_columns <- function(wanted, labels, arg, file) {
  names <- if (is.numeric(wanted)) seq_along(labels) else labels
  found <- lapply(wanted, function(one) {
    if (is.numeric(one) || one %in% labels) which(names == one) else which(is_label(labels, one))
  })
  if (any(lengths(found) == 0)) {
    abort_file(
      file, "column", "`{arg}` asks for {.val {wanted[lengths(found) == 0]}}, but the columns ",
      "are {.val {unique(labels[nzchar(labels)])}}."
    )
  }
  unique(unlist(found))
}
