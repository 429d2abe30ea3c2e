# From the fits to resamples to the node metrics of tidy(edge_stability(), "nodes").

# Paths are slow on a large graph, so the edges are kept and measured on request. `results` are in
# pairs of halves that share no row, and those that failed become NULL.
kept_graphs <- function(full, results, nodes, level) {
  observed_part <- function(snapshot) {
    if (is.list(snapshot)) {
      observed <- snapshot$to <= length(nodes)
      c(lapply(snapshot[c("from", "to", "weight", "sign")], `[`, observed), snapshot["active"])
    }
  }
  halves <- lapply(results, observed_part)
  list(full = observed_part(full), halves = halves, nodes = nodes, level = level)
}

#' @rdname edge_stability
#' @export
tidy.hiddengraph_stability <- function(x, type = c("edges", "nodes"), groups = NULL, ...) {
  check_dots_empty(...)
  if (check_choice(type, c("edges", "nodes")) == "edges") {
    warn_unused(if (!is.null(groups)) "groups", "the table of edges")
    return(list2DF(as.list(x)[names(x)]))
  }
  graphs <- attr(x, "graphs")
  if (is.null(graphs)) {
    abort(
      "argument", "`x` does not hold its resamples: it is a part of a result, or from an older ",
      "release. Run edge_stability() again, and give the whole result."
    )
  }
  node_stability(graphs, as_groups(groups, graphs$nodes, most = Inf))
}

node_stability <- function(graphs, groups) {
  nodes <- graphs$nodes
  metrics <- c("degree", "strength", "betweenness", "closeness", "influence", "bridge")
  groups <- groups %||% snapshot_metrics(graphs$full, nodes, "cluster")$cluster
  measure <- function(graph) if (!is.null(graph)) snapshot_metrics(graph, nodes, metrics, groups)
  full <- measure(graphs$full)
  halves <- lapply(graphs$halves, measure)
  tables <- lapply(metrics, function(metric) {
    estimate <- as.double(full[[metric]])
    draws <- vapply(halves, function(half) half[[metric]] %||% (NA * estimate), estimate)
    # Half the rows show fewer and weaker edges than all do, as all show fewer than there are. So
    # the interval also holds the draws' mirror image about the estimate.
    bounds <- bounds_around(estimate, draws, graphs$level)
    bounds <- cbind(
      pmax(pmin(bounds[, 1], 2 * estimate - bounds[, 2]), if (metric == "influence") -Inf else 0),
      pmax(bounds[, 2], 2 * estimate - bounds[, 1])
    )
    places <- bounds_around(places_of(estimate), apply(draws, 2, places_of), graphs$level)
    data.frame(
      node = nodes, metric, estimate, lower = bounds[, 1], upper = bounds[, 2],
      rank = places_of(estimate), rank_lower = places[, 1], rank_upper = places[, 2],
      stability = halves_agreement(draws)
    )
  })
  do.call(rbind, tables)
}

places_of <- function(values) rank(-values, na.last = "keep")

# The quantiles of each row of `draws`, widened to hold its `estimate`.
bounds_around <- function(estimate, draws, level) {
  bounds <- apply(draws, 1, function(row) {
    quantile_bounds(row[!is.na(row)], sum(!is.na(row)), level)
  })
  cbind(pmin(bounds[1, ], estimate), pmax(bounds[2, ], estimate))
}

# The mean rank correlation between the first column and the second, the third and the fourth, and
# so on. NA if no pair of them was fitted.
halves_agreement <- function(draws) {
  agreement <- vapply(2 * seq_len(ncol(draws) %/% 2), function(second) {
    both <- stats::na.omit(draws[, second - 1:0])
    if (nrow(both) < 2) {
      return(NA_real_)
    }
    varies <- apply(both, 2, max) > apply(both, 2, min)
    if (all(varies)) stats::cor(both, method = "spearman")[1, 2] else 0
  }, 0)
  if (all(is.na(agreement))) NA_real_ else mean(agreement, na.rm = TRUE)
}
