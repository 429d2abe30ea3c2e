#' Track a graph over time
#'
#' Runs a [graph_stream()] over a table and records the graph as it goes. Nothing recorded at one
#' time depends on later rows. `update()` continues a track with more rows, and gives the same
#' history as one pass over them all.
#'
#' The accessors take `at`, a row number or a date, and answer with the last graph recorded by then.
#' Without `at` they give the graph after the last row, except that `tidy()` gives the whole
#' history. A long run shows a progress bar in an interactive session.
#'
#' Only the edges of each graph are stored. A history is refused if it would need more than about
#' 2 GB, counting ten edges a node and as many weak ties. With `volatility`, a track also keeps the
#' rows between its records, up to 100 million values, so that a risk figure for any date has that
#' date's variances.
#'
#' @param x For `track_graph()`, a table as for [learn_graph()], with any dates in ascending order.
#'   For `time()`, a track.
#' @param ... Arguments of [graph_stream()], such as `method` and `half_life`. Must be empty for
#'   `time()`.
#' @param every A whole number: the graph is recorded after each `every` rows, and after the last.
#'   The default is a round number that gives at most 250 records.
#' @return An object of class `hiddengraph_track`. `time()` gives the dates of its records, or their
#'   row numbers if the data had no dates.
#' @examples
#' track <- track_graph(sp500[1:21], volatility = TRUE, half_life = 250)
#' track
#' head(tidy(track, at = "2020-03-31"))
#' range(time(track))
#' @export
track_graph <- function(x, ..., every = NULL) {
  series <- as_series(if (!missing(x)) x)
  nodes <- series_nodes(series)
  every <- if (is.null(every)) default_every(nrow(series$values)) else check_every(every)
  extend_track(new_track(nodes, every, ...), series)
}

new_track <- function(.nodes, .every, ...) {
  track <- graph_stream(.nodes, ...)
  track$every <- .every
  track$history <- list()
  structure(track, class = c("hiddengraph_track", "hiddengraph"))
}

#' @rdname graph_stream
#' @export
update.hiddengraph_track <- function(object, x, ..., new_nodes = c("refuse", "add")) {
  check_dots_empty(...)
  object <- upgrade(object)
  extend_track(object, as_series(if (!missing(x)) x, "x", object$settings), new_nodes)
}

#' @rdname track_graph
#' @importFrom stats time
#' @export
time.hiddengraph_track <- function(x, ...) {
  check_dots_empty(...)
  x <- upgrade(x)
  time_of_rows(x, recorded_rows(x))
}

check_every <- function(every) check_number(every, min = 1, whole = TRUE)

default_every <- function(rows) {
  round_numbers <- outer(c(1, 2, 5), 10^(0:9))
  min(round_numbers[rows / round_numbers <= 250])
}

check_history_size <- function(track, rows, most_bytes = 2e9) {
  record_bytes <- 3000 + length(track$settings$nodes) *
    (400 + 56 * track$settings$volatility + 400 * track$settings$lags)
  records <- (track$rows + rows) %/% track$every
  if (records * record_bytes > most_bytes) {
    abort(
      "size", "The history would hold {format_count(records)} graphs; the limit at this node ",
      "count is {format_count(most_bytes %/% record_bytes)} (2 GB). Use a larger `every`, ",
      "or graph_stream(), which keeps no history."
    )
  }
}

check_track_times <- function(track, time) {
  if (track$rows > 0 && !identical(class(time), class(track$times))) {
    kind <- function(time) if (is.null(time)) "no dates" else paste(class(time)[1], "times")
    abort(
      "data", "The track has {kind(track$times)}, but `x` has {kind(time)}. ",
      "Give the new rows in the same form as the old."
    )
  }
  if (!is.null(time) && !follows_on(track, time)) {
    steps <- diff(c(as.double(track$last_time %||% time[1]), as.double(time)))
    abort(
      "data", "The date in row {which(is.na(steps) | steps < 0)[1]} of `x` is missing, or ",
      "earlier than the one before it. Sort the rows by date, and give only new ones."
    )
  }
}

