# Which numeric columns become series, and under what names.

# The columns to return, named by their series.
choose_columns <- function(table, header, numeric, long, file) {
  header <- name_fields(table, header, numeric, file)
  labels <- header$labels
  if (!is.null(file$value)) {
    chosen <- find_columns(file$value, labels, "value", file)
  } else if (all(file$layout != "wide", length(numeric) > 1, long || holds_bars(header, numeric))) {
    chosen <- price_columns(table, header, numeric, long, file)
  } else {
    chosen <- numeric
    if (file$layout == "auto") warn_if_bars(table, numeric, file)
  }
  if (long && length(chosen) > 1) {
    abort_file(file, "column", "a long table has one column of values. Name it in `value`.")
  }
  stats::setNames(chosen, series_names(header, chosen, numeric, file))
}

# Finds the fields of bars in compound labels, or in the prices when there is no header.
name_fields <- function(table, header, numeric, file) {
  if (file$layout == "wide" || !is.null(header$tickers)) {
    return(header)
  }
  bare <- !is.null(header$absent) && length(numeric) >= 4
  if (bare && identical(high_and_low(table$sample[, numeric[1:4]]), 2:3)) {
    header$labels[numeric[1:4]] <- c("open", "high", "low", "close")
  }
  compound <- split_compound_labels(header$labels[numeric])
  if (!is.null(compound) && !any(file$value %in% header$labels)) {
    header$labels[numeric] <- compound$labels
    header$tickers <- replace(character(length(header$labels)), numeric, compound$tickers)
  }
  header
}

# LOW and OPEN are tickers too, so a few known labels among many others prove nothing.
holds_bars <- function(header, numeric) {
  fields <- word_meaning(header$labels[numeric], field_meanings)
  known <- fields[!is.na(fields)]
  priced <- any(known %in% price_meanings)
  ranged <- sum(c("open", "high", "low") %in% known)
  typical <- length(known) > length(fields) / 2 || ranged > 1 || "volume" %in% known
  ranged == 3 || (priced && typical)
}

# For each ticker the adjusted close, unless it is absent or empty, else the close.
price_columns <- function(table, header, numeric, long, file) {
  labels <- header$labels
  ranked <- numeric[order(word_rank(labels[numeric], price_meanings), na.last = NA)]
  if (length(ranked) == 0) ranked <- numeric[qualified_price(labels[numeric])]
  if (length(ranked) == 0) {
    abort_file(
      file, "ambiguous", "none of {.val {labels[numeric]}} is known as a closing price. ",
      "Name the column in `value`, or set `date = FALSE` if the rows are not in time."
    )
  }
  ranked <- ranked[order(vapply(table$columns[ranked], column_kind, "", file = file) == "empty")]
  chosen <- if (is.null(header$tickers)) {
    ranked[if (long) 1 else is_label(labels[ranked], labels[ranked[1]])]
  } else {
    ranked[stats::na.omit(match(unique(header$tickers[numeric]), header$tickers[ranked]))]
  }
  note_guess(file, "took {.val {unique(labels[chosen])}} (`value` overrides)")
  chosen
}

# The one label that ends in the best word for a price, as "DlyPrc" does, and names no other field.
qualified_price <- function(labels) {
  last <- vapply(label_words(labels), function(words) c(rev(words), "")[1], "")
  rank <- word_rank(last, c("adjusted", "close"))
  rank[mentions(labels, setdiff(field_meanings, price_meanings))] <- NA
  best <- which(rank == min(rank, Inf, na.rm = TRUE))
  if (length(best) == 1) best
}

series_names <- function(header, chosen, numeric, file) {
  names <- header$labels[chosen]
  tickers <- header$tickers[chosen]
  is_field <- (means(names, price_meanings) | holds_bars(header, numeric)) & file$layout != "wide"
  if (length(chosen) == 1 && file$named) {
    file$name
  } else if (any(nzchar(tickers))) {
    tickers[tickers == "" & is_field] <- file$name
    ifelse(anyDuplicated(tickers) | tickers == "", trimws(paste(tickers, names)), tickers)
  } else if (identical(names == "" | is_field, TRUE)) {
    file$name
  } else {
    ifelse(names == "", paste0(file$name, "_", chosen), names)
  }
}

# Which of four columns are the high and the low of bars, or NULL if they are no bars.
high_and_low <- function(cells) {
  prices <- stats::na.omit(matrix(plain_numbers(cells), ncol = 4))
  top <- do.call(pmax, matrix_columns(prices))
  bottom <- do.call(pmin, matrix_columns(prices))
  ends <- c(which(colMeans(prices == top) == 1)[1], which(colMeans(prices == bottom) == 1)[1])
  narrow <- nrow(prices) >= 3 && mean(top - bottom) < 5 * mean(abs(diff(top)))
  if (narrow && !anyNA(ends) && ends[1] != ends[2]) ends
}

warn_if_bars <- function(table, numeric, file) {
  telling <- length(numeric) %in% 4:10 && nrow(table$sample) >= 15
  if (telling && !is.null(high_and_low(table$sample[, numeric[1:4]]))) {
    warn(
      "layout", "The columns of {.val {file$path}} behave like one ticker's open, high, ",
      "low and close. Name the close in `value`, or confirm with `layout = \"wide\"`."
    )
  }
}
