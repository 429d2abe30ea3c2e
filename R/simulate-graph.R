# The graphs behind simulate_signals(): named matrices over all nodes, observed ones first.

# Nodes are exchangeable here, so hiding the last ones is hiding a uniform draw.
random_graph <- function(nodes, hidden, p) {
  check_graph_size(check_number(nodes, min = 2, whole = TRUE), "nodes")
  check_number(p, above = 0, max = 1)
  if (is.character(hidden)) {
    abort("argument", "`hidden` can name nodes only with `graph`. Give a count.")
  }
  check_number(hidden, min = 0, max = nodes - 2, whole = TRUE)
  labels <- c(sprintf("V%d", seq_len(nodes - hidden)), sprintf("H%d", seq_len(hidden)))
  graph <- matrix(0, nodes, nodes, dimnames = list(labels, labels))
  graph[connected_edges(nodes, p)] <- 1
  graph + t(graph)
}

# Rejection sampling keeps the law exact. Large graphs get fewer tries, so that a refusal is quick.
connected_edges <- function(nodes, p) {
  pairs <- which(upper.tri(diag(nodes)), arr.ind = TRUE)
  tries <- min(1e4, ceiling(1e6 / nodes))
  for (attempt in seq_len(tries)) {
    count <- stats::rbinom(1, nrow(pairs), p)
    chosen <- sample.int(nrow(pairs), count, useHash = count <= nrow(pairs) / 2)
    edges <- pairs[chosen, , drop = FALSE]
    if (all(tabulate(edges, nodes) > 0) && all(component_of(edges, nodes) == 1)) {
      return(edges)
    }
  }
  abort(
    "argument", "No connected graph came up in {counted(tries)} draw{?s} with `nodes` = {nodes} ",
    "and `p` = {p}. Raise `p` to about {signif(1.5 * log(nodes) / nodes, 2)}, or give `graph`."
  )
}

component_of <- function(edges, nodes) {
  igraph::components(igraph::make_graph(c(t(edges)), n = nodes, directed = FALSE))$membership
}

given_graph <- function(graph, hidden) {
  graph <- as_weight_matrix(graph, "graph")
  refuse_weights(diag(diag(graph)) != 0, "graph", "a self-loop", "Set the diagonal to 0.")
  if (is.null(colnames(graph))) dimnames(graph) <- rep(list(paste0("V", seq_len(ncol(graph)))), 2)
  hidden <- hidden_labels(hidden, colnames(graph))
  labels <- c(setdiff(colnames(graph), hidden), hidden)
  graph[labels, labels]
}

hidden_labels <- function(hidden, labels) {
  most <- length(labels) - 2
  if (!is.character(hidden)) {
    count <- check_number(hidden, min = 0, max = most, whole = TRUE)
    return(labels[sort(sample.int(length(labels), count))])
  }
  if (!all(hidden %in% labels)) {
    abort(
      "argument", "`hidden` names nodes that are not in `graph`: {.val {setdiff(hidden, labels)}}."
    )
  }
  if (anyDuplicated(hidden) || length(hidden) > most) {
    abort("argument", "`hidden` must name each node once, and leave at least 2 observed.")
  }
  hidden
}

# With no `chance`, it takes nothing from the random stream.
negate_edges <- function(graph, chance) {
  if (chance == 0) {
    return(graph)
  }
  edges <- which(upper.tri(graph) & graph > 0, arr.ind = TRUE)
  edges <- edges[stats::runif(nrow(edges)) < chance, , drop = FALSE]
  graph[rbind(edges, edges[, 2:1])] <- -graph[edges]
  graph
}

# Moves a share of the edges, with their weights, to pairs that had none.
rewire_graph <- function(graph, share) {
  edges <- which(upper.tri(graph) & graph != 0, arr.ind = TRUE)
  vacant <- which(upper.tri(graph) & graph == 0, arr.ind = TRUE)
  count <- max(1, round(share * nrow(edges)))
  if (count > min(nrow(edges), nrow(vacant))) {
    abort(
      "argument", "`rewire` = {share} moves {counted(count)} edge{?s}, but the graph has ",
      "{counted(nrow(edges))} edge{?s} and {counted(nrow(vacant))} free pair{?s}. ",
      "Lower `rewire` or change the graph."
    )
  }
  moved <- sample.int(nrow(edges), count)
  vacant <- vacant[sample.int(nrow(vacant)), , drop = FALSE]
  bridges <- first_bridges(
    vacant, component_of(edges[-moved, , drop = FALSE], nrow(graph)),
    component_of(edges, nrow(graph))
  )
  from <- edges[moved, , drop = FALSE]
  to <- vacant[union(bridges, seq_len(count))[seq_len(count)], , drop = FALSE]
  graph[rbind(to, to[, 2:1])] <- graph[from]
  graph[rbind(from, from[, 2:1])] <- 0
  graph
}

# The earliest rows of `pairs` that join the components `now` back into the components `before`.
first_bridges <- function(pairs, now, before) {
  bridges <- integer()
  open <- which(before[pairs[, 1]] == before[pairs[, 2]])
  repeat {
    open <- open[now[pairs[open, 1]] != now[pairs[open, 2]]]
    if (length(open) == 0) {
      return(bridges)
    }
    bridges <- c(bridges, open[1])
    joined <- now[pairs[open[1], ]]
    now[now == joined[1]] <- joined[2]
  }
}
