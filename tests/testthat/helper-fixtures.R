small_signals <- function(n = 500, seed = 1, ...) {
  simulate_signals(n, nodes = 9, hidden = 1, p = 0.35, seed = seed, ...)
}

one_hidden_node <- function() {
  simulate_signals(4000, nodes = 16, hidden = 1, p = 0.2, filter = c(1, 0.4, 0.1), seed = 1)
}

# The first node's edges, and nothing else.
first_node_edges <- function(signals) {
  known <- adjacency(signals)
  known[-1, -1] <- NA
  replace(known, known == 0, NA)
}

stream_over <- function(x, ...) update(graph_stream(colnames(as.matrix(x)), ...), x)

# The covariance that a stream's estimator sees.
stream_covariance <- function(stream) testing_covariance(stream$settings, stream$state, NULL)

raw_stream <- function(x, ...) stream_over(x, "adaptive", scale = FALSE, clip = Inf, ...)

table_covariance <- function(x, ...) {
  testing_covariance(graph_stream(ncol(x), "adaptive", ...)$settings, NULL, x)
}

with_gaps <- function(x, share, seed = 1) {
  replace(x, withr::with_seed(seed, stats::runif(length(x))) < share, NA)
}

every_method <- c("likelihood", "adaptive", "commutator")

expect_refusal <- function(code, kind, pattern) {
  testthat::expect_error({{ code }}, pattern, class = paste0("hiddengraph_error_", kind))
}
