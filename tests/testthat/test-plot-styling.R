# A chain a - b - ... - f, and a hidden node on a and b.
chain <- fit_with_edges(letters[1:6], c(1:5, 1:2), c(2:6, 7L, 7L), c(5, 4, -3, 2, 1, 1, 1))

# The nodes inside the box around each marked group.
marked_nodes <- function(...) {
  drawn <- drawing(plot(chain, layout = cbind(1:6, 1:6), ...))
  at <- 7 * drawn$value$layout
  within <- function(x, range) x > min(range) & x < max(range)
  lapply(drawn$marks, function(mark) {
    unname(rownames(at)[within(at[, "x"], mark[[1]]) & within(at[, "y"], mark[[2]])])
  })
}

test_that("`mark.groups` takes names in every form that igraph does", {
  skip_on_cran()
  groups <- list(c("a", "b", "c"), c("d", "e", "f"))
  graph <- as.igraph(chain)
  forms <- list(
    groups, list(1:3, 4:6), lapply(groups, factor), list(igraph::V(graph)[1:3], 1:6 > 3)
  )
  for (form in forms) expect_equal(marked_nodes(mark.groups = form), groups)
  clusters <- igraph::cluster_fast_greedy(graph)
  members <- split(letters[1:6], c(igraph::membership(clusters)))
  expect_equal(marked_nodes(mark.groups = clusters), unname(members))
  expect_equal(marked_nodes(mark.groups = c("e", "d")), list(c("d", "e")))
  expect_equal(marked_nodes(mark.groups = "e"), list("e"))
  expect_length(marked_nodes(mark.groups = list("H1", "a")), 2)
  expect_equal(marked_nodes(mark.groups = list("H1", "a"), hidden = FALSE), list("a"))
})

test_that("a vertex argument is matched by name, and the rest keep their look", {
  plain <- drawing(plot(chain))
  key <- length(plain$symbols) - 7
  drawn <- drawing(plot(
    chain,
    vertex.size = c(e = 70, H1 = 7), vertex.color = c(c = "red"), vertex.label = c(f = "last")
  ))
  expect_equal(drawn$symbols, replace(plain$symbols, key + c(5, 7), c(10, 1)))
  expect_equal(drawn$fills, replace(plain$fills, key + 3, "red"))
  expect_equal(drawn$text$label, replace(plain$text$label, plain$text$label == "f", "last"))
  sizes <- function(size) utils::tail(drawing(plot(chain, vertex.size = size))$symbols, 7)
  expected <- c(1:6, utils::tail(plain$symbols, 1))
  expect_equal(sizes(rev(stats::setNames(7 * 1:26, letters))), expected)
  expect_equal(sizes(stats::setNames(7 * 1:6, LETTERS[1:6])), expected)
  expect_equal(sizes(function(graph) 7 * match(igraph::V(graph)$name, letters, 7)), 1:7)
})

test_that("an edge argument is matched by pair, in either order", {
  widths <- c("c|b" = 11, "a|H1" = 12)
  drawn <- drawing(plot(chain, edge.width = widths, edge.label = c("e|f" = "!")))
  start <- function(width) drawn$lines$x[drawn$lines$width == width]
  expect_equal(c(start(11), start(12)), unname(7 * drawn$value$layout[c("b", "a"), "x"]))
  expect_true("!" %in% drawn$text$label)
  signed <- function(graph) 20 + igraph::E(graph)$weight * igraph::E(graph)$sign
  expect_true(all(c(25, 17) %in% drawing(plot(chain, edge.width = signed))$lines$width))
})

test_that("a name that is no node is refused", {
  refused <- function(pattern, ...) expect_refusal(drawing(plot(chain, ...)), "argument", pattern)
  refused('`mark.groups` names "z"', mark.groups = list(c("a", "z")))
  refused("`mark.groups` names 9", mark.groups = c(1, 9))
  refused('`vertex.color` names "z"', vertex.color = c(a = "red", z = "blue"))
  refused('`edge.width` names "a.z"', edge.width = c("a|b" = 1, "a|z" = 2))
})
