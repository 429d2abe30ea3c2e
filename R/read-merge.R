# From rows to panels with one row a time, and from several panels to one.

# Puts `values` into the `cells` of a vector. Repeats must agree, unless `duplicates` picks one;
# a missing value yields to a number. `conflict` gets the positions of two that disagree.
place_values <- function(values, cells, size, duplicates, conflict) {
  placed <- rep(NA_real_, size)
  if (anyNA(values) || duplicates == "first") {
    kept <- which(!is.na(values))
    if (duplicates == "first") kept <- rev(kept)
    placed[cells[kept]] <- values[kept]
  } else {
    placed[cells] <- values
  }
  one_each <- size == length(values) && !anyNA(placed)
  if (duplicates == "error" && !one_each && max(tabulate(cells, size)) > 1) {
    clash <- which(placed[cells] != values)
    clash <- clash[!(abs(placed[cells[clash]] / values[clash] - 1) < 1e-12) %in% TRUE][1]
    if (!is.na(clash)) conflict(c(clash, max(which(cells == cells[clash] & !is.na(values)))))
  }
  placed
}

conflict_text <- function(series, time, values) {
  format_text(
    "{.val {series}} has conflicting values for the duplicate date {format(time)}: ",
    "{values[1]} and {values[2]}"
  )
}

abort_duplicate <- function(series, time, values, lines, advice, file) {
  abort_file(
    file, "duplicate", "{conflict_text(series, time, values)} in lines {lines[1]} and {lines[2]}. ",
    "{paste(advice, collapse = ' ')}"
  )
}

# Corrections are few. Where many values conflict, keeping one would splice series or drop rows.
correction_advice <- function(cells, values) {
  known <- !is.na(values)
  clashes <- count_distinct(list(cells[known], values[known])) - length(unique(cells[known]))
  if (clashes <= max(1, sum(known) / 10)) {
    "If one value corrects the other, set `duplicates = \"first\"` or `\"last\"`."
  }
}

# What the other `columns` suggest for the rows of a wide table that share a time.
repeated_time_advice <- function(rows, values, columns) {
  sizes <- vapply(columns, data.table::uniqueN, 0)
  pairs <- vapply(columns, function(column) count_distinct(list(rows, column)), 0)
  key <- names(columns)[pairs == length(rows) & sizes * max(rows) < 1.5 * length(rows)]
  named <- is_identifier(names(columns)) | !is_number(vapply(columns, function(x) paste(x[1]), ""))
  series <- format_text("If they are different series, set `ticker = {.val {key[1]}}`.")
  cases <- "If each row is a case of its own, such as a person, set `date = FALSE`."
  ids <- any(named & sizes == length(rows))
  if (length(key) > 0) series else c(cases, if (!ids) correction_advice(rows, values))
}

# The distinct times in order, and the place of each time among them.
index_times <- function(time) {
  if (inherits(time, "Date")) {
    days <- as.integer(time)
    before <- min(days) - 1L
    days <- days - before
    present <- tabulate(days) > 0
    return(list(time = .Date(as.double(which(present) + before)), rows = cumsum(present)[days]))
  }
  seconds <- as.double(time)
  distinct <- if (is.unsorted(seconds, strictly = TRUE)) sort(unique(seconds)) else seconds
  list(time = .POSIXct(distinct, attr(time, "tzone")), rows = findInterval(seconds, distinct))
}

wide_panel <- function(time, values, others, lines, file) {
  index <- index_times(time)
  if (length(index$time) < length(time)) {
    values[] <- lapply(seq_along(values), function(j) {
      place_values(values[[j]], index$rows, length(index$time), file$duplicates, function(at) {
        advice <- repeated_time_advice(index$rows, values[[j]], others)
        abort_duplicate(names(values)[j], time[at[1]], values[[j]][at], lines[at], advice, file)
      })
    })
  } else if (is.unsorted(index$rows)) {
    values <- lapply(values, `[`, order(index$rows))
  }
  list(time = index$time, values = values, file = file)
}

