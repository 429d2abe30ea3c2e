sector <- attr(sp500, "sector")
track <- sector_track()
likelihood <- sector_track(method = "likelihood")
warm_times <- unique(subset(node_metrics(track), !warm_up)$time)
over_time <- c("weights", "density", "turnover", "influence", "convergence")

# The strings in a chart, which must be drawn without a warning or a message.
chart_text <- function(chart) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  strings <- function(grob) {
    c(if (inherits(grob, "text")) list(grob$label), lapply(c(grob$grobs, grob$children), strings))
  }
  expect_silent(print(chart))
  unlist(strings(ggplot2::ggplotGrob(chart)), use.names = FALSE)
}

marked_times <- function(chart) {
  as.double(unique(unlist(lapply(ggplot2::ggplot_build(chart)$data, `[[`, "xintercept"))))
}

test_that("the heat map holds every weight, in blocks by group", {
  skip_on_cran()
  groups <- rep(c("b", "a", "c"), 5)
  chart <- autoplot(track, at = 200, groups = groups)
  weights <- adjacency(track, at = 200)
  expect_equal(chart$data$weight, weights[cbind(chart$data$from, chart$data$to)])
  expect_equal(nrow(chart$data), sum(weights > 0))
  rows <- unique(chart$data[order(chart$data$row), "from"])
  expect_equal(groups[match(rows, rownames(weights))], sort(groups))
  expect_true(all(c(rows, groups) %in% chart_text(chart)))
})

test_that("weights over time are the track's, strongest on average first", {
  skip_on_cran()
  history <- subset(tidy(track), time %in% warm_times)
  totals <- sort(tapply(history$weight, pair_names(history), sum), decreasing = TRUE)
  data <- autoplot(track, top = 4)$data
  expect_equal(unique(pair_names(data)), names(totals)[1:4])

  chart <- autoplot(track, focus = "CVX", top = 50)
  data <- chart$data
  expect_true(all(data$from == "CVX" | data$to == "CVX"))
  expected <- vapply(seq_len(nrow(data)), function(k) {
    adjacency(track, at = data$time[k])[data$from[k], data$to[k]]
  }, 0)
  expect_equal(data$weight, expected)
  expect_true(all(c("Neighbours of CVX", "COP") %in% chart_text(chart)))
})

test_that("a hidden node in focus gives its links, or the metrics of its followers", {
  driven <- sector_track(method = "likelihood", hidden = 1)
  chart <- autoplot(driven, focus = "H1", top = 4)
  data <- chart$data
  expected <- vapply(seq_len(nrow(data)), function(k) {
    hidden_links(driven, at = data$time[k], signed = TRUE)[data$from[k], data$to[k]]
  }, 0)
  expect_equal(data$weight * data$sign, expected)
  expect_length(unique(data$from), 4)
  caption <- name_followers(top_loadings(driven, "H1"))
  expect_match(chart$labels$title, caption, fixed = TRUE)
  expect_match(autoplot(driven, "influence")$labels$subtitle, paste("H1 by", caption), fixed = TRUE)
  chart <- expect_silent(autoplot(driven, "strength", focus = "H1", top = 4))
  expect_equal(unique(chart$data$node), names(top_loadings(driven, "H1", 4)))
  expect_error(autoplot(driven, focus = "H9"), "`focus`", class = "hiddengraph_error")
})

test_that("a heat map names its nodes in one file, and a metric's axis has several ticks", {
  skip_on_cran()
  names <- paste0("n", 1:72)
  grDevices::pdf(NULL)
  withr::defer(grDevices::dev.off())
  table <- ggplot2::ggplotGrob(autoplot(fit_with_edges(names, 1L, 2L)))
  sizes <- function(grob) c(length(grob$label), lapply(c(grob$grobs, grob$children), sizes))
  expect_equal(sum(unlist(sizes(table)) == 72), 2)
  for (metric in c("degree", "strength", "explained")) {
    axis <- ggplot2::ggplot_build(autoplot(likelihood, metric))$layout$panel_params[[1]]$y
    expect_gt(sum(!is.na(axis$get_breaks())), 2)
  }
})

test_that("a heat map's order does not depend on rounding", {
  weights <- matrix(0, 9, 9)
  weights[cbind(c(1, 2, 5), c(2, 3, 7))] <- c(0.3, 0.2, 0.1)
  orders <- lapply(1 + 0:20 * 2^-52, function(factor) {
    linked_order(factor * (weights + t(weights)), NULL, integer())
  })
  expect_length(unique(orders), 1)
})

