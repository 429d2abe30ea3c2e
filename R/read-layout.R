# Where the table lies among the cells: its date column, and any tables beside it.

# The cells with their `date` column, or with the rows `found` without one. NULL without a table.
find_grid <- function(cells, sep, file) {
  if (NCOL(cells) < 2) {
    return(NULL)
  }
  grid <- if (!isFALSE(file$date)) dated_grid(cells, file)
  found <- if (is.null(grid) && isFALSE(file$date %||% FALSE)) undated_rows(cells, file)
  if (!is.null(found)) grid <- list(cells = cells, date = NA_integer_, found = found)
  if (!is.null(grid)) c(grid, sep = sep)
}

# NULL if the cells hold no dated table. Dates may run down a column or along a row.
dated_grid <- function(written, file) {
  cells <- join_date_columns(respell_dates(written, file), file)
  date <- find_date_column(cells, file)
  dated <- if (!is.na(date)) which(looks_like_stamp(top_rows(cells)[, date]))
  if (is.na(date) && is.null(file$date)) cells <- respell_headings(cells, file)
  upright <- if (is.null(file$date) && (length(dated) < 3 || date > 1)) turn_upright(cells, file)
  if (!is.null(upright)) {
    return(list(cells = unname(upright), date = 1, across = TRUE, rearranged = TRUE))
  }
  # A date in a title or a footer has no values beside it.
  few <- length(dated) < 50 && !any(matches("\\d", top_rows(cells)[dated, -date]))
  if (!few) list(cells = cells, date = date, rearranged = !identical(cells, written))
}

top_places <- function(cells) {
  filled <- which(.rowSums(nzchar(cells), nrow(cells), ncol(cells)) > 0)
  utils::head(filled, max(60, min(300, 30000 %/% ncol(cells))))
}

top_rows <- function(cells) cells[top_places(cells), , drop = FALSE]

find_date_column <- function(cells, file) {
  top <- top_rows(cells)
  if (!is.null(file$date)) {
    asked <- asked_columns(top, file$date)
    return(Find(function(j) any(looks_like_stamp(top[, j])), asked, nomatch = NA))
  }
  worded <- which(!matches("^[-\\d.,]*$", top))
  owner <- col(top)[worded]
  meaning <- word_meaning(top[worded], date_meanings)
  named <- unique(c(owner[meaning %in% "date"], owner[!is.na(meaning)]))
  candidates <- unique(c(named, seq_len(min(12, ncol(top))), ncol(top)))
  labels <- ifelse(candidates %in% named, "date", vapply(candidates, label_above, "", cells = top))
  dates <- Map(function(j, label) column_dates(top[, j], label, j <= 2), candidates, labels)
  usable <- lengths(dates) > 0 & (candidates %in% named | lengths(dates) >= max(lengths(dates)) / 2)
  variety <- lengths(lapply(dates, unique)) * usable
  titled <- usable & candidates %in% named & lengths(dates) >= min(3, max(lengths(dates)))
  c(candidates[titled], candidates[usable & variety >= max(variety) / 2], NA)[1]
}

asked_columns <- function(top, date) {
  if (is.character(date)) date <- col(top)[c(which(top == date), which(is_label(top, date)))]
  intersect(date, seq_len(ncol(top)))
}

# The cell above a column's first number, titles aside. write.table() gives row names no label, so
# its header is one cell short.
label_above <- function(cells, column) {
  first <- c(which(matches("^\\pL?\\d[-\\d./]*$", cells[, column])), 1)[1]
  widths <- rowSums(cells[seq_len(first), , drop = FALSE] != "")
  headers <- which(widths[-first] > widths[first] / 2)
  above <- cells[headers, column]
  row <- c(headers[names_date(above)], headers[is_identifier(above)], rev(headers))[1]
  short <- column == 1 && identical(which(cells[row, ] == ""), ncol(cells)) &&
    nzchar(cells[first, ncol(cells)])
  if (is.na(row) || short) "" else cells[row, column]
}

# The cells of a column that are dates. A written date speaks for itself; a bare number could be a
# code, and counts only where nearly all could be dates and its label allows.
column_dates <- function(column, label, leading = TRUE) {
  bare <- matches("^[-+]?\\d+([.,]\\d+)?([eE][-+]?\\d+)?$|^[A-Za-z]\\d+(\\.\\d+)?$", column)
  dated <- looks_like_stamp(column)
  if (!any(dated) || is_dotted_clock(column[dated])) {
    return(character())
  }
  if (!means(label, date_meanings)) {
    if (is_identifier(label) && !mentions(label, date_meanings)) {
      dated <- dated & !bare & (means(label, "ticker") | !matches("^(\\d+\\W|\\pL.*)\\d+$", column))
    } else if (any(bare) && !numbers_are_dates(column[bare], label, leading)) {
      dated <- dated & !bare
    }
  }
  column[dated & (!bare | mean(dated[bare]) > 0.9)]
}

