# Partial correlations of all nodes: a ring, and a hidden node for each set in `linked`.
ring_weights <- function(nodes, linked = list(), edge = 0.25, link = 0.2) {
  weights <- diag(0, nodes + length(linked))
  weights[cbind(seq_len(nodes), c(seq_len(nodes)[-1], 1))] <- edge
  for (k in seq_along(linked)) weights[linked[[k]], nodes + k] <- link
  weights + t(weights)
}

markov_covariance <- function(weights, observed) {
  solve(diag(nrow(weights)) - weights)[seq_len(observed), seq_len(observed)]
}

markov_rows <- function(n, weights, observed = nrow(weights)) {
  matrix(rnorm(n * observed), n) %*% chol(markov_covariance(weights, observed))
}

markov_fit <- function(x, ...) learn_graph(x, filter = "markov", clip = Inf, ...)

support_of <- function(fit) unname(adjacency(fit) > 0)

linked_sets <- function(fit) {
  linked <- unname(hidden_links(fit) > 0)
  lapply(seq_len(ncol(linked)), function(hidden) which(linked[, hidden]))
}
