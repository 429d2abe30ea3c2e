# A user's graph, given as a matrix or an igraph, as a checked matrix of weights.

is_plain_graph <- function(x) is.matrix(x) || inherits(x, c("igraph", "Matrix"))

# The result is finite, exactly symmetric, and named only if `graph` was.
as_weight_matrix <- function(graph, arg) {
  if (!is_plain_graph(graph)) abort_argument(arg, "a matrix or an igraph", graph)
  is_igraph <- inherits(graph, "igraph")
  check_graph_size(if (is_igraph) igraph::vcount(graph) else nrow(graph), arg)
  weights <- if (is_igraph) igraph_weights(graph, arg) else as.matrix(graph)
  if (!is.numeric(weights) && !is.logical(weights)) {
    abort("argument", "{.arg {arg}} must have numeric weights, not {typeof(weights)} ones.")
  }
  size <- nrow(weights)
  if (ncol(weights) != size || size < 2) {
    abort(
      "argument", "{.arg {arg}} must be square with at least 2 nodes, ",
      "not {size} by {ncol(weights)}."
    )
  }
  labels <- weight_labels(weights, arg)
  weights <- matrix(as.double(weights), size, dimnames = if (!is.null(labels)) list(labels, labels))
  refuse_weights(!is.finite(weights), arg, "a missing or infinite weight", "Use 0 for no edge.")
  skew <- t(weights) - weights
  refuse_weights(
    abs(skew) > 1e-8 * max(abs(weights)), arg, "an asymmetric weight",
    "Graphs are undirected: average the matrix with its transpose."
  )
  weights[lower.tri(weights)] <- t(weights)[lower.tri(weights)]
  weights
}

igraph_weights <- function(graph, arg) {
  if (igraph::is_directed(graph) || igraph::any_multiple(graph)) {
    abort("argument", "{.arg {arg}} must be undirected, with at most one edge between two nodes.")
  }
  size <- igraph::vcount(graph)
  labels <- igraph::vertex_attr(graph, "name")
  weights <- matrix(0, size, size, dimnames = list(labels, labels))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  weight <- if (igraph::is_weighted(graph)) igraph::edge_attr(graph, "weight") else 1
  # as.igraph() keeps an edge's sign beside its strength.
  sign <- igraph::edge_attr(graph)[["sign"]]
  if (is.numeric(weight) && is.numeric(sign) && all(sign %in% c(-1, 1))) {
    weight <- abs(weight) * sign
  }
  weights[rbind(ends, ends[, 2:1])] <- weight
  weights
}

# One dense matrix of this many nodes takes 200 MB, and several are held at once.
check_graph_size <- function(size, arg, most = 5000) {
  if (size > most) {
    abort("size", "{.arg {arg}} gives {format_count(size)} nodes; the limit is {counted(most)}.")
  }
}

weight_labels <- function(weights, arg) {
  labels <- unique(Filter(Negate(is.null), dimnames(weights)))
  if (length(labels) == 0) {
    return(NULL)
  }
  if (length(labels) > 1) {
    abort(
      "argument", "The rows and columns of {.arg {arg}} must have the same names, in one order."
    )
  }
  labels <- labels[[1]]
  faulty <- is.na(labels) | labels == "" | duplicated(labels)
  if (any(faulty)) {
    abort(
      "argument", "{.arg {arg}} has empty or repeated node names: ",
      "{.val {unique(labels[faulty])}}. Give each node its own."
    )
  }
  labels
}

refuse_weights <- function(faulty, arg, fault, remedy) {
  if (any(faulty)) {
    place <- which(faulty, arr.ind = TRUE)[1, ]
    abort("data", "{.arg {arg}} has {fault} in row {place[1]}, column {place[2]}. {remedy}")
  }
}