# Whole numbers must be YYYYMM(DD), or in order in a leading column. Under a label that says nothing
# of dates, they must also step as a calendar does and a counter does not.
numbers_are_dates <- function(cells, label, leading) {
  timed <- names_date(label) & is_count(cells)
  if (!all(timed | matches(if (leading) "^\\d+(\\.0+)?$" else "^(\\d\\d){3,4}(\\.0+)?$", cells))) {
    return(FALSE)
  }
  numbers <- plain_numbers(cells)
  compact <- all(matches("^(19|20)\\d\\d(0[1-9]|1[0-2])", utils::head(cells, 2)))
  allowed <- label == "" || mentions(label, date_meanings) || all(timed) ||
    (means(label, "index") && !means(label, "numbering"))
  (is_ordered(numbers) || compact) && (allowed || follows_calendar(sort(unique(numbers))))
}

is_ordered <- function(x) isTRUE(abs(sum(sign(diff(x)))) > 0.8 * sum(diff(x) != 0))

# For distinct numbers in order. Nothing tells a run of years from a run of ids.
follows_calendar <- function(numbers) {
  steps <- diff(numbers)
  usual <- stats::median(steps)
  weekdays <- all(numbers %% 7 > 1) && any(steps == 3) && usual <= 3
  isTRUE(switch(as.character(min(floor(log10(numbers[1])) + 1, 9)),
    `5` = weekdays || (length(steps) > 1 && all(steps %in% c(7, 28:31, 89:92, 365:366))),
    `6` = any(steps > 4) && mean(steps %in% c(1:4, 69:75, 89, 91)) > 0.9, # Months or years turn.
    `8` = !anyNA(days_in_order(date_parts(sprintf("%.0f", numbers)), "ymd")),
    `9` = usual > 1 && usual < numbers[1] / 250 # Unix times at most some weeks apart.
  ))
}

is_label <- function(labels, wanted) nzchar(labels) & word_key(labels) == word_key(wanted)

# The first columns of tables that stand side by side, each with its own dates.
side_by_side <- function(grid) {
  cells <- top_rows(grid$cells)
  row <- which(looks_like_stamp(cells[, grid$date]))[1]
  first <- cells[row, ]
  dated <- which(!is_number(first) | matches("^(19|20)\\d{6}$", first))
  header <- cells[seq_len(row - 1), , drop = FALSE]
  labelled <- colSums(matrix(matches("(?i)^(date|datum|time)", header), ncol = ncol(cells))) > 0
  dated <- union(dated, which(labelled))
  dated <- sort(dated[dated > grid$date & looks_like_stamp(first[dated])])
  label <- if (nrow(header) > 0) gsub("\\d", "", word_key(header[nrow(header), ])) else first == ""
  starts <- c(grid$date, dated[label[dated] == label[grid$date]])
  if (all(diff(c(starts, ncol(cells) + 1)) > 1)) starts else grid$date
}

# A table is its header (a matrix), its columns (a list), their lines, and its date column.
grid_table <- function(grid, file) {
  found <- grid$found %||% find_rows(grid$cells, grid$date, file)
  note_left_out(found$margin, file)
  body <- grid$cells[found$rows, , drop = FALSE]
  list(
    header = grid$cells[found$above, , drop = FALSE], date = grid$date, lines = found$rows,
    columns = matrix_columns(body), sep = grid$sep, across = grid$across, origin = grid$origin,
    titles = grid$cells[seq_len(found$rows[1] - 1), 1], sample = top_rows(body)
  )
}

grid_tables <- function(grid, file) {
  file$across <- grid$across
  starts <- if (is.na(grid$date)) NA else side_by_side(grid)
  if (length(starts) == 1) {
    return(list(grid_table(grid, file)))
  }
  Map(function(from, to) {
    part <- utils::modifyList(grid, list(cells = grid$cells[, from:to, drop = FALSE], date = 1))
    table <- grid_table(part, file)
    is_name <- function(cell) nzchar(cell) && !means(cell, c(date_meanings, field_meanings))
    c(table, name = Find(is_name, table$header))
  }, starts, c(starts[-1] - 1, ncol(grid$cells)))
}
