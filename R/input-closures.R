# Prices that were carried forward over days on which their market was closed.

# The cells of `changes`, by row and column, that show such a day: those of a day of the week on
# which a series rests, and then holidays, which show only when several series share them.
closed_cells <- function(changes, time) {
  weekly <- if (is_time(time)) weekly_rests(changes, (local_days(time) + 3) %% 7)
  if (length(weekly) > 0) changes[weekly] <- NA
  rbind(weekly, core_shared_closures(changes))
}

# A series rests on a weekday if it all but never moves then, and mostly does on the others.
weekly_rests <- function(changes, weekday, fewest_weeks = 4) {
  weekday[is.na(weekday)] <- 7
  still <- changes == 0
  rests <- rowsum(still + 0, weekday, na.rm = TRUE)
  values <- rowsum(1 - is.na(still), weekday)
  shut <- rests >= pmax(0.95 * values, fewest_weeks)
  shut[, colSums(rests * !shut) >= colSums(values * !shut) / 4] <- FALSE
  if (any(shut)) unname(which(still & shut[as.character(weekday), , drop = FALSE], arr.ind = TRUE))
}

closure_text <- function(cells, nodes, time) {
  rows <- sort(unique(cells[, 1]))
  when <- if (is.null(time)) paste("row", rows) else format(time[rows])
  format_text(
    "{.val {nodes[sort(unique(cells[, 2]))]}} stand{?s/} still on {counted(length(rows))} ",
    "day{?s}, as when prices are carried forward over weekends or holidays: {first_few(when)}."
  )
}

# Among returns it is too late for NA: the return after a closed day spans more than its row.
warn_if_closed <- function(values, nodes, time) {
  cells <- core_shared_closures(values)
  # Counts and ratings share their zeros for other reasons.
  is_returns <- function(j) {
    any(values[, j] != round(values[, j]), na.rm = TRUE) && looks_like_returns(values[, j])
  }
  cells <- cells[cells[, 2] %in% Filter(is_returns, unique(cells[, 2])), , drop = FALSE]
  # Rows on which nothing moves tie no series to another.
  if (length(cells) > 0 && any(values[unique(cells[, 1]), ] != 0, na.rm = TRUE)) {
    warn(
      "closed", "{closure_text(cells, nodes, time)} That gives false edges among them. Pass the ",
      "prices through as_returns(), which makes all returns span the same days."
    )
  }
}

# A stream looks once, in the rows that it keeps for watch_copies() and the new ones.
watch_closures <- function(stream, series, enough = 200) {
  after <- stream$rows + dim(series$values)[1]
  if (stream$rows < enough && after >= enough && !series$simulated) {
    recent <- lapply(stream$screen$copies$recent, `[`, seq_len(ncol(series$values)))
    values <- do.call(rbind, c(recent, list(series$values)))
    warn_if_closed(values, stream$settings$nodes, if (stream$rows == 0) series$time)
  }
}
