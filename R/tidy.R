#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom igraph as.igraph
#' @export
igraph::as.igraph

#' Read a graph as a table of edges, or as an igraph
#'
#' Standard errors come from the Fisher information of the likelihood. They are conditional on the
#' chosen edges and hidden nodes, and assume independent Gaussian rows, so they understate the
#' uncertainty: use [edge_stability()] to learn which edges to trust. A known weight has a standard
#' error of 0, and one that the data cannot separate from the others has `NA`. In a Markov model of
#' over 2,500 parameters, each is that of a lone partial correlation, \eqn{(1 - w^2) / \sqrt{n}}.
#'
#' @section Probabilities:
#' With the Markov filter, `probability` is the chance that a pair is an edge, given its own
#' evidence and what all pairs together say about how common and how large edges are. It takes the
#' hidden nodes as given and the rows as independent. `sparsity` does not change it. It is 1 for a
#' known edge and for a factor's, and 0 for a known non-edge. With `pairs = "all"`, a track's
#' earlier records keep only its mean over the pairs without an edge, and give that for each. It is
#' `NA` for other models, and for graphs saved by version 0.2.0 or earlier.
#'
#' @section Paths and trees in igraph:
#' igraph takes `weight` for a strength when it finds communities or lays out a graph, but for a
#' *length* when it finds paths and trees. Left to itself, [igraph::mst()] so keeps the weakest
#' ties. Pass `weights = igraph::E(graph)$distance` to it, and to [igraph::distances()],
#' [igraph::shortest_paths()], [igraph::betweenness()] and [igraph::closeness()]. `distance` is
#' `1 / weight`, so they then follow the strongest ties, whatever their signs. [node_metrics()] uses
#' the same distances.
#'
#' @param x A fit, a stream or a track.
#' @inheritParams adjacency
#' @param hidden `TRUE` or `FALSE`: should the likelihood's hidden nodes and their links be
#'   included?
#' @param std_error `TRUE` or `FALSE`: should a likelihood fit's standard errors be computed? By
#'   default they are, except over a track's whole history.
#' @param pairs `"edges"`, or `"all"` for every pair of observed nodes, with a `statistic`. The
#'   table may have at most 20 million rows.
#' @param lagged `TRUE` or `FALSE`: should the graph be that of the [lagged_edges()]? `TRUE` needs
#'   `lags`, and `hidden = FALSE`.
#' @return `tidy()` gives a data frame with a row for each edge, strongest first: `from`, `to` and
#'   `weight`, then `std.error` if there are any, and `hidden` (whether the edge touches a hidden
#'   node) if that was asked for. A track adds `time`, and without `at` lists every record. Then
#'   comes `sign`, 1 or -1: `weight` is a strength, and `weight * sign` the signed weight. The last
#'   column is `probability`.
#'
#'   With `pairs = "all"`, a pair without an edge has a `weight` and a `sign` of 0, and the rows are
#'   sorted by `statistic`, which is never negative. It ranks the pairs, and is not a test. With the
#'   Markov filter it is the size of the weight plus the correlation that the model leaves
#'   unexplained, times the root of the pair's rows, so it also orders the pairs that got no edge. A
#'   track's earlier records, which keep no correlations, lack that second term. With any other
#'   model it is the weight.
#'
#'   `as.igraph()` gives an undirected igraph with the edge attributes `weight`, `sign` and
#'   `distance`, and the vertex attributes `name`, `hidden` and `influence`. With `lagged = TRUE` it
#'   is directed, from leader to follower, and its edges also have a `lag` and a `probability`. A
#'   pair has an edge for each lag at which it leads.
#' @examples
#' fit <- learn_graph(sp500[1:21])
#' head(tidy(fit))
#' tail(tidy(fit, pairs = "all"))
#' igraph::degree(as.igraph(fit, hidden = TRUE))
#'
#' # The tree of the strongest ties
#' graph <- as.igraph(fit)
#' igraph::mst(graph, weights = igraph::E(graph)$distance)
#' @export
tidy.hiddengraph <- function(x, at = NULL, hidden = FALSE, std_error = NULL, ...,
                             pairs = c("edges", "all")) {
  check_dots_empty(...)
  x <- upgrade(x)
  pairs <- check_choice(pairs, c("edges", "all"))
  if (check_flag(hidden)) check_likelihood(x, "`hidden = TRUE`")
  if (!is.null(std_error) && check_flag(std_error)) check_likelihood(x, "`std_error = TRUE`")
  std_error <- std_error %||% (x$settings$method == "likelihood" && !wants_history(x, at))

  snapshots <- snapshots_asked(x, at)
  if (pairs == "all") check_pair_count(x$settings$nodes, length(snapshots))
  tables <- lapply(snapshots, function(snapshot) {
    edges <- edge_columns(snapshot, x$settings, hidden, std_error, probability = TRUE)
    if (pairs == "all") pair_columns(edges, snapshot, x) else edges
  })
  newest_last(with_times(tables, snapshots, x))
}

# Programs may read the older columns by position.
newest_last <- function(table) {
  newest <- intersect(c("sign", "probability"), names(table))
  table[c(setdiff(names(table), newest), newest)]
}

