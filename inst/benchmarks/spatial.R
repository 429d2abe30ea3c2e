# Simulated networks of sensors, whose ties are all positive and local, and follow no sparse model
# exactly. A hidden node or a negative edge is needless here. Needs glassoFast.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

field_rows <- function(covariance, rows) {
  x <- matrix(stats::rnorm(rows * nrow(covariance)), rows) %*% chol(covariance)
  apply(x, 2, stats::filter, 0.3, "recursive")
}

# Two stations are neighbours if no other lies in the circle between them (Gabriel's graph).
stations <- function(kernel, nodes = 40) {
  function(rows) {
    distance <- as.matrix(stats::dist(matrix(stats::runif(2 * nodes), nodes)))
    detour <- apply(distance^2, 2, function(to) apply(distance^2 + to, 2, min))
    neighbours <- detour >= distance^2 & distance > 0
    list(x = field_rows(kernel(distance) + diag(0.02, nodes), rows), true = neighbours)
  }
}

# Each gauge measures the rain on its own land, and all the water from upstream.
river <- function(rows, nodes = 31) {
  downstream <- vapply(2:nodes, function(gauge) max(1, gauge - sample(4, 1)), 0)
  flow <- diag(0, nodes)
  flow[cbind(2:nodes, downstream)] <- 1
  steps <- igraph::distances(igraph::graph_from_adjacency_matrix(flow))
  rain <- exp(field_rows(exp(-steps / 3), rows) / 2)
  discharge <- log(rain %*% solve(diag(nodes) - flow))
  list(x = discharge + stats::rnorm(rows * nodes, sd = 0.03), true = flow + t(flow) > 0)
}

networks <- list(
  "stations, rough field" = stations(function(distance) exp(-distance / 0.4)),
  "stations, smooth field" = stations(
    function(distance) (1 + distance / 0.2) * exp(-distance / 0.2)
  ),
  "river gauges" = river
)

measure <- function(name, rows) {
  mean_result(paste0(name, ", ", rows, " rows"), 30, function() {
    network <- networks[[name]](rows)
    fit <- learn_graph(network$x)
    weights <- signed_weights(fit)
    lasso <- partial_correlations(lasso_precision(stats::cor(network$x)))
    c(
      "F-score" = f_score(weights, network$true),
      "the lasso's F-score" = f_score(lasso, network$true),
      "edges over the lasso's" = sum(weights != 0) / sum(lasso != 0),
      "hidden nodes" = glance(fit)$hidden,
      "negative share of the weight" = sum(pmax(-weights, 0)) / sum(abs(weights))
    )
  })
}

report(
  "spatial", do.call(rbind, unname(Map(measure, rep(names(networks), each = 2), c(500, 5000))))
)
