# Edges from node 1, by signed weight.
star <- function(weights, active = 1:7, hidden = integer(), warm_up = FALSE) {
  to <- which(weights != 0)
  list(
    from = rep(1, length(to)), to = to + 1, weight = abs(weights[to]), sign = sign(weights[to]),
    hidden = hidden, active = active, warm_up = warm_up
  )
}
changed <- function(...) with(graph_changes(..., nodes = letters[1:7]), split(to, change))

test_that("tiny weights and small moves are neither gained nor lost", {
  expect_equal(
    changed(star(c(1, 0.7, 0.01, 0, 0.02)), star(c(0, 1, -0.9, 0.02))),
    list(gained = "d", kept = "c", lost = "b")
  )
  expect_equal(nrow(graph_changes(star(0), star(0), letters[1:7])), 0)
})

test_that("an edge that changes sign is lost with the old one and gained with the new", {
  changes <- graph_changes(star(0.5), star(-0.4), letters[1:7])
  expect_equal(changes$change, c("lost", "gained"))
  expect_equal(changes$weight * changes$sign, c(0.5, -0.4))
})

test_that("a series that joins or leaves, and a warm-up, are no change", {
  before <- star(c(1, 0, 1), c(1, 2, 4))
  expect_equal(changed(before, star(c(0, 1, 1), c(1, 3, 4))), list(kept = "d"))
  expect_equal(changed(star(c(1, 0, 1), warm_up = TRUE), star(c(0, 1, 1))), list(kept = "d"))
})

test_that("hidden nodes are matched by label", {
  before <- star(c(numeric(6), 1, 1), hidden = 1:2)
  after <- star(c(numeric(6), 1, 1), hidden = 3:2)
  expect_equal(changed(before, after, hidden = TRUE), list(gained = "H3", kept = "H2", lost = "H1"))
  expect_length(changed(before, after), 0)
})
