both_ways <- fit_with_arrows(c(1L, 2L, 1L), c(2L, 1L, 2L), c(0.5, -0.3, 0.2), c(1L, 1L, 2L))
track <- leading_track()

test_that("arrows are counted, keyed and returned", {
  drawn <- drawing(plot(both_ways))
  expect_equal(drawn$value$lagged, cbind(lagged_edges(both_ways)[1:5], panel = 1L))
  expect_true(all(c("1 edge, 3 lagged edges", "leads", "leads, negative") %in% drawn$text$label))
  expect_false("leads, negative" %in% drawing(plot(fit_with_arrows(1L, 2L, 1)))$text$label)
  none <- drawing(plot(fit_with_arrows(integer(), integer(), numeric())))
  expect_equal(nrow(none$value$lagged), 0)
  expect_equal(grep("lead|lagged", none$text$label, value = TRUE), "1 edge, 0 lagged edges")
})

test_that("the lines of one pair lie apart, and each points at its follower", {
  drawn <- drawing(plot(both_ways))
  shapes <- rev(drawn$curves)
  places <- 7 * drawn$value$layout
  places <- complex(real = places[, 1], imaginary = places[, 2])
  # The pair runs from 0 to 1.
  paths <- lapply(shapes, function(arrow) (arrow$path - places[1]) / (places[2] - places[1]))
  expect_equal(vapply(paths, function(path) round(Re(path[length(path)])), 0), c(1, 0, 1))
  aside <- vapply(paths, function(path) Im(path[which.max(abs(Im(path)))]), 0)
  expect_true(aside[2] < -0.02 && aside[1] > 0.02 && aside[3] > 1.3 * aside[1])
  expect_equal(vapply(shapes, `[[`, "", "line"), line_type(c(0, 1, 0)))
})

test_that("without arrows, a picture is that of a graph without lags", {
  plain <- both_ways
  plain$settings$lags <- 0
  plain$snapshot$lags <- NULL
  expect_equal(drawing(plot(both_ways, lagged = FALSE)), drawing(plot(plain)))
  expect_named(drawing(plot(plain))$value, c("layout", "edges"))
  expect_error(plot(plain, lagged = NA), "lagged", class = "hiddengraph_error_argument")
})

test_that("arrows obey `strongest` and `focus`", {
  fit <- fit_with_arrows(c(1L, 3L, 1L), c(2L, 4L, 3L), c(0.5, 0.4, 0.1))
  thinned <- drawing(plot(fit, strongest = 1))
  expect_equal(pair_names(thinned$value$lagged), c("a b", "c d"))
  expect_true("1 edge, 2 of 3 lagged edges" %in% thinned$text$label)
  expect_match(thinned$text$label, "keeps its 1 strongest arrow.", fixed = TRUE, all = FALSE)
  focused <- drawing(plot(fit, strongest = 1, focus = "c"))
  expect_equal(nrow(focused$value$lagged), 3)
  expect_equal(which(utils::tail(focused$fills, 6) == group_colours[1]), c(1, 3, 4))
})

test_that("each panel has its own arrows, and a difference has none", {
  arrows <- drawing(plot(track, at = c(200, 600)))$value$lagged
  expect_equal(paste(pair_names(arrows), arrows$panel), "a b 2")
  expect_null(drawing(plot(track, since = 200))$value$lagged)
})

test_that("as.igraph() gives the directed graph", {
  graph <- as.igraph(both_ways, lagged = TRUE)
  expect_true(igraph::is_directed(graph))
  edges <- transform(lagged_edges(both_ways), distance = 1 / weight)
  columns <- c("from", "to", "weight", "sign", "distance", "lag", "probability")
  expect_equal(igraph::as_data_frame(graph), edges[columns])
  expect_equal(igraph::vertex_attr(graph), igraph::vertex_attr(as.igraph(both_ways)))
  expect_false(igraph::is_directed(as.igraph(both_ways)))
  expect_equal(igraph::ecount(as.igraph(track, at = 200, lagged = TRUE)), 0)
  expect_equal(igraph::ecount(as.igraph(track, lagged = TRUE)), 1)

  plain <- learn_graph(sp500[1:200, 2:5])
  expect_error(as.igraph(plain, lagged = TRUE), "lags = 1", class = "hiddengraph_error_method")
  for (bad in list(list(lagged = "yes"), list(lagged = TRUE, hidden = TRUE))) {
    expect_error(do.call(as.igraph, c(list(both_ways), bad)), class = "hiddengraph_error_argument")
  }
})

test_that("a stream has no arrows before its first rows", {
  stream <- graph_stream(letters[1:3], lags = 1)
  expect_equal(nrow(drawing(plot(stream))$value$lagged), 0)
  expect_equal(igraph::ecount(as.igraph(stream, lagged = TRUE)), 0)
  skip_without_widgets()
  expect_equal(view_graph(stream)$x$records[[1]]$arrows$from, "")
})

test_that("view_graph() packs each record's arrows", {
  skip_without_widgets()
  data <- view_graph(track, lagged = FALSE)$x
  expect_false(data$start$lagged)
  for (record in data$records) {
    expected <- rounded_edges(lagged_edges(track, at = record$row))
    expect_equal(unpack_edges(record$arrows, data$names), expected)
  }
  expect_error(view_graph(track, lagged = 1), "lagged", class = "hiddengraph_error_argument")
})
