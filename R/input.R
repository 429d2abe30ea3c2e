# A user's table as a *series*: `values`, a double matrix with a row for each time; `nodes`, its
# column names or NULL; `time`, a value for each row or NULL; the `levels` of its ordered factors;
# and whether it is `simulated`.

# `settings` are those of the fit or stream that the rows are for, if there is one yet.
as_series <- function(x, arg = "x", settings = NULL) {
  simulated <- inherits(x, "hiddengraph_signals")
  series <- if (simulated) {
    list(values = x$x)
  } else if (is.data.frame(x)) {
    split_data_frame(x, arg, settings)
  } else if (is.object(x)) {
    split_time_series(x, arg)
  } else if (is.matrix(x)) {
    list(values = x, time = parse_iso_times(dimnames(x)[[1]]))
  } else if (is.numeric(x) || is.logical(x)) {
    list(values = matrix(x, 1, dimnames = list(NULL, names(x))))
  } else {
    abort_table(x, arg)
  }
  if (!is.double(series$values)) series$values <- as_doubles(series$values, arg)
  series$nodes <- dimnames(series$values)[[2]]
  if (!simulated && !is_by_node(series, settings$nodes)) {
    series <- take_numbered_times(series, settings$nodes, arg, "data")
  }
  series$simulated <- simulated
  check_magnitudes(series, arg)
  series
}

is_by_node <- function(series, nodes) {
  identical(series$nodes, nodes) || is.null(series$nodes) && dim(series$values)[2] == length(nodes)
}

abort_table <- function(x, arg) {
  abort_argument(arg, "a numeric matrix, data frame, ts, zoo or xts with a column a node", x)
}

is_time <- function(x) inherits(x, c("Date", "POSIXt"))

# ISO dates or times; NULL if the text is anything else.
parse_iso_times <- function(text) {
  pattern <- "^[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9]{2}:[0-9]{2}:[0-9]{2}([.][0-9]+)?)?$"
  if (length(text) == 0 || !grepl(pattern, text[1]) || !all(grepl(pattern, text))) {
    return(NULL)
  }
  is_date <- nchar(text) == 10
  time <- if (all(is_date)) {
    as.Date(text, "%Y-%m-%d")
  } else {
    text[is_date] <- paste(text[is_date], "00:00:00")
    as.POSIXct(sub("T", " ", text), tz = "UTC", format = "%Y-%m-%d %H:%M:%OS")
  }
  if (!anyNA(time)) time
}

split_data_frame <- function(x, arg, settings) {
  table <- frame_columns(x, arg, "data", settings$nodes)
  columns <- table$columns
  # A series that a long table does not mention has no value in it.
  if (table$long) columns[setdiff(settings$nodes, names(columns))] <- list(rep(NA, table$rows))
  levels <- NULL
  if (!table$plain) {
    refuse_labelled_square(columns, arg)
    refuse_columns(columns, arg, "data", function(column) {
      is.numeric(column) || is.logical(column) || is.ordered(column)
    }, paste(
      "Remove them, or convert them to numbers, ordered factors or dates. If they mark groups of",
      "rows, centre by group first: see `?learn_graph`."
    ))
    ordered <- names(Filter(is.ordered, columns))
    levels <- lapply(stats::setNames(nm = ordered), function(name) {
      settings$levels[[name]] %||% levels(columns[[name]])
    })
    columns[ordered] <- Map(level_ranks, columns[ordered], levels, ordered, arg)
  }
  list(
    values = column_matrix(columns, table$rows), time = plain_times(table$time),
    levels = if (length(levels) > 0) levels, long = table$long
  )
}

# A correlation matrix that was read from a file keeps its row names in a column.
refuse_labelled_square <- function(columns, arg) {
  names <- columns[[1]]
  if (is_text(names) && identical(make.names(names), make.names(names(columns)[-1]))) {
    abort(
      "data", "{.arg {arg}} has a row for each of its columns, as a correlation or covariance ",
      "matrix does. Give `as.matrix({arg}[-1])` as `cov`, and the number of rows behind it as `n`."
    )
  }
}

# A data frame's `time`, the position of its `time_column`, its other `columns`, and whether those
# are all `plain` numbers. A `long` table is spread into a column for each series.
frame_columns <- function(x, arg, kind, nodes = NULL) {
  columns <- unclass(x)
  attributes(columns) <- list(names = names(x))
  rows <- .row_names_info(x, 2L)
  odd <- which(!core_plain_columns(columns, rows))
  times <- lapply(columns[odd], function(column) {
    if (is_time(column)) column else if (is_text(column)) parse_iso_times(as.character(column))
  })
  timed <- !vapply(times, is.null, TRUE)
  if (sum(timed) > 1) abort_several_dates(names(times)[timed], arg, kind)
  table <- list(columns = columns, rows = rows, plain = all(timed), long = FALSE)
  if (any(timed)) {
    table$time_column <- stats::setNames(odd, names(times))[timed]
    table$time <- times[timed][[1]]
    table$columns <- columns[-odd[timed]]
  } else if (is.character(attr(x, "row.names"))) {
    table$time <- parse_iso_times(rownames(x))
  }
  by_node <- identical(names(table$columns), nodes)
  if (by_node) table else spread_long(table, arg, kind, !is.null(nodes))
}

is_text <- function(column) is.character(column) || is.factor(column)

abort_several_dates <- function(labels, arg, kind) {
  abort(kind, "{.arg {arg}} has several columns of dates: {.val {labels}}. Keep one.")
}

