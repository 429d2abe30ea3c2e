# Tables with one row a series, whose dates head the columns.

# Headings such as "1960 [YR1960]", "2020 (p)" and "X2020.01.22" without their trimmings.
heading_dates <- function(cells) {
  trimmings <- "(?i)^(x|y|yr|[fc]y|f|year)[ _]?(?=\\d{4}|\\d+\\.\\d+\\.)|(?<=\\d) ?[[(][^()]*[])]$"
  gsub(trimmings, "", cells, perl = TRUE)
}

# The first row that holds dates and no other number, above numbers. NA if there is none.
find_date_row <- function(cells, file) {
  top <- utils::head(top_rows(cells), 40)[, seq_len(min(80, ncol(cells))), drop = FALSE]
  headings <- heading_dates(top)
  dated <- matrix(looks_like_stamp(headings), nrow(top))
  numbers <- matrix(is_number(top), nrow(top))
  heads_columns <- function(i) {
    at <- which(dated[i, ])
    if (!any(is_number(headings[i, at]))) {
      below <- seq_len(nrow(top)) > i
      return(sum(numbers[below, at]) >= sum((dated & !numbers)[below, at]) && any(below))
    }
    # Bare numbers are values under a header, and codes if they are far apart.
    labelled <- apply(top[seq_len(i - 1), at, drop = FALSE], 1, function(row) {
      all(nzchar(row)) && !anyDuplicated(row)
    })
    found <- column_dates(headings[i, at], "")
    bare <- sort(as.double(found[matches("^\\d+(\\.0+)?$", found)]))
    beside_names <- at[1] > 1 || any(nzchar(top[i, -at]))
    beside_names && !any(labelled) && spaced_as_dates(bare)
  }
  rows <- which(rowSums(dated) > 1 & rowSums(numbers & !dated) == 0)
  top_places(cells)[Find(heads_columns, rows, nomatch = NA_integer_)]
}

spaced_as_dates <- function(numbers) {
  round_years <- all(numbers %% 5 == 0 & numbers < 2200)
  length(numbers) > 1 &&
    (stats::median(diff(numbers)) <= 10 || round_years || follows_calendar(numbers))
}

# The cells with the dates down the first column and the series' names on top, or NULL.
turn_upright <- function(cells, file) {
  row <- find_date_row(cells, file)
  if (is.na(row)) {
    return(NULL)
  }
  cells <- cells[row:nrow(cells), , drop = FALSE]
  headings <- heading_dates(cells[1, ])
  dated <- looks_like_stamp(headings)
  if (has_dates_down(cells[, !dated, drop = FALSE], file)) {
    return(NULL)
  }
  # Numbers between the dates stay, so that a broken date is refused. Flags go.
  inner <- setdiff(min(which(dated)):max(which(dated)), which(dated))
  dated[inner] <- vapply(inner, function(j) any(is_number(cells[-1, j])), TRUE)
  rows <- series_rows(cells, dated)
  note_left_out(rows$left_out + row - 1, file)
  rows <- rows$kept
  if (length(rows) > 0) {
    names <- row_names(cells[rows, !dated, drop = FALSE], cells[1, !dated], file)
    if (anyDuplicated(names[nzchar(names)])) names <- under_sections(names, rows, cells, dated)
    series <- rbind(names, t(cells[rows, dated, drop = FALSE]))
    cbind(c("date", headings[dated]), series[, !is.na(names), drop = FALSE])
  }
}

# A name that recurs gains the title of its section, which has a row without values, or a first
# column that is blank below it. Such rows are then no series, and get NA.
under_sections <- function(names, rows, cells, dated) {
  words <- matrix(ifelse(is_number(cells[, !dated]), "", cells[, !dated]), nrow(cells))
  first <- apply(words, 1, function(row) c(row[nzchar(row)], "")[1])
  empty <- which(rowSums(cells[, dated, drop = FALSE] != "") == 0 & nzchar(first))
  titles <- if (length(empty) > 0) empty else which(words[, 1] != "" & "" %in% words[rows, 1])
  sections <- c("", first[titles])[findInterval(rows, titles + 1) + 1]
  recurs <- names %in% names[duplicated(names)]
  replace(ifelse(recurs, trimws(paste(sections, names)), names), rows %in% empty, NA)
}

# Headings may be the months of contracts, or codes, beside a true column of dates. One that
# repeats itself further right only describes the series, as the day of the last update does.
has_dates_down <- function(cells, file) {
  date <- if (ncol(cells) > 0) find_date_column(cells, file) else NA
  stamps <- if (is.na(date)) character() else top_rows(cells)[, date]
  stamps <- stamps[looks_like_stamp(stamps)]
  length(stamps) > 1 && (date == 1 || !anyDuplicated(stamps))
}

# The table ends at the first blank line below its last well-filled row. An empty row in it is a
# series if it is described as fully as the others, and not just a remark at the end.
series_rows <- function(cells, dated) {
  values <- cells[, dated, drop = FALSE]
  heading <- colSums(t(values) != values[1, ]) == 0
  numbers <- rowSums(matrix(matches("^\\W*\\d", values), nrow(values))) * !heading
  block <- cumsum(rowSums(cells != "") == 0)
  within <- block <= max(-1, block[numbers > max(numbers) / 2])
  described <- rowSums(cells[, !dated, drop = FALSE] != "")
  usual <- max(1, stats::median(described[numbers > 0]), na.rm = TRUE)
  listed <- usual > 1 | rowSums(values == "") == 0 | rev(cumsum(rev(numbers * within))) > 0
  rows <- which(within & !heading & (numbers > 0 | (described >= usual & listed)))
  total <- length(rows) > 1 && any(means(cells[max(rows), !dated], "summary"))
  if (total) rows <- utils::head(rows, -1)
  list(kept = rows, left_out = setdiff(which(numbers > 0), rows))
}

row_names <- function(cells, labels, file) {
  if (ncol(cells) == 0) {
    return(character(nrow(cells)))
  }
  columns <- stats::setNames(matrix_columns(cells), labels)
  if (!is.null(file$ticker)) {
    return(key_names(columns[find_columns(file$ticker, labels, "ticker", file)]))
  }
  is_text <- vapply(columns, function(x) any(nzchar(x)) && mean(is_number(x)) < 0.5, TRUE)
  at <- key_candidates(labels, cells, is_text)
  key <- at[series_key(columns[at], integer(nrow(cells)))]
  if (length(key) == 0) key <- if (length(at) > 0) at else 1L
  if (length(at) > 1) note_key(labels, key, file)
  key_names(columns[key])
}
