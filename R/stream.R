#' Learn a graph from a stream
#'
#' `graph_stream()` starts a stream, and `update()` feeds it rows. A stream is a value: `update()`
#' returns a new one and leaves its argument as it was. It holds plain R data, so it can be saved
#' with [saveRDS()] or sent to a parallel worker, and its size does not grow with the rows seen. Its
#' state depends on those rows alone, not on how they were split across calls.
#'
#' @section When the estimate changes:
#' The default, with the Markov filter, fits its graph when you ask for it. So it always shows what
#' [learn_graph()] would find in the same moments, and each question costs about one fit. Its hidden
#' nodes keep their names and signs, and get them back if they fade and return. To follow them,
#' `update()` also fits the graph now and then: at every tenth row at first, and later at round
#' counts that lie up to a tenth of the effective rows apart. Other rows cost far less.
#'
#' The commutator takes its steps after every row; with no known edge it starts at row 30, when it
#' picks its anchor. The others update the covariance at every row and *refresh* the graph once that
#' has moved enough: at each 5% of new weight, and at once after a shock. Until it has four rows a
#' node (at least 30, at most 100), a stream that may use the polynomial filter serves the adaptive
#' estimate, as `print()` and `glance()` then say; with over 200 series it has no edges until then.
#'
#' @section Preparing the data:
#' Centring, scaling, taming and clipping use no later row. The bounds for clipping start from the
#' median of the first 20 values, and then follow running robust estimates with a memory of at most
#' 250 rows. So a stream's moments differ a little from a fit's, unless `clip = Inf`.
#'
#' A missing cell is replaced by its expectation given the rest of its row, and its uncertainty is
#' added to the covariance.
#'
#' @section Series that join and leave:
#' With `new_nodes = "add"`, `update()` takes in columns that the stream has not seen, as if they
#' had been `NA` so far, and fills in `NA` for the nodes that `x` lacks.
#'
#' A series joins the graph after 10 values, or 20 with `volatility`. It follows what the others
#' share as closely as its own rows show. Its other ties are shrunk while its rows are few, so it
#' gains edges later.
#' The adaptive method's floors give it edges from the start.
#'
#' A series has stopped once it has been missing for more than 20 rows, and for three times its
#' longest earlier gap. It stays a node and stays in a track's history, but has no edges and is not
#' in [graph_covariance()]. It comes back with its next value. A series that stays constant leaves
#' after one window or seven half-lives.
#'
#' @section Checks on the rows:
#' The checks of [learn_graph()] apply however the rows are split across calls, from past rows only.
#' A row is left out if one of the 2,500 before it had its date, so a long table must give each date
#' in one call. A stale run counts as missing from the row at which it is known, the 20th at the
#' earliest. Constant and empty series are named once, by the call that brings the 20th row.
#' A copy is known by its 20th value, or its 100th if it has few levels. A sum is known by its
#' 600th, once the rows outnumber its parts. Either has no edges while all its rows so far bear that
#' out, and its values are kept in case it comes back. Closed days are named at the 200th row.
#'
#' With `lags`, dates that go back in time are an error, and a commutator stream needs
#' `graph_control(iterations = Inf)`. Without `lags`, the 200th row brings a message if series
#' plainly persist or lead one another.
#'
#' @section Saved streams:
#' Fits, streams and tracks carry a format version. Later releases open every earlier format.
#'
#' @param nodes The names of the observed nodes, or their count. With a count, the stream takes its
#'   names from `cov`, `known` or the first rows, whichever has some.
#' @inheritParams learn_graph
#' @param cov,n A prior: a covariance in the data's units, and the number of rows that it is worth.
#' @param window The number of most recent rows to use, at least 2, or `Inf`. The stream keeps them,
#'   so `window` times the nodes times `lags + 1` may be at most 100 million. A prior counts as the
#'   oldest rows.
#' @param object A stream, or a track from [track_graph()].
#' @param x New rows, in any form that [learn_graph()] takes, or a vector for one row. Columns are
#'   matched by name where they have names, and otherwise by position.
#' @param new_nodes `"refuse"` needs a column for each node and no other. `"add"` lets named columns
#'   come and go.
#' @return An object of class `hiddengraph_stream`, which reads like a fit.
#' @examples
#' stream <- graph_stream(names(sp500)[2:21], volatility = TRUE, half_life = 250)
#' stream <- update(stream, sp500[1:814, 1:21])
#' stream <- update(stream, sp500[815, 1:21])
#' stream
#'
#' # Two stocks are listed, and another is delisted
#' stream <- update(graph_stream(names(sp500)[2:9], volatility = TRUE), sp500[1:400, 1:9])
#' stream <- update(stream, sp500[401:500, c(1, 3:11)], new_nodes = "add")
#' colnames(graph_covariance(stream))
#' @export
graph_stream <- function(nodes, method = c("likelihood", "adaptive", "commutator"), hidden = TRUE,
                         known = NULL, filter = c("auto", "markov", "polynomial"), center = TRUE,
                         scale = TRUE, clip = 5, cov = NULL, n = NULL, control = graph_control(),
                         ..., half_life = Inf, window = Inf, signs = c("any", "positive"),
                         sparsity = 1, factors = NULL, volatility = FALSE,
                         shift = c("adjacency", "laplacian"), lags = 0) {
  check_dots_empty(...)
  if (missing(nodes) || !is.character(nodes) && !is_scalar(nodes, is.numeric)) {
    abort_argument("nodes", "the nodes' names or their count", if (!missing(nodes)) nodes)
  }
  names <- if (is.character(nodes)) nodes else matrix_names(cov, "cov")
  names <- names %||% matrix_names(known, "known")
  count <- if (is.character(nodes)) length(nodes) else check_number(nodes, whole = TRUE)
  if (length(names) != count) names <- NULL
  given <- c("center", "scale", "clip")[!c(missing(center), missing(scale), missing(clip))]
  nodes <- node_names(names, count, "nodes")
  settings <- screen_covariance(new_settings(nodes, environment(), given, streaming = TRUE))
  settings$half_life <- check_number(half_life, min = 1, infinite = TRUE)
  settings$window <- check_window(window, count * (settings$lags + 1))
  stream <- list(
    format = current_format, settings = settings, named = !is.null(names),
    state = first_state(settings), rows = 0, missing = numeric(count)
  )
  keep_solution(structure(stream, class = c("hiddengraph_stream", "hiddengraph")))
}

