signals <- simulate_signals(2000, nodes = 12, hidden = 1, p = 0.25, filter = c(1, 0.5), seed = 1)
quick_stability <- function(x = signals, ..., resamples = 10) {
  edge_stability(x, "adaptive", ..., resamples = resamples)
}

test_that("frequent edges are the true ones, and weights are those of the full fit", {
  stability <- quick_stability(resamples = 20, seed = 1)
  expect_named(
    stability, c("from", "to", "hidden", "weight", "frequency", "lower", "upper", "sign")
  )
  pairs <- cbind(stability$from, stability$to)
  true <- adjacency(signals)[pairs] > 0
  expect_gt(mean(true[stability$frequency >= 0.9]), 0.9)
  expect_gt(sum(true[stability$frequency >= 0.9]), 0.8 * sum(adjacency(signals)) / 2)
  expect_equal(stability$weight, adjacency(learn_graph(signals, "adaptive"))[pairs])
  expect_false(is.unsorted(-stability$frequency))
})

test_that("a hidden hub's links are stable, and noise has no stable edge", {
  x <- with_seed(1, matrix(rnorm(9000), 1000) + outer(rnorm(1000), rep(1:0, c(6, 3))))
  stability <- edge_stability(x, resamples = 10, seed = 1)
  stable <- stability[stability$frequency >= 0.8 & stability$hidden, ]
  expect_setequal(paste(stable$from, stable$to), paste0("V", 1:6, " H1"))
  expect_equal((stable$lower + stable$upper) / 2, stable$weight, tolerance = 0.1)

  noise <- edge_stability(x[, 7:9], resamples = 10, seed = 1)
  expect_named(noise, names(stability))
  expect_false(any(noise$frequency > 0.5))
})

test_that("intervals are as wide as the sampling error", {
  x <- with_seed(1, matrix(rnorm(4000), 2000) %*% chol(matrix(c(1, 0.5, 0.5, 1), 2)))
  stability <- edge_stability(x, hidden = FALSE, resamples = 200, level = 0.8, seed = 1)
  standard_error <- (1 - 0.5^2) / sqrt(2000)
  expect_equal(
    (stability$upper - stability$lower) / standard_error, 2 * qnorm(0.9), tolerance = 0.2
  )
})

test_that("hidden nodes are matched by their links, whatever their order and sign", {
  snapshot <- function(from, to, weight) {
    list(
      method = "likelihood", from = from, to = to, weight = abs(weight), sign = sign(weight),
      hidden = seq_len(max(to) - 5)
    )
  }
  full <- snapshot(1:4, c(6, 6, 7, 7), c(1, 1, 2, 2))
  swapped <- snapshot(c(1:5, 6), c(7, 7, 6, 6, 8, 7), c(-1, -1, 2, 2, 2, -3))
  lacking <- snapshot(c(3, 1), c(6, 2), c(4, 5))
  table <- stability_table(full, list(swapped, lacking), letters[1:5], level = 1)
  expect_equal(paste(table$from, table$to), c("c H2", "d H2", "a H1", "b H1", "H1 H2", "a b"))
  expect_equal(table$frequency, c(1, rep(0.5, 5)))
  expect_equal(table$lower, c(2, rep(0, 5)))
  expect_equal(table$upper, c(4, 2, 1, 1, 3, 5))
  expect_equal(match_hidden(cbind(c(1, 0.5), c(1, 0.1)), cbind(c(1, 0))), c(NA, 1))
})

test_that("a negative edge has the strength and the interval of its mirror image", {
  x <- with_seed(1, matrix(rnorm(3000), 1000) %*% chol(stats::toeplitz(0.5^(0:2))))
  plain <- edge_stability(x, hidden = FALSE, resamples = 20, seed = 1)[1:2, ]
  x[, 2] <- -x[, 2]
  mirrored <- edge_stability(x, hidden = FALSE, resamples = 20, seed = 1)[1:2, ]
  expect_equal(c(plain$sign, mirrored$sign), c(1, 1, -1, -1))
  expect_equal(mirrored[1:7], plain[1:7], tolerance = 1e-4)
})

test_that("only the resamples that agree on an edge's sign count for it", {
  edge <- function(sign) list(method = "likelihood", from = 1, to = 2, weight = 0.5, sign = sign)
  table <- stability_table(edge(-1), lapply(c(-1, -1, -1, 1), edge), c("a", "b"), level = 1)
  expect_equal(unlist(table[5:8]), c(frequency = 0.75, lower = -0.5, upper = 0.5, sign = -1))
})

test_that("a weak edge's interval is about its partial correlation, not its shrunken weight", {
  precision <- diag(8) - 0.08 * (abs(outer(1:8, 1:8, "-")) == 1)
  x <- with_seed(1, matrix(rnorm(12000), 1500) %*% chol(solve(precision)))
  stability <- subset(edge_stability(x, hidden = FALSE, resamples = 20, seed = 1), weight > 0)
  partial <- -cov2cor(solve(cor(x)))
  ends <- sapply(stability[c("from", "to")], match, paste0("V", 1:8))
  expect_equal(stability$upper, partial[ends] + qnorm(0.95) / sqrt(1500), tolerance = 0.08)
})

