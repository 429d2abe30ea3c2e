#' Find the times when a graph changed
#'
#' Raises an alarm when the dependence between the series of a track departs from its recent past.
#' An alarm's time, strength and kind use no later row, so they are what you would have seen live.
#' The track holds all that is needed: trying another `threshold` does not run it again.
#'
#' @section How it works:
#' Each series is divided by its recent size and each row by its own, and the cells are bounded. So
#' a change of volatility, in one series or in all, a heavy tail or an outlier is no change. The row
#' then gets two scores:
#' * **Edges.** It is whitened by a running model of about the last 500 rows (five a node, if that
#'   is more), and scored by how far its errors repeat those of the last 90.
#' * **The hidden nodes' pull.** The share of it that lies along the leading components is set
#'   against the usual share. This is watched for a rise and for a fall.
#'
#' A CUSUM adds up each score in excess of its usual level, and raises an alarm at `threshold`. It
#' must fall back to zero before it can raise another, and alarms that one change sets off in turn
#' count as one.
#'
#' The model is the detector's own, so the alarms do not depend on `method`, `half_life` or
#' `window`. The edges gained and lost do. In a track with `lags` it watches the surprises, under
#' the forecast that the track had before each row. Use that for series that persist.
#'
#' @section Choosing the threshold:
#' A lower threshold finds a change sooner, and gives more false alarms: they are frequent at 8, and
#' rare from the default up. `vignette("benchmarks")` has the delays and false alarms at each.
#' On daily returns of large US stocks, the default gives an alarm every one to three years.
#'
#' @section Edges gained and lost:
#' These compare the last graph recorded before the change began with the one recorded a half-life
#' or a window after the alarm (250 rows if the track has neither), or sooner if the track ends or
#' the next change begins. So they do use later rows: `since` and `until` are those two graphs'
#' times, and `plot(track, since = since, at = until)` draws the same change.
#'
#' An edge among the observed nodes counts if it is strong in one graph and has under half that
#' weight in the other. Strong means at least a third of the typical weight,
#' \eqn{\sum w^2 / \sum |w|}. A strong edge that changes its sign is both lost and gained. Series
#' that join or leave, and records of the estimator's warm-up, do not count. A track that forgets
#' nothing shows few such edges.
#'
#' The same rule holds in `plot(since = )`, [view_graph()] and [compare_graphs()]. It describes two
#' estimates, and only the last of those tests whether a difference is real.
#'
#' @section Limits:
#' No alarm is raised in the first 120 rows (up to 220, beyond 100 nodes). Two changes within about
#' 300 rows may give one alarm, and a slow drift none. A weak change, or one among a few nodes of a
#' large graph, can be missed.
#'
#' Any lasting change in correlation counts, so an alarm may come with no edge gained or lost. So
#' may a step in the series' means: take returns or differences of series that wander. A fall in
#' the pull takes several times as long to show as a rise. `kind` is judged at the alarm, when a
#' change of both may have shown only one.
#'
#' @param track The result of [track_graph()].
#' @param threshold A positive number: the level of the CUSUM that raises an alarm. A lower one
#'   finds weaker changes, and sooner, at the price of more false alarms.
#' @param x The result of `change_points()`.
#' @param ... Must be empty.
#' @return A data frame of class `hiddengraph_changes`, with a row for each alarm.
#'
#' | Column | Meaning |
#' |---|---|
#' | `time` | The date of the alarm, or its row number if the data had no dates. |
#' | `row` | Its row number. |
#' | `onset` | The time at which the CUSUM began to climb: an estimate of when the change began. |
#' | `strength` | The mean excess score from then to the alarm, in standard deviations; at most 3. |
#' | `n_gained`, `n_lost` | The numbers of edges gained and lost. |
#' | `gained`, `lost` | Lists of data frames with `from`, `to`, `weight` and `sign`, by strength. |
#' | `kind` | `"hidden"` if the hidden nodes' pull changed, `"edges"`, or `"both"`. |
#' | `since`, `until` | The times of the two graphs between which edges were gained and lost. |
#'
#' `kind` is `NA` for alarms among the rows that a track had seen before it could tell kinds apart.
#'
#' `tidy()` gives a flat table with a row for each edge gained or lost: its alarm's `time`, `row`
#' and `kind`, then `change`, `from`, `to`, `weight` and `sign`, then `since` and `until`.
#' @examples
#' track <- track_graph(sp500[1:21], half_life = 120, every = 20, volatility = TRUE)
#' changes <- change_points(track)
#' changes
#' head(tidy(changes))
#' plot(track, since = changes$since[1], at = changes$until[1])
#' @export
change_points <- function(track, threshold = 16) {
  if (missing(track) || !inherits(track, "hiddengraph_track")) {
    abort_argument("track", "the result of track_graph()", if (!missing(track)) track)
  }
  track <- upgrade(track)
  check_number(threshold, above = 0)
  alarms <- find_alarms(track$monitor, threshold)
  settled <- pmin(alarms$row + rows_to_settle(track$settings), c(alarms$onset[-1], track$rows))
  recorded <- recorded_rows(track)
  since <- records_compared(track, findInterval(alarms$onset - 1, recorded))
  until <- records_compared(track, findInterval(settled, recorded, left.open = TRUE) + 1)
  edges <- Map(graph_changes, since, until, list(track$settings$nodes))
  time_of <- function(records) time_of_rows(track, vapply(records, `[[`, 0, "rows"))
  gained <- lapply(edges, edges_with_change, "gained")
  lost <- lapply(edges, edges_with_change, "lost")
  changes <- list2DF(list(
    time = time_of_rows(track, alarms$row), row = alarms$row,
    onset = time_of_rows(track, alarms$onset), strength = alarms$strength,
    n_gained = vapply(gained, nrow, 0L), n_lost = vapply(lost, nrow, 0L),
    gained = gained, lost = lost, kind = alarms$kind, since = time_of(since), until = time_of(until)
  ))
  class(changes) <- c("hiddengraph_changes", class(changes))
  changes
}

