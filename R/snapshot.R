# A *snapshot* is the graph at one time, and every view reads one. It is a list of:
#   method              the method that made it
#   from, to, weight    edges; positions past the observed nodes are hidden nodes
#   sign                1 or -1 for each edge, whose weight is its strength
#   probability         that each edge is one; NA without the Markov filter
#   hidden              those nodes' labels, which last over a stream
#   active              the positions of the observed nodes that have started and not ended
#   warm_up             whether a stream made it before its estimator had enough rows
#   influence, anchor   by observed node; the commutator's fixed pair
#   n, rows, time, missing, objective, gap, converged, trace (iteration, gap)
#   model               the likelihood's filter, coefficients and test of fit, or NULL. It holds the
#                       hidden nodes' `unlisted` weights, and the Markov filter's `generous` fit
#   forecast            with a model and `volatility`, the state of each series' forecast
#   lags                with `lags`, the forecast of a row from those before it: see lags.R
#   clustered           without `volatility`, whether the rows plainly call for it

stamp_snapshot <- function(snapshot, rows, time, missing, warm_up = FALSE) {
  snapshot$warm_up <- warm_up
  snapshot$rows <- as.double(rows)
  snapshot$time <- time
  snapshot$missing <- if (rows > 0) mean(missing) / rows else 0
  snapshot
}

# Every method waits as long as the polynomial filter, which serves the adaptive estimate until
# then.
is_warm_up <- function(method, rows, settings) {
  method != settings$method || rows + settings$n < min(max(4 * length(settings$nodes), 30), 100)
}

snapshot_at <- function(object, at = NULL, arg = "at") {
  object <- upgrade(object)
  if (!is.null(at)) {
    if (!inherits(object, "hiddengraph_track")) {
      abort("argument", "{.arg {arg}} needs a history. Use track_graph(), or leave it out.")
    }
    return(track_snapshot_at(object, at, arg))
  }
  if (!is.null(object$snapshot)) {
    return(object$snapshot)
  }
  snapshot <- stream_snapshot(object)
  warn_unconverged(list(snapshot), object$settings)
  snapshot
}

check_graph <- function(object) {
  if (missing(object) || !inherits(object, "hiddengraph")) {
    abort_argument("object", "a fit, a stream or a track", if (!missing(object)) object)
  }
  object
}

wants_history <- function(object, at) {
  inherits(object, "hiddengraph_track") && is.null(at) && object$rows > 0
}

# For a view that gives a track's whole history unless `at` says otherwise.
snapshots_asked <- function(object, at) {
  if (wants_history(object, at)) track_snapshots(object) else list(snapshot_at(object, at))
}

# One data frame from a list of columns for each snapshot. A track's has their `time`.
with_times <- function(tables, snapshots, object) {
  table <- as.data.frame(data.table::rbindlist(tables))
  if (inherits(object, "hiddengraph_track")) {
    counts <- vapply(tables, function(columns) length(columns[[1]]), 0)
    table$time <- time_of_rows(object, rep(vapply(snapshots, `[[`, 0, "rows"), counts))
  }
  table
}

# The object with `f` applied to each snapshot that it keeps.
map_snapshots <- function(object, f, ...) {
  if (!is.null(object$snapshot)) object$snapshot <- f(object$snapshot, ...)
  if (!is.null(object$history)) object$history <- lapply(object$history, f, ...)
  object
}

warn_unconverged <- function(snapshots, settings) {
  failed <- Filter(function(snapshot) isFALSE(snapshot$converged), snapshots)
  if (length(failed) == 0) {
    return(invisible())
  }
  warn(
    "convergence", "The solver did not converge",
    if (length(snapshots) > 1) " at {length(failed)} of {length(snapshots)} times",
    ": its gap is {signif(max(vapply(failed, `[[`, 0, 'gap')), 2)}, against a tolerance of ",
    "{settings$tolerance}. Raise `max_iterations` or `tolerance` in graph_control()",
    if (!is.na(settings$epsilon)) "; `epsilon` may also be too small for any graph to meet", "."
  )
}

# H1, H2, ..., unless an observed node has such a name.
hidden_names <- function(labels, nodes) {
  prefix <- "H"
  while (any(grepl(paste0("^", prefix, "[0-9]+$"), nodes))) prefix <- paste0(prefix, "_")
  sprintf("%s%d", prefix, labels)
}

# Observed nodes, then hidden ones.
all_names <- function(snapshot, nodes) c(nodes, hidden_names(snapshot$hidden, nodes))

all_weights <- function(snapshot, nodes, signed = FALSE) {
  names <- all_names(snapshot, nodes)
  weights <- matrix(0, length(names), length(names), dimnames = list(names, names))
  ends <- cbind(c(snapshot$from, snapshot$to), c(snapshot$to, snapshot$from))
  weights[ends] <- if (signed) snapshot$weight * snapshot$sign else snapshot$weight
  weights
}

# The positions of the hidden nodes, in the order of their labels.
hidden_positions <- function(snapshot, nodes) length(nodes) + order(snapshot$hidden)

check_likelihood <- function(object, what) {
  if (object$settings$method != "likelihood") {
    abort(
      "method", "{what} needs `method = \"likelihood\"`. The {object$settings$method} method ",
      "only absorbs the hidden nodes' effect: see hidden_influence()."
    )
  }
}
