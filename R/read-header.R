# From the lines above a table to a label for each column and, under several header rows, a ticker.

read_header <- function(table, file) {
  used <- setdiff(which(colSums(table$sample != "") > 0), table$date)
  header <- shift_short_header(table$header, used, table$date)
  if (is.na(table$date) && nrow(header) > 0) {
    return(list(labels = sub("^# *", "", header[1, ])))
  }
  covered <- rowSums(header[, used, drop = FALSE] != "")
  is_comment <- matches("^(#|//)", header[, 1]) & covered < length(used)
  header <- header[(covered > 0 | length(used) == 0) & !is_comment, , drop = FALSE]
  if (nrow(header) == 0) {
    return(list(labels = character(ncol(header)), absent = TRUE))
  }
  values <- header[, used, drop = FALSE]
  known <- matrix(means(values, field_meanings), nrow(values))
  if (!is.null(file$value)) known <- known | is_label(values, file$value[1])
  fielded <- rowSums(known) > rowSums(values != "") / 2
  if (any(fielded)) {
    bars <- bars_header(header, fielded, used, table$date)
    if (!is.null(bars$tickers) || means(bars$labels[table$date], date_meanings)) {
      return(bars)
    }
  }
  labels <- header[label_row(header, used, table$date), ]
  tickers <- if (anyDuplicated(labels[used])) ticker_row(header, labels, used, table$date)
  list(labels = labels, tickers = tickers)
}

# The labels and tickers of a header whose `fielded` rows hold words such as Close.
bars_header <- function(header, fielded, used, date) {
  # An unlabelled row below distinct fields holds units, not a ticker.
  below <- seq_along(fielded) > max(which(fielded)) & !means(header[, 1], "ticker")
  labels <- header[max(which(fielded)), ]
  merged <- mean(labels[used] == "") >= 0.5 && max(which(fielded)) < nrow(header) &&
    sum(labels[used] != "") > 1
  if (merged) labels <- fill_right(labels)
  others <- header[!fielded & (!below | anyDuplicated(labels[used]) > 0), , drop = FALSE]
  list(labels = labels, tickers = ticker_row(others, labels, used, date))
}

# write.table() gives row names no label, so its header is one cell short.
shift_short_header <- function(header, used, date) {
  last <- nrow(header)
  width <- ncol(header)
  short <- last > 0 && width %in% c(used, date) &&
    identical(which(header[last, ] == ""), width) && !means(header[last, date], date_meanings)
  if (short) header[last, ] <- c("", header[last, -width])
  header
}

# The row that names the columns, among titles, descriptions and units.
label_row <- function(header, used, date) {
  values <- header[, used, drop = FALSE]
  covered <- rowSums(values != "")
  full <- covered >= 0.8 * max(covered)
  distinct <- apply(values, 1, function(row) !anyDuplicated(row[nzchar(row)]))
  corner <- header[, date]
  figures <- matrix(is_number(values) | looks_like_stamp(values), nrow(values))
  worded <- full & distinct & rowSums(figures) < covered / 2
  c(
    rev(which(means(corner, date_meanings) & covered > max(covered) / 2)),
    which(full & means(corner, "ticker")), which(full & distinct & corner == ""),
    which(worded & names_date(corner)), rev(order(full, full & distinct, worded))
  )[1]
}

# Merged cells leave blanks to the right of a ticker.
fill_right <- function(row) {
  row[matches("^Unnamed: \\d", row)] <- ""
  c("", row[nzchar(row)])[cumsum(nzchar(row)) + 1]
}

# The row that tells apart columns with the same field, or names a lone ticker; failing that, all
# rows together. NULL if they do not.
ticker_row <- function(rows, fields, used, date) {
  keyed <- means(rows[, 1], "ticker") | means(rows[, date], "ticker")
  filled <- lapply(seq_along(keyed), function(i) fill_right(replace(rows[i, ], date, "")))
  named <- vapply(filled, function(row) any(nzchar(row[used])), TRUE) &
    (keyed | !vapply(filled, function(row) all(means(row[used], "unit")), TRUE))
  ranked <- c(which(named & keyed), rev(which(named & !keyed)))
  if (!anyDuplicated(fields[used])) {
    lone <- filled[ranked[keyed[ranked] | rows[ranked, date] == ""]]
    return(Find(function(row) length(unique(row[used])) == 1, lone))
  }
  others <- Filter(function(row) !identical(row[used], fields[used]), filled)
  joined <- if (length(others) > 1) list(trimws(do.call(paste, others)))
  Find(function(row) !anyDuplicated(paste(row, fields)[used]), c(filled[ranked], joined))
}

# "AAPL.Close", "Close_AAPL" and "('Close', 'AAPL')" as a field and a ticker. NULL unless most
# labels are such and the fields differ, or some plainly are, beside the bars of an unnamed ticker.
split_compound_labels <- function(labels) {
  field <- "(adj(?:usted)?[ ._]?close|adjusted|close|open|high|low|volume)"
  bare <- gsub("^\\('|'\\)$", "", labels, perl = TRUE)
  after <- capture(paste0("(?i)^(.+?)[-_.:,' ]+", field, "$"), bare)
  before <- capture(paste0("(?i)^", field, "[-_.:,' ]+(.+)$"), bare)[, 2:1, drop = FALSE]
  parts <- if (sum(before[, 1] != "") > sum(after[, 1] != "")) before else after
  parts[means(labels, field_meanings), ] <- ""
  fields <- word_meaning(parts[, 2], field_meanings)
  most <- mean(!is.na(fields)) > 0.5 && length(unique(stats::na.omit(fields))) > 1
  plain <- any(grepl(":", labels[!is.na(fields)]), table(parts[!is.na(fields), 1]) >= 4)
  if (most || (plain && any(means(labels, price_meanings)))) {
    list(labels = ifelse(is.na(fields), labels, parts[, 2]), tickers = parts[, 1])
  }
}
