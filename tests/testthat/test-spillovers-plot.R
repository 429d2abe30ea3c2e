track <- leading_track()
history <- spillovers(track)

test_that("the bars are each node's to, from and net, with the largest giver on top", {
  last <- spillovers(track, at = 600)
  nodes <- tidy(last)[order(-tidy(last)$net), ]
  chart <- autoplot(last)
  expect_equal(rev(levels(chart$data$node)), nodes$node)
  expect_equal(split(chart$data$share, chart$data$measure), as.list(nodes[c("to", "from", "net")]))
  expect_match(chart$labels$subtitle, "at row 600")
  expect_null(chart$labels$caption)
  expect_equal(autoplot(history, "nodes")$data, chart$data)
  expect_no_error(ggplot2::ggplot_build(chart))
})

test_that("`top` keeps both ends of the ranking", {
  ranked <- levels(autoplot(history, "nodes", top = Inf)$data$node)
  chart <- autoplot(history, "nodes", top = 3)
  expect_equal(levels(chart$data$node), ranked[c(1, 4, 5)])
  expect_match(chart$labels$caption, "3 of 5")
})

test_that("groups are charted like nodes, even a single one", {
  skip_on_cran()
  for (groups in list(c("x", "y", "y", "{z}", NA), rep("all", 5))) {
    among <- spillovers(track, at = 600, groups = groups)
    expect_setequal(levels(autoplot(among)$data$node), tidy(among)$node)
    expect_no_error(ggplot2::ggplot_build(autoplot(among)))
  }
})

test_that("a history is charted as its total, by row or by date", {
  chart <- autoplot(history)
  expect_equal(ggplot2::layer_data(chart)$y, glance(history)$total)
  expect_equal(chart$labels$x, "Row")
  dated <- autoplot(spillovers(track_graph(sp500[1:300, 1:5], half_life = 100, every = 50)))
  expect_s3_class(ggplot2::layer_scales(dated)$x, "ScaleContinuousDate")
})

test_that("bad arguments are refused", {
  refused <- function(code, text) expect_error(code, text, class = "hiddengraph_error_argument")
  refused(autoplot(history, "bars"), "type")
  refused(autoplot(history, "nodes", top = 1), "top")
  refused(autoplot(history, tops = 3), "Did you mean")
  refused(autoplot(spillovers(track, at = 600), "total"), "needs a history")
  expect_warning(autoplot(history, top = 3), "top")
})
