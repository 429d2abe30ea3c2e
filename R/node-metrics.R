#' Measure each node's place in the graph
#'
#' Gives a row for each observed node. The measures of position use the edges among observed nodes,
#' and all but `influence` ignore their signs. Paths are measured in distances, as in
#' [as.igraph()][tidy.hiddengraph]: an edge's length is one over its weight, so a strong edge is a
#' short one.
#'
#' The order of the nodes by these measures can be mostly noise, above all for `betweenness`.
#' [edge_stability()] tells how far to trust it.
#'
#' @param object A fit, a stream or a track.
#' @param at For a track, a row number, a date, or a date as ISO text; the answer is for the last
#'   graph recorded by then. `NULL` gives a track's whole history.
#' @param groups A vector or factor of the nodes' groups, named by node or in node order, for
#'   `bridge`. Nodes whose group is `NA` are pooled into one. `NULL` takes the communities.
#' @return A data frame.
#'
#' | Column | Meaning |
#' |---|---|
#' | `node` | The node's name. |
#' | `degree`, `strength` | The number of its edges, and the sum of their weights. |
#' | `betweenness` | The number of pairs of other nodes whose shortest path runs through it. |
#' | `closeness` | One over its mean distance to the nodes it can reach, times their share of all. |
#' | `cluster` | The number of its community; 1 is the largest. |
#' | `explained` | The share of its variance that all other nodes, hidden ones included, explain. |
#' | `hidden_share` | The share that the hidden nodes explain by themselves. |
#' | `influence` | The sum of its edges' signed weights, also known as expected influence. |
#' | `bridge` | The part of its `strength` that goes to other groups than its own. |
#'
#' Communities are merged greedily while that raises the modularity, as in
#' [igraph::cluster_fast_greedy()]. They do not depend on the order of the columns.
#' `influence` is no relation of [hidden_influence()].
#'
#' The two shares come from the likelihood's model, and are `NA` for the other methods. `explained`
#' counts the weak ties too, as [graph_covariance()] does. `hidden_share` does not, so it can
#' be slightly the larger. A series that has not yet started, or has ended, has `NA` for every
#' measure.
#'
#' A track adds `time`, and `warm_up`, which marks the records from before its estimator had enough
#' rows. These two stand before `influence`. Communities are numbered afresh in each record.
#' @seealso [autoplot()][autoplot.hiddengraph] charts a measure over time.
#' @examples
#' metrics <- node_metrics(learn_graph(sp500[1:41]), groups = attr(sp500, "sector"))
#' head(metrics[order(-metrics$bridge), ])
#'
#' track <- track_graph(sp500[1:11], half_life = 120, every = 100)
#' subset(node_metrics(track), node == names(sp500)[2])
#' @export
node_metrics <- function(object, at = NULL, groups = NULL) {
  object <- upgrade(check_graph(object))
  nodes <- object$settings$nodes
  snapshots <- snapshots_asked(object, at)
  groups <- as_groups(groups, nodes, most = Inf)
  tables <- lapply(snapshots, snapshot_metrics, nodes, c(metric_names, last_metrics), groups)
  metrics <- with_times(tables, snapshots, object)
  if (inherits(object, "hiddengraph_track")) {
    metrics$warm_up <- rep(vapply(snapshots, `[[`, TRUE, "warm_up"), each = length(nodes))
  }
  metrics[c(setdiff(names(metrics), last_metrics), last_metrics)]
}

metric_names <- c(
  "degree", "strength", "betweenness", "closeness", "cluster", "explained", "hidden_share"
)
# These columns follow a track's own.
last_metrics <- c("influence", "bridge")

