# What would make a graph silently wrong, found in a table's rows or a stream's. The scans of the
# columns are in src/core/screen.

# The series as a batch fit takes it: oldest row first, one row a date, and NA in stale runs and in
# the columns that sit out.
screen_table <- function(series, settings) {
  nodes <- settings$nodes
  warn_if_covariance(series$values)
  if (!is.null(series$time) && isTRUE(is.unsorted(series$time))) {
    series <- take_rows(series, order(series$time))
  }
  if (has_dates(series)) {
    series <- drop_repeats(series, duplicated(unclass(series$time), incomparables = NA))
  }
  rows <- nrow(series$values)
  if (rows < 2) abort("data", "`x` must have at least 2 rows, not {rows}.")
  stale <- core_stale_runs(series$values)
  series$values <- blank_runs(series$values, stale)
  warn_stale(stale, nodes, series$time, "The runs count as missing.")

  series$missing <- missing_by_node(series$values)
  tally <- core_tally(NULL, series$values)
  faults <- idle_faults(tally, rows - series$missing, rows)
  if (settings$volatility) {
    short <- is.na(faults) & too_short_for_volatility(series$values)
    faults[short] <- "`volatility = TRUE` needs 20 changing values, and there are fewer"
  }
  idle <- !is.na(faults)
  tiny <- !idle & tally$largest_step < smallest_range
  if (any(tiny)) {
    abort(
      "data", "In `x`, the values are too small to square in {.val {nodes[tiny]}}. Rescale them."
    )
  }
  if (sum(!idle) < 2) {
    abort("data", "`x` must have at least 2 series that vary. {idle_text(faults, nodes)}")
  }
  if (any(idle)) {
    warn_idle(faults, nodes, "")
    series$values[, idle] <- NA
  }
  warn_tied(nodes[tally$tied & !idle])
  if (!series$simulated) {
    warn_if_times(series$values, nodes)
    warn_codes(core_watch_codes(NULL, series$values)$codes, nodes)
    warn_if_closed(series$values, nodes, series$time)
    note_price_levels(tally$wanders[!idle])
    series$values <- blank_copies(series$values, settings, sum(!idle))
  }
  series
}

# The rows that a fit with these settings learnt from. It has already said what was wrong with them.
fitted_rows <- function(series, settings) {
  values <- suppressMessages(suppressWarnings(screen_table(series, settings)))$values
  if (settings$ranks) normal_scores(values, settings$score_tables) else values
}

# A stream's checks use past rows only. This gives the `stream` with the screen's memory, which
# depends on the rows alone, the `values` and `time` to feed it, and the cells that are `copied`.
screen_rows <- function(stream, series) {
  nodes <- stream$settings$nodes
  if (dim(series$values)[1] == dim(series$values)[2]) warn_if_covariance(series$values)
  series$values <- values_by_node(series, nodes)
  if (length(series$time) > 0) {
    backward <- !follows_on(stream, series$time)
    repeated <- FALSE
    if (has_dates(series)) {
      dates <- stream$screen$dates %||% new_date_memory(stream$last_time)
      repeated <- recalled_dates(dates, series$time)
      stream$screen$dates <- remember_dates(dates, series$time)
    }
    if (stream$settings$lags > 0) refuse_backward(stream, series$time[!repeated])
    series <- drop_repeats(series, repeated, backward)
  }
  if (dim(series$values)[1] == 0) {
    return(list(stream = stream, values = series$values, time = series$time))
  }
  screen <- stream$screen
  watched <- core_watch_runs(screen$runs, series$values)
  if (length(watched[[2]]) > 0) series$values <- blank_runs(series$values, watched[[2]])
  tally <- core_tally(screen$tally, series$values)
  report_columns(stream, series, tally, watched[[2]])
  coded <- core_watch_codes(screen$codes, series$values)
  warn_codes(coded$codes, nodes)
  watch_closures(stream, series)
  watch <- watch_copies(screen$copies, stream, series)
  stream$screen <- list(
    dates = screen$dates, runs = watched[[1]], tally = tally$state, copies = watch$memory,
    codes = coded$state, first_rows = watch_leads(stream, series)
  )
  stream$verdicts <- watch$verdicts
  list(stream = stream, values = series$values, time = series$time, copied = watch$cells)
}

