signals <- small_signals()
x <- signals$x

test_that("the graph does not depend on the data's unit or the columns' order", {
  skip_on_cran()
  order <- c(3, 8, 1, 5, 2, 7, 4, 6)
  for (method in every_method) {
    for (estimator in list(learn_graph, stream_over)) {
      for (scale in c(TRUE, FALSE)) {
        graph_of <- function(x) adjacency(estimator(x, method, scale = scale))
        expected <- graph_of(x)
        expect_identical(expected, t(expected))
        expect_equal(graph_of(x * 1e-6), expected, tolerance = 1e-5)
        expect_equal(graph_of(x * 1e6), expected, tolerance = 1e-5)
        expect_equal(graph_of(x[, order]), expected[order, order], tolerance = 1e-5)
      }
    }
  }
})

test_that("rounding does not choose the edges beside a strong common factor", {
  withr::local_seed(1)
  for (draw in 1:6) {
    stocks <- as.matrix(sp500[1 + sample(101, 40)])
    expected <- adjacency(learn_graph(stocks))
    expect_equal(adjacency(learn_graph(stocks * 1e6)), expected, tolerance = 1e-5)
    expect_equal(adjacency(learn_graph(stocks[, 40:1])), expected[40:1, 40:1], tolerance = 1e-5)
  }
})

test_that("a covariance stands in for the data", {
  for (method in every_method) {
    from_data <- learn_graph(x, method, clip = Inf)
    from_cov <- learn_graph(method = method, cov = cov(x), n = 500)
    expect_equal(adjacency(from_cov), adjacency(from_data), tolerance = 1e-5)
  }
})

test_that("degenerate data give a finite fit, without a warning", {
  skip_on_cran()
  awkward <- list(x[1:5, ], x[1:2, ], cbind(x, twin = x[, 1])[1:15, ], x[, 1:2])
  for (method in every_method) {
    for (data in awkward) {
      for (scale in c(TRUE, FALSE)) {
        expect_no_warning(fit <- learn_graph(data, method, scale = scale))
        expect_true(all(is.finite(adjacency(fit))))
        expect_true(all(is.finite(adjacency(stream_over(data, method, scale = scale)))))
      }
    }
  }
})

test_that("a solver that runs out of iterations warns", {
  control <- graph_control(max_iterations = 1, tolerance = 1e-14)
  for (method in every_method) {
    expect_warning(
      fit <- learn_graph(x, method, control = control), "did not converge",
      class = "hiddengraph_warning_convergence"
    )
    expect_false(glance(fit)$converged)
  }
})

test_that("fitting leaves the random seed alone", {
  withr::local_seed(1)
  before <- .Random.seed
  for (method in every_method) learn_graph(signals, method)
  expect_identical(.Random.seed, before)
})

test_that("an interrupt stops a fit", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  started <- withr::local_tempfile()
  worker <- callr::r_bg(function(started) {
    control <- hiddengraph::graph_control(iterations = 1e9)
    stream <- hiddengraph::graph_stream(20, "commutator", control = control)
    rows <- matrix(stats::rnorm(2000), 100)
    tryCatch(
      {
        file.create(started)
        stats::update(stream, rows)
      },
      interrupt = function(condition) "interrupted"
    )
  }, list(started))
  withr::defer(worker$kill())
  while (worker$is_alive() && !file.exists(started)) Sys.sleep(0.05)
  Sys.sleep(0.3)
  worker$interrupt()
  worker$wait(60000)
  expect_equal(worker$get_result(), "interrupted")
})

test_that("price levels are pointed out", {
  prices <- 100 * exp(apply(x / 200, 2, cumsum))
  expect_message(learn_graph(prices, "adaptive"), "as_returns", class = "hiddengraph_message")
  expect_message(track_graph(prices, method = "adaptive"), "as_returns")
})

test_that("each bad argument is named", {
  expect_refusal(learn_graph(), "argument", "`x`.*`cov`")
  expect_refusal(learn_graph(x, cov = cov(x), n = 9), "argument", "either")
  expect_refusal(learn_graph(cov = cov(x)), "argument", "`n`")
  expect_refusal(learn_graph(x, n = 9), "argument", "`cov`")
  expect_refusal(learn_graph(x, "lasso"), "argument", "`method`")
  expect_refusal(learn_graph(x, hiden = FALSE), "argument", "Did you mean `hidden`")
  expect_refusal(learn_graph(x, hidden = 8), "argument", "from 0 to 7")
  expect_refusal(learn_graph(x, clip = -1), "argument", "`clip`")
  expect_refusal(learn_graph(x, center = NA), "argument", "`center`")
  expect_refusal(learn_graph(x, control = list(mu = 1)), "argument", "graph_control")
  expect_refusal(graph_control(rho = 0), "argument", "`rho`")
  expect_refusal(graph_control(tolerence = 1), "argument", "Did you mean `tolerance`")
  error <- tryCatch(learn_graph(x, 1), error = identity)
  expect_equal(conditionCall(error), quote(learn_graph(x, 1)))
})

test_that("a bad covariance is refused", {
  fit <- function(cov) learn_graph(cov = cov, n = 50)
  expect_refusal(fit(matrix(c(1, 2, 2, 1), 2)), "data", "indefinite")
  expect_refusal(fit(matrix(c(1, 0.2, 0.3, 1), 2)), "data", "asymmetric")
  expect_refusal(fit(matrix(c(1, NA, NA, 1), 2)), "data", "missing")
  expect_refusal(fit(diag(c(1, 0))), "data", '"V2"')
  expect_refusal(fit(x), "argument", "square")
  expect_refusal(fit(1:3), "argument", "square")
  expect_silent(learn_graph(cov = cov(x[1:3, ]), n = 3))
  expect_warning(singular <- fit(cov(x[1:3, ])), class = "hiddengraph_warning_copies")
  expect_true(glance(singular)$converged)
})

test_that("a setting that has no effect says so", {
  expect_unused <- function(code, pattern) {
    expect_warning(code, pattern, class = "hiddengraph_warning_unused")
  }
  expect_unused(learn_graph(x, "adaptive", filter = "markov"), "`filter`")
  expect_unused(learn_graph(x, "adaptive", hidden = 2), "counts hidden")
  expect_unused(learn_graph(x, control = graph_control(mu = 1, rho = 2)), "`mu` and `rho`")
  expect_unused(learn_graph(x, "adaptive", control = graph_control(epsilon = 1)), "`epsilon`")
  expect_unused(
    learn_graph(x, "commutator", control = graph_control(iterations = 3)), "`iterations`"
  )
  expect_unused(graph_stream(3, "adaptive", control = graph_control(momentum = TRUE)), "`momentum`")
  expect_unused(learn_graph(cov = cov(x), n = 9, clip = 3), "`clip`")
})
