# Saves a track of format 1 with the alarms that it showed, for test-change-points.R. Run from the
# package's root, with version 0.1.0 installed.
library(hiddengraph)

signals <- simulate_signals(
  1250, 10, 1,
  p = 0.3, filter = c(1, 0.6, 0.2), rewire_at = c(400, 1100), rewire = 0.4, seed = 1
)
track <- track_graph(signals$x[1:1000, ], "adaptive", half_life = 150, every = 100)
stopifnot(track$format == 1)

saved <- list(
  track = track, later_rows = signals$x[-(1:1000), ],
  alarms = lapply(c(`2` = 2, `16` = 16), change_points, track = track)
)
saveRDS(saved, file.path("tests", "testthat", "fixtures", "format-1-alarms.rds"), compress = "xz")
