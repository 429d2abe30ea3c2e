rows <- three_sectors()
late <- names(rows)[2]
rows[1:150, late] <- NA
track <- suppressMessages(track_graph(rows, half_life = 100, every = 20))

test_that("a series is not drawn before it starts", {
  skip_on_cran()
  early <- drawing(plot(track, at = 140))$text$label
  expect_false(late %in% early)
  expect_true(all(names(rows)[-(1:2)] %in% early))
  expect_match(early, "1 series absent", all = FALSE)
  expect_true(late %in% drawing(plot(track))$text$label)
  expect_false(any(touches(drawing(plot(track, since = 140))$value$edges, late)))

  withr::local_pdf(NULL)
  heat <- ggplot2::layer_scales(autoplot(track, "adjacency", at = 140, groups = rep(1:3, 5)))$x
  expect_equal(heat$get_limits(), c(0.5, 14.5))
  expect_setequal(heat$get_labels(), names(rows)[-(1:2)])
  influence <- autoplot(track, "influence")$data
  expect_gt(min(influence$time[influence$node == late]), rows$date[150])
  density <- autoplot(track, "density")$data
  expect_equal(range(density$edges / density$density, na.rm = TRUE), choose(14:15, 2))
})

test_that("a metric's chart shows node_metrics() after the warm-up, with gaps for absent series", {
  skip_on_cran()
  metrics <- subset(node_metrics(track), !warm_up)
  for (metric in names(metric_titles)) {
    chart <- autoplot(track, metric, focus = late)
    expect_equal(chart$data$value, metrics[[metric]][metrics$node == late])
  }
  expect_true(anyNA(chart$data$value))
  withr::local_pdf(NULL)
  expect_silent(print(chart))
  means <- tapply(metrics$strength, metrics$node, mean, na.rm = TRUE)
  expect_equal(unique(autoplot(track, "strength", top = 3)$data$node), names(sort(-means))[1:3])
  expect_refusal(autoplot(sector_track(), "explained"), "method", "likelihood")
  expect_refusal(autoplot(graph_stream(3), "degree"), "argument", "history")
})
