# Series that join a stream, or leave it.

# The `stream` with any nodes that `new_nodes` lets in, and the `series` with a column for each.
meet_columns <- function(stream, series, new_nodes) {
  new_nodes <- check_choice(new_nodes, c("refuse", "add"))
  nodes <- stream$settings$nodes
  if (!is.null(series$nodes) && !identical(series$nodes, nodes)) {
    unseen <- setdiff(check_node_names(series$nodes, "x"), nodes)
    if (new_nodes == "refuse") {
      refuse_other_columns(unseen, setdiff(nodes, series$nodes))
    } else {
      stream <- add_nodes(stream, unseen, known_names = length(unseen) < length(series$nodes))
      ordered <- intersect(unseen, names(series$levels))
      if (length(ordered) > 0) stream$settings$levels[ordered] <- series$levels[ordered]
      series <- with_columns(series, nodes)
    }
  }
  list(stream = stream, series = series)
}

refuse_other_columns <- function(unseen, absent) {
  if (length(unseen) + length(absent) > 0) {
    abort(
      "data", "The names in `x` do not match the nodes.",
      if (length(absent) > 0) " It lacks {.val {absent}}.",
      if (length(unseen) > 0) " No node is called {.val {unseen}}.",
      " If series come and go, use `new_nodes = \"add\"`. Otherwise give a column for each node, ",
      "as NA if need be, and no other."
    )
  }
}

# Adds a column of NA for each of `nodes` that a series with names lacks.
with_columns <- function(series, nodes) {
  absent <- if (!is.null(series$nodes)) setdiff(nodes, series$nodes)
  if (length(absent) > 0) {
    series$values <- cbind(series$values, matrix(NA_real_, nrow(series$values), length(absent)))
    series$nodes <- c(series$nodes, absent)
  }
  series
}

# As if each of the `new` series had been there from the start, with no value so far. The
# states of the screen and the monitor grow by themselves, with the next rows.
add_nodes <- function(stream, new, known_names) {
  if (length(new) == 0) {
    return(stream)
  }
  if (!stream$named && !known_names) {
    abort(
      "data", "This stream's nodes have no names, so it cannot tell which columns of `x` are new. ",
      "Give graph_stream() the names."
    )
  }
  before <- length(stream$settings$nodes)
  stream$settings <- settings_with_nodes(stream$settings, new)
  stream$state <- core_stream_state(stream$settings, stream$state)
  stream$missing <- c(stream$missing, rep(stream$rows, length(new)))
  map_snapshots(stream, snapshot_with_nodes, before, length(new))
}

settings_with_nodes <- function(settings, new) {
  old <- seq_along(settings$nodes)
  count <- length(old) + length(new)
  settings$nodes <- node_names(c(settings$nodes, new), count, "x")
  check_lags(settings$lags, count)
  check_window(settings$window, count * (settings$lags + 1))
  if (settings$min_hidden < settings$max_hidden) {
    settings$max_hidden <- hidden_counts(TRUE, count, settings$method)[2]
  }
  enlarged <- function(square, fill) {
    larger <- matrix(fill, count, count)
    diag(larger) <- 0
    larger[old, old] <- square
    larger
  }
  if (!is.null(settings$known)) settings$known <- enlarged(settings$known, NA_real_)
  if (!is.null(settings$cov)) settings$cov <- enlarged(settings$cov, 0)
  settings
}

# The hidden nodes' positions follow the observed ones', so they move up.
snapshot_with_nodes <- function(snapshot, before, added) {
  snapshot$from <- snapshot$from + added * (snapshot$from > before)
  snapshot$to <- snapshot$to + added * (snapshot$to > before)
  snapshot$influence <- c(snapshot$influence, numeric(added))
  if (!is.null(snapshot$model)) {
    snapshot$model$center <- c(snapshot$model$center, numeric(added))
    snapshot$model$scale <- c(snapshot$model$scale, rep(1, added))
  }
  snapshot
}
