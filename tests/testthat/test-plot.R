sector <- attr(sp500, "sector")
track <- sector_track()
nodes <- names(three_sectors())[-1]

expect_clear_labels <- function(text, nodes, size = 7) {
  text <- text[text$label %in% nodes, ]
  expect_setequal(text$label, nodes)
  meet <- function(at, extent) abs(outer(at, at, "-")) < outer(extent, extent, "+") / 2
  expect_equal(sum(meet(text$x, text$width) & meet(text$y, text$height)), nrow(text))
  expect_true(all(abs(text$x - size / 2) + text$width / 2 < size / 2))
}

test_that("labels stay on the page and never overlap, at 15 nodes and at 101", {
  skip_on_cran()
  expect_clear_labels(drawing(plot(track, groups = sector))$text, nodes)
  expect_clear_labels(drawing(plot(track, at = c(60, 120, 180, 240)))$text, nodes)
  expect_clear_labels(drawing(plot(track, layout = matrix(0, 15, 2)))$text, nodes)
  fit <- learn_graph(sp500, "adaptive")
  for (size in c(5, 7)) {
    expect_clear_labels(drawing(plot(fit, groups = sector), size, size)$text, names(sector), size)
  }
})

test_that("a label sits just above the position that is reported", {
  drawn <- drawing(plot(track))
  text <- drawn$text[match(nodes, drawn$text$label), ]
  expect_equal(text$x, unname(7 * drawn$value$layout[, "x"]))
  expect_equal(text$y - unname(7 * drawn$value$layout[, "y"]), 0.16 * text$cex, tolerance = 0.05)
})

test_that("every node has a visible symbol, of the size asked for", {
  expect_equal(drawing(plot(track))$symbols, rep(15 / 7, 15))
  expect_equal(drawing(plot(track, vertex.size = 7 * 1:15))$symbols, 1:15)
  by_degree <- function(graph) 7 * (1 + igraph::degree(graph))
  expect_gte(min(drawing(plot(track, vertex.size = by_degree))$symbols), 1)
})

test_that("labels are left out, with a note, when they cannot fit", {
  text <- drawing(plot(fit_with_edges(paste0("node", 1:300))), 3, 3)$text$label
  expect_false("node1" %in% text)
  expect_match(text, "No room for labels", all = FALSE)
})

test_that("each node keeps exactly its strongest edges, and the picture says so", {
  weights <- adjacency(track)
  cutoff <- apply(weights, 1, function(row) sort(row, decreasing = TRUE)[2])
  kept <- weights > 0 & weights >= outer(cutoff, cutoff, pmin)
  drawn <- drawing(plot(track, strongest = 2))
  edges <- drawn$value$edges
  expect_true(all(kept[cbind(edges$from, edges$to)]))
  expect_equal(nrow(edges), sum(kept) / 2)
  expect_equal(edges$weight, weights[cbind(edges$from, edges$to)])
  expect_true(paste(nrow(edges), "of", glance(track)$edges, "edges") %in% drawn$text$label)
  expect_match(drawn$text$label, "its 2 strongest edges", all = FALSE)
  expect_equal(nrow(drawing(plot(track, strongest = Inf))$value$edges), glance(track)$edges)

  edges <- drawing(plot(track, strongest = 1, focus = "CVX"))$value$edges
  expect_equal(sum(edges$from == "CVX" | edges$to == "CVX"), sum(weights["CVX", ] > 0))
})

test_that("a sparse graph is drawn whole by default", {
  pairs <- utils::combn(6, 2)
  fit <- fit_with_edges(letters[1:10], pairs[1, ], pairs[2, ], 1:15)
  expect_equal(nrow(drawing(plot(fit))$value$edges), 15)
})

