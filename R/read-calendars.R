# Dates that only a whole column reveals. They are written again, so that each cell shows its date.

respell_dates <- function(cells, file) {
  top <- utils::head(top_rows(cells), 30)
  asked <- asked_columns(top, file$date)
  dating <- which(means(top[, seq_len(min(12, ncol(top)))], date_meanings))
  for (j in if (is.null(file$date)) union(1, col(top)[dating]) else asked) {
    if (mean(matches("^(19|20)\\d\\d[-/]|[-/](19|20)\\d\\d\\b", top[, j])) > 0.5) next
    label <- c(top[dating[col(top)[dating] == j]], label_above(top, j))[1]
    numbered <- j %in% asked || label == "" || mentions(label, date_meanings)
    # A title or a footer stands alone in its row, and above the table or in words.
    alone <- rowSums(cells != "") < 2
    remark <- alone & (cumsum(!alone) == 0 | matches("\\p{L}{2}", cells[, j]))
    rows <- !remark & matches("^-?\\d|\\b2[45]\\d\\d\\b|^\u6c11\u570b", cells[, j])
    text <- cells[rows, j]
    if (length(text) == 0 || (is_identifier(label) && !numbered)) next
    cells[rows, j] <- (if (numbered) numbered_dates(text, j %in% asked)) %||%
      gregorian_years(text, label, numbered, file) %||% text
  }
  cells
}

# Months such as 1990.08, among which 1990.1 is October, and Unix times that are too small to show
# by their length. Unless they were `asked` for, these must not pass for time elapsed. Else NULL.
numbered_dates <- function(text, asked) {
  number <- plain_numbers(text)
  month <- round(number %% 1 * 100, 6)
  if (isTRUE(all(month %in% 1:12, number > 1600, number < 2200) && any(month != 10))) {
    return(sprintf("%.0f-%02.0f-01", floor(number), month))
  }
  steps <- diff(sort(unique(number)))
  large <- stats::median(abs(number)) > 1e7
  ticks <- isTRUE(mean(steps %% 60 == 0) > 0.9 && (large || all(steps >= 23 * 3600)))
  # Whole minutes of 1970 can have the form of a date, as 20390400 has.
  stamped <- looks_like_stamp(text) & !(ticks & number < 1e8 & all(number %% 60 == 0))
  unix <- (ticks || (large && any(is_count(text))) || (asked && !any(stamped))) && !all(stamped)
  if (isTRUE(unix) && all(is.finite(number)) && max(abs(number)) > 1e5) {
    paste0(stamp_text(count_stamps(number)$local), "Z")
  }
}

# Taiwan counts its years from 1912, and Thailand from 543 BC. NULL unless all dates are of one kind.
gregorian_years <- function(text, label, numbered, file) {
  day <- "(?:0[1-9]|1[0-2])(?:[0-3]\\d)?"
  yearly <- means(label, "year")
  taiwanese <- capture(paste0(
    "^(?:\u6c11\u570b ?)?()(1[0-4]\\d|0?[1-9]\\d)((?:[-/.]\\d\\d?){2}(?: .*)?|[-/]\\d\\d?|\u5e74.*",
    if (numbered) paste0("|", day), if (yearly && matches("[^ -~]", label)) "|", ")$"
  ), text)
  buddhist <- capture(paste0(
    "^(?|(.*[-/. ])(2[45]\\d\\d)( .*|)|()(2[45]\\d\\d)([-/].*|(?:\\.\\d+){2}",
    if (numbered) paste0("|", day), if (yearly) "|", "))$"
  ), text)
  in_taiwan <- any(nchar(taiwanese[, 2]) == 3, startsWith(text, "\u6c11"))
  parts <- if (in_taiwan) taiwanese else buddhist
  dates <- paste0(parts[, 1], as.double(parts[, 2]) + if (in_taiwan) 1911 else -543, parts[, 3])
  if (all(nzchar(parts[, 2]), !matches("^\\d*\\.\\d+$", text)) && all(looks_like_stamp(dates))) {
    note_guess(file, "converted ", if (in_taiwan) "Taiwanese" else "Buddhist", " years")
    dates
  }
}

# Puts separate columns of years and of quarters, or of months and perhaps days, together.
join_date_columns <- function(cells, file) {
  top <- utils::head(top_rows(cells), 30)[, seq_len(min(8, ncol(cells))), drop = FALSE]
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
