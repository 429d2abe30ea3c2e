x <- withr::with_seed(1, t(t(autoregressive(list(two_leads()), 3000)) * 1:8 + 10))
fit <- learn_graph(x, lags = 1)
ring <- ring_weights(8, edge = 0.3)

test_that("lagged edges and the surprises' graph are recovered", {
  edges <- lagged_edges(fit)
  expect_named(edges, c("from", "to", "lag", "weight", "sign", "probability"))
  expect_equal(lead_names(edges), c("s1 s3 1 1", "s6 s4 1 -1"))
  slope <- coef(lm(scale(x)[-1, 3] ~ scale(x)[-3000, c(1, 3)]))[[2]]
  expect_equal(edges$weight[edges$to == "s3"], slope, tolerance = 0.05)
  expect_lt(squared_error(signed_weights(fit), ring), 0.01)
  expect_output(print(fit), "2 lagged edges.*1 lag.*Strongest lagged edges")
})

test_that("a second lag is told from the first", {
  withr::local_seed(2)
  second <- replace(diag(-0.2, 8), cbind(7, 2), 0.3)
  rows <- autoregressive(list(two_leads(), second), 3000)
  fit <- learn_graph(rows, lags = 2)
  expect_equal(lead_names(lagged_edges(fit)), c("s1 s3 1 1", "s2 s7 2 1", "s6 s4 1 -1"))
  best <- rows[2:20, ] %*% t(two_leads()) + rows[1:19, ] %*% t(second)
  ours <- predict(fit, rows[1:20, ], type = "next")
  expect_lt(squared_error(ours[-1, ], best), 0.02)
  expect_false(anyNA(ours))
})

test_that("series that only persist get a message, and with lags no edges of either kind", {
  withr::local_seed(1)
  rows <- sapply(runif(30, 0, 0.95), function(keep) stats::filter(rnorm(600), keep, "recursive"))
  expect_message(learn_graph(rows), "persists.*`lags = 1`", class = "hiddengraph_message_lags")
  fit <- expect_silent(learn_graph(rows, lags = 1))
  expect_lte(glance(fit)$edges, 1)
  expect_equal(nrow(lagged_edges(fit)), 0)
})

test_that("the advice names a lead, comes once in a stream, and spares returns and noise", {
  withr::local_seed(3)
  noise <- matrix(rt(20 * 1000, 4), 1000, dimnames = list(NULL, letters[1:20]))
  expect_silent(learn_graph(noise))
  expect_silent(learn_graph(sp500))
  expect_silent(learn_graph(sp500[450:620, 1:31]))
  noise[-1, "k"] <- noise[-1, "k"] + noise[-1000, "c"]
  expect_message(learn_graph(noise), '"c" leads "k"')
  by_row <- function(stream, row) update(stream, x[row, ])
  notes <- testthat::capture_messages(Reduce(by_row, 1:250, graph_stream(8)))
  expect_equal(sum(grepl("`lags = 1`", notes)), 1)
})

test_that("a hidden node that persists makes no lagged edges", {
  withr::local_seed(4)
  counts <- replicate(5, {
    driver <- c(stats::filter(rnorm(1000, sd = 0.44), 0.9, "recursive"))
    rows <- markov_rows(1000, ring_weights(20)) + outer(driver, rnorm(20))
    nrow(lagged_edges(learn_graph(rows, lags = 1)))
  })
  expect_lte(mean(counts), 1)
})

test_that("row t of a forecast is for row t + 1, in the data's units, from no later row", {
  for (volatility in c(FALSE, TRUE)) {
    fit <- learn_graph(x[1:2500, ], lags = 1, volatility = volatility)
    later <- x[-(1:2500), ]
    ahead <- predict(fit, later, type = "next")
    best <- t(1:8 * (two_leads() %*% ((t(later) - 10) / 1:8)))
    expect_lt(squared_error(ahead - 10, best), 0.03)
    expect_equal(predict(fit, later[1:7, 8:1], type = "next"), ahead[1:7, ])
    expect_equal(dim(predict(fit, later[0, ], type = "next")), c(0, 8))
  }
})

