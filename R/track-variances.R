# Each row's variances in a track. They move too fast to be read from the last record, so the track
# keeps the rows since, and runs that record's forecast on through them.

# The track's `between`, with `values` added: for each record, the rows that come before the next.
rows_between_records <- function(track, values, most = 1e8) {
  blocks <- track$between %||% list()
  rows <- track$rows + seq_len(nrow(values))
  wanted <- rows > track$every & rows %% track$every > 0 & rows * ncol(values) <= most
  for (part in split(which(wanted), rows[wanted] %/% track$every)) {
    record <- rows[part[1]] %/% track$every
    earlier <- kept_rows(track, record)
    # A track from format 2 lacks the rows that it had already seen.
    if (nrow(earlier) == rows[part[1]] %% track$every - 1) {
      blocks[[record]] <- rbind(earlier, unname(values[part, , drop = FALSE]))
    }
  }
  blocks
}

# With a column for each node that the track now has.
kept_rows <- function(track, record) {
  block <- if (record <= length(track$between)) track$between[[record]]
  rows <- matrix(NA_real_, NROW(block), length(track$settings$nodes))
  replace(rows, seq_along(block), block)
}

# The `deviation` of the law's series for one row, on average over the horizon, and the `time` of
# that forecast. It is `at` if the track can manage that, and otherwise a message says so.
forecast_at <- function(object, at, law, horizon, variances = TRUE) {
  record <- law$snapshot
  behind <- if (is.null(at)) 0 else row_at(object, at) - record$rows
  rows <- matrix(NA_real_, 0, length(object$settings$nodes))
  if (behind > 0 && variances) rows <- kept_rows(object, record$rows / object$every)
  if (nrow(rows) < behind) {
    inform(
      "earlier", "This is the forecast from the record at ",
      "{format(time_of_rows(object, record$rows))}, {counted(behind)} row{?s} before `at`. ",
      "Track with `every = 1` to have each row's."
    )
    behind <- 0
  }
  deviation <- law$forecast(rows[seq_len(behind), , drop = FALSE], horizon)$deviation
  list(
    deviation = deviation[behind + 1, ],
    time = if (!is.null(at)) time_of_rows(object, record$rows + behind) else record$time
  )
}
