# Accuracy of the default estimator on simulate_signals()'s protocol, and away from it.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

# Hidden nodes have no order, so each true one takes its best match among those left.
link_score <- function(found, true) {
  paired <- true
  for (node in seq_len(ncol(true))) {
    best <- which.max(apply(found, 2, f_score, true[, node]))
    paired[, node] <- found[, best]
    found <- found[, -best, drop = FALSE]
  }
  f_score(paired, true)
}

measure <- function(signals, estimate) {
  found <- hidden_links(estimate)
  true <- hidden_links(signals)
  right <- ncol(found) == ncol(true)
  c(shape_error(estimate, signals), right, if (right) link_score(found, true) else NA)
}

measures <- c(
  "mean shape error", "median shape error", "number of hidden nodes right",
  "where it is, F-score of links"
)

accuracy <- function(case, draw, draws = 40, estimator = learn_graph) {
  values <- replicate(draws, {
    signals <- draw()
    measure(signals, estimator(signals))
  })
  means <- rowMeans(values, na.rm = TRUE)
  values <- c(means[1], stats::median(values[1, ]), means[2:3])
  result(case, measures, values, draws)
}

protocol <- function(n = 10000, ...) function() simulate_signals(n, ...)
on_graph <- function(make) function() simulate_signals(10000, graph = make())

weighted_graph <- function() {
  graph <- simulate_signals(1)$full
  weights <- graph * stats::runif(length(graph), 0.5, 1.5) * upper.tri(graph)
  unname(weights + t(weights))
}

hubs <- function() igraph::sample_pa(30, m = 2, directed = FALSE)
communities <- function() igraph::sample_sbm(30, 0.03 + diag(0.27, 3), rep(10, 3))
forgetting <- function(signals) stream_over(signals, half_life = 350)

report(
  "accuracy-polynomial",
  accuracy("10,000 rows", protocol(), 200),
  accuracy("1,000 rows", protocol(1000), 200),
  accuracy("5 hidden nodes", protocol(hidden = 5), 200),
  accuracy("Gaussian filter", protocol(filter = "gaussian"), 200),
  accuracy("stream, 10,000 rows", protocol(), 100, stream_over),
  accuracy(
    "stream, 1,000 rows after a fifth of the edges move", protocol(4000, rewire_at = 3000),
    estimator = forgetting
  ),
  accuracy("250 rows", protocol(250)),
  accuracy("25 rows", protocol(25)),
  accuracy("no hidden node", protocol(hidden = 0)),
  accuracy("noise of a tenth", protocol(noise = 0.1)),
  accuracy("10 nodes", protocol(nodes = 10, hidden = 1, p = 0.3)),
  accuracy("20 nodes", protocol(nodes = 20, p = 0.15)),
  accuracy("100 nodes", protocol(nodes = 100, hidden = 5, p = 0.05), draws = 10),
  accuracy("twice the density", protocol(p = 0.2)),
  accuracy("weights from 0.5 to 1.5", on_graph(weighted_graph)),
  accuracy("preferential attachment", on_graph(hubs)),
  accuracy("small world", on_graph(function() igraph::sample_smallworld(1, 30, 2, 0.1))),
  accuracy("grid", on_graph(function() igraph::make_lattice(c(5, 6)))),
  accuracy("three communities", on_graph(communities))
)