long_panel <- function(time, keys, key, values, lines, file) {
  note_key(names(keys), key, file)
  tickers <- key_names(keys[key])
  places <- first_places(tickers)
  series <- places$index
  if ("" %in% tickers[places$first]) {
    abort_file(file, "layout", "line {lines[match('', tickers)]} names no series. Correct it.")
  }
  index <- index_times(time)
  n <- length(index$time)
  usual <- usual_spellings(tickers[places$first], series, index$rows, file)
  names <- unique(usual)
  if (anyDuplicated(usual)) series <- match(usual, names)[series]
  if (length(names) == 1 && file$named) names <- file$name
  check_result_size(n, length(names), file$max_size)
  cells <- index$rows + (series - 1L) * n
  placed <- place_values(values, cells, n * length(names), file$duplicates, function(at) {
    advice <- "If they are different series, name all the columns that tell them apart in `ticker`."
    advice <- c(advice, correction_advice(cells, values))
    abort_duplicate(names[series[at[1]]], time[at[1]], values[at], lines[at], advice, file)
  })
  dim(placed) <- c(n, length(names))
  list(time = index$time, values = stats::setNames(matrix_columns(placed), names), file = file)
}

# Tickers that differ only in case, accents, spacing or a final stop, and share no time, are one.
usual_spellings <- function(names, series, rows, file) {
  keys <- gsub("\\.$| (?= )", "", fold_text(names), perl = TRUE)
  for (key in unique(keys[duplicated(keys)])) {
    alike <- which(keys == key)
    if (anyDuplicated(rows[series %in% alike])) next
    note_guess(file, "took {.val {names[alike]}} for one series")
    names[alike] <- names[alike][which.max(tabulate(series)[alike])]
  }
  names
}

check_result_size <- function(times, series, max_size) {
  bytes <- 8 * times * series
  if (bytes > max_size) {
    abort(
      "size", "A table of {counted(times)} time{?s} by {format_count(series)} series needs ",
      "{format_count(bytes)} bytes, which is over `max_size`. Check `date` and `ticker`, or read ",
      "fewer series.", if (bytes <= largest_size) " With thrice that memory free, raise `max_size`."
    )
  }
}

# Two billion cells, which R's integers can still number.
largest_size <- 16e9

# Joins panels on their times. Pieces of one series, such as yearly files, become one column.
merge_panels <- function(panels, options) {
  paths <- vapply(panels, function(panel) panel$file$path, "")
  undated <- vapply(panels, function(panel) is.null(panel$time), TRUE)
  if (identical(undated, TRUE)) {
    return(list2DF(panels[[1]]$values))
  }
  if (any(undated)) {
    abort("layout", "{.val {paths[undated][1]}} has no dates to join on. Pass it in `files` alone.")
  }
  daily <- vapply(panels, function(panel) inherits(panel$time, "Date"), TRUE)
  if (any(daily) && !all(daily)) {
    abort(
      "date", "Cannot join the daily bars of {.val {paths[daily][1]}} to the intraday times of ",
      "{.val {paths[!daily][1]}}. Pass them in `files` separately."
    )
  }
  values <- do.call(c, lapply(panels, `[[`, "values"))
  time <- panels[[1]]$time
  if (length(panels) > 1) {
    times <- lapply(panels, function(panel) as.double(panel$time))
    time <- index_times(`attributes<-`(unlist(times), attributes(time)))$time
    rows <- lapply(times, findInterval, as.double(time))
    owner <- rep(seq_along(panels), lengths(lapply(panels, `[[`, "values")))
    pieces <- split(seq_along(values), factor(names(values), unique(names(values))))
    check_result_size(length(time), length(pieces), options$max_size)
    values <- lapply(pieces, function(k) {
      cells <- unlist(rows[owner[k]])
      joined <- unlist(values[k], use.names = FALSE)
      place_values(joined, cells, length(time), options$duplicates, function(at) {
        abort(
          "duplicate", "{conflict_text(names(values)[k[1]], time[cells[at[1]]], joined[at])} in ",
          "{.val {unique(rep(paths[owner[k]], lengths(values[k]))[at])}}. If they are different ",
          "series, rename one", if (length(values) == length(panels)) ", or give `files` names",
          ". ", correction_advice(cells, joined)
        )
      })
    })
  }
  names(values)[names(values) == "date"] <- "date.1"
  list2DF(c(list(date = time), values))
}
