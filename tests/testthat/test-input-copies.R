x <- chain_rows()
nodes <- colnames(x)
strengths <- function(object) adjacency(object, signed = FALSE)
# A column for each copy: its position, and then its parts'.
copies_in <- function(table) {
  sapply(core_copied_columns(table + 0, integer()), function(copy) c(copy$column, copy$parts))
}
items <- chain_ratings()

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
  skip_on_cran()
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

test_that("a total is named, and the graph is that of its items", {
  clean <- strengths(learn_graph(items))
  for (table in list(cbind(items, total = rowSums(items)), cbind(total = rowMeans(items), items))) {
    said <- heard(learn_graph(table))
    expect_identical(said$kinds, "copies")
    expect_match(said$text, '"total" is a weighted sum of "v1", "v2"')
    expect_equal(strengths(said$value)[nodes, nodes], clean)
    expect_warning(learn_graph(table, scale = "ranks"), '"total" is a weighted sum')
    expect_warning(learn_graph(cov = cov(table), n = 1000), '"total" is a weighted sum')
  }
  expect_silent(learn_graph(cbind(x, index = rowMeans(x)), factors = "index"))
})

test_that("a sum may be rounded, weighted, gappy, or a sum of sums", {
  for (digits in 0:2) {
    expect_equal(c(copies_in(cbind(items, round(rowMeans(items[, 1:7]), digits)))), c(13, 1:7))
  }
  expect_equal(c(copies_in(cbind(x, 9 + 1e6 * x[, 2] + 1e5 * x[, 7]))), c(13, 2, 7))
  expect_equal(c(copies_in(cbind(items, items[, c(1, 5, 9)] %*% c(1, -1, 1)))), c(13, 1, 5, 9))
  gappy <- replace(items, withr::with_seed(1, sample(12000, 300)), NA)
  for (total in list(rowSums(items), rowSums(gappy), rowMeans(gappy, na.rm = TRUE))) {
    expect_equal(c(copies_in(cbind(gappy, total))), c(13, 1:12))
  }
  scales <- cbind(items, rowSums(items[, 1:6]), rowSums(items[, 7:12]), rowSums(items))
  expect_setequal(copies_in(scales), list(c(13L, 1:6), c(14L, 7:12), c(15L, 1:12)))
  twins <- cbind(x, x[, 1] + rev(x[, 2]) / 20)
  expect_equal(c(copies_in(cbind(twins, rowSums(twins)))), c(14, 1:13))
})

test_that("an index is found though its weights drift, and in a wide table", {
  stocks <- as.matrix(sp500[2:31]) / 100
  index <- diff(log(rowSums(exp(apply(rbind(0, stocks), 2, cumsum)))))
  expect_equal(c(copies_in(cbind(stocks, index))), c(31, 1:30))
  wide <- withr::with_seed(1, rnorm(700) + matrix(rnorm(700 * 600), 700))
  expect_length(copies_in(wide), 0)
  expect_equal(c(copies_in(cbind(wide %*% (101:700), wide))), 1:601)
  expect_equal(copies_in(cbind(wide %*% (1:600)^2, wide))[1, ], 1)
  expect_equal(c(copies_in(cbind(wide, wide[, 1] + wide[, 300]))), c(601, 1, 300))
})

test_that("few rows, a leveraged fund and ratings that are alike make no sum", {
  withr::local_seed(1)
  for (rows in c(25, 59, 60, 61, 81, 100)) {
    market <- rnorm(rows) + matrix(rnorm(rows * 60), rows)
    expect_length(copies_in(market), 0)
    expect_length(copies_in(cbind(market, 3 * market[, 1] + rnorm(rows, 0, 0.2))), 0)
    for (cuts in list(2, c(-1, 1), -2:2)) {
      expect_length(copies_in(apply(market, 2, findInterval, cuts)), 0)
    }
  }
  expect_length(copies_in(as.matrix(sp500[-1])), 0)
})

test_that("streams and tracks leave a total out, and it fills no gap", {
  skip_on_cran()
  gappy <- replace(items, withr::with_seed(1, sample(12000, 200)), NA)
  table <- cbind(gappy, total = rowSums(gappy, na.rm = TRUE))
  for (way in heard_everywhere(table[1:130, ], colnames(table), "likelihood")) {
    expect_identical(way$kinds, "copies")
    expect_equal(sum(strengths(way$value)["total", ]), 0)
  }
  for (lags in 0:1) {
    expect_warning(stream <- stream_over(table, lags = lags), '"total" is a weighted sum')
    without <- stream_over(gappy, lags = lags)
    expect_equal(strengths(stream)[nodes, nodes], strengths(without), tolerance = 0.02)
  }
  expect_null(stream$screen$copies$recent)
})

test_that("a stream agrees with a fit before and after a peg loosens, however it is fed", {
  skip_on_cran()
  slack <- rep(c(0.002, 0.1), c(300, 700))
  pegged <- cbind(x, peg = x[, 3] + slack * rev(x[, 8]))
  start <- graph_stream(colnames(pegged), clip = Inf)
  for (rows in c(50, 300, 310, 1000)) {
    stream <- heard(update(start, pegged[1:rows, ]))
    fit <- heard(learn_graph(pegged[1:rows, ], clip = Inf))
    expect_identical(stream$kinds, if (rows <= 300) "copies" else character())
    expect_identical(stream$kinds, fit$kinds)
    expect_equal(strengths(stream$value), strengths(fit$value), tolerance = 1e-4)
  }
  pieces <- split(1:1000, findInterval(1:1000, c(2, 20, 21, 290:310, 600, 601)))
  saved <- function(stream, rows) {
    unserialize(serialize(update(stream, pegged[rows, , drop = FALSE]), NULL))
  }
  expect_identical(suppressWarnings(Reduce(saved, pieces, start)), stream$value)
})

test_that("of two series that are alike, a stream keeps the older", {
  late <- cbind(copy = replace(x[, 4], 1:700, NA), x)
  before <- suppressWarnings(stream_over(late[1:695, ]))
  expect_warning(stream <- update(before, late[696:745, ]), '"copy" repeats "v4"')
  expect_identical(suppressWarnings(row_by_row(before, late[696:745, ])), stream)
})

test_that("a copy that a stream of format 2 knew stays out until it goes its own way", {
  stream <- readRDS(test_path("fixtures", "format-2.rds"))$objects$markov_stream
  count <- length(stream$settings$nodes)
  # The second series has followed the first for 100 rows of unit variance.
  stream$screen$copies[113 + 102:113] <- c(0, 0, 1, 1, 0, 0, 100, 0, 0, 100, 100, 100)
  expect_warning(stream <- update(stream, rep(0.5, count)), "repeats")
  expect_identical(stream$settings$copies, 2L)
  expect_length(update(stream, seq_len(count))$settings$copies, 0)
})

test_that("series that only share a strong common cause are no sums, nor is that cause", {
  withr::local_seed(1)
  cause <- rnorm(300)
  alike <- matrix(rnorm(300 * 12), 300, dimnames = list(NULL, letters[1:12])) / 50 + cause
  expect_silent(learn_graph(alike))
  expect_silent(learn_graph(cbind(alike, cause)))
  expect_warning(learn_graph(cbind(alike, mean = rowMeans(alike))), '"mean" is a weighted sum')
})