# Says what the new rows of a stream have shown, and was not known before.
report_columns <- function(stream, series, tally, stale) {
  nodes <- stream$settings$nodes
  before <- stream$rows
  after <- before + dim(series$values)[1]
  idle <- FALSE
  # A series never falls back into these faults, so they are named once.
  if (all(before < telling_rows, after >= telling_rows, stream$settings$n == 0)) {
    faults <- idle_faults(tally, after - stream$missing - missing_by_node(series$values), after)
    idle <- !is.na(faults)
    if (any(idle)) warn_idle(faults, nodes, " so far")
  }
  if (length(stale) > 0) {
    warn_stale(
      stale[, stale[4, ] == 1 & !stale[1, ] %in% which(idle), drop = FALSE], nodes, series$time,
      "A stream cannot take back a run's start, but counts the rest as missing."
    )
  }
  if (any(tally$newly_tied)) warn_tied(nodes[tally$newly_tied & tally$tied])
  # A few rows of any smooth series look like prices, so rows fed singly wait for more.
  if (before < 100 && !series$simulated) {
    if (before == 0) warn_if_times(series$values, nodes)
    if (before == 0 || after >= 100) note_price_levels(tally$wanders[!idle])
  }
}

# The index of a <ts> or <zoo> may start again in each object, so its repeats mean nothing.
has_dates <- function(series) is_time(series$time) || !is.null(series$time_column)

take_rows <- function(series, rows) {
  series$values <- series$values[rows, , drop = FALSE]
  series$time <- series$time[rows]
  series
}

# The dates of a stream's latest rows, in a ring: ten years of trading days.
new_date_memory <- function(last_time, size = 2500) {
  last <- if (is_time(last_time)) as.double(last_time) else NA_real_
  list(ring = c(rep(NA_real_, size - 1), last), at = 0, latest = max(last, -Inf, na.rm = TRUE))
}

# Which of `time` stood in a row no further back than the memory is long.
recalled_dates <- function(memory, time) {
  time <- as.double(time)
  if (isFALSE(is.unsorted(c(memory$latest, time), strictly = TRUE))) {
    return(FALSE)
  }
  size <- length(memory$ring)
  dates <- c(memory$ring[(memory$at + seq_len(size) - 1) %% size + 1], time)
  by_date <- order(dates, na.last = NA)
  again <- by_date[-1][diff(dates[by_date]) == 0 & diff(by_date) <= size]
  (size + seq_along(time)) %in% again
}

remember_dates <- function(memory, time) {
  time <- as.double(time)
  size <- length(memory$ring)
  memory$ring[(memory$at + seq_along(time) - 1) %% size + 1] <- time
  memory$at <- (memory$at + length(time)) %% size
  memory$latest <- max(memory$latest, time, na.rm = TRUE)
  memory
}

drop_repeats <- function(series, repeated, backward = FALSE) {
  if (!any(repeated)) {
    if (backward) {
      warn("order", "The dates in `x` go back in time. The rows are used in the order given.")
    }
    return(series)
  }
  warn(
    c("repeated_dates", if (backward) "order"),
    "Left out {counted(sum(repeated))} row{?s} of `x` with a repeated date: ",
    "{first_few(format(unique(series$time[repeated])))}. Only a date's first row counts. If the ",
    "rows are separate observations, remove the dates or make them distinct.",
    if (backward) " The dates also go back in time, and the rows are used in the order given."
  )
  take_rows(series, !repeated)
}

# `runs` has a column for each run: its series, its first row and its last.
blank_runs <- function(values, runs) {
  for (k in seq_len(ncol(runs))) values[runs[2, k]:runs[3, k], runs[1, k]] <- NA
  values
}

warn_stale <- function(runs, nodes, time, outcome) {
  if (ncol(runs) == 0) {
    return(invisible())
  }
  # Each series is named once, by its longest run.
  longest <- runs[, order(runs[2, ] - runs[3, ]), drop = FALSE]
  longest <- longest[, !duplicated(longest[1, ]), drop = FALSE]
  when <- function(rows) if (is.null(time)) paste("row", rows) else format(time[rows])
  warn(
    "stale", "Found {counted(ncol(runs))} stale run{?s}, in which a series keeps one value for ",
    "20 rows or more, as when a gap is filled in: ",
    "{paste(quoted(nodes[longest[1, ]]), 'from', when(longest[2, ]), 'to', when(longest[3, ]))}. ",
    "{outcome}"
  )
}