edge_columns <- function(snapshot, settings, hidden = FALSE, std_error = FALSE,
                         probability = FALSE) {
  names <- all_names(snapshot, settings$nodes)
  touches_hidden <- snapshot$to > length(settings$nodes)
  kept <- order(-snapshot$weight)
  kept <- kept[hidden | !touches_hidden[kept]]
  columns <- list(from = names[snapshot$from], to = names[snapshot$to], weight = snapshot$weight)
  if (std_error) columns$std.error <- standard_errors(snapshot, settings)
  if (hidden) columns$hidden <- touches_hidden
  columns$sign <- snapshot$sign
  if (probability) columns$probability <- snapshot$probability
  lapply(columns, `[`, kept)
}

#' @rdname tidy.hiddengraph
#' @export
as.igraph.hiddengraph <- function(x, at = NULL, hidden = FALSE, ..., lagged = FALSE) {
  check_dots_empty(...)
  x <- upgrade(x)
  snapshot <- snapshot_at(x, at)
  if (check_flag(hidden)) check_likelihood(x, "`hidden = TRUE`")
  if (check_flag(lagged)) check_has_lags(x$settings, "`lagged = TRUE`")
  if (lagged && hidden) {
    abort("argument", "Lagged edges join observed nodes only. Leave out `hidden` or `lagged`.")
  }
  nodes <- x$settings$nodes
  shown <- c(seq_along(nodes), if (hidden) hidden_positions(snapshot, nodes))
  graph <- if (lagged) lagged_igraph(snapshot, shown) else igraph_among(snapshot, shown)
  igraph::vertex_attr(graph) <- list(
    name = all_names(snapshot, nodes)[shown], hidden = shown > length(nodes),
    influence = snapshot$influence[shown]
  )
  graph
}

# The graph on the nodes at `positions`, in that order.
igraph_among <- function(snapshot, positions) {
  kept <- snapshot$from %in% positions & snapshot$to %in% positions
  ends <- match(rbind(snapshot$from[kept], snapshot$to[kept]), positions)
  weight <- snapshot$weight[kept]
  igraph::add_edges(
    igraph::make_empty_graph(length(positions), directed = FALSE), ends,
    attr = list(weight = weight, sign = snapshot$sign[kept], distance = 1 / weight)
  )
}

lagged_igraph <- function(snapshot, positions) {
  edges <- lagged_columns(snapshot, positions)
  edges$distance <- 1 / edges$weight
  igraph::add_edges(
    igraph::make_empty_graph(length(positions)), rbind(edges$from, edges$to),
    attr = edges[c("weight", "sign", "distance", "lag", "probability")]
  )
}

#' Summarise a graph in one row
#'
#' @inheritParams tidy.hiddengraph
#' @return A data frame with one row. A column that does not apply is `NA`.
#'
#' | Column | Meaning |
#' |---|---|
#' | `method` | The method that made this graph. |
#' | `n` | The effective number of rows. |
#' | `edges` | The number of edges among observed nodes. |
#' | `hidden` | The number of hidden nodes; the convex methods do not count them. |
#' | `converged` | Whether `gap` met the tolerance; `NA` for a stream that takes set steps. |
#' | `objective` | The convex objective or, for the likelihood, the extended BIC up to a constant. |
#' | `gap` | The relative duality gap, or the likelihood's measure; see [graph_control()]. |
#' | `deviance`, `df`, `p.value` | The chi-squared test of the model against a free covariance. |
#' | `fits` | Whether `p.value` is above 0.001. |
#' | `filter` | The likelihood's family. |
#' | `rows`, `missing` | The number of rows seen, and the share of their cells that were missing. |
#' | `time` | The date of the last row, where the data have dates. |
#'
#' The test needs more rows than nodes. On real data it usually rejects, since no sparse model is
#' exactly true, and the graph is then an approximation. The Markov filter leaves out doubtful edges
#' and shrinks weak ones, so it is rejected more often than `p.value` says even where the model
#' holds. Passing the test does not prove the graph right.
#' @examples
#' glance(learn_graph(simulate_signals(n = 5000, seed = 1)))
#' @export
glance.hiddengraph <- function(x, at = NULL, ...) {
  check_dots_empty(...)
  x <- upgrade(x)
  glance_snapshot(snapshot_at(x, at), x$settings)
}

glance_snapshot <- function(snapshot, settings) {
  model <- snapshot$model %||% list(deviance = NA_real_, df = NA_real_, filter = NA_character_)
  p_value <- NA_real_
  if (isTRUE(model$df > 0)) p_value <- stats::pchisq(model$deviance, model$df, lower.tail = FALSE)
  counts_hidden <- snapshot$method == "likelihood" || settings$max_hidden == 0
  row <- list(
    method = snapshot$method, n = snapshot$n, edges = sum(snapshot$to <= length(settings$nodes)),
    hidden = if (counts_hidden) length(snapshot$hidden) else NA_integer_,
    converged = snapshot$converged, objective = snapshot$objective, gap = snapshot$gap,
    deviance = model$deviance, fits = p_value > 0.001, df = model$df, p.value = p_value,
    filter = model$filter, rows = snapshot$rows, missing = snapshot$missing
  )
  row$time <- snapshot$time
  list2DF(row)
}