test_that("without rows, the forecast is for the one after the last", {
  skip_on_cran()
  for (lags in 1:2) {
    for (object in list(learn_graph(x, lags = lags), stream_over(x, lags = lags))) {
      expected <- tail(predict(object, tail(x, 5), type = "next"), 1)
      expect_equal(c(predict(object, type = "next")), c(expected))
    }
  }
  volatile <- stream_over(x, lags = 1, volatility = TRUE)
  expect_equal(predict(volatile, type = "next"), predict(fit, type = "next"), tolerance = 0.05)
})

test_that("a gap in new rows is filled by its own forecast", {
  rows <- x[1:3, ]
  filled <- replace(rows, cbind(2, 8), predict(fit, rows, type = "next")[1, 8])
  expect_equal(
    predict(fit, replace(rows, cbind(2, 8), NA), type = "next"), predict(fit, filled, type = "next")
  )
})

test_that("the covariance, fitted values, residuals and likelihood are those of the surprises", {
  fit <- learn_graph(x, lags = 1, hidden = FALSE, clip = Inf)
  ahead <- predict(fit, x, type = "next")[-3000, ]
  expect_equal(fitted(fit, x), rbind(NA, ahead))
  errors <- residuals(fit, x)[-1, ]
  expect_equal(errors, x[-1, ] - ahead)
  expect_equal(graph_covariance(fit), cov(errors), tolerance = 0.1)
  expect_equal(diag(graph_covariance(fit)), colMeans(errors^2), tolerance = 1e-4)

  covariance <- graph_covariance(fit, weak_ties = FALSE)
  expect_equal(c(logLik(fit, x)), sum(gaussian_density(errors, numeric(8), covariance)))
  expect_equal(c(logLik(fit)), c(logLik(fit, x)), tolerance = 1e-5)
  expect_equal(attr(logLik(fit, x), "nobs"), 2999)
  expect_lt(BIC(fit), BIC(suppressMessages(learn_graph(x[-1, ], hidden = FALSE, clip = Inf))))

  volatile <- learn_graph(x, lags = 1, volatility = TRUE)
  expect_equal(graph_covariance(volatile, horizon = Inf), cov(errors), tolerance = 0.15)
  expect_equal(c(logLik(volatile)), c(logLik(fit)), tolerance = 0.01)
})

test_that("a stream's state does not depend on how its rows came, and its graph is a fit's", {
  skip_on_cran()
  gappy <- with_gaps(x[1:150, ], 0.03)
  variants <- list(
    list(lags = 2), list(lags = 1, volatility = TRUE, half_life = 80),
    list(lags = 1, window = 60, factors = "s1"), list("adaptive", lags = 1)
  )
  for (variant in variants) {
    start <- do.call(graph_stream, c(list(colnames(x)), variant))
    by_row <- function(stream, row) unserialize(serialize(update(stream, gappy[row, ]), NULL))
    expect_identical(Reduce(by_row, 1:150, start), update(start, gappy))
  }
  for (volatility in c(FALSE, TRUE)) {
    batch <- learn_graph(x[1:500, ], lags = 2, clip = Inf, volatility = volatility)
    stream <- stream_over(x[1:500, ], lags = 2, clip = Inf, volatility = volatility)
    expect_equal(lagged_edges(stream), lagged_edges(batch), tolerance = 1e-3)
    expect_equal(graph_covariance(stream), graph_covariance(batch), tolerance = 1e-3)
    expect_equal(predict(stream, type = "next"), predict(batch, type = "next"), tolerance = 1e-3)
  }
})

test_that("leads survive gaps, a bad tick and a factor", {
  skip_on_cran()
  expected <- lead_names(lagged_edges(fit))
  for (learn in c(learn_graph, stream_over)) {
    for (rows in list(with_gaps(x, 0.1), replace(x, 700, 1e9))) {
      expect_true(all(expected %in% lead_names(lagged_edges(learn(rows, lags = 1)))))
    }
    expect_equal(lead_names(lagged_edges(learn(x, lags = 1, factors = "s1"))), expected)
  }
  expect_equal(nrow(lagged_edges(learn_graph(x, lags = 1, sparsity = 20))), 0)
})

