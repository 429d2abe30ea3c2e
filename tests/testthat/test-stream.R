signals <- small_signals(400)
x <- signals$x
gappy <- with_gaps(x, 0.05)

variants <- list(
  list("likelihood"), list("likelihood", window = 90),
  list("likelihood", scale = FALSE, half_life = 100), list("adaptive"),
  list("adaptive", window = 70),
  list("commutator", window = 70, half_life = 50),
  list("commutator", control = graph_control(momentum = TRUE))
)
new_stream <- function(variant) do.call(graph_stream, c(list(colnames(x)), variant))

test_that("the state does not depend on how rows are grouped", {
  skip_on_cran()
  for (variant in variants) {
    start <- new_stream(variant)
    whole <- update(start, gappy)
    singly <- Reduce(function(stream, row) update(stream, gappy[row, ]), 1:400, start)
    chunks <- split(1:400, findInterval(1:400, c(8, 33, 250)))
    chunked <- Reduce(function(stream, rows) update(stream, gappy[rows, ]), chunks, start)
    expect_identical(singly, whole)
    expect_identical(chunked, whole)
    expect_identical(update(whole, x[0, ]), whole)
  }
})

test_that("a saved stream carries on in a new process", {
  skip_on_cran()
  skip_if_not_installed("callr")
  halves <- lapply(variants, function(variant) update(new_stream(variant), gappy[1:200, ]))
  file <- withr::local_tempfile()
  saveRDS(halves, file)
  continued <- callr::r(function(file, rest, kernels) {
    library(hiddengraph)
    options(kernels)
    lapply(readRDS(file), stats::update, rest)
  }, list(file, gappy[201:400, ], options("hiddengraph.kernels")))
  expect_identical(
    continued, lapply(variants, function(variant) update(new_stream(variant), gappy))
  )
})

test_that("update() leaves its argument alone, and the stream does not grow", {
  skip_on_cran()
  for (variant in variants) {
    stream <- update(new_stream(variant), x)
    before <- serialize(stream, NULL)
    later <- update(stream, x[rep(1:400, 5), ])
    expect_identical(serialize(stream, NULL), before)
    # A likelihood's model may gain hidden nodes.
    expect_lte(length(serialize(later, NULL)), length(before) + 400)
  }
})

test_that("columns are matched by name", {
  start <- graph_stream(colnames(x), "adaptive")
  expect_identical(update(start, x[, 8:1]), update(start, x))
  expect_identical(update(start, unname(x)), update(start, x))
  expect_identical(update(start, rev(x[1, ])), update(start, x[1, ]))
  expect_refusal(update(start, x[, -2]), "data", 'lacks "V2"')
  expect_refusal(update(start, cbind(x, extra = 1)), "data", 'called "extra"')
  expect_refusal(update(start, unname(x[, -2])), "data", "7 columns")
})

test_that("a stream made from a count takes the first names that it meets", {
  colnames(x) <- letters[1:8]
  expect_equal(colnames(adjacency(update(graph_stream(8, "adaptive"), x))), letters[1:8])
  expect_equal(colnames(adjacency(graph_stream(8, "adaptive", cov = cov(x), n = 9))), letters[1:8])
  expect_equal(colnames(adjacency(graph_stream(3))), c("V1", "V2", "V3"))
})

test_that("simulated signals turn off the preparation that the user did not choose", {
  plain <- stream_over(x, "adaptive", center = FALSE, scale = FALSE, clip = Inf)
  expect_identical(adjacency(stream_over(signals, "adaptive")), adjacency(plain))
  scaled <- stream_over(signals, "adaptive", scale = TRUE)
  expect_equal(diag(stream_covariance(scaled)), rep(1, 8))
})

test_that("a stream with a prior starts at the prior's graph", {
  for (method in c("adaptive", "likelihood")) {
    stream <- graph_stream(8, method, cov = cov(x), n = 400)
    expect_lt(graph_error(stream, learn_graph(method = method, cov = cov(x), n = 400))$shape, 1e-3)
  }
})

test_that("an empty stream can be read", {
  for (method in every_method) {
    stream <- graph_stream(letters[1:3], method)
    expect_equal(sum(adjacency(stream)), 0)
    expect_equal(nrow(tidy(stream)), 0)
    expect_equal(glance(stream)$n, 0)
    expect_false(
      any(vapply(glance(update(stream, 1:3)), function(value) isTRUE(value %in% NaN), TRUE))
    )
    expect_output(print(summary(stream)), "0 rows")
  }
})

test_that("bad rows are refused whole, and dates that go back draw a warning", {
  stream <- stream_over(x, "adaptive")
  expect_refusal(update(stream, replace(x, 403, -Inf)), "data", 'row 3 of column "V2"')
  expect_refusal(update(stream), "argument", "`x`")
  expect_refusal(update(stream, x, half_life = 3), "argument", "half_life")
  expect_refusal(update(learn_graph(x, "adaptive"), x), "argument", "graph_stream")
  dated <- data.frame(date = as.Date("2020-01-01") + 0:399, x)
  expect_warning(update(update(stream, dated), dated), class = "hiddengraph_warning_order")
})

test_that("arguments are checked, and sizes are refused at once", {
  expect_refusal(graph_stream(), "argument", "`nodes`")
  expect_refusal(graph_stream(1), "data", "at least 2")
  expect_refusal(graph_stream(c("a", "a")), "data", "duplicate")
  expect_refusal(graph_stream(1e9), "size", "limit is 5,000")
  expect_refusal(graph_stream(1000, window = 1e6), "size", "limit is 100,000,000")
  expect_refusal(graph_stream(3, halflife = 10), "argument", "Did you mean `half_life`")
  expect_refusal(graph_stream(3, half_life = 0), "argument", "`half_life`")
  expect_refusal(
    graph_stream(3, "commutator", control = graph_control(epsilon = 1)),
    "argument", "iterations = Inf"
  )
})

test_that("a damaged or newer object is refused", {
  stream <- stream_over(x, "adaptive")
  expect_refusal(adjacency(replace(stream, "format", 99L)), "format", "newer")
  expect_refusal(update(replace(stream, "format", "?"), x), "format", "damaged")
  stream$state$moments$sums$scatter <- diag(2)
  expect_refusal(update(stream, x), "format", "damaged")
})
