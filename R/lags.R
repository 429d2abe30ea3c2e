# A snapshot's `lags`. A *stacked* row holds each node's value and then its lags, node after node.
#   edges                 the lagged edges: from, to, lag, weight, sign, probability
#   center, scale         of each stacked cell, to standard units; 0 and 1 for a volatility's scores
#   direct                sparse coefficients, with a row for each cell and a column for each node
#   readouts, loadings    the lagged hidden series, from the cells, and each node's part in them
#   surprise, ahead       by node, in standard units: the error's deviation, and the next row
# All cover the nodes that the stream had at the time.

#' Find out which series lead which
#'
#' With `lags`, each series is regressed on the rows before it. A *lagged edge* says that an earlier
#' value of one series helps to forecast another, beyond that series' own past, the other series'
#' and the hidden nodes'. Leading is not causing: a market that closes earlier seems to follow one
#' that closes later.
#'
#' A series' own lags are in the model but are not listed. Lagged edges may have either sign,
#' whatever `signs` says, and `known` does not bear on them. `sparsity` does.
#'
#' @param object A fit, a stream or a track with `lags` of at least 1.
#' @param at For a track, a row number, a date, or a date as ISO text; the answer is for the last
#'   graph recorded by then. `NULL` gives a track's whole history.
#' @return A data frame with a row for each lagged edge, strongest first. A track adds `time`.
#'
#' | Column | Meaning |
#' |---|---|
#' | `from`, `to` | The series that leads, and the one that follows. |
#' | `lag` | By how many rows. |
#' | `weight`, `sign` | How far `to` moves for a move in `from`, in standard deviations of each. |
#' | `probability` | The chance that the edge is real, as in [tidy()][tidy.hiddengraph]. |
#' @seealso [spillovers()], and [predict()][predict.hiddengraph] for the forecasts.
#' @examples
#' fit <- learn_graph(as_returns(markets), volatility = TRUE, lags = 1)
#' head(lagged_edges(fit))
#' @export
lagged_edges <- function(object, at = NULL) {
  object <- upgrade(check_graph(object))
  check_has_lags(object$settings, "lagged_edges()")
  snapshots <- snapshots_asked(object, at)
  tables <- lapply(snapshots, lagged_columns, object$settings$nodes)
  with_times(tables, snapshots, object)
}

lagged_columns <- function(snapshot, nodes) {
  edges <- snapshot$lags$edges
  edges[c("from", "to")] <- list(nodes[edges$from], nodes[edges$to])
  lapply(edges, `[`, order(-edges$weight))
}

check_lags <- function(lags, nodes, cov = NULL, most = 5000) {
  lags <- check_number(lags, min = 0, max = 5, whole = TRUE)
  if (lags > 0 && !is.null(cov)) {
    abort(
      "argument", "`lags` needs the rows, in order: `cov` says nothing of how one follows ",
      "another. Leave out one of the two."
    )
  }
  if (nodes * (lags + 1) > most) {
    abort(
      "size", "{counted(nodes)} nodes and their `lags` make {format_count(nodes * (lags + 1))} ",
      "series; the limit is {format_count(most)}. Use fewer of either."
    )
  }
  lags
}

check_lagged_stream <- function(method, control) {
  if (method == "commutator" && is.finite(control$iterations)) {
    abort(
      "argument", "The commutator steps after every row, and the surprises' covariance is known ",
      "only at a refresh. With `lags`, use `graph_control(iterations = Inf)` or another method."
    )
  }
}

check_has_lags <- function(settings, what) {
  if (settings$lags == 0) abort("method", "{what} needs a model of the past. Fit with `lags = 1`.")
}

# A square for each lag, side by side, with a row for each follower; in standard units.
transitions <- function(lags) {
  coefficients <- as_dense(lags$direct) + tcrossprod(lags$readouts, lags$loadings)
  cells <- matrix(seq_len(nrow(coefficients)), ncol = ncol(coefficients))
  t(coefficients[t(cells[-1, , drop = FALSE]), , drop = FALSE])
}

# The same among the model's nodes alone.
model_transitions <- function(snapshot) {
  steps <- transitions(snapshot$lags)
  active <- snapshot$model$nodes
  steps[active, rep_len(seq_len(nrow(steps)), ncol(steps)) %in% active, drop = FALSE]
}

# The share of each series' deviation that its past leaves open.
surprise_shares <- function(snapshot, settings) {
  snapshot$lags$surprise[seq_along(settings$nodes)]
}

