moving <- simulate_signals(1600, filter = c(1, 0.6, 0.2), rewire_at = 800, seed = 1)
still <- simulate_signals(1600, filter = c(1, 0.6, 0.2), seed = 2)$x
moving_track <- track_graph(moving, "adaptive", half_life = 200)

quick_track <- function(x, ...) track_graph(x, "adaptive", every = 400, ...)
alarm_rows <- function(x, ...) change_points(quick_track(x, ...))$row
alarms_in <- function(x) {
  find_alarms(monitor_rows(NULL, x, list(center = TRUE)), formals(change_points)$threshold)
}
edge_truth <- function(edges, at) adjacency(moving, at = at)[cbind(edges$from, edges$to)]

test_that("one change gives one alarm, soon after it", {
  changes <- change_points(moving_track)
  expect_s3_class(changes, "data.frame")
  expect_equal(nrow(changes), 1)
  expect_true(changes$row %in% 801:900)
  expect_equal(changes$time, changes$row)
  expect_lt(abs(changes$onset - 800), 50)
  expect_gt(changes$strength, 0.28)
  expect_equal(changes$kind, "edges")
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

test_that("a change of pull is told from one of edges", {
  withr::local_seed(1)
  market <- function(pull, order = 1:20) {
    own <- t(apply(matrix(rnorm(600 * 20), 20), 2, stats::filter, 0.5, "recursive"))
    own[, order] + outer(rnorm(600), rep(pull, 20))
  }
  kinds <- function(after) {
    alarms <- alarms_in(rbind(market(1), after))
    alarms$kind[alarms$row %in% 601:800][1]
  }
  expect_equal(kinds(market(2)), "hidden")
  expect_equal(kinds(market(0.3)), "hidden")
  expect_equal(kinds(market(1, sample(20))), "edges")
  expect_equal(alarm_kind(edges = c(2, NA, 3), pull = c(-3, -2, -1)), "both")
  expect_equal(alarm_kind(edges = c(1, 1), pull = c(NA, NA)), "edges")
})

test_that("the crash of 2020 raises an alarm, and the whole span at most one a year", {
  dates <- sp500$date[alarms_in(as.matrix(sp500[-1]))$row]
  expect_true(any(dates >= "2020-02-20" & dates <= "2020-03-31"))
  expect_lte(length(dates), 3)
})

test_that("one change that sets off several CUSUMs is one alarm, unless the pull turns round", {
  alarms <- data.frame(
    row = c(100, 130, 180, 400), onset = c(80, 90, 140, 300), direction = c(1, 0, -1, 0),
    strength = 4:1
  )
  steps <- matrix(-1, 600, 3)
  expect_equal(is_news(alarms, steps), c(TRUE, FALSE, TRUE, TRUE))
  steps[, 1] <- 1
  expect_equal(is_news(alarms, steps), c(TRUE, FALSE, TRUE, FALSE))
  expect_true(is_news(transform(alarms, strength = 1:4), steps)[4])
  alarms[4, c("onset", "row")] <- c(500, 600)
  expect_equal(is_news(alarms, steps), c(TRUE, FALSE, TRUE, TRUE))
})

test_that("a series added later is one that was missing, and raises no alarm", {
  late <- replace(still, row(still) <= 500 & col(still) > 25, NA)
  grown <- update(quick_track(still[1:500, 1:25]), still[-(1:500), ], new_nodes = "add")
  expect_equal(grown$monitor$scores, quick_track(late)$monitor$scores)
  expect_equal(nrow(change_points(grown)), 0)
})

test_that("a track saved in format 1 keeps its alarms, and goes on to find the next", {
  saved <- readRDS(test_path("fixtures", "format-1-alarms.rds"))
  plain <- c("time", "row", "onset", "strength", "n_gained", "n_lost")
  for (threshold in names(saved$alarms)) {
    alarms <- change_points(saved$track, as.double(threshold))
    expect_equal(alarms[plain], saved$alarms[[threshold]][plain])
    expect_true(all(is.na(alarms$kind)))
  }
  later <- change_points(update(saved$track, saved$later_rows))
  expect_equal(findInterval(later$row, c(401, 600, 1101, 1200)), c(1, 3))
  expect_false(is.na(later$kind[2]))
})

test_that("tidy() lists the edges of every alarm", {
  changes <- change_points(moving_track)
  edges <- tidy(changes)
  expect_named(edges, c(
    "time", "row", "kind", "change", "from", "to", "weight", "sign", "since", "until"
  ))
  expect_equal(edges[edges$change == "lost", 5:8], changes$lost[[1]], ignore_attr = TRUE)
  expect_equal(nrow(edges), changes$n_gained + changes$n_lost)
  expect_equal(tidy(changes[0, ]), edges[0, ])
  expect_refusal(tidy(changes["row"]), "argument", "gained")
})

test_that("two changes give two alarms", {
  twice <- simulate_signals(1800, filter = c(1, 0.6, 0.2), rewire_at = c(600, 1200), seed = 3)
  expect_equal(findInterval(alarm_rows(twice), c(601, 700, 1201, 1300)), c(1, 3))
})

test_that("volatility, tails, outliers, gaps and persistence are no change, and hide none", {
  skip_on_cran()
  distortions <- list(
    up = function(x) x * rep(c(1, 10), c(500, 1100)),
    down = function(x) x * rep(c(1, 0.1), c(500, 1100)),
    one_up = function(x) x * (1 + 9 * (row(x) > 500 & col(x) == 1)),
    one_down = function(x) x / (1 + 9 * (row(x) > 500 & col(x) == 1)),
    clusters = with_clusters,
    stopped = function(x) replace(x, row(x) > 400 & col(x) <= 2, NA),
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
  alarms <- function(x) alarms_in(x)$row
  for (name in names(distortions)) {
    expect_equal(alarms(with_seed(1, distortions[[name]](still))), integer(), info = name)
    found <- alarms(with_seed(1, distortions[[name]](moving$x)))
    expect_equal(findInterval(found, c(801, 1000)), 1, info = name)
  }
})

test_that("scores are standard while nothing changes, and ignore each column's origin and unit", {
  scores <- core_monitor(NULL, still, TRUE)$scores
  expect_lt(max(abs(colMeans(scores[-(1:400), ]))), 0.15)
  expect_equal(apply(scores[-(1:400), ], 2, sd), c(1, 1), tolerance = 0.15)
  moved <- t((t(still) + 50) * 10^seq(-60, 60, length.out = ncol(still)))
  expect_equal(core_monitor(NULL, moved, TRUE)$scores, scores, tolerance = 1e-6)
})

test_that("an alarm uses no later row", {
  changes <- change_points(moving_track)
  live <- function(rows) quick_track(moving$x[seq_len(rows), ], center = FALSE)
  causal <- c("time", "row", "onset", "strength", "kind")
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
  skip_on_cran()
  x <- simulate_signals(900, 10, 1, p = 0.3, rewire_at = 600, rewire = 0.5, seed = 4)$x
  expected <- alarm_rows(x)
  expect_length(expected, 1)
  expect_equal(change_points(track_graph(x, "commutator", window = 100))$row, expected)
  expect_equal(change_points(track_graph(x, half_life = 100))$row, expected)
})

test_that("dated rows give dated alarms, and their edges print under their own dates", {
  dated <- data.frame(date = as.Date("2001-01-01") + 1:1600, moving$x)
  changes <- change_points(quick_track(dated, half_life = 200))
  expect_equal(changes$time, dated$date[changes$row])
  expect_s3_class(changes$onset, "Date")
  lines <- capture.output(print(changes))
  expect_length(lines, 5)
  expect_match(lines[2], format(changes$time))
  expect_match(lines[5], paste(changes$since, changes$until, ".*V[0-9]+-V[0-9]+"))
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
  expect_equal(alarms, data.frame(row = c(5, 13), onset = c(3, 11), strength = c(2.5, 5 / 3)))
})

test_that("bad arguments and damaged state are refused", {
  expect_error(change_points(), class = "hiddengraph_error_argument")
  expect_error(change_points(graph_stream(3)), "track_graph", class = "hiddengraph_error_argument")
  expect_error(change_points(moving_track, 0), "threshold", class = "hiddengraph_error_argument")
  moving_track$monitor$state$edges$drift <- 1
  expect_error(update(moving_track, still[1, ]), class = "hiddengraph_error")
})

test_that("an alarm names the two graphs between which its edges were gained and lost", {
  track <- track_graph(sp500[1:21], half_life = 120, every = 50, volatility = TRUE)
  changes <- change_points(track)
  flat <- tidy(changes)
  expect_gt(nrow(flat), 0)
  expect_true(all(changes$since < changes$onset & changes$until >= changes$time))
  for (k in seq_len(nrow(changes))) {
    drawn <- drawing(plot(track, changes$until[k], since = changes$since[k], strongest = Inf))
    edges <- subset(drawn$value$edges, change != "kept")
    listed <- flat[flat$until == changes$until[k] & flat$since == changes$since[k], ]
    expect_setequal(
      paste(pair_names(listed), listed$change), paste(pair_names(edges), edges$change)
    )
  }
  expect_s3_class(change_points(track, threshold = 1e6)$since, "Date")
  expect_named(tidy(changes[1:9]), names(flat)[1:8])
})
