# A ring of four with one negative edge, and a hidden node with one negative link.
signed_fit <- fit_with_edges(
  letters[1:4], c(1L, 2L, 3L, 1L, 1L, 2L), c(2L, 3L, 4L, 4L, 5L, 5L),
  c(0.4, -0.5, 0.3, 0.05, 0.2, -0.6)
)

test_that("the matrices hold strengths unless asked for signs, and say when that hides some", {
  signals <- simulate_signals(5, nodes = 10, p = 0.5, negative = 0.5, seed = 1)
  for (object in list(signed_fit, signals)) {
    for (read in list(adjacency, hidden_links)) {
      signed <- expect_silent(read(object, signed = TRUE))
      expect_lt(min(signed), 0)
      expect_identical(expect_silent(read(object, signed = FALSE)), abs(signed))
      expect_message(strengths <- read(object), class = "hiddengraph_message_signs")
      expect_identical(strengths, abs(signed))
      expect_refusal(read(object, signed = NA), "argument", "`signed`")
    }
  }
  expect_equal(adjacency(signed_fit, signed = TRUE)["b", ], c(a = 0.4, b = 0, c = -0.5, d = 0))
  expect_message(adjacency(signed_fit), "^1 edge is negative")
  expect_message(hidden_links(signals), paste(sum(signals$hidden_links < 0), "links are negative"))
  expect_silent(adjacency(fit_with_edges(letters[1:2], c(1L, 1L), 2:3, c(1, -1))))
})

test_that("`sign` and `probability` end every table of edges", {
  edges <- tidy(signed_fit, hidden = TRUE, std_error = FALSE)
  expect_named(edges, c("from", "to", "weight", "hidden", "sign", "probability"))
  expect_equal(edges$weight * edges$sign, c(-0.6, -0.5, 0.4, 0.3, 0.2, 0.05))
  expect_named(tidy(sector_track()), c("from", "to", "weight", "time", "sign", "probability"))
  expect_named(tidy(graph_stream(3, "adaptive")), c("from", "to", "weight", "sign", "probability"))
})

test_that("trees and paths on `distance` follow the strongest ties, of either sign", {
  graph <- as.igraph(signed_fit)
  expect_equal(igraph::E(graph)$sign, c(1, -1, 1, 1))
  distance <- igraph::E(graph)$distance
  expect_equal(igraph::E(igraph::mst(graph, weights = distance))$weight, c(0.4, 0.5, 0.3))
  path <- igraph::shortest_paths(graph, "a", "d", weights = distance)$vpath[[1]]
  expect_equal(names(path), letters[1:4])
})

test_that("graph_error() charges for a wrong sign, in every form of graph", {
  truth <- adjacency(signed_fit, signed = TRUE)
  for (form in list(signed_fit, as.igraph(signed_fit), truth)) {
    expect_equal(expect_silent(graph_error(form, truth))$raw, 0)
    expect_equal(graph_error(abs(truth), form)$raw, 1 / (0.4^2 + 0.5^2 + 0.3^2 + 0.05^2))
  }
  reversed <- graph_error(-truth, truth)
  expect_equal(unlist(reversed[c("raw", "shape", "f_score")], use.names = FALSE), c(4, 1, 1))
})

test_that("a signed simulation has its graph's signs in its partial correlations", {
  signals <- simulate_signals(20000, 20, 0, p = 0.3, filter = "markov", seed = 1, negative = 0.4)
  graph <- signals$full
  expect_equal(abs(graph), simulate_signals(1, 20, 0, p = 0.3, seed = 1)$full)
  expect_gt(stats::binom.test(sum(graph < 0) / 2, sum(graph != 0) / 2, 0.4)$p.value, 0.01)
  expect_equal(sign(-solve(cov(signals$x)))[graph != 0], graph[graph != 0])
  expect_equal(simulate_signals(5, graph = graph, hidden = 0)$full, graph)
  all_negative <- simulate_signals(5, graph = graph, hidden = 0, rewire_at = 2, negative = 1)
  expect_equal(sort(all_negative$full), sort(-abs(graph)))
  expect_output(print(signals), paste(sum(graph < 0) / 2, "of these are negative"))
})

test_that("a plot dashes its negative edges and links, and only those", {
  drawn <- drawing(plot(signed_fit, edge.width = function(graph) 10 * igraph::E(graph)$weight))
  lines <- drawn$lines[drawn$lines$width != 2.5, ]
  expect_setequal(lines$width[lines$type != "solid"], c(5, 6))
  expect_true("negative" %in% drawn$text$label)
  expect_named(drawn$value$edges, c("from", "to", "weight", "hidden", "panel", "sign"))
  expect_false("negative" %in% drawing(plot(fit_with_edges(letters[1:2], 1L, 2L)))$text$label)
  expect_length(unique(line_type(c(0, 1, 0, 1), lost = c(0, 0, 1, 1))), 4)
})

test_that("a heat map puts a bar on each negative cell", {
  chart <- autoplot(signed_fit)
  weights <- adjacency(signed_fit, signed = TRUE)
  expect_equal(chart$data$weight * chart$data$sign, weights[cbind(chart$data$from, chart$data$to)])
  bars <- ggplot2::layer_data(chart, 2)
  negative <- chart$data[chart$data$sign < 0, ]
  expect_equal(cbind((bars$x + bars$xend) / 2, -bars$y), cbind(negative$column, negative$row))
})

test_that("a history shows a negative edge below zero, and a change of sign as turnover", {
  track <- sector_track(three_sectors(401:640))
  last <- length(track$history)
  flipped <- track$history[[last - 1]]
  track$history[[last]][c("from", "to", "weight")] <- flipped[c("from", "to", "weight")]
  track$history[[last]]$sign <- -flipped$sign
  chart <- autoplot(track, top = 1, alarms = FALSE)
  expect_equal(ggplot2::layer_data(chart, 3)$y, chart$data$weight * chart$data$sign)
  expect_setequal(utils::tail(chart$data$sign, 2), c(1, -1))
  turnover <- autoplot(track, "turnover", alarms = FALSE)$data
  expect_gt(min(turnover$edges[turnover$time == max(turnover$time)]), 10)
})
