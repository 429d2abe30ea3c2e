skip_without_widgets()

track <- sector_track(method = "likelihood", hidden = 1)

test_that("numbers are packed to three significant digits", {
  x <- withr::with_seed(1, stats::rnorm(5000) * 10^stats::runif(5000, -12, 16))
  x <- c(x, 0, NA, 10^(-18:17), 0.9996, -999.5, 1:999)
  ratio <- unpack_numbers(pack_numbers(x)) / signif(x, 3)
  expect_equal(ratio, ifelse(x == 0, NaN, x / x), tolerance = 1e-14)
  expect_equal(unpack_numbers(pack_numbers(c(1e-30, -Inf, NaN, 0))), c(0, -9.99e17, NA, 0))
})

test_that("each record holds the accessors' edges, errors and metrics", {
  skip_on_cran()
  groups <- rep(1:3, 5)
  view <- view_graph(track, groups)
  expect_s3_class(view, "htmlwidget")
  expect_equal(vapply(view$x$records, `[[`, "", "label"), format(time(track)))
  for (record in view$x$records) {
    edges <- tidy(track, at = record$row, hidden = TRUE)
    metrics <- node_metrics(track, at = record$row, groups = groups)
    expect_equal(unpack_edges(record$edges, view$x$names), rounded_edges(edges))
    expect_equal(unpack_numbers(record$edges$error), signif(edges$std.error, 3))
    expect_equal(
      unpack_numbers(record$metrics), signif(unname(unlist(metrics[view$x$metrics])), 3)
    )
    if (!record$early) expect_equal(record$level, signif(mean(metrics$hidden_share), 3))
  }
})

test_that("fits, streams and empty graphs have one record, for every method", {
  skip_on_cran()
  values <- as.matrix(three_sectors()[-1])
  graphs <- c(
    lapply(every_method, learn_graph, x = values),
    list(stream_over(values), graph_stream(2), track_graph(values, every = 500))
  )
  for (graph in graphs) {
    data <- view_graph(graph)$x
    expect_length(data$records, 1)
    edges <- tidy(graph, hidden = data$modelled)
    expect_equal(unpack_edges(data$records[[1]]$edges, data$names), rounded_edges(edges))
    expect_true(all(data$x >= 0 & data$x <= 1))
  }
})

test_that("objects saved by the first release can be viewed", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))$objects
  expect_gt(length(saved), 2)
  for (graph in saved) expect_s3_class(view_graph(graph), "htmlwidget")
})

test_that("a series is marked absent until it starts", {
  stocks <- three_sectors()
  stocks[1:130, 4] <- NA
  records <- view_graph(sector_track(stocks))$x$records
  expect_equal(unpack_integers(records[[6]]$inactive), 2)
  expect_length(unpack_integers(records[[13]]$inactive), 0)
})

test_that("alarms carry the edges of change_points(), and open the next record", {
  rewired <- rewired_track()
  alarms <- change_points(rewired)
  data <- view_graph(rewired)$x
  expect_length(data$alarms, nrow(alarms))
  alarm <- data$alarms[[1]]
  expect_equal(unpack_edges(alarm$gained, data$names), rounded_edges(alarms$gained[[1]]))
  expect_equal(unpack_edges(alarm$lost, data$names), rounded_edges(alarms$lost[[1]]))
  expect_equal(data$records[[alarm$record + 1]]$row, 50 * ceiling(alarms$row[1] / 50))
})

test_that("a long track is thinned to its size, and keeps the date that it opens on", {
  skip_on_cran()
  skip_without_pandoc()
  long <- track_graph(sp500[1:150, 1:61], "adaptive", every = 1)
  expect_message(
    view <- view_graph(long, at = 77, megabytes = 1), "of the track's 150 records",
    class = "hiddengraph_message_size"
  )
  rows <- vapply(view$x$records, `[[`, 0, "row")
  expect_equal(rows[c(1, view$x$start$record + 1, length(rows))], c(1, 77, 150))
  size <- file.size(sub("file://", "", local_saved(view)))
  expect_true(size > 0.7e6 && size < 1e6)
})

test_that("standard errors go to as many dates as the budget allows", {
  snapshots <- rep(list(list(weight = numeric(10))), 9)
  expect_equal(error_records(snapshots, 9, NULL, budget = 3000), c(1, 5, 9))
  expect_equal(error_records(snapshots, 4, NULL, budget = 1000), 4)
  expect_null(error_records(snapshots, 4, NULL, budget = 999))
  expect_equal(error_records(snapshots, 4, TRUE, budget = 999), 1:9)
  # Five series and a hidden node add ten weights that are no edges.
  modelled <- rep(list(list(weight = numeric(10), active = 1:5, hidden = 1)), 9)
  expect_equal(error_records(modelled, 9, NULL, budget = 3 * 20^3), c(1, 5, 9))
  expect_equal(error_records(modelled, 4, NULL, budget = 1000), 4)
  expect_null(view_graph(track, std_error = FALSE)$x$records[[13]]$edges$error)
})

test_that("hidden nodes share a place only if they never meet", {
  expect_equal(hidden_slots(list(1, c(1, 4), c(4, 6), c(7, 4, 6)), c(1, 4, 6, 7)), c(1, 2, 1, 3))
})

test_that("viewing leaves the random numbers alone", {
  withr::local_seed(1)
  before <- .Random.seed
  view_graph(track)
  expect_identical(.Random.seed, before)
})

test_that("a missing package is named with the command that installs it", {
  expect_error(
    check_installed(c("htmlwidgets", "notInstalled"), "view_graph()"),
    "install.packages(\"notInstalled\")",
    fixed = TRUE, class = "hiddengraph_error_package"
  )
})

test_that("a visNetwork that is too old is refused", {
  expect_error(
    check_view_packages("view_graph()", oldest = "99.0.0"), "visNetwork 99.0.0 or later",
    class = "hiddengraph_error_package"
  )
})

test_that("bad arguments are refused", {
  refuses <- function(pattern, ...) {
    expect_error(view_graph(...), pattern, class = "hiddengraph_error")
  }
  refuses("`object`")
  refuses("`object`", sp500)
  refuses("`groups`", track, groups = 1:2)
  refuses("Did you mean `weakest`", track, weakes = 1)
  refuses("`at`", graph_stream(3), at = 1)
  refuses("`focus`", track, focus = "nobody")
  refuses("`weakest`", track, weakest = -1)
  refuses("`hidden`", track, hidden = NA)
  refuses("likelihood", graph_stream(3, "adaptive"), std_error = TRUE)
  refuses("`size`", track, size = "cluster")
  refuses("`size`", graph_stream(3, "adaptive"), size = "explained")
  refuses("`megabytes`", track, megabytes = 0)
  refuses("`width`", track, width = "wide")
  refuses("`height`", track, height = -1)
})
