# Where the table lies among the cells: its date column, and any tables beside it.

# The first of the `sources` whose cells hold a dated table, else the first with an undated one.
first_grid <- function(sources, cells_of, file) {
  undated <- NULL
  for (source in sources) {
    cells <- cells_of(source)
    if (NCOL(cells) < 2) next
    grid <- if (!isFALSE(file$date)) dated_grid(cells, file)
    if (!is.null(grid)) {
      return(c(grid, source = source))
    }
    if (is.null(undated) && isFALSE(file$date %||% FALSE)) {
      found <- undated_rows(cells, file)
      if (!is.null(found)) {
        undated <- list(cells = cells, date = NA_integer_, found = found, source = source)
      }
    }
  }
  undated %||% abort_no_table(file)
}

# NULL if the cells hold no dated table. Dates may run down a column or along a row.
dated_grid <- function(cells, file) {
  width <- ncol(cells)
  cells <- join_date_columns(cells, file)
  date <- find_date_column(cells, file)
  dated <- if (!is.na(date)) which(looks_like_stamp(top_rows(cells)[, date]))
  upright <- if (is.null(file$date) && (length(dated) < 3 || date > 1)) turn_upright(cells, file)
  if (!is.null(upright)) {
    return(list(cells = unname(upright), date = 1, across = TRUE, rearranged = TRUE))
  }
  # A date in a title or a footer has no values beside it.
  few <- length(dated) < 50 && !any(matches("\\d", top_rows(cells)[dated, -date]))
  if (length(dated) > 0 && !few) list(cells = cells, date = date, rearranged = ncol(cells) < width)
}

first_filled_row <- function(cells) {
  Position(function(i) any(nzchar(cells[i, ])), seq_len(nrow(cells)), nomatch = 1)
}

top_rows <- function(cells) {
  first <- first_filled_row(cells)
  cells[first:min(nrow(cells), first + max(60, min(300, 30000 %/% ncol(cells)))), , drop = FALSE]
}

# Puts separate columns of years and of quarters, or of months and perhaps days, together.
join_date_columns <- function(cells, file) {
  top <- utils::head(cells, 30)[, seq_len(min(8, ncol(cells))), drop = FALSE]
  meaning <- matrix(word_meaning(top, date_meanings), nrow(top))
  has <- function(wanted) rowSums(meaning == wanted, na.rm = TRUE) == 1
  row <- which(has("year") & (has("month") | has("quarter")))[1]
  if (is.na(row) || "date" %in% meaning[row, ] || !is.null(file$date)) {
    return(cells)
  }
  wanted <- if (has("month")[row]) c("year", "month", "day") else c("year", "quarter")
  parts <- stats::na.omit(match(wanted, meaning[row, ]))
  dated <- matches("^\\d{4}$", cells[, parts[1]])
  if (!has("month")[row]) {
    quarters <- capture("^\\D*([1-4])\\D*$", cells[dated, parts[2]])
    if (!all(nzchar(quarters))) {
      return(cells)
    }
    cells[dated, parts[2]] <- paste0("Q", quarters)
  }
  cells[dated, parts[1]] <- apply(cells[dated, parts, drop = FALSE], 1, paste, collapse = "-")
  cells[, -parts[-1], drop = FALSE]
}

find_date_column <- function(cells, file) {
  top <- top_rows(cells)
  if (is.numeric(file$date)) {
    return(if (file$date <= ncol(top) && any(looks_like_stamp(top[, file$date]))) file$date else NA)
  }
  worded <- which(!matches("^[-\\d.,]*$", top))
  owner <- col(top)[worded]
  if (is.character(file$date)) {
    asked <- unique(c(col(top)[top == file$date], owner[is_label(top[worded], file$date)]))
    return(Find(function(j) any(looks_like_stamp(top[, j])), asked, nomatch = NA))
  }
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

# The cell above a column's first number, titles aside. write.table() gives row names no label, so
# its header is one cell short.
label_above <- function(cells, column) {
  first <- c(which(matches("^\\pL?\\d[-\\d./]*$", cells[, column])), 1)[1]
  widths <- rowSums(cells[seq_len(first), , drop = FALSE] != "")
  headers <- which(widths[-first] > widths[first] / 2)
  row <- c(headers[is_identifier(cells[headers, column])], rev(headers))[1]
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
  if (!all(matches(if (leading) "^\\d+(\\.0+)?$" else "^(\\d\\d){3,4}(\\.0+)?$", cells))) {
    return(FALSE)
  }
  numbers <- as.double(cells)
  steps <- sign(diff(numbers))
  ordered <- any(steps != 0) && abs(mean(steps[steps != 0])) > 0.8
  compact <- all(matches("^(19|20)\\d\\d(0[1-9]|1[0-2])", utils::head(cells, 2)))
  allowed <- label == "" || mentions(label, date_meanings) ||
    (means(label, "index") && !means(label, "numbering"))
  (ordered || compact) && (allowed || follows_calendar(sort(unique(numbers))))
}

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
    above <- c(table$header)
    table$name <- above[nzchar(above) & !means(above, c(date_meanings, field_meanings))][1]
    table
  }, starts, c(starts[-1] - 1, ncol(grid$cells)))
}