#' @export
print.hiddengraph_changes <- function(x, digits = 3, ...) {
  if (nrow(x) == 0) {
    writeLines("No change of graph was found.")
    return(invisible(x))
  }
  shown <- as.data.frame(x)
  for (column in intersect(c("gained", "lost"), names(x))) {
    shown[[column]] <- vapply(x[[column]], edges_in_brief, "")
    shown[[paste0("n_", column)]] <- NULL
  }
  # The edges do not date from the alarm, so they stand apart, under their own times.
  apart <- c("since", "until", "gained", "lost")
  if (all(c("time", apart) %in% names(shown))) {
    print(shown[setdiff(names(shown), apart)], digits = digits, ...)
    writeLines("Edges gained and lost, from the graph of `since` to that of `until`:")
    shown <- shown[apart]
  }
  print(shown, digits = digits, ...)
  invisible(x)
}

#' @rdname change_points
#' @export
tidy.hiddengraph_changes <- function(x, ...) {
  check_dots_empty(...)
  needed <- c("time", "row", "kind", "gained", "lost")
  if (!all(needed %in% names(x))) {
    abort("argument", "`x` lacks {.val {setdiff(needed, names(x))}}. Keep all its columns.")
  }
  tables <- c(x$gained, x$lost)
  counts <- vapply(tables, nrow, 0L)
  none <- data.frame(from = character(), to = character(), weight = numeric(), sign = integer())
  edges <- data.table::rbindlist(c(list(none), tables))
  alarm <- rep(rep(seq_len(nrow(x)), 2), counts)
  of_alarm <- function(columns) lapply(unclass(x)[intersect(columns, names(x))], `[`, alarm)
  columns <- c(
    of_alarm(c("time", "row", "kind")),
    list(change = rep(rep(c("gained", "lost"), each = nrow(x)), counts)), edges,
    of_alarm(c("since", "until"))
  )
  list2DF(lapply(columns, `[`, order(alarm)))
}

# Their count, and the strongest.
edges_in_brief <- function(edges) {
  if (nrow(edges) == 0) "0" else paste0(nrow(edges), ": ", edges$from[1], "-", edges$to[1])
}

rows_to_settle <- function(settings) {
  memory <- min(settings$half_life, settings$window)
  if (is.finite(memory)) memory else 250
}

# The snapshots at these `positions` among a track's records, or its first after the warm-up.
records_compared <- function(track, positions) {
  if (length(positions) == 0) {
    return(list())
  }
  snapshots <- track_snapshots(track)
  first <- min(sum(vapply(snapshots, `[[`, TRUE, "warm_up")) + 1, length(snapshots))
  snapshots[pmax(positions, first)]
}

edges_with_change <- function(edges, change) {
  list2DF(lapply(edges[c("from", "to", "weight", "sign")], `[`, edges$change == change))
}