# A list of `node` and the `metrics`, each by observed node. Only those asked for are computed.
snapshot_metrics <- function(snapshot, nodes, metrics = metric_names, groups = NULL) {
  # In order of name, so that no tie is broken by the order of the columns.
  active <- snapshot$active[order(enc2utf8(nodes[snapshot$active]), method = "radix")]
  delayedAssign("graph", igraph_among(snapshot, active))
  delayedAssign("cluster", communities_by_size(graph))
  columns <- lapply(stats::setNames(nm = metrics), function(metric) {
    values <- switch(metric,
      degree = as.integer(igraph::degree(graph)),
      strength = as.double(igraph::strength(graph)),
      betweenness = igraph::betweenness(graph, weights = igraph::edge_attr(graph, "distance")),
      closeness = closeness_within_reach(graph),
      cluster = cluster,
      explained = explained_shares(snapshot, nodes)[match(active, snapshot$active)],
      hidden_share = hidden_shares(snapshot, nodes)[match(active, snapshot$active)],
      influence = strength_with(graph, igraph::edge_attr(graph, "sign")),
      bridge = bridge_strength(graph, groups[active] %||% cluster)
    )
    values[match(seq_along(nodes), active)]
  })
  c(list(node = nodes), columns)
}

# Each node's strength, with each edge's weight multiplied by its `factor`.
strength_with <- function(graph, factor) {
  if (igraph::ecount(graph) == 0) {
    return(numeric(igraph::vcount(graph)))
  }
  igraph::strength(graph, weights = igraph::edge_attr(graph, "weight") * factor)
}

bridge_strength <- function(graph, groups) {
  ends <- igraph::as_edgelist(graph, names = FALSE)
  strength_with(graph, groups[ends[, 1]] != groups[ends[, 2]])
}

# Wasserman and Faust's form. The plain one would rank a pair cut off from the rest above a hub.
closeness_within_reach <- function(graph) {
  if (igraph::ecount(graph) == 0) {
    return(numeric(igraph::vcount(graph)))
  }
  distances <- igraph::distances(graph, weights = igraph::edge_attr(graph, "distance"))
  reached <- colSums(is.finite(distances)) - 1
  total <- colSums(replace(distances, is.infinite(distances), 0))
  ifelse(reached > 0, reached / total * reached / (nrow(distances) - 1), 0)
}

# The weights alone decide each merger. Louvain's method depends on the order of its visits.
communities_by_size <- function(graph) {
  community <- seq_len(igraph::vcount(graph))
  if (igraph::ecount(graph) > 0) {
    # igraph's mergers can depend on the order of the vertices, so they go in by strength.
    places <- rank(signif(igraph::strength(graph), 5), ties.method = "first")
    tree <- igraph::cluster_fast_greedy(igraph::permute(graph, places))
    # igraph's own cut never takes the last merger, and so would split a clique.
    community <- igraph::cut_at(tree, steps = which.max(tree$modularity) - 1)[places]
  }
  community <- match(community, unique(community))
  match(community, order(-tabulate(community)))
}

# The two shares of variance, by active node.
explained_shares <- function(snapshot, nodes) {
  if (is.null(snapshot$model)) {
    return(NA_real_)
  }
  covariance <- model_covariance(snapshot, nodes, weak_ties = TRUE)
  left <- 1 / (diag(covariance) * core_inverse_diagonal(covariance))
  pmax(1 - left, 0)[match(snapshot$active, snapshot$model$nodes)]
}

hidden_shares <- function(snapshot, nodes) {
  if (is.null(snapshot$model)) {
    return(NA_real_)
  }
  covariance <- model_covariance(snapshot, nodes)
  hidden <- length(snapshot$model$nodes) + seq_along(snapshot$hidden)
  active <- match(snapshot$active, snapshot$model$nodes)
  loadings <- covariance[hidden, active, drop = FALSE]
  if (length(hidden) > 0) {
    loadings <- forwardsolve(t(covariance_root(covariance, hidden)), loadings)
  }
  unname(colSums(loadings^2) / diag(covariance)[active])
}

# The Markov fit keeps this, which spares a large graph an inversion.
mean_hidden_share <- function(snapshot, nodes) {
  kept <- snapshot$model$hidden_share
  if (isTRUE(kept >= 0)) kept else mean(hidden_shares(snapshot, nodes))
}