test_that("series join and leave a track with lags, and its history stays as it was", {
  before <- track_graph(x[1:500, -3], lags = 1, every = 250)
  track <- update(before, x[501:2000, ], new_nodes = "add")
  expect_identical(lagged_edges(track, at = 500), lagged_edges(before, at = 500))
  expect_identical(spillovers(track, at = 500), spillovers(before, at = 500))
  expect_equal(is.na(c(predict(track, x[1, ], at = 500, type = "next"))), 1:8 == 8)
  expect_true("s1 s3 1 1" %in% lead_names(lagged_edges(track, at = 2000)))
  track <- update(track, x[2001:2100, -1], new_nodes = "add")
  expect_false("s1" %in% lagged_edges(track, at = 2100)$from)
  expect_true(is.na(predict(track, type = "next")[, "s1"]))
  expect_true(all(lagged_edges(track)$time %in% time(track)))
})

test_that("every method fits the surprises, or says why it cannot", {
  for (method in c("adaptive", "commutator")) {
    other <- learn_graph(x, method, lags = 1)
    expect_equal(lagged_edges(other), lagged_edges(fit))
    errors <- x[-1, ] - predict(other, x, type = "next")[-3000, ]
    expected <- signed_weights(learn_graph(errors, method))
    expect_equal(signed_weights(other), expected, tolerance = 0.02)
  }
  expect_refusal(graph_stream(8, "commutator", lags = 1), "argument", "iterations = Inf")
  offline <- stream_over(x, "commutator", lags = 1, control = graph_control(iterations = Inf))
  expect_equal(nrow(lagged_edges(offline)), 2)
})

test_that("young, constant and trending series give finite answers", {
  rows <- cbind(x[1:40, 1:3], trend = 1:40 + 0.5, flat = 1)
  track <- suppressWarnings(track_graph(rows, lags = 2, every = 1))
  expect_true(all(is.finite(tidy(track)$weight)))
  expect_equal(unname(predict(track, type = "next")[, "trend"]), 41.5, tolerance = 0.01)
  expect_equal(nrow(lagged_edges(graph_stream(3, lags = 1))), 0)
})

test_that("wrong uses of lags are refused with their cause", {
  expect_refusal(learn_graph(x, lags = 6), "argument", "`lags`")
  expect_refusal(learn_graph(cov = cov(x), n = 9, lags = 1), "argument", "`cov` says nothing")
  expect_refusal(graph_stream(2000, lags = 2), "size", "6,000.*5,000")
  expect_refusal(learn_graph(x[1:4, ], lags = 3), "data", "too few rows")
  plain <- learn_graph(small_signals())
  expect_refusal(lagged_edges(plain), "method", "lags = 1")
  expect_refusal(predict(plain, type = "next"), "method", "lags = 1")
  expect_refusal(predict(fit, x, type = "last"), "argument", "`type`")
  expect_refusal(lagged_edges(x), "argument", "`object`")
  dated <- data.frame(date = as.Date("2020-01-01") + 1:50, x[1:50, ])
  stream <- update(graph_stream(colnames(x), lags = 1), dated[21:50, ])
  expect_refusal(update(stream, dated[1:20, ]), "data", "back in time")
  expect_refusal(predict(fit, dated[50:1, ], type = "next"), "data", "Sort `newdata`")
})

test_that("with lags, comparisons, intervals and alarms hold their levels on persistent series", {
  skip_on_cran()
  withr::local_seed(5)
  draw <- function(rows) autoregressive(list(diag(0.9, 8)), rows)
  p_values <- replicate(30, glance(compare_graphs(draw(400), draw(400), lags = 1))$p.value)
  expect_lte(sum(p_values < 0.05), 4)

  held <- replicate(6, {
    table <- edge_stability(draw(600), lags = 1, hidden = FALSE, resamples = 10)
    true <- ring[cbind(match(table$from, colnames(x)), match(table$to, colnames(x)))] > 0
    mean((table$lower <= 0.3 & table$upper >= 0.3)[true])
  })
  expect_gt(mean(held), 0.8)

  alarms <- function(rows) nrow(change_points(track_graph(rows, lags = 1, every = 500)))
  expect_lte(sum(replicate(4, alarms(draw(1500)))), 1)
  rewired <- rbind(markov_rows(1000, ring), markov_rows(500, ring[c(1, 3, 5, 7, 2, 8, 6, 4), ][
    , c(1, 3, 5, 7, 2, 8, 6, 4)
  ]))
  expect_gte(alarms(autoregressive(list(diag(0.9, 8)), 1500, rewired)), 1)
})