# Why each series can have no edges, or NA. A stream admits a series at the same count.
idle_faults <- function(tally, counts, rows) {
  faults <- rep(NA_character_, length(counts))
  faults[tally$largest_step == 0] <- "The values are constant"
  faults[counts < max(2, min(10, rows / 2))] <- "There are too few values"
  faults[counts == 0] <- "Every value is missing"
  faults
}

idle_text <- function(faults, nodes, until = "") {
  groups <- split(nodes, faults)
  sentence <- function(fault) format_text("{fault}{until} in {.val {groups[[fault]]}}.")
  paste(vapply(names(groups), sentence, ""), collapse = " ")
}

warn_idle <- function(faults, nodes, until) {
  warn(
    "idle", "{counted(sum(!is.na(faults)))} series {?stays a node/stay nodes} without edges. ",
    "{idle_text(faults, nodes, until)}"
  )
}

warn_tied <- function(nodes) {
  if (length(nodes) > 0) {
    warn(
      "ties", "Most values are tied, at one number such as zero, in {.val {nodes}}. A few rows ",
      "then decide the edges, and chance makes false ones. Add up the rows over longer periods, ",
      "or leave such series out."
    )
  }
}

# `codes` has each series' code, or NA.
warn_codes <- function(codes, nodes) {
  if (!all(is.na(codes))) {
    found <- unique(codes[!is.na(codes)])
    warn(
      "codes", "{as.character(found)} look{?s/} like {?a code/codes} for a missing value in ",
      "{.val {nodes[!is.na(codes)]}}, far from the other values. Taken as a number, a code gives ",
      "false edges and hides true ones. Replace any such code by NA."
    )
  }
}

warn_if_times <- function(values, nodes) {
  # A ticker may be spelled ID, but its values have fractions.
  whole <- which(values[1, ] == round(values[1, ]))
  labelled <- if (length(whole) > 0) whole[is_identifier(nodes[whole])]
  coded <- Filter(function(j) all(values[, j] == round(values[, j]), na.rm = TRUE), labelled)
  timed <- nodes[column_roles(values) != "series" | seq_along(nodes) %in% coded]
  if (length(timed) > 0) {
    warn(
      "time_column", "{.val {timed}} look{?s/} like dates, ids or row numbers, but {?is a ",
      "node/are nodes}. Remove {?it/them} from the nodes, unless {?it is a series/they are series}."
    )
  }
}

warn_if_covariance <- function(values) {
  if (looks_like_covariance(values)) {
    warn(
      "covariance", "`x` looks like a correlation or covariance matrix, but is read as ",
      "{nrow(values)} rows of data. Give it as `cov`, and the number of rows behind it as `n`."
    )
  }
}

# A published matrix may be rounded, and may leave one triangle blank.
looks_like_covariance <- function(values) {
  if (nrow(values) != ncol(values) || nrow(values) < 2 || !isTRUE(all(diag(values) > 0))) {
    return(FALSE)
  }
  values <- unname(values) / tcrossprod(sqrt(diag(values)))
  any(abs(values) < 0.999, na.rm = TRUE) && all(abs(values) < 1.001, na.rm = TRUE) &&
    all(abs(values - t(values)) < 1e-3, na.rm = TRUE)
}

refuse_backward <- function(stream, time) {
  if (!follows_on(stream, time)) {
    abort(
      "data", "The dates in `x` go back in time or are missing, and `lags` takes each row to ",
      "follow the one before it. Sort the rows by date, and give only new ones."
    )
  }
}

note_price_levels <- function(wandering) {
  if (sum(wandering) > length(wandering) / 2) {
    inform(
      "price_levels", "The series look like price levels: {sum(wandering)} of ",
      "{length(wandering)} are positive and wander like random walks, which correlate by chance. ",
      "If they are prices, pass them through as_returns() first."
    )
  }
}