# Row t is the forecast of row t + 1. `values` are in the units of `lags`: the data's, or scores. A
# gap is filled by its own forecast, and the rows before the first are taken to be like it.
lagged_forecasts <- function(lags, values) {
  nodes <- seq_along(lags$surprise)
  center <- matrix(lags$center, ncol = length(nodes))
  scale <- matrix(lags$scale, ncol = length(nodes))
  depth <- nrow(center) - 1
  rows <- t(values[c(rep(1, depth - 1), seq_len(nrow(values))), nodes, drop = FALSE])
  steps <- transitions(lags)
  from_rows <- function(last) {
    past <- lapply(seq_len(depth), function(lag) {
      (rows[, last - lag + 1, drop = FALSE] - center[lag + 1, ]) / scale[lag + 1, ]
    })
    center[1, ] + scale[1, ] * steps %*% do.call(rbind, past)
  }
  for (row in which(is.na(colSums(rows)))) {
    gaps <- is.na(rows[, row])
    rows[gaps, row] <- (if (row > depth) from_rows(row - 1) else center[1, ])[gaps]
  }
  forecasts <- array(NA_real_, dim(values))
  forecasts[, nodes] <- t(from_rows(depth - 1 + seq_len(nrow(values))))
  forecasts[, which(is.na(lags$surprise))] <- NA
  forecasts
}

# The same in the data's units, for `values` that follow the fitted rows.
next_rows <- function(snapshot, settings, values) {
  if (!settings$volatility) {
    return(lagged_forecasts(snapshot$lags, values))
  }
  forecast <- core_forecast(settings, snapshot$forecast, values, 1)
  before <- lapply(forecast, function(part) part[-nrow(part), , drop = FALSE])
  scores <- (values - before$location) / before$deviation
  scores <- replace(pmin(pmax(scores, -settings$clip), settings$clip), !is.finite(scores), NA)
  forecast$location[-1, ] + forecast$deviation[-1, ] * lagged_forecasts(snapshot$lags, scores)
}

# The forecast of the row after the fitted ones.
row_ahead <- function(snapshot, settings) {
  lags <- snapshot$lags
  nodes <- seq_along(settings$nodes)
  units <- if (settings$volatility) {
    core_forecast(settings, snapshot$forecast, matrix(0, 0, length(nodes)), 1)
  } else {
    own <- (nodes - 1) * (settings$lags + 1) + 1
    list(location = lags$center[own], deviation = lags$scale[own])
  }
  ahead <- units$location + units$deviation * lags$ahead[nodes]
  matrix(replace(ahead, is.na(lags$surprise[nodes]), NA), 1)
}

predict_next <- function(snapshot, settings, newdata) {
  check_has_lags(settings, "`type = \"next\"`")
  refuse_ranks(settings, "A forecast", "Fit the values, or use lagged_edges().")
  if (is.null(newdata)) {
    return(structure(row_ahead(snapshot, settings), dimnames = list(NULL, settings$nodes)))
  }
  series <- as_series(newdata, "newdata", settings)
  values <- values_for(series, snapshot, settings)
  if (nrow(values) > 0) values <- next_rows(snapshot, settings, values)
  structure(values, dimnames = list(row_labels(series), settings$nodes))
}

# What the graph of a fit describes: its own `values` or, with lags, their surprises.
surprise_rows <- function(values, snapshot, settings) {
  if (settings$lags == 0) {
    return(values)
  }
  units <- 1
  if (settings$volatility) {
    if (!settings$scale) units <- apply(values, 2, stats::mad, na.rm = TRUE)
    values <- core_score_table(settings, values)$scores
  }
  errors <- values[-1, , drop = FALSE] - utils::head(lagged_forecasts(snapshot$lags, values), -1)
  t(t(errors[seq(settings$lags, nrow(errors)), , drop = FALSE]) * units)
}

# Price levels have a message of their own.
note_leads <- function(values, settings) {
  pair <- if (settings$lags == 0) core_plainest_lead(values)
  if (length(pair) == 0 || mean(core_tally(NULL, values)$wanders) > 0.5) {
    return(invisible())
  }
  names <- settings$nodes[pair]
  inform(
    "lags", "The rows are not independent: {.val {names[1]}} ",
    if (pair[1] == pair[2]) "persists" else "leads {.val {names[2]}}",
    " from one to the next. That makes false edges and hides true ones. Use `lags = 1`."
  )
}

# A stream looks once, when it has enough rows. Until then it keeps them, and this returns them.
watch_leads <- function(stream, series, enough = 200) {
  if (stream$rows >= enough || stream$settings$lags > 0 || series$simulated) {
    return(NULL)
  }
  earlier <- stream$screen$first_rows
  rows <- matrix(NA_real_, NROW(earlier), ncol(series$values))
  rows[seq_along(earlier)] <- earlier
  rows <- rbind(rows, unname(series$values))
  if (stream$rows + nrow(series$values) < enough) {
    return(rows)
  }
  note_leads(rows, stream$settings)
  NULL
}
