x <- chain_rows(500) + withr::with_seed(2, rnorm(500))
scores <- function(x) {
  apply(x, 2, function(v) qnorm(rank(v, na.last = "keep") / (sum(!is.na(v)) + 1)))
}
answers <- c("never", "seldom", "often", "always")
items <- list2DF(lapply(as.data.frame(x), cut, c(-Inf, -1, 0, 2, Inf), answers, ordered = TRUE))

test_that("ranks are normal scores, with ties averaged and gaps kept", {
  gappy <- with_gaps(round(x, 1), 0.05)
  for (method in every_method) {
    expect_equal(
      tidy(learn_graph(gappy, method, scale = "ranks")), tidy(learn_graph(scores(gappy), method))
    )
  }
  expect_identical(
    tidy(learn_graph(exp(3 * x), scale = "ranks")), tidy(learn_graph(x, scale = "ranks"))
  )
  expect_output(print(learn_graph(x, scale = "ranks")), "ranks")
})

test_that("ordered factors count as their ranks, and logical values as 0 and 1", {
  for (scale in list(TRUE, "ranks")) {
    expect_identical(
      tidy(learn_graph(items, scale = scale)), tidy(learn_graph(data.matrix(items), scale = scale))
    )
  }
  expect_identical(learn_graph(x > 0), learn_graph((x > 0) + 0))
  expect_identical(learn_graph(as.data.frame(x > 0)), learn_graph((x > 0) + 0))
})

test_that("new rows are ranked by the first rows' levels", {
  fit <- learn_graph(items, scale = "ranks", hidden = 1)
  expect_identical(predict(fit, droplevels(items[1:2, ])), predict(fit, items[1:2, ]))
  stream <- update(graph_stream(names(items), "adaptive"), items[1:50, ])
  expect_identical(update(stream, droplevels(items[51, ])), update(stream, items[51, ]))
  items$v2 <- ordered("rarely")
  expect_refusal(update(stream, items), "data", '"v2".*"rarely"')
})

test_that("new rows take the scores that they would have had among the fitted ones", {
  skewed <- exp(x)
  fit <- learn_graph(skewed, scale = "ranks", hidden = 1)
  plain <- learn_graph(scores(skewed), hidden = 1)
  expect_equal(predict(fit, skewed[1:9, ]), predict(plain, scores(skewed)[1:9, ]))
  expect_equal(logLik(fit, skewed[1:9, ]), logLik(plain, scores(skewed)[1:9, ]))
  untamed <- learn_graph(skewed, scale = "ranks", hidden = 1, clip = Inf)
  expect_equal(c(logLik(untamed, skewed)), c(logLik(untamed)))
  highest <- apply(skewed, 2, max)
  expect_equal(predict(fit, 10 * highest), predict(fit, highest))

  long <- withr::with_seed(1, cbind(rexp(50000)))
  tables <- score_tables(long)
  expect_lt(length(tables[[1]]$values), 6000)
  expect_lt(max(abs(normal_scores(long, tables) - scores(long))), 2e-3)
})

test_that("what cannot use ranks says why", {
  expect_refusal(graph_stream(3, scale = "ranks"), "argument", "later rows")
  expect_refusal(track_graph(x, scale = "ranks"), "argument", "later rows")
  expect_refusal(learn_graph(cov = cov(x), n = 9, scale = "ranks"), "argument", "no rows to rank")
  expect_refusal(learn_graph(x, scale = "ranks", volatility = TRUE), "argument", "past rows")
  expect_refusal(learn_graph(x, scale = "rank"), "argument", '"ranks"')
  fit <- learn_graph(exp(x), scale = "ranks")
  expect_equal(
    graph_covariance(fit, "correlation"), graph_covariance(learn_graph(scores(x)), "correlation")
  )
  for (type in c("covariance", "precision")) {
    expect_refusal(graph_covariance(fit, type), "method", "data's units")
  }
  expect_refusal(fitted(fit, x), "method", "data's units")
  expect_refusal(residuals(fit, x), "method", "data's units")
})

test_that("resamples are of the rows that the fit saw", {
  stability <- function(...) edge_stability(..., method = "adaptive", resamples = 3, seed = 1)
  dated <- data.frame(date = as.Date("2020-01-01") + 1:500, exp(x), flat = 1)
  said <- heard(stability(dated[rep(1:500, 2), ], scale = "ranks"))
  expect_identical(said$kinds, c("repeated_dates", "idle"))
  # The kept graphs also name the idle column.
  expect_equal(said$value, stability(scores(x)), ignore_attr = "graphs")
})