test_that("the layout repeats, and leaves the random seed and par() alone", {
  set.seed(1)
  seed <- .Random.seed
  first <- drawing({
    graphics::par(mfrow = c(1, 2), mar = 1:4)
    plot(1:10, log = "xy")
    before <- graphics::par(c("mar", "mfrow", "usr", "xlog", "xaxp", "cex", "xpd", "plt"))
    layout <- plot(track)$layout
    expect_equal(graphics::par(names(before)), before)
    layout
  })
  expect_identical(.Random.seed, seed)
  stats::runif(1)
  expect_identical(drawing(plot(track), 3.5)$value$layout, drawing(plot(track), 3.5)$value$layout)
  expect_equal(rownames(first$value), nodes)
})

test_that("linked nodes gather", {
  layout <- drawing(plot(track))$value$layout
  distance <- as.matrix(stats::dist(layout))
  same <- outer(sector[nodes], sector[nodes], "==")
  expect_lt(mean(distance[same & distance > 0]), 0.8 * mean(distance[!same]))
})

test_that("panels share one layout, and so do calls on the whole history", {
  drawn <- drawing(plot(track, at = format(time(track)[c(3, 10)])), 10, 5)
  expect_true(all(format(time(track)[c(3, 10)]) %in% drawn$text$label))
  labels <- drawn$text[drawn$text$label %in% nodes, ]
  expect_equal(labels$y[1:15], labels$y[16:30])
  expect_equal(diff(range(labels$x[16:30] - labels$x[1:15])), 0)
  second <- drawn$value$edges[drawn$value$edges$panel == 2, ]
  expect_equal(second$weight, adjacency(track, at = 200)[cbind(second$from, second$to)])

  fixed <- function(at) drawing(plot(track, at, layout = "history"))$value$layout
  expect_identical(fixed(60), fixed(240))
})

test_that("a given layout is matched by name", {
  given <- cbind(15:1, (15:1)^2)
  rownames(given) <- rev(nodes)
  expect_equal(order(drawing(plot(track, layout = given), 12)$value$layout[, "x"]), 1:15)
})

test_that("a difference sorts edges into gained, lost and kept", {
  before <- adjacency(track, at = 100, signed = TRUE)
  after <- adjacency(track, at = 240, signed = TRUE)
  changed <- gained_and_lost(before, after)
  changed$kept <- before * after > 0 & !changed$gained & !changed$lost
  edges <- drawing(plot(track, at = 240, since = 100, strongest = Inf))$value$edges
  for (change in names(changed)) {
    pairs <- as.matrix(edges[edges$change == change, c("from", "to")])
    expect_true(all(changed[[change]][pairs]))
    expect_equal(nrow(pairs), sum(changed[[change]]) / 2)
  }
  thinned <- drawing(plot(track, at = 240, since = 100, strongest = 1))$value$edges
  expect_equal(thinned$change, edges$change[match(pair_names(thinned), pair_names(edges))])
})

test_that("hidden nodes sit above the graph, and do not move it", {
  chain <- fit_with_edges(letters[1:10], 1:9, 2:10)
  hubs <- fit_with_edges(letters[1:10], c(1:9, 1:10, 1:10), c(2:10, rep(11:12, each = 10)), 29:1)
  chain$snapshot$weight <- 29:21
  drawn <- drawing(plot(hubs, strongest = 3))
  height <- function(labels) drawn$text$y[drawn$text$label %in% labels]
  expect_gt(min(height(c("H1", "H2"))), max(height(letters)))
  expect_true("9 edges, 13 of 20 hidden links" %in% drawn$text$label)
  expect_equal(
    drawn$value$layout[, "x"], drawing(plot(chain))$value$layout[, "x"], tolerance = 0.02
  )
  expect_false("H1" %in% drawing(plot(hubs, hidden = FALSE))$text$label)
})

