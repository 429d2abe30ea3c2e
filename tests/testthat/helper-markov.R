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

squared_error <- function(estimate, truth) sum((estimate - truth)^2) / sum(truth^2)

signed_weights <- function(fit, ...) unname(adjacency(fit, signed = TRUE, ...))

# Returns of `nodes` random stocks over `rows` consecutive days.
stock_panel <- function(nodes, rows) {
  as.matrix(sp500[sample(nrow(sp500) - rows, 1) + seq_len(rows), 1 + sample(101, nodes)])
}

# The Markov objective's minimum by ADMM, with full eigendecompositions.
admm_minimum <- function(correlation, positive, negative, hidden_price) {
  map_spectrum <- function(a, f) {
    spectrum <- eigen(a, symmetric = TRUE)
    spectrum$vectors %*% (f(spectrum$values) * t(spectrum$vectors))
  }
  sparse <- diag(ncol(correlation))
  low_rank <- dual <- 0 * sparse
  for (step in 1:20000) {
    before <- c(sparse, low_rank, dual)
    precision <- map_spectrum(
      sparse - low_rank - dual - correlation, function(d) (d + sqrt(d^2 + 4)) / 2
    )
    free <- precision + low_rank + dual
    sparse <- pmin(free + positive, 0) + pmax(free - negative, 0)
    low_rank <- map_spectrum(sparse - precision - dual - hidden_price, function(d) pmax(d, 0))
    dual <- dual + precision - sparse + low_rank
    if (sum((c(sparse, low_rank, dual) - before)^2) < 1e-16) break
  }
  list(sparse = sparse, low_rank = low_rank)
}
