# Whether the frequencies of edge_stability() tell true edges from false ones, and how often its
# intervals hold the true weight.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

resamples <- 30

# The edges among observed nodes, each marked true or false.
judged_edges <- function(signals, ...) {
  edges <- edge_stability(signals, ..., resamples = resamples)
  edges <- edges[!edges$hidden, ]
  edges$true <- adjacency(signals)[cbind(edges$from, edges$to)] > 0
  edges
}

measure <- function(case, draws, simulate, ...) {
  signals <- replicate(draws, simulate(), simplify = FALSE)
  edges <- do.call(rbind, lapply(signals, judged_edges, ...))
  true_edges <- sum(vapply(signals, function(draw) sum(adjacency(draw) > 0) / 2, 0))
  bands <- c("below 0.2", "0.2 to 0.5", "0.5 to 0.9", "0.9 or more")
  band <- cut(edges$frequency, c(0, 0.2, 0.5, 0.9, Inf), bands, right = FALSE)
  stable <- edges$frequency >= 0.9
  shares <- c(tapply(edges$true, band, mean))
  rbind(
    result(case, paste("share true, frequency", bands), shares, draws),
    result(case, "share true, full fit", mean(edges$true[edges$weight > 0]), draws),
    result(case, "true edges at 0.9 or more", sum(edges$true[stable]) / true_edges, draws)
  )
}

on_noise <- function(method, draws) {
  highest <- replicate(draws, {
    x <- matrix(stats::rnorm(20000), 1000)
    sum(edge_stability(x, method, resamples = resamples)$frequency >= 0.9)
  })
  result(paste0(method, ", pure noise"), "edges at 0.9 or more", mean(highest), draws)
}

# Why a resample is half the rows, and not as many drawn with replacement.
spurious_edges <- function(draws) {
  counts <- replicate(draws, {
    x <- matrix(stats::rnorm(20000), 1000)
    edges <- function(rows) nrow(tidy(learn_graph(x[rows, ]), hidden = TRUE, std_error = FALSE))
    c(edges(sample(1000, 500)), edges(sample(1000, replace = TRUE)))
  })
  measures <- paste("edges in one resample,", c("half the rows", "with replacement"))
  result("likelihood, pure noise", measures, rowMeans(counts), draws)
}

# A true edge that no fit chose has no row, and so no interval.
coverage <- function(case, draws, simulate, ...) {
  arguments <- list(...)
  pairs <- do.call(rbind, replicate(draws, simplify = FALSE, {
    truth <- simulate()
    edges <- suppressMessages(do.call(edge_stability, c(list(truth$x, resamples = 30), arguments)))
    edges <- edges[!edges$hidden, ]
    true <- truth$weights
    if (is.null(colnames(true))) dimnames(true) <- rep(list(paste0("V", seq_len(ncol(true)))), 2)
    listed <- cbind(edges$from, edges$to)
    along <- true[listed] * edges$sign
    unlisted <- replace(true, listed, 0)[upper.tri(true)]
    data.frame(
      size = abs(c(along, unlisted[unlisted != 0])),
      covered = c(edges$lower <= along & along <= edges$upper, rep(NA, sum(unlisted != 0)))
    )
  }))
  listed <- mean(!is.na(pairs$covered[pairs$size > 0]))
  pairs <- stats::na.omit(pairs)
  band <- cut(pairs$size, c(-1, 0, 0.15, Inf), c("non-edges", "edges under 0.15", "stronger edges"))
  shares <- c(`all edges` = mean(pairs$covered[pairs$size > 0]), tapply(pairs$covered, band, mean))
  rbind(
    stats::na.omit(
      result(case, paste("90% intervals cover", names(shares)), shares, draws)
    ),
    result(case, "true edges that have a row", listed, draws)
  )
}

node_coverage <- function(case, draws, simulate) {
  covered <- replicate(draws, {
    truth <- simulate()
    nodes <- tidy(edge_stability(truth$x, resamples = 40), "nodes")
    true <- list(
      degree = rowSums(truth$weights != 0), strength = rowSums(abs(truth$weights)),
      influence = rowSums(truth$weights)
    )
    vapply(names(true), function(metric) {
      bounds <- nodes[nodes$metric == metric, ]
      mean(bounds$lower <= true[[metric]] & true[[metric]] <= bounds$upper)
    }, 0)
  })
  result(case, paste("90% intervals cover", rownames(covered)), rowMeans(covered), draws)
}

# Weights from nearly nothing to strong, of both signs.
graded <- function(hidden, n = 1000, distort = identity) {
  function() {
    fading <- matrix(stats::runif(400, 0.25, 1), 20)
    fading[lower.tri(fading)] <- t(fading)[lower.tri(fading)]
    weights <- planted(20, 0, 1)$weights * fading
    loadings <- matrix(stats::rnorm(20 * hidden, 0, 0.7), 20)
    list(x = distort(rows_from(weights, loadings, n)), weights = weights)
  }
}
stormy <- function(x) with_garch(heavy_tailed(x), 0.08, 0.98)
with_truth <- function(signals) list(x = signals, weights = adjacency(signals))

protocol <- function() simulate_signals(1000)
small <- function() simulate_signals(1000, nodes = 15, hidden = 1, p = 0.2)
markov <- function() simulate_signals(1000, filter = "markov")

report(
  "stability",
  coverage("no hidden node", 30, graded(0)),
  coverage("a hidden node", 30, graded(1)),
  coverage("a hidden node, 300 rows", 30, graded(1, 300)),
  coverage("a hidden node, Student-t and GARCH", 20, graded(1, 1000, stormy), volatility = TRUE),
  coverage("planted, 40 nodes and 2 hidden", 10, planted),
  node_coverage("nodes, a hidden node", 15, graded(1)),
  node_coverage("nodes, a hidden node, 300 rows", 15, graded(1, 300)),
  coverage("polynomial filter", 5, function() with_truth(small())),
  coverage("adaptive", 5, function() with_truth(small()), "adaptive"),
  measure("likelihood, Markov signals", 10, markov, scale = TRUE),
  measure("likelihood, 15 nodes", 5, small),
  measure("adaptive, protocol", 10, protocol, "adaptive"),
  measure("commutator, protocol", 5, protocol, "commutator"),
  on_noise("likelihood", 10),
  on_noise("adaptive", 10),
  spurious_edges(40)
)