test_that("a hidden node stands under the series that follow it most, as many as fit", {
  stocks <- three_sectors()
  fit <- learn_graph(stocks, hidden = 2)
  text <- stats::na.omit(drawing(plot(fit))$text)
  for (node in c("H1", "H2")) {
    ring <- text[text$label == node, ]
    above <- text$label[abs(text$x - ring$x) < 1e-9 & text$y > ring$y]
    expect_equal(above, name_followers(top_loadings(fit, node)))
  }
  names(stocks)[-1] <- paste("The company", nodes)
  fit <- learn_graph(stocks, hidden = 2)
  narrow <- drawing(plot(fit), width = 5.5)
  expect_true(name_followers(top_loadings(fit, "H1", 2)) %in% narrow$text$label)
})

test_that("a hidden node in focus has all its links, and lights them and its followers", {
  fit <- learn_graph(three_sectors(), hidden = 2)
  drawn <- drawing(plot(fit, focus = "H2", strongest = 1))
  linked <- nodes[hidden_links(fit, signed = TRUE)[, "H2"] != 0]
  expect_setequal(drawn$value$edges$from[drawn$value$edges$to == "H2"], linked)
  lit <- nodes[utils::tail(drawn$fills, 17)[1:15] == group_colours[1]]
  expect_setequal(lit, c(linked, names(top_loadings(fit, "H2"))))
  expect_error(plot(fit, focus = "H2", hidden = FALSE), "`focus`", class = "hiddengraph_error")
})

test_that("a link is as wide as an edge of its weight, however many weak links there are", {
  fit <- fit_with_edges(paste0("n", 1:60), c(1L, 1:60), c(2L, rep(61L, 60)), c(8, 8, rep(1, 59)))
  lines <- drawing(plot(fit))$lines
  widest <- lines[lines$width == max(lines$width), ]
  expect_equal(nrow(widest), 2)
  expect_lt(max(grDevices::col2rgb(widest$colour)), 200)
})

test_that("in a difference no group has the colour of a change", {
  drawn <- drawing(plot(track, since = 100, groups = rep(1:8, length.out = 15)))
  expect_gt(length(unique(stats::na.omit(drawn$fills))), 6)
  expect_length(intersect(drawn$fills, tint(change_styles$colour, 0.6)), 0)
})

test_that("a shock colours each series by its expected move", {
  fit <- learn_graph(replace(three_sectors(), "BBY", -three_sectors()$BBY), hidden = 1)
  for (moves in list(c(CVX = -2), c(H1 = -3))) {
    drawn <- drawing(plot(fit, moves = moves))
    fills <- grDevices::col2rgb(utils::tail(drawn$fills, 16)[1:15])
    move <- shock(fit, moves)$move
    expect_setequal(sign(move), c(-1, 1))
    expect_equal(sign(fills["blue", ] - fills["red", ]), sign(move))
    expect_lt(cor(fills["green", move < 0], -move[move < 0]), -0.999)
    expect_match(drawn$text$label, paste("if", names(moves), "moves by", moves), all = FALSE)
  }
  expect_warning(drawing(plot(fit, groups = sector, moves = c(CVX = 1))), "`groups`")
  expect_error(plot(fit, moves = c(nobody = 1)), "`moves`", class = "hiddengraph_error")
  expect_error(plot(track, since = 99, moves = c(CVX = 1)), "`since`", class = "hiddengraph_error")
})

test_that("empty graphs, isolated nodes and awkward names are drawn", {
  expect_true("0 edges" %in% drawing(plot(graph_stream(2)))$text$label)
  expect_clear_labels(drawing(plot(fit_with_edges(letters, 1L, 2L)))$text, letters)
  expect_clear_labels(drawing(plot(fit_with_edges(c("a", "b"), 1L, 2L)))$text, c("a", "b"))
  fit <- fit_with_edges(awkward_names, c(1L, 2L), c(2L, 7L))
  text <- drawing(plot(fit, groups = awkward_names, main = "x^2"))$text$label
  expect_true(all(c(awkward_names[-1], "<script>alert.../script>", "H_1", "x^2") %in% text))
})

