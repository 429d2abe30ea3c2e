# Saves a fit, a stream and a track of each kind in the current format, with what they report, for
# test-saved.R. Run once for each new format version, from the package's root.
library(hiddengraph)

signals <- simulate_signals(300, nodes = 7, hidden = 1, p = 0.5, filter = c(1, 0.5, 0.2), seed = 1)
table <- data.frame(date = as.Date("2020-01-01") + 1:300, signals$x)
table[c(50, 245), 2] <- NA
early <- table[1:250, ]
nodes <- colnames(signals$x)
stream <- function(..., rows = early) update(graph_stream(nodes, ...), rows)

objects <- list(
  markov_fit = learn_graph(early, hidden = 1),
  polynomial_fit = learn_graph(early, filter = "polynomial", scale = FALSE),
  adaptive_fit = learn_graph(early, "adaptive"),
  commutator_fit = learn_graph(early, "commutator"),
  young_stream = stream(rows = early[1:15, ]),
  markov_stream = stream(hidden = 1, half_life = 100),
  polynomial_stream = stream(filter = "polynomial", scale = FALSE),
  adaptive_stream = stream("adaptive", window = 40),
  commutator_stream = stream("commutator", control = graph_control(momentum = TRUE)),
  offline_stream = stream("commutator", control = graph_control(iterations = Inf)),
  track = track_graph(early, every = 100),
  signed_fit = learn_graph(transform(early, V1 = -V1), factors = nodes[2], sparsity = 0.8),
  ranked_fit = learn_graph(early, scale = "ranks"),
  volatile_fit = learn_graph(early, volatility = TRUE),
  laplacian_fit = learn_graph(early, shift = "laplacian", scale = FALSE),
  volatile_stream = stream(volatility = TRUE, half_life = 100, factors = nodes[2]),
  volatile_track = track_graph(early, volatility = TRUE, half_life = 100, every = 50),
  lagged_fit = learn_graph(early, lags = 2),
  lagged_stream = stream(lags = 1, window = 200),
  lagged_track = track_graph(early, lags = 1, volatility = TRUE, every = 100)
)

saved <- list(
  objects = objects, edges = lapply(objects, tidy), glances = lapply(objects, glance),
  later_rows = table[-(1:250), ]
)
name <- sprintf("format-%d.rds", objects$track$format)
path <- file.path("tests", "testthat", "fixtures", name)
stopifnot(!file.exists(path))
saveRDS(saved, path, compress = "xz")
