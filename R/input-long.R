# A long table has a row for each date and series. The reader's rules say which columns name the
# series, and which holds their prices.

# The result of frame_columns() with a column for each series, or as it was if it is not long.
spread_long <- function(table, arg, kind, quiet) {
  columns <- table$columns
  keys <- if (!is_plainly_wide(table)) key_columns(columns)
  dated <- if (length(keys) > 0) long_times(table, keys)
  numeric <- if (!is.null(dated)) which(vapply(columns, is.numeric, TRUE))
  numeric <- setdiff(numeric, c(keys, dated$at))
  if (length(numeric) == 0) {
    return(table)
  }
  texts <- lapply(columns[keys], key_text)
  key <- series_key(texts, dated$time, columns[numeric])
  if (length(key) == 0) {
    return(table)
  }
  value <- value_column(columns[numeric], names(texts)[key], arg, kind)
  if (length(numeric) > 1 && !quiet) {
    inform(
      "long", "`{arg}` is a long table. Took the values from ",
      "{.val {names(columns)[numeric[value]]}}, and the series' names from ",
      "{.val {names(texts)[key]}}."
    )
  }
  wide <- spread_by_name(columns[[numeric[value]]], key_names(texts[key]), dated$time, arg, kind)
  c(wide, list(time_label = dated$label, rows = length(wide$time), plain = TRUE, long = TRUE))
}

# The usual case: plain numbers, with one row a date.
is_plainly_wide <- function(table) {
  table$plain && !is.null(table[["time"]]) && !has_repeats(unclass(table$time))
}

key_columns <- function(columns) {
  text <- vapply(columns, function(column) is_text(column) && !is.ordered(column), TRUE)
  whole <- vapply(columns, function(column) {
    is.numeric(column) && is.null(dim(column)) && isTRUE(column[1] == round(column[1]))
  }, TRUE)
  at <- which(text | whole)
  if (length(at) == 0 || length(columns[[at[1]]]) == 0) {
    return(integer())
  }
  cells <- do.call(cbind, lapply(columns[at], function(column) key_text(utils::head(column, 50))))
  unname(at[key_candidates(names(columns)[at], cells, text[at])])
}

key_text <- function(column) {
  distinct <- unique(column)
  text <- if (is.numeric(column)) number_text(distinct) else enc2utf8(as.character(distinct))
  replace(text, is.na(distinct), "")[match(column, distinct)]
}

# The `time` of each row, its column's `label`, and where it is `at` if it is among the numbers.
long_times <- function(table, keys) {
  if (!is.null(table$time_column)) {
    return(list(time = table$time, label = names(table$time_column)))
  }
  numeric <- setdiff(which(core_plain_columns(table$columns, table$rows)), keys)
  labels <- names(table$columns)[numeric]
  roles <- column_roles(column_matrix(table$columns[numeric], table$rows))
  at <- numeric[c(which(roles == "dates"), which(roles != "series" & means(labels, date_meanings)))]
  if (length(at) > 0) {
    time <- as.double(table$columns[[at[1]]])
    if (any(roles == "dates")) time <- numbers_as_dates(time)
    list(time = time, label = names(table$columns)[at[1]], at = at)
  }
}

value_column <- function(columns, keys, arg, kind) {
  labels <- names(columns)
  ranked <- order(word_rank(labels, price_meanings), na.last = NA)
  filled <- Filter(function(j) !all(is.na(columns[[j]])), ranked)
  value <- if (length(columns) == 1) 1 else c(filled, qualified_price(labels))[1]
  if (length(value) == 0 || is.na(value)) {
    abort(
      kind, "{.arg {arg}} has text or codes in {.val {keys}}, as a long table does, but ",
      "{.val {labels}} could each hold its values. Keep one of them. If they are the series, ",
      "remove {.val {keys}}; if that marks groups of rows, see `?learn_graph` on centring by group."
    )
  }
  value
}

spread_by_name <- function(values, tickers, time, arg, kind) {
  blank <- which(is.na(time) | !nzchar(tickers))
  if (length(blank) > 0) {
    abort(kind, "{.arg {arg}} has no date or no series' name in row {blank[1]}. Give it both.")
  }
  times <- sort(unique(plain_times(time)))
  places <- first_places(tickers)
  size <- c(length(times), length(places$first))
  if (prod(size) > 1.25e8) {
    abort(
      "size", "{.arg {arg}} is a long table of {format_count(size[1])} dates by ",
      "{format_count(size[2])} series; the limit is 125 million cells. Use fewer of either."
    )
  }
  cells <- match(as.double(time), as.double(times)) + (places$index - 1) * size[1]
  placed <- place_values(as.double(values), cells, prod(size), "error", function(at) {
    abort(
      kind, "In rows {at} of {.arg {arg}}, ",
      "{conflict_text(tickers[at[1]], time[at[1]], values[at])}. Keep one row a date and series."
    )
  })
  columns <- matrix_columns(matrix(placed, size[1]))
  list(time = times, columns = stats::setNames(columns, tickers[places$first]))
}