test_that("a resample is half the rows, in blocks, with every row as likely", {
  draws <- with_seed(1, replicate(1000, half_sample(103, 10)))
  expect_equal(nrow(draws), 51)
  expect_true(all(diff(draws) > 0))
  expect_lte(max(colSums(diff(draws) > 1)), 6)
  expect_lt(max(abs(tabulate(draws, 103) / 1000 - 0.5)), 0.07)
})

test_that("a resample and its other half share no row", {
  halves <- lapply(c(FALSE, TRUE), function(other) with_seed(1, half_sample(103, 10, other)))
  expect_equal(lengths(halves), c(51, 51))
  expect_length(intersect(halves[[1]], halves[[2]]), 0)
})

test_that("node intervals hold the true metrics, and a ranking of equals is unstable", {
  skip_on_cran()
  withr::local_seed(1)
  ring <- function(weights) {
    edges <- matrix(0, 12, 12)
    edges[cbind(1:12, c(2:12, 1))] <- weights
    edges + t(edges)
  }
  rows <- function(edges) matrix(rnorm(12000), 1000) %*% chol(solve(diag(12) - edges))
  graded <- ring(seq(0.12, 0.45, length.out = 12) * c(1, 1, -1))
  x <- rows(graded)
  stability <- edge_stability(x, hidden = FALSE, resamples = 30, seed = 1)
  nodes <- split(tidy(stability, "nodes", groups = rep(1:2, 6)), ~metric)
  metrics <- node_metrics(learn_graph(x, hidden = FALSE), groups = rep(1:2, 6))
  for (metric in names(nodes)) expect_equal(nodes[[metric]]$estimate, metrics[[metric]])
  covered <- function(table, true) mean(table$lower <= true & true <= table$upper)
  expect_gte(covered(nodes$strength, rowSums(abs(graded))), 0.75)
  expect_gte(covered(nodes$influence, rowSums(graded)), 0.75)
  expect_lt(mean(nodes$strength$upper - nodes$strength$lower), 0.25)
  expect_equal(nodes$strength$rank, rank(-metrics$strength))
  expect_gt(nodes$strength$stability[1], 0.8)

  equals <- edge_stability(rows(ring(0.3)), hidden = FALSE, resamples = 30, seed = 1)
  equals <- subset(tidy(equals, "nodes"), metric == "strength")
  expect_lt(equals$stability[1], 0.5)
  expect_gt(mean(equals$rank_upper - equals$rank_lower), 6)
  expect_identical(tidy(stability), as.data.frame(stability)[names(stability)])
  expect_refusal(tidy(stability[1:3], "nodes"), "argument", "whole result")
  expect_refusal(tidy(stability, "node metrics"), "argument", "`type`")
})

test_that("halves are compared in their own pairs, and a failed or flat one gives no NaN", {
  expect_equal(halves_agreement(cbind(1:4, c(2, 4, 6, 9), NA, 4:1, 1:4, 0, 4:1)), 0.5)
  expect_identical(halves_agreement(cbind(1:4, NA)), NA_real_)
})

test_that("a seed fixes the answer and spares the random state, and NULL follows set.seed()", {
  with_seed(5, {
    state <- .Random.seed
    first <- quick_stability(seed = 1)
    expect_identical(.Random.seed, state)
  })
  expect_identical(with_seed(1, quick_stability()), first)
  expect_false(identical(quick_stability(seed = 2), first))
  expect_false(identical(quick_stability(seed = 1, block = 1), first))
})

test_that("failed resamples are counted, shown and left out", {
  skip_on_cran()
  x <- cbind(common = signals$x[, 1], rare = c(signals$x[1:12, 1] + sin(1:12), rep(NA, 1988)))
  expect_warning(
    stability <- quick_stability(x, seed = 1), "columns vary",
    class = "hiddengraph_warning_resample"
  )
  expect_true(attr(stability, "failed") %in% 1:9)
  expect_output(print(stability), paste("10 resamples, of which", attr(stability, "failed")))
  expect_false(anyNA(tidy(stability, "nodes")$upper))
  expect_error(drop_failures(list("No fit.")), class = "hiddengraph_error_resample")
})

test_that("bad arguments are refused", {
  refused <- function(code, text) expect_error(code, text, class = "hiddengraph_error")
  refused(edge_stability(learn_graph(signals, "adaptive")), "must be the data")
  refused(edge_stability(cov = diag(3), n = 10), "must be the data")
  refused(quick_stability(signals$x[1:7, ]), "8 rows")
  refused(quick_stability(resamples = 1), "`resamples`")
  refused(quick_stability(block = 501), "`block`")
  refused(quick_stability(level = 90), "`level`")
  refused(quick_stability(seed = "a"), "`seed`")
  refused(quick_stability(half_life = 10), "`half_life`")
})