refuse_columns <- function(columns, arg, kind, usable, remedy) {
  refused <- !vapply(columns, function(column) usable(column) && NCOL(column) == 1, TRUE)
  if (any(refused)) {
    abort(
      kind, "{.arg {arg}} must have numeric columns and at most one of dates, but has text or ",
      "other values in {.val {names(columns)[refused]}}. {remedy}"
    )
  }
}

# New rows are ranked by the levels that the first rows had, whatever their own.
level_ranks <- function(column, levels, name, arg) {
  ranks <- match(column, levels)
  unknown <- unique(column[is.na(ranks) & !is.na(column)])
  if (length(unknown) > 0) {
    abort(
      "data", "Column {.val {name}} of {.arg {arg}} holds {.val {unknown}}, but its levels were ",
      "{.val {levels}}. Give the factor all its levels from the start."
    )
  }
  ranks
}

column_matrix <- function(columns, rows) {
  classed <- !core_plain_columns(columns, rows)
  if (any(classed)) columns[classed] <- lapply(columns[classed], as.double)
  values <- as.double(unlist(columns, use.names = FALSE))
  attributes(values) <- list(dim = c(rows, length(columns)), dimnames = list(NULL, names(columns)))
  values
}

split_time_series <- function(x, arg) {
  if (inherits(x, "zoo")) {
    check_installed(intersect(c("zoo", "xts"), class(x)), "Reading this object")
    time <- zoo::index(x)
    if (inherits(time, c("yearmon", "yearqtr"))) time <- zoo::as.Date(time)
    list(values = as.matrix(zoo::coredata(x)), time = plain_times(time))
  } else if (stats::is.ts(x)) {
    values <- matrix(x, NROW(x), dimnames = list(NULL, colnames(x)))
    list(values = values, time = as.double(stats::time(x)))
  } else {
    abort_table(x, arg)
  }
}

# A bare Date, POSIXct or number, without the attributes of the table that it came from.
plain_times <- function(time) {
  if (inherits(time, "Date")) {
    .Date(as.double(time))
  } else if (inherits(time, "POSIXt")) {
    .POSIXct(as.double(time), attr(time, "tzone")[1])
  } else if (is.numeric(time)) {
    as.double(time)
  }
}

# R types a column of nothing but NA as logical.
is_numbers <- function(x) is.numeric(x) || is.logical(x) && all(is.na(x))

as_doubles <- function(values, arg) {
  if (!is.numeric(values) && !is.logical(values)) {
    abort(
      "data", "{.arg {arg}} must be numeric, but holds {typeof(values)} values. ",
      "Remove any text column before making it a matrix."
    )
  }
  storage.mode(values) <- "double"
  values
}

# Squares of values past these bounds overflow or vanish.
largest_value <- 1e100
smallest_range <- 1e-100

check_magnitudes <- function(series, arg) {
  values <- series$values
  if (core_largest_size(values) > largest_value) {
    place <- which(abs(values) > largest_value, arr.ind = TRUE)[1, ]
    abort(
      "data", "{.arg {arg}} has the value {values[place[1], place[2]]} in row {place[1]} of ",
      "column {.val {series$nodes[place[2]] %||% place[2]}}. Values must be finite and below ",
      "{largest_value} in size; use NA for a missing one."
    )
  }
}

check_node_names <- function(nodes, arg) {
  if (anyNA(nodes) || !all(nzchar(nodes))) {
    abort(
      "data", "{.arg {arg}} has no name for node {which(is.na(nodes) | nodes == '')}. ",
      "Name every node, or none."
    )
  }
  if (anyDuplicated(nodes)) {
    abort(
      "data", "{.arg {arg}} has duplicate names: {.val {unique(nodes[duplicated(nodes)])}}. ",
      "Give each node its own."
    )
  }
  nodes
}

# `names` may be NULL.
node_names <- function(names, count, arg) {
  check_graph_size(count, arg)
  if (count < 2) abort("data", "{.arg {arg}} must give at least 2 nodes, not {count}.")
  if (is.null(names)) paste0("V", seq_len(count)) else unname(check_node_names(names, arg))
}

# The positions in `given` of each of `nodes`. Without names, `count` columns go by position.
match_nodes <- function(given, count, nodes, arg) {
  if (is.null(given)) {
    if (count != length(nodes)) {
      abort(
        "data", "{.arg {arg}} has {counted(count)} column{?s}, but there are {length(nodes)} ",
        "nodes. Give a column for each."
      )
    }
    return(seq_len(count))
  }
  check_node_names(given, arg)
  absent <- setdiff(nodes, given)
  extra <- setdiff(given, nodes)
  if (length(absent) + length(extra) > 0) {
    abort(
      "data", "The names in {.arg {arg}} do not match the nodes.",
      if (length(absent) > 0) " It lacks {.val {absent}}: add {?it/them}, as NA if need be.",
      if (length(extra) > 0) " No node is called {.val {extra}}: remove {?it/them}."
    )
  }
  match(nodes, given)
}

# The series' values, with columns in the order of `nodes`.
values_by_node <- function(series, nodes, arg = "x") {
  if (identical(series$nodes, nodes)) {
    return(series$values)
  }
  order <- match_nodes(series$nodes, ncol(series$values), nodes, arg)
  if (is.unsorted(order)) series$values[, order, drop = FALSE] else series$values
}

missing_by_node <- function(values) {
  if (anyNA(values)) unname(colSums(is.na(values))) else numeric(ncol(values))
}
