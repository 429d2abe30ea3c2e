# Columns of numbers that tell the time, such as 20200102, and so are no series. The reader's rules
# say which labels and which numbers can be dates.

# The fewest rows in which a column's order, or its even steps, are no chance.
telling_rows <- 20

# Moves such a column from the series' values to its `time`. `nodes`, if known, are never times, and
# a column beside them is expected to be.
take_numbered_times <- function(series, nodes, arg, kind) {
  labels <- column_labels(series$values)
  roles <- column_roles(series$values, nodes, is.null(series[["time"]]) && any(labels %in% nodes))
  dated <- which(roles == "dates")
  if (length(dated) > is.null(series[["time"]])) {
    if (length(dated) > 1) abort_several_dates(labels[dated], arg, kind)
    abort(kind, "{.arg {arg}} has times, and more dates in {.val {labels[dated]}}. Keep one.")
  }
  column <- c(dated, which(roles == "times"))[1]
  if (is.na(column) || !is.null(series[["time"]]) || length(roles) == 1) {
    return(series)
  }
  time <- unname(series$values[, column])
  if (length(dated) == 0 && is.null(nodes)) {
    inform(
      "time_column", "Took {.val {labels[column]}} for the rows' times, so it is no series."
    )
  }
  series$time <- if (length(dated) > 0) numbers_as_dates(time) else time
  series$time_column <- column
  series$values <- series$values[, -column, drop = FALSE]
  series$nodes <- series$nodes[-column]
  series
}

column_labels <- function(values) colnames(values) %||% paste("column", seq_len(ncol(values)))

# For each column: "dates"; "times", such as years, which order the rows but name no day;
# "doubtful", which may be either or a series; or "series". One row can show that a column is dates
# if they are `expected` of it.
column_roles <- function(values, nodes = NULL, expected = FALSE) {
  roles <- rep("series", ncol(values))
  if (length(values) == 0) {
    return(roles)
  }
  labels <- column_labels(values)
  labelled <- means(labels, date_meanings)
  expected <- expected & !labels %in% nodes
  # The first rows rule out nearly all columns at once.
  top <- values[seq_len(min(nrow(values), telling_rows)), , drop = FALSE]
  steps <- sign(top[-1, , drop = FALSE] - top[-nrow(top), , drop = FALSE])
  moves <- colSums(abs(steps), na.rm = TRUE)
  steady <- moves >= 4 & abs(colSums(steps, na.rm = TRUE)) == moves
  large <- which(top[1, ] >= 1e5 & top[1, ] == round(top[1, ]) & nrow(top) >= 5)
  compact <- large[looks_compact(top[, large, drop = FALSE])]
  for (j in setdiff(c(which(labelled | expected | steady), compact), which(labels %in% nodes))) {
    roles[j] <- column_role(values[, j], labels[j], labelled[j], expected[j])
  }
  roles
}

# Which columns could be YYYYMM or YYYYMMDD, or one number that repeats, as a date may.
looks_compact <- function(top) {
  month <- ifelse(top < 1e7, pmax(top, 0), pmin(top, 1e9) %/% 100)
  fits <- month %/% 1e4 %in% 19:20 & month %% 100 %in% 1:12 | top == rep(top[1, ], each = nrow(top))
  colSums(!fits, na.rm = TRUE) == 0
}

column_role <- function(column, label, labelled, expected) {
  column <- column[is.finite(column)]
  if (length(column) == 0) {
    return("series")
  }
  long <- min(column) >= 1e5
  called_dates <- labelled | expected & long
  stamped <- are_stamps(column, if (called_dates) "date" else label)
  if (all(stamped, long) && holds_dates(column, called_dates)) {
    "dates"
  } else if (labelled) {
    labelled_role(column, label, stamped, expected)
  } else {
    unlabelled_role(column, stamped)
  }
}

unlabelled_role <- function(column, stamped) {
  if (is_count_of_rows(column) && (stamped || steps_evenly(column))) {
    if (are_stamps(column, "date")) "times" else "doubtful"
  } else {
    "series"
  }
}

# A year of birth, a reaction time and a ticker such as DAY have such labels too, but no order.
labelled_role <- function(column, label, stamped, expected) {
  if (expected || is_count_of_rows(column) || stamped && is_monotone(column)) {
    "times"
  } else if (means(label, "date")) {
    # Dates may hold a code for missing, such as 0.
    usual <- stats::quantile(column, 0.5, type = 1, names = FALSE)
    if (stamped) "times" else if (are_stamps(usual, label)) "doubtful" else "series"
  } else {
    if (stamped && means(label, "year")) "doubtful" else "series"
  }
}

is_count_of_rows <- function(column) length(column) >= telling_rows && is_monotone(column)

is_monotone <- function(x) !is.unsorted(x, strictly = TRUE) || !is.unsorted(-x, strictly = TRUE)

# Any large number could be a Unix time, so it must also move as a clock does.
holds_dates <- function(column, expected) {
  distinct <- unique(column)
  plausible <- if (max(distinct) < 1e8) {
    max(distinct) >= 1e7 || all(distinct %% 100 <= 12) # YYMMDD would pass for a month at times.
  } else {
    expected && is_monotone(distinct) || steps_evenly(sort(distinct))
  }
  plausible && !is.null(numbers_as_dates(distinct))
}

# Whole numbers that mostly move by one step, as row numbers and trading days do.
steps_evenly <- function(column) {
  steps <- diff(column)
  length(steps) > 1 && all(column == round(column)) && mean(steps == stats::median(steps)) > 0.5
}

number_text <- function(x) formatC(x, format = "f", digits = 6, drop0trailing = TRUE)

are_stamps <- function(column, label) {
  if (min(column) < 1000) {
    return(FALSE)
  }
  cells <- number_text(utils::head(unique(column), 10 * telling_rows))
  length(column_dates(cells, label)) == length(cells)
}

# NULL if some number is no date. The class follows from each number's form alone, so it is the
# same however the rows are split.
numbers_as_dates <- function(numbers) {
  distinct <- unique(numbers[is.finite(numbers)])
  file <- list(date_order = "ymd", log = new.env())
  seconds <- tryCatch(
    parse_stamps(number_text(distinct), seq_along(distinct), file)$local,
    hiddengraph_error = function(error) NULL
  )[match(numbers, distinct)]
  if (!is.null(seconds)) {
    if (max(distinct) < 1e8) .Date(seconds / 86400) else .POSIXct(seconds, "UTC")
  }
}