extend_track <- function(track, series, new_nodes = "refuse") {
  met <- meet_columns(meet_series(track, series), series, new_nodes)
  track <- met$stream
  series <- met$series
  if (nrow(series$values) > 0) {
    check_history_size(track, nrow(series$values))
    check_track_times(track, series$time)
  }
  series <- screen_rows(track, series)
  track <- series$stream
  values <- series$values
  rows <- nrow(values)
  if (rows == 0) {
    return(track)
  }
  track$times <- if (track$rows > 0) c(track$times, series$time) else series$time
  if (track$settings$volatility) track$between <- rows_between_records(track, values)

  to_next_record <- track$every - track$rows %% track$every
  ends <- unique(c(if (to_next_record <= rows) seq(to_next_record, rows, track$every), rows))
  snapshots <- surprises <- list()
  bar <- if (shows_progress()) cli::cli_progress_bar("Tracking", total = rows)
  done <- 0
  # A call to the core copies the whole state, so each takes about a hundred rows, or more.
  for (records in split(ends, (ends - 1) %/% max(100, rows %/% 100))) {
    part <- seq(done + 1, max(records))
    fed <- feed_rows(track, values[part, , drop = FALSE], series$time[part], records - done, NULL)
    track <- fed$stream
    snapshots <- c(snapshots, fed$snapshots)
    surprises <- c(surprises, fed$surprises)
    done <- max(records)
    if (!is.null(bar)) cli::cli_progress_update(set = done, id = bar)
  }
  warn_unconverged(snapshots, track$settings)
  if (track$settings$lags > 0) values <- do.call(rbind, surprises)
  track$monitor <- monitor_rows(track$monitor, replace(values, series$copied, NA), track$settings)
  # The last row's graph joins the history only when it falls on the schedule.
  track$snapshot <- snapshots[[length(ends)]]
  on_schedule <- vapply(snapshots, function(snapshot) snapshot$rows %% track$every == 0, TRUE)
  track$history <- c(track$history, snapshots[on_schedule])
  track
}

recorded_rows <- function(track) {
  unique(c(seq_along(track$history) * track$every, if (track$rows > 0) track$rows))
}

# Every record, the last row's included.
track_snapshots <- function(track) {
  c(track$history, if (track$rows %% track$every != 0) list(track$snapshot))
}

time_of_rows <- function(track, rows) if (is.null(track$times)) rows else track$times[rows]

# The last row at or before `at`.
row_at <- function(track, at, arg = "at") {
  is_row <- is_scalar(at, is.numeric) && at == round(at) && at >= 1 && at <= track$rows
  if (is_row) {
    return(at)
  }
  time <- as_track_time(at, track$times)
  if (is.null(time)) {
    wanted <- paste0("a row number from 1 to ", format_count(track$rows))
    abort_argument(arg, paste0(wanted, if (is_time(track$times)) ", or a date"), at)
  }
  findInterval(time, as.double(track$times))
}

# `at` as a number on the scale of `times`, or NULL. A date stands for the whole of its day.
as_track_time <- function(at, times) {
  if (is.numeric(times)) {
    return(if (is_scalar(at, is.numeric) && at >= times[1]) at + 1e-9)
  }
  zone <- attr(times, "tzone") %||% ""
  if (is_scalar(at, is.character)) {
    at <- parse_iso_times(at)
    if (inherits(at, "POSIXct")) at <- as.POSIXct(format(at), tz = zone)
  }
  if (is.null(times) || !is_scalar(at, is_time)) {
    NULL
  } else if (inherits(times, "Date")) {
    as.double(as.Date(format(at, "%Y-%m-%d")))
  } else if (inherits(at, "Date")) {
    as.double(as.POSIXct(format(at + 1), tz = zone)) - 1e-3
  } else {
    as.double(at)
  }
}

track_snapshot_at <- function(track, at, arg = "at") {
  row <- row_at(track, at, arg)
  if (row == track$rows && row > 0) {
    return(track$snapshot)
  }
  if (row < track$every) {
    abort(
      "argument", "{.arg {arg}} is before the first record, at {format(time(track)[1])}. ",
      "Ask for a later time, or track with a smaller `every`."
    )
  }
  track$history[[row %/% track$every]]
}
