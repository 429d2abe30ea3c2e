# Dates that only a whole column reveals. They are written again, so that each cell shows its date.

respell_dates <- function(cells, file) {
  top <- utils::head(top_rows(cells), 30)
  leading <- top[, seq_len(min(12, ncol(top))), drop = FALSE]
  labelled <- means(leading, date_meanings)
  likely <- union(1, col(leading)[labelled | matches("^\\d+[-/.]\\d+[-/.]\\d", leading)])
  for (j in if (is.null(file$date)) likely else asked_columns(top, file$date)) {
    if (mean(matches("^(19|20)\\d\\d[-/]|[-/](19|20)\\d\\d\\b", top[, j])) > 0.5) next
    label <- c(leading[labelled & col(leading) == j], if (!is.null(file$date)) "date")
    label <- c(label, label_above(top, j))[1]
    # A title or a footer stands alone in its row, and above the table or in words.
    alone <- rowSums(cells != "") < 2
    remark <- alone & (cumsum(!alone) == 0 | matches("\\p{L}{2}", cells[, j]))
    rows <- !remark & matches("^-?\\d|\\b2[45]\\d\\d\\b|^\u6c11\u570b", cells[, j])
    coded <- is_identifier(label) && !mentions(label, date_meanings)
    if (any(rows) && !coded) cells[rows, j] <- usual_dates(cells[rows, j], label, file)
  }
  cells
}

# The same for the headings of a table with dates across. Bare years follow one another.
respell_headings <- function(cells, file) {
  widths <- rowSums(top_rows(cells) != "")
  row <- top_places(cells)[which(widths > max(0, widths) / 2)[1]]
  at <- which(matches("^\\d", cells[row, ]))
  steps <- abs(diff(plain_numbers(cells[row, at])))
  label <- if (all(steps %in% 1)) "year" else if (isTRUE(all(steps < 1))) "" else "heading"
  if (length(at) > 1 && at[1] > 1) cells[row, at] <- usual_dates(cells[row, at], label, file)
  cells
}

usual_dates <- function(text, label, file) {
  numbered <- label == "" || mentions(label, date_meanings)
  dates <- if (numbered) dotted_months(text) %||% early_unix_times(text, label, !is.null(file$date))
  dates %||% gregorian_years(text, label, numbered, file) %||% text
}

# Months such as 1990.08, among which 1990.1 is October.
dotted_months <- function(text) {
  number <- plain_numbers(text)
  month <- round(number %% 1 * 100, 6)
  fits <- all(month %in% 1:12, number > 1600, number < 2200) && any(month != 10)
  if (fits) sprintf("%.0f-%02.0f-01", floor(number), month)
}

# Unix times that are too small to show by their length. Unless they were `asked` for, they must
# tick in whole minutes, or lead to longer ones, and not pass for an amount or for time elapsed.
early_unix_times <- function(text, label, asked) {
  number <- plain_numbers(text)
  steps <- diff(sort(unique(number)))
  large <- stats::median(abs(number)) > 1e7
  ticks <- isTRUE(mean(steps %% 60 == 0) > 0.9 && (large || all(steps >= 23 * 3600)))
  counts <- is_count(text)
  # Whole minutes of 1970 can have the form of a date, as 20390400 has.
  minutes <- ticks & all(number %% 60 == 0) & (number < 1e8 | (any(counts) & !counts))
  stamped <- looks_like_stamp(text) & !minutes
  unix <- ticks | (large & any(counts) & label != "") | (asked & !any(stamped))
  timed <- asked | is_ordered(number) | (label != "" & ticks)
  if (isTRUE(all(unix, timed, !all(stamped), is.finite(number), max(abs(number)) > 1e5))) {
    paste0(stamp_text(count_stamps(number)$local), "Z")
  }
}

# Taiwan counts its years from 1912, and Thailand from 543 BC. NULL unless all dates agree.
gregorian_years <- function(text, label, numbered, file) {
  day <- "(?:0[1-9]|1[0-2])(?:[0-3]\\d)?"
  yearly <- means(label, "year")
  taiwanese <- capture(paste0(
    "^(?:\u6c11\u570b ?)?()(1[0-4]\\d|0?[1-9]\\d)((?:[-/.]\\d\\d?){2}(?: .*)?|[-/]\\d\\d?|\u5e74.*",
    if (numbered) paste0("|", day), if (yearly && matches("[^ -~]", label)) "|", ")$"
  ), text)
  thai <- stringi::stri_datetime_symbols("th", width = "abbreviated")$Month
  text <- stringi::stri_replace_all_fixed(text, thai, month.abb, vectorize_all = FALSE)
  buddhist <- capture(paste0(
    "^(?|(.*[-/. ])(2[45]\\d\\d)( .*|)|()(2[45]\\d\\d)([-/Q].*|(?:\\.\\d+){2}",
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