test_that("a short axis gets three to seven ticks, whatever its range", {
  withr::local_seed(1)
  ranges <- replicate(200, cumsum(c(rnorm(1), 10^runif(1, -3, 3))), simplify = FALSE)
  expect_true(all(lengths(lapply(ranges, few_breaks)) %in% 3:7))
  expect_equal(few_breaks(c(0.1, 2.7)), c(0.5, 1, 1.5, 2, 2.5))
})

test_that("density, turnover and gaps agree with the accessors", {
  linked <- lapply(warm_times, function(at) adjacency(track, at = at) > 0)
  expect_equal(autoplot(track, "density")$data$density, vapply(linked, sum, 0) / (15 * 14))
  beyond <- function(these, those) mapply(function(a, b) sum(a & !b) / 2, these, those)
  before <- linked[-length(linked)]
  expect_equal(
    autoplot(track, "turnover")$data$edges,
    c(beyond(linked[-1], before), beyond(before, linked[-1]))
  )
  gaps <- autoplot(track, "convergence")$data
  expect_equal(gaps$gap, vapply(gaps$time, function(at) glance(track, at = at)$gap, 0))
})

test_that("a likelihood track's charts start after its warm-up", {
  skip_on_cran()
  chart <- autoplot(likelihood, "influence", groups = sector)
  rows <- vapply(time(likelihood), function(at) glance(likelihood, at = at)$rows, 0)
  nodes <- nrow(adjacency(likelihood, signed = TRUE))
  expect_equal(unique(chart$data$time), time(likelihood)[rows >= 4 * nodes])
  last <- chart$data[chart$data$time == max(chart$data$time), ]
  expect_equal(last$influence, unname(hidden_influence(likelihood)[last$node]))
  expect_match(chart_text(chart), "of the warm-up", all = FALSE)
})

test_that("a fit's convergence ends at its reported gap", {
  fit <- learn_graph(three_sectors(), "adaptive")
  chart <- autoplot(fit, "convergence")
  expect_equal(utils::tail(chart$data$gap, 1), glance(fit)$gap)
  expect_true("Iteration" %in% chart_text(chart))
})

test_that("alarms are marked on every kind of time axis", {
  skip_on_cran()
  data <- three_sectors(1:640)
  hourly <- replace(data, "date", list(as.POSIXct("2024-01-01", tz = "UTC") + 3600 * 1:640))
  for (table in list(data, hourly, data[-1])) {
    long <- sector_track(table, every = 80)
    alarms <- change_points(long, threshold = 4)
    expect_gt(nrow(alarms), 0)
    for (type in over_time) {
      chart <- autoplot(long, type, alarms = alarms)
      expect_equal(marked_times(chart), as.double(alarms$time))
      # A date must not be shown as a count of days or seconds.
      ticks <- stats::na.omit(ggplot2::layer_scales(chart)$x$get_labels())
      expect_match(ticks, if (is.null(table$date)) "^[0-9]{1,3}$" else "^20[12].\\b|[[:alpha:]]")
    }
    expect_equal("Row" %in% chart_text(chart), is.null(table$date))
  }
  expect_equal(marked_times(autoplot(long, "density")), change_points(long)$time)
  expect_length(marked_times(autoplot(long, "density", alarms = FALSE)), 0)
})

test_that("charts cope with one record, no edges and awkward names", {
  skip_on_cran()
  data <- stats::setNames(sp500[1:40, 2:7], awkward_names)
  single <- sector_track(data, every = 40)
  empty <- sector_track(data[1:20, ], "commutator", every = 10)
  for (type in c("adjacency", over_time)) {
    expect_gt(length(chart_text(autoplot(single, type))), 0)
    expect_gt(length(chart_text(autoplot(empty, type))), 0)
  }
  expect_true(all(awkward_names[-1] %in% chart_text(autoplot(single, "adjacency"))))
  expect_true("No edge at any time" %in% chart_text(autoplot(empty)))
  expect_false("n1" %in% chart_text(autoplot(fit_with_edges(paste0("n", 1:121), 1L, 2L))))
})

test_that("bad arguments are refused, and idle ones reported", {
  refuses <- function(pattern, ...) {
    expect_error(autoplot(...), pattern, class = "hiddengraph_error")
  }
  refuses("`type`", track, "pie")
  refuses("`top`", track, top = 0)
  refuses("`alarms`", track, alarms = data.frame(time = 3))
  refuses("`focus`", track, focus = "nobody")
  refuses("needs a history", graph_stream(3), "density")
  refuses("no record of its solver", graph_stream(3), "convergence")
  expect_warning(autoplot(track, "density", top = 3), "`top`", class = "hiddengraph_warning_unused")
})