test_that("groups are matched by name or position, and pooled when there are many", {
  expect_equal(as.character(as_groups(c(b = 1, z = 3, a = 2), c("a", "b"))), c("2", "1"))
  expect_equal(levels(as_groups(factor(c("x", "y"), c("y", "w", "x")), c("a", "b"))), c("y", "x"))
  expect_equal(levels(as_groups(c(10, NA, 9), letters[1:3])), c("9", "10", "Other"))
  many <- as_groups(c(1:30, 30), paste0("n", 1:31))
  expect_equal(levels(many), c(1:18, 30, "Other"))
  expect_equal(anyDuplicated(as.data.frame(group_styles(many))), 0)
  expect_true(all(sector[nodes] %in% drawing(plot(track, groups = sector))$text$label))
})

test_that("groups of one shape differ in colour to a dichromat too", {
  styles <- group_styles(factor(1:11))
  linear <- (t(grDevices::col2rgb(styles$colour)) / 255)^2.2
  # Protanopia and deuteranopia merge the red and green channels, in different proportions.
  for (red in c(0.11, 0.29)) {
    merged <- red * linear[, 1] + (1 - red) * linear[, 2]
    seen <- grDevices::convertColor(cbind(merged, merged, linear[, 3])^(1 / 2.2), "sRGB", "Lab")
    same_shape <- stats::dist(styles$symbol) == 0
    expect_gt(min(stats::dist(seen)[same_shape]), 20)
  }
})

test_that("igraph's own arguments replace the defaults", {
  text <- drawing(plot(track, vertex.label = letters[1:15], edge.curved = 0.2))$text$label
  expect_true("o" %in% text)
  expect_false("CVX" %in% text)
})

test_that("bad arguments are refused by name", {
  refuses <- function(pattern, ..., x = track) {
    expect_error(drawing(plot(x, ...)), pattern, class = "hiddengraph_error")
  }
  refuses("`groups` covers 2 nodes", groups = 1:2)
  refuses("no entry named \"CVX\"", groups = sector[names(sector) != "CVX"])
  refuses("`groups`", groups = list(1))
  refuses("`strongest`", strongest = 0)
  refuses("`focus`", focus = "nobody")
  refuses("`layout`", layout = matrix(NA_real_, 15, 2))
  refuses("`layout`", layout = "circle")
  refuses("`main`", main = 1)
  refuses("`since`", since = "soon")
  refuses("`hidden = TRUE`", hidden = TRUE)
  refuses("12 panels", at = 101:113)
  refuses("Unknown argument `colour`", colour = "red")
  refuses("needs a history", layout = "history", x = graph_stream(3))
  refuses("needs a history", at = 1:2, x = graph_stream(3))
})

test_that("many hidden nodes with links to every series stay legible", {
  names <- paste0("n", 1:40)
  weights <- withr::with_seed(1, stats::rnorm(40 * 30))
  dense <- fit_with_edges(names, rep(1:40, 30), rep(41:70, each = 40), weights)
  drawn <- drawing(plot(dense))
  expect_clear_labels(drawn$text, c(names, paste0("H", 1:30)))
  expect_gte(min(drawn$text$cex), 0.5)
  expect_setequal(drawn$value$edges$to, paste0("H", 1:30))
  expect_lte(nrow(drawn$value$edges), 40 + 3 * 30)
  expect_equal(nrow(drawing(plot(dense, strongest = Inf))$value$edges), 1200)
})

test_that("a factor stands above the graph, and neither shapes it nor crowds out its edges", {
  chain <- fit_with_edges(letters[1:10], 1:9, 2:10, 1:9)
  driven <- fit_with_edges(letters[1:11], c(1:9, 1:10), c(2:10, rep(11L, 10)), c(1:9, 21:30))
  driven$settings$factors <- 11L
  drawn <- drawing(plot(driven, strongest = 1))
  expect_equal(names(which.max(drawn$value$layout[, "y"])), "k")
  expect_true(all(c("9 edges, 10 factor links", "Factor") %in% drawn$text$label))
  expect_gt(cor(drawn$value$layout[1:10, "x"], drawing(plot(chain))$value$layout[, "x"]), 0.999)
})
