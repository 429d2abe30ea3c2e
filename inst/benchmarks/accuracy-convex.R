# Accuracy of the commutator and adaptive estimators on simulate_signals()'s default protocol.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

draws <- 100
mean_over_draws <- function(measure) rowMeans(rbind(replicate(draws, measure())))

raw_error <- function(signals, hidden = TRUE, ...) {
  stream <- stream_over(
    signals, "commutator",
    hidden = hidden, known = signals$known, control = graph_control(...)
  )
  graph_error(stream, signals)$raw
}

commutator <- mean_over_draws(function() {
  signals <- draw_with_known_edges(10000)
  c(
    "OnST-H-10" = raw_error(signals),
    "OnST-10" = raw_error(signals, FALSE),
    "OnST-H-10, mu = n/3" = raw_error(signals, mu = 1 / 3),
    "OnST-10, mu = n/3" = raw_error(signals, FALSE, mu = 1 / 3),
    "OnST-H-1" = raw_error(signals, iterations = 1),
    "OnST-H-1 with momentum" = raw_error(signals, iterations = 1, momentum = TRUE)
  )
})

with_non_edges <- mean_over_draws(function() {
  signals <- draw_with_known_edges(10000, non_edges = TRUE)
  c(
    "OnST-H-10, mu = n/3, non-edges known too" = raw_error(signals, mu = 1 / 3),
    "OnST-10, mu = n/3, non-edges known too" = raw_error(signals, FALSE, mu = 1 / 3)
  )
})
commutator <- c(commutator, with_non_edges)

adaptive <- mean_over_draws(function() {
  batch_error <- function(signals) shape_error(learn_graph(signals, "adaptive"), signals)
  stream_error <- function(signals, ...) shape_error(stream_over(signals, "adaptive", ...), signals)
  signals <- simulate_signals(10000)
  gappy <- signals
  gappy$x[stats::runif(length(gappy$x)) < 0.1] <- NA
  batch <- batch_error(signals)
  stream <- stream_error(signals)
  c(
    "10,000 rows" = batch,
    "1,000 rows" = batch_error(simulate_signals(1000)),
    "5 hidden nodes" = batch_error(simulate_signals(10000, hidden = 5)),
    "stream, above batch" = stream - batch,
    "1,000 rows after a fifth of the edges move, half-life 350" =
      stream_error(simulate_signals(4000, rewire_at = 3000), half_life = 350),
    "10% of cells missing, above complete data" = batch_error(gappy) - batch,
    "the same in a stream" = stream_error(gappy) - stream,
    "Gaussian filter" = batch_error(simulate_signals(10000, filter = "gaussian"))
  )
})

report(
  "accuracy-convex",
  result(
    paste("commutator:", names(commutator)), "mean raw error", commutator, draws
  ),
  result(
    paste("adaptive:", names(adaptive)), "mean shape error", adaptive, draws
  )
)
