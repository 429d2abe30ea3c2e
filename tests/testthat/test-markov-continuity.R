steps_between <- function(weights) {
  mapply(function(a, b) sqrt(sum((a - b)^2)), weights[-1], weights[-length(weights)])
}

# A jump would keep its size however finely the path is cut.
test_that("the weights move continuously as one correlation is blended into another", {
  skip_on_cran()
  withr::local_seed(1)
  for (nodes in c(5, 10, 10, 10, 20, 30)) {
    x <- stock_panel(nodes, 500)
    ends <- list(cor(x[1:250, ]), cor(x[251:500, ]))
    steps_over <- function(shares) {
      steps_between(lapply(shares, function(share) {
        signed_weights(learn_graph(cov = (1 - share) * ends[[1]] + share * ends[[2]], n = 250))
      }))
    }
    coarse <- steps_over(0:15 / 15)
    fine <- steps_over((which.max(coarse) - 1 + 0:12 / 12) / 15)
    expect_lt(max(fine), max(coarse) / 3)
  }
})

test_that("ten stocks keep a like graph as their window slides by a month", {
  x <- sp500[c("NWL", "MSFT", "TXN", "UNH", "IBM", "PFE", "HST", "IP", "SHW", "GIS")]
  fits <- lapply(seq(361, 481, 20), function(start) glance(learn_graph(x[start + 0:249, ])))
  fits <- do.call(rbind, fits)
  expect_lte(max(abs(diff(fits$edges))), 6)
  expect_equal(fits$hidden, rep(1, 7))
})

test_that("flips, units and the order of the columns change only signs and order", {
  withr::local_seed(2)
  for (nodes in c(3, 8, 25, 60)) {
    x <- stock_panel(nodes, 300)
    units <- exp(rnorm(nodes, sd = 3)) * sample(c(-1, 1), nodes, TRUE)
    order <- sample(nodes)
    fit <- learn_graph(x)
    other <- learn_graph(t(t(x) * units)[, order])
    expected <- signed_weights(fit) * tcrossprod(sign(units))
    expect_equal(signed_weights(other), expected[order, order], tolerance = 1e-4)
    expect_equal(
      hidden_links(other, signed = FALSE), hidden_links(fit, signed = FALSE)[order, , drop = FALSE],
      tolerance = 1e-4
    )
    expected <- graph_covariance(fit) * tcrossprod(units)
    expect_equal(graph_covariance(other), expected[order, order], tolerance = 1e-4)
  }
})

test_that("without clipping, a stream shows what a fit of the same rows does", {
  skip_on_cran()
  withr::local_seed(3)
  for (nodes in c(4, 10, 30)) {
    for (volatility in c(FALSE, TRUE)) {
      x <- stock_panel(nodes, sample(100:600, 1))
      fit <- learn_graph(x, clip = Inf, volatility = volatility)
      stream <- stream_over(x, clip = Inf, volatility = volatility)
      expect_equal(signed_weights(stream), signed_weights(fit), tolerance = 0.01)
      expect_equal(graph_covariance(stream), graph_covariance(fit), tolerance = 0.001)
    }
  }
})

test_that("more `sparsity` never gives more edges, bar a pair or two", {
  withr::local_seed(4)
  for (nodes in c(10, 30, 60)) {
    x <- stock_panel(nodes, 400)
    edges <- vapply(2^seq(-2, 3, 0.5), function(s) glance(learn_graph(x, sparsity = s))$edges, 0)
    expect_lte(max(diff(edges)), 2)
    expect_lt(edges[11], edges[1] / 4)
  }
})

test_that("a hidden node that fades and returns gets its label back", {
  withr::local_seed(5)
  spell <- function(loadings) matrix(rnorm(800 * 20), 800) + outer(rnorm(800), loadings)
  first <- rep(1:0, each = 10)
  x <- rbind(spell(first), spell(1 - first), spell(first))
  track <- track_graph(x, window = 300, every = 50)
  labels <- lapply(c(400, 800, 1200, 1600, 2000, 2400), function(at) {
    colnames(hidden_links(track, at = at, signed = TRUE))
  })
  expect_equal(unlist(labels), rep(c("H1", "H2", "H1"), each = 2))
})
