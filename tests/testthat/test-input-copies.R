x <- chain_rows()
nodes <- colnames(x)
strengths <- function(object) adjacency(object, signed = FALSE)
copies_in <- function(table) core_copies(table + 0, integer(), FALSE)

test_that("a copy is named, and the rest of the graph is as without it", {
  stocks <- sp500[1:500, 1:16]
  copied <- cbind(stocks, copy = -100 * stocks$BBY)
  fits <- list(
    function(table, method) learn_graph(table, method, signs = "positive"),
    function(table, method) learn_graph(cov = cov(table[-1]), n = 500, method = method)
  )
  for (method in every_method) {
    for (fit in fits) {
      said <- heard(fit(copied, method))
      expect_identical(said$kinds, "copies")
      expect_match(said$text, '"copy" repeats "BBY"')
      weights <- strengths(said$value)
      expect_equal(weights[-16, -16], strengths(fit(stocks, method)))
      expect_equal(sum(weights["copy", ]), 0)
    }
  }
})

test_that("a copy may be rounded, shifted, gappy or of few levels", {
  expect_equal(copies_in(cbind(x, round(32 + 18 * x[, 3], 1))), cbind(c(13, 3)))
  expect_equal(copies_in(cbind(replace(x[, 3], 1:300, NA), x)), cbind(c(1, 4)))
  expect_equal(copies_in(cbind(x > 0, x[, 5] <= 0)), cbind(c(13, 5)))
  expect_equal(copies_in(cbind(x, x[, 2], 1e-30 * x[, 2])), cbind(c(13, 2), c(14, 2)))
  expect_warning(
    learn_graph(cbind(x, log = exp(x[, 2])), "adaptive", scale = "ranks"), '"log" repeats "v2"'
  )
  expect_warning(learn_graph(cbind(x, index = x[, 2]), factors = "index"), '"v2" repeats "index"')
  expect_refusal(learn_graph(cbind(a = x[, 1], b = 2 * x[, 1])), "data", '"b" repeats "a"')
})

test_that("a close relative, a shared trend or outlier, and chance make no copy", {
  expect_length(copies_in(cbind(x[, 1], x[, 1] + x[, 12] / 20)), 0)
  expect_length(copies_in(x + 1e4 * (seq_len(1000) > 500)), 0)
  for (code in c(-9999, 1e12)) expect_length(copies_in(rbind(code, x)), 0)
  expect_length(copies_in(cbind(x[, 1], c(x[1:400, 1], x[401:1000, 2]))), 0)
  expect_length(copies_in(withr::with_seed(1, matrix(rbinom(8000, 1, 0.1), 20))), 0)
  expect_length(copies_in(x[1:2, ]), 0)
})

test_that("streams and tracks name a copy once, however the rows are split", {
  copied <- cbind(x, copy = 2 * x[, "v4"])[1:130, ]
  ways <- c(
    heard_everywhere(copied, colnames(copied), "likelihood"),
    heard_everywhere(copied, colnames(copied), "adaptive"),
    list(heard(stream_over(copied, "commutator", signs = "positive")))
  )
  for (way in ways) {
    expect_identical(way$kinds, "copies")
    expect_equal(sum(strengths(way$value)["copy", ]), 0)
  }
  copied <- cbind(x, copy = 2 * x[, "v4"])
  with <- suppressWarnings(stream_over(copied, "adaptive"))
  without <- stream_over(x, "adaptive")
  expect_equal(strengths(with)[nodes, nodes], strengths(without), tolerance = 0.1)
  expect_warning(
    graph_stream(13, "adaptive", cov = cov(copied), n = 100),
    class = "hiddengraph_warning_copies"
  )
})

test_that("a stream finds a copy that joins late, and takes it back when it goes its own way", {
  later <- cbind(x, copy = c(x[1:400, "v4"], x[401:1000, "v4"] + rev(x[401:1000, "v9"])))
  stream <- stream_over(x[1:150, ], "adaptive")
  expect_warning(stream <- update(stream, later[151:400, ], new_nodes = "add"), '"copy" repeats')
  expect_equal(sum(strengths(stream)["copy", ]), 0)
  stream <- expect_silent(update(stream, later[401:1000, ]))
  expect_gt(strengths(stream)["copy", "v4"], 0)
})
