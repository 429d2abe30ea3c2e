# Takes the classes that as_returns() accepts apart, and puts them together again.

# The values, oldest first, with their series' names, times (or NULL) and row numbers in `table`,
# which is `x` in wide form. Its dates, if it has them in a column, are in `time_column`.
price_panel <- function(x) {
  panel <- if (is.data.frame(x)) frame_prices(x) else c(array_prices(x), list(table = x))
  size <- dim(panel$values)
  if (size[1] < 2 || size[2] < 1) {
    abort("input", "`x` needs at least two rows and one numeric column of prices.")
  }
  panel$series <- column_labels(panel$values)
  panel$rows <- seq_len(size[1])
  time <- panel[["time"]]
  if (is_time(time) || !is.null(panel$time_column)) {
    bad <- which(is.na(time) | duplicated(time))[1]
    if (!is.na(bad)) {
      abort(
        "input", "`x` has ", if (is.na(time[bad])) "no date" else "the repeated date {time[bad]}",
        " in row {bad}. Keep one row a date."
      )
    }
    panel$rows <- order(time)
    panel$time <- time[panel$rows]
  }
  panel$values <- unname(panel$values)[panel$rows, , drop = FALSE]
  panel
}

frame_prices <- function(x) {
  table <- frame_columns(x, "x", "input")
  refuse_columns(
    table$columns, "x", "input", function(column) is.numeric(column) || all(is.na(column)),
    "Convert or drop them, or read the file with read_series()."
  )
  panel <- list(
    values = column_matrix(table$columns, table$rows), time_column = table$time_column,
    time = if (is.null(table$time_column) && !table$long) named_times(rownames(x)) else table$time
  )
  if (table$long) {
    columns <- c(stats::setNames(list(table$time), table$time_label), table$columns)
    family <- intersect(class(x), c("data.table", "tbl_df", "tbl", "data.frame"))
    x <- structure(columns, class = family, row.names = .set_row_names(table$rows))
    panel$time_column <- 1
  }
  dated <- take_numbered_times(panel, NULL, "x", "input")
  if (ncol(dated$values) < ncol(panel$values)) x[[dated$time_column]] <- dated$time
  c(dated, list(table = x))
}

array_prices <- function(x) {
  if (!is.numeric(x) || length(dim(x)) > 2) {
    abort_argument("x", "a data frame, matrix, vector, <ts>, <zoo> or <xts> of prices", x)
  }
  if (inherits(x, "zoo")) check_installed(intersect(c("xts", "zoo"), class(x)), "`x`")
  time <- if (inherits(x, "zoo") || stats::is.ts(x)) {
    stats::time(x)
  } else {
    named_times(if (is.matrix(x)) rownames(x) else names(x))
  }
  values <- matrix(as.double(x), NROW(x), NCOL(x), dimnames = list(NULL, colnames(x)))
  take_numbered_times(list(values = values, time = time), NULL, "x", "input")
}

named_times <- function(labels) {
  if (length(labels) == 0 || !all(grepl("^\\d{4}-\\d\\d-\\d\\d", labels))) {
    return(NULL)
  }
  timed <- sub("T", " ", labels, fixed = TRUE)
  tryCatch(as.POSIXct(timed, tz = "UTC"), error = function(e) NULL)
}

# The `rows` of `x`, with `values` in every column but that of the dates.
restore_class <- function(x, values, rows, time_column = NULL) {
  if (stats::is.ts(x)) {
    result <- stats::window(x, start = stats::time(x)[rows[1]])
  } else if (length(dim(x)) < 2) {
    result <- x[rows]
  } else {
    result <- x[rows, , drop = FALSE]
  }
  series <- setdiff(seq_len(NCOL(x)), time_column)
  if (is.data.frame(x)) {
    for (j in seq_along(series)) result[[series[j]]] <- values[, j]
    if (!is.character(attr(x, "row.names"))) rownames(result) <- NULL
    return(if (data.table::is.data.table(x)) renew_data_table(result, time_column) else result)
  }
  if (is.null(time_column)) {
    return(`attributes<-`(as.vector(values), attributes(result)))
  }
  result[, series] <- values
  result
}

# Base R's copies lose the room that `:=` needs, and keep keys and indices of values that are gone.
renew_data_table <- function(x, time_column) {
  x <- data.table::copy(x)
  data.table::setindexv(x, NULL)
  if (!identical(data.table::key(x), names(x)[time_column])) data.table::setkeyv(x, NULL)
  x
}