check_window <- function(window, nodes, most = 1e8) {
  window <- check_number(window, min = 2, whole = TRUE, infinite = TRUE)
  if (is.finite(window) && window * nodes > most) {
    abort(
      "size", "This `window` would keep {format_count(window * nodes)} values; the limit is ",
      "{format_count(most)}. Use a shorter one, or `half_life`, which keeps no rows."
    )
  }
  window
}

first_state <- function(settings) core_stream_state(settings, NULL)

#' @rdname graph_stream
#' @importFrom stats update
#' @export
update.hiddengraph_stream <- function(object, x, ..., new_nodes = c("refuse", "add")) {
  check_dots_empty(...)
  # With a class, every `$` looks for a method, which is much of the cost of one row.
  stream <- unclass(upgrade(object))
  series <- as_series(if (!missing(x)) x, "x", stream$settings)
  met <- meet_columns(meet_series(stream, series), series, new_nodes)
  screened <- screen_rows(met$stream, met$series)
  stream <- keep_solution(feed_rows(screened$stream, screened$values, screened$time)$stream)
  class(stream) <- class(object)
  stream
}

#' @export
update.hiddengraph_fit <- function(object, ...) {
  abort("argument", "A fit takes no more rows. Use graph_stream() or track_graph() for that.")
}

# A stream's first rows may name its nodes and their levels, and show its signals to be simulated.
meet_series <- function(stream, series) {
  if (stream$rows > 0) {
    return(stream)
  }
  if (!stream$named && length(series$nodes) == length(stream$settings$nodes)) {
    stream$settings$nodes <- series_nodes(series)
    stream$named <- TRUE
  }
  stream$settings$levels <- series$levels
  if (series$simulated) {
    stream$settings <- suit_simulation(stream$settings)
    stream$state <- first_state(stream$settings)
  }
  # Only now is it certain that no adaptive estimate will stand in.
  if (is_markov_only(stream$settings) && nrow(series$values) > 0) {
    warn_unused(stand_in_controls(stream$settings), "a Markov stream; see ?graph_control")
  }
  stream
}

follows_on <- function(stream, time) {
  last <- if (identical(class(stream$last_time), class(time))) stream$last_time
  isFALSE(is.unsorted(c(as.double(last), as.double(time))))
}

# The `stream` after the rows, its `snapshots` after those of them in `records`, and a list of
# blocks of the rows' `surprises`.
feed_rows <- function(stream, values, time, records = integer(), progress = core_progress()) {
  snapshots <- surprises <- list()
  done <- 0
  while (done < nrow(values)) {
    stream <- heed_verdict(stream)
    due <- rows_to_opposed_check(stream)
    part <- seq.int(done + 1, min(done + due, done + rows_to_verdict(stream), nrow(values)))
    rows <- if (length(part) < nrow(values)) values[part, , drop = FALSE] else values
    fed <- feed_core(stream, rows, time[part], records[records %in% part] - done, progress)
    stream <- if (length(part) == due) note_opposed_once(fed$stream) else fed$stream
    snapshots <- c(snapshots, fed$snapshots)
    surprises <- c(surprises, list(fed$surprises))
    done <- done + length(part)
  }
  list(stream = stream, snapshots = snapshots, surprises = surprises)
}

feed_core <- function(stream, values, time, records, progress) {
  result <- core_stream_update(stream$settings, stream$state, values, as.integer(records), progress)
  snapshots <- if (length(records) > 0) {
    missing <- sum(stream$missing) + cumsum(unname(rowSums(is.na(values))))
    Map(function(snapshot, row) {
      stamp_record(snapshot, stream$settings, stream$rows + row, time[row], missing[row])
    }, result$snapshots, records)
  }
  stream$state <- result$state
  stream$rows <- stream$rows + nrow(values)
  stream$last_time <- time[nrow(values)]
  stream$missing <- stream$missing + missing_by_node(values)
  list(stream = stream, snapshots = snapshots, surprises = result$surprises)
}

stamp_record <- function(snapshot, settings, rows, time, missing_cells) {
  warm_up <- is_warm_up(snapshot$method, rows, settings)
  stamp_snapshot(snapshot, rows, time, missing_cells / length(settings$nodes), warm_up)
}

stream_snapshot <- function(stream) {
  snapshot <- core_stream_snapshot(stream$settings, stream$state)
  stamp_record(snapshot, stream$settings, stream$rows, stream$last_time, sum(stream$missing))
}

# A batch solution is too dear to repeat for every question asked of the stream. Otherwise only an
# upgraded stream has a snapshot, until its next row.
keep_solution <- function(stream) {
  if (is.infinite(stream$settings$iterations)) {
    stream$snapshot <- stream_snapshot(stream)
    warn_unconverged(list(stream$snapshot), stream$settings)
  } else if (!identical(stream$snapshot$rows, stream$rows)) {
    stream$snapshot <- NULL
  }
  stream
}
