moving <- simulate_signals(1600, filter = c(1, 0.6, 0.2), rewire_at = 800, seed = 1)
still <- simulate_signals(1600, filter = c(1, 0.6, 0.2), seed = 2)$x
moving_track <- track_graph(moving, "adaptive", half_life = 200)

quick_track <- function(x, ...) track_graph(x, "adaptive", every = 400, ...)
alarm_rows <- function(x, ...) change_points(quick_track(x, ...))$row
edge_truth <- function(edges, at) adjacency(moving, at = at)[cbind(edges$from, edges$to)]

test_that("one change gives one alarm, soon after it", {
  changes <- change_points(moving_track)
  expect_s3_class(changes, "data.frame")
  expect_equal(nrow(changes), 1)
  expect_true(changes$row %in% 801:900)
  expect_equal(changes$time, changes$row)
  expect_lt(abs(changes$onset - 800), 50)
  expect_gt(changes$strength, 0.15)
})

test_that("the edges gained and lost are mostly the ones that moved", {
  changes <- change_points(moving_track)
  gained <- changes$gained[[1]]
  lost <- changes$lost[[1]]
  expect_named(gained, c("from", "to", "weight", "sign"))
  expect_equal(c(changes$n_gained, changes$n_lost), c(nrow(gained), nrow(lost)))
  expect_gt(mean(edge_truth(gained, 801) > edge_truth(gained, 800)), 0.6)
  expect_gt(mean(edge_truth(lost, 801) < edge_truth(lost, 800)), 0.6)
})

test_that("two changes give two alarms", {
  twice <- simulate_signals(1800, filter = c(1, 0.6, 0.2), rewire_at = c(600, 1200), seed = 3)
  expect_equal(findInterval(alarm_rows(twice), c(601, 700, 1201, 1300)), c(1, 3))
})

test_that("volatility, tails, outliers, gaps and persistence are no change, and hide none", {
  distortions <- list(
    up = function(x) x * rep(c(1, 10), c(500, 1100)),
    down = function(x) x * rep(c(1, 0.1), c(500, 1100)),
    heavy_rows = function(x) x / sqrt(rchisq(nrow(x), 3)),
    heavy_cells = function(x) x / sqrt(rchisq(length(x), 3)),
    outliers = function(x) replace(x, c(1, sample(length(x), 20)), 1e90),
    missing = function(x) replace(x, runif(length(x)) < 0.1, NA),
    holidays = function(x) x * (seq_len(nrow(x)) %% 7 > 1),
    persistent = function(x) apply(x, 2, stats::filter, 0.6, "recursive"),
    late = function(x) replace(x, 1:300, NA),
    constant = function(x) cbind(x, flat = 1, empty = NA),
    collinear = function(x) cbind(x, twin = x[, 1])
  )
  alarms <- function(x) {
    scores <- monitor_rows(NULL, x, list(center = TRUE))$scores
    cusum_alarms(excess_scores(scores, ncol(x)), formals(change_points)$threshold)$row
  }
  for (name in names(distortions)) {
    expect_equal(alarms(with_seed(1, distortions[[name]](still))), integer(), info = name)
    found <- alarms(with_seed(1, distortions[[name]](moving$x)))
    expect_equal(findInterval(found, c(801, 1000)), 1, info = name)
  }
})

test_that("scores are standard while nothing changes, and ignore each column's origin and unit", {
  scores <- core_monitor(NULL, still, TRUE)$scores
  expect_lt(abs(mean(scores[-(1:400)])), 0.4)
  expect_equal(sd(scores[-(1:400)]), 1, tolerance = 0.15)
  moved <- t((t(still) + 50) * 10^seq(-60, 60, length.out = ncol(still)))
  expect_equal(core_monitor(NULL, moved, TRUE)$scores, scores, tolerance = 1e-6)
})

test_that("an alarm uses no later row", {
  changes <- change_points(moving_track)
  live <- function(rows) quick_track(moving$x[seq_len(rows), ], center = FALSE)
  causal <- c("time", "row", "onset", "strength")
  expect_identical(change_points(live(changes$row))[causal], changes[causal])
  expect_equal(nrow(change_points(live(changes$row - 1))), 0)
})

test_that("a track continued from a file gives the same alarms", {
  x <- with_seed(1, replace(moving$x, runif(length(moving$x)) < 0.02, NA))
  track <- quick_track(x[1:7, ])
  for (rows in list(8, 9:810, 811:1600)) {
    track <- update(unserialize(serialize(track, NULL)), x[rows, ])
  }
  whole <- quick_track(x)
  expect_identical(track$monitor, whole$monitor)
  expect_identical(change_points(track), change_points(whole))
})

test_that("alarms are the same for every method and memory", {
  x <- simulate_signals(900, 10, 1, p = 0.3, rewire_at = 600, rewire = 0.5, seed = 4)$x
  expected <- alarm_rows(x)
  expect_length(expected, 1)
  expect_equal(change_points(track_graph(x, "commutator", window = 100))$row, expected)
  expect_equal(change_points(track_graph(x, half_life = 100))$row, expected)
})

test_that("dated rows give dated alarms, which print on a line each", {
  dated <- data.frame(date = as.Date("2001-01-01") + 1:1600, moving$x)
  changes <- change_points(quick_track(dated, half_life = 200))
  expect_equal(changes$time, dated$date[changes$row])
  expect_s3_class(changes$onset, "Date")
  lines <- capture.output(print(changes))
  expect_length(lines, 2)
  expect_match(lines[2], paste0(changes$time, ".*V[0-9]+-V[0-9]+"))
  expect_output(print(changes["row"]), as.character(changes$row))
})

test_that("no alarm gives the same columns, however short or wide the track", {
  columns <- lapply(change_points(moving_track), class)
  for (rows in c(0, 1, 20, 100)) {
    changes <- change_points(quick_track(still[seq_len(rows), , drop = FALSE]))
    expect_equal(nrow(changes), 0)
    expect_equal(lapply(changes, class), columns)
  }
  expect_output(print(change_points(moving_track, threshold = 1e4)), "No change")
})

test_that("the CUSUM alarms once for each climb from zero", {
  excess <- c(NA, -1, 2, NA, 3, 3, -3, 3, -3, -3, 1, 1, 3)
  alarms <- cusum_alarms(excess, threshold = 4, allowance = 0)
  expect_equal(alarms, list(row = c(5, 13), onset = c(3, 11), strength = c(2.5, 5 / 3)))
})

test_that("bad arguments and damaged state are refused", {
  expect_error(change_points(), class = "hiddengraph_error_argument")
  expect_error(change_points(graph_stream(3)), "track_graph", class = "hiddengraph_error_argument")
  expect_error(change_points(moving_track, 0), "threshold", class = "hiddengraph_error_argument")
  moving_track$monitor$state$drift <- 1
  expect_error(update(moving_track, still[1, ]), class = "hiddengraph_error")
})
