calm <- driven_chain(1500)
x <- with_clusters(calm)
fit <- learn_graph(x, volatility = TRUE)
scores_of <- function(x, ...) {
  core_score_table(graph_stream(ncol(x), volatility = TRUE, ...)$settings, x)
}
without_stale_warning <- function(code) {
  suppressWarnings(code, classes = "hiddengraph_warning_stale")
}
deviations <- function(object, ...) sqrt(diag(graph_covariance(object, ...)))

# The forecast for one series about a mean of zero, from its description.
plain_forecast <- function(values, horizon) {
  mix <- c(0.3, 0.5, 0.2)
  memory <- c(10, 60, 500)
  first <- values[1:10]
  reach <- 3 * mad(first)
  levels <- rep(mean(pmin(pmax(first, median(first) - reach), median(first) + reach)^2), 3)
  variance_of <- function(levels) max(sum(mix * levels), levels[1] - 4 * levels[3])
  scores <- rep(NA, length(values))
  peak <- 0
  calibration <- 1
  for (row in 11:length(values)) {
    variance <- variance_of(levels)
    scores[row] <- min(max(values[row] / sqrt(variance), -5), 5)
    cap <- max(3 * sqrt(variance), 2 * peak)
    lesson <- min(values[row]^2, cap^2)
    peak <- max(0.9 * peak, min(abs(values[row - 1]), 3 * cap))
    excess <- max(scores[row]^2 - lesson / variance, 0)
    calibration <- calibration + (1 + excess - calibration) / min(row + 60, 500)
    levels <- levels + (lesson - levels) / pmin(row, memory)
  }
  ahead <- numeric(horizon)
  for (step in seq_len(horizon)) {
    ahead[step] <- variance_of(levels)
    levels[1:2] <- levels[1:2] + (sum(mix * levels) - levels[1:2]) / memory[1:2]
  }
  list(scores = scores, variance = calibration * mean(ahead), long_run = calibration * levels[3])
}

test_that("scores and forecasts are the documented ones, and revert to the long run", {
  x[1480:1500, 1] <- 20 * x[1480:1500, 1]
  plain <- apply(x, 2, plain_forecast, horizon = 21)
  expect_equal(scores_of(x, center = FALSE)$scores, unname(sapply(plain, `[[`, "scores")))
  fit <- learn_graph(x, center = FALSE, volatility = TRUE)
  expect_equal(deviations(fit, horizon = 21)^2, sapply(plain, `[[`, "variance"))
  expect_equal(deviations(fit, horizon = Inf)^2, sapply(plain, `[[`, "long_run"))
  expect_equal(deviations(fit, horizon = 1e9), deviations(fit, horizon = Inf), tolerance = 1e-5)
})

test_that("a lasting jump is learned about as fast as by an exponential mean", {
  withr::local_seed(1)
  for (jump in c(3, 10, 100)) {
    rows <- matrix(rnorm(521 * 40), 521) / rep(c(jump, 1), c(500, 21))
    exponential <- sqrt(colSums(0.06 * 0.94^(520:0) * rows^2))
    forecast <- deviations(learn_graph(rows, volatility = TRUE))
    expect_gt(median(forecast), 0.65)
    expect_gt(median(forecast / exponential), 0.75)
  }
})

test_that("one bad price, and so two wild returns, is shrugged off", {
  clean <- deviations(learn_graph(calm, volatility = TRUE))
  ticked <- calm
  ticked[1499, ] <- 1e3
  expect_lt(median(deviations(learn_graph(ticked, volatility = TRUE)) / clean), 1.4)
  ticked[1500, ] <- -1e3
  expect_lt(median(deviations(learn_graph(ticked, volatility = TRUE)) / clean), 2)
})

test_that("a thinly traded series has about its true risk, and leaves the others' alone", {
  prices <- thin <- apply(calm, 2, cumsum)
  withr::local_seed(1)
  for (j in 1:4) thin[, j] <- prices[cummax(ifelse(c(TRUE, runif(1499) > 0.7), 1:1500, 0)), j]
  risk <- function(prices) {
    deviations(without_stale_warning(learn_graph(diff(prices), volatility = TRUE)), horizon = 21)
  }
  ratio <- unname(risk(thin) / risk(prices))
  expect_equal(ratio[5:8], rep(1, 4))
  expect_equal(mean(ratio[1:4]), 1, tolerance = 0.15)
})

test_that("rows are weighted by a Student-t law", {
  table <- scores_of(x)
  scores <- table$scores[-(1:10), ]
  distance <- mahalanobis(scores, FALSE, crossprod(scores))
  expected <- c(numeric(10), 16 / (8 + 8 * distance / mean(distance)))
  expect_equal(table$weights, expected, tolerance = 1e-3)
  scored <- core_score_table(fit$settings, x)
  rows <- na.omit(scored$scores * sqrt(scored$weights))
  expect_equal(table_covariance(x, volatility = TRUE), cor(rows))
})

test_that("modelling volatility brings the correlations back to the calm rows'", {
  distance <- function(covariance) norm(covariance - cor(calm), "F")
  unmodelled <- distance(table_covariance(x))
  expect_lt(distance(table_covariance(x, volatility = TRUE)), 0.6 * unmodelled)
  stream <- stream_over(x, "adaptive", volatility = TRUE)
  expect_lt(distance(stream_covariance(stream)), 0.6 * unmodelled)
  expect_lt(max(abs(stream_covariance(stream) - table_covariance(x, volatility = TRUE))), 0.02)
})

test_that("units, signs and means change nothing but themselves", {
  units <- c(1e-6, -1, 1e6, -20, 1, 1, 1, 1)
  moved <- learn_graph(t((t(x) + 1:8 * 100) * units), volatility = TRUE)
  expect_equal(
    graph_covariance(moved) / outer(units, units), graph_covariance(fit), tolerance = 1e-4
  )
  own_units <- table_covariance(t(t(calm) * 1:8), volatility = TRUE, scale = FALSE)
  expect_equal(own_units, unname(cov(calm)) * outer(1:8, 1:8), tolerance = 0.05)
  stream <- stream_over(t(t(calm) * 1:8), "adaptive", volatility = TRUE, scale = FALSE)
  expect_equal(stream_covariance(stream), own_units, tolerance = 0.02)
})

test_that("the forecast survives gaps, halts, late starts, zeros and bad ticks", {
  skip_on_cran()
  faults <- list(
    gaps = function(v) replace(v, seq(2, 1400, 3), NA),
    halt = function(v) replace(v, 700:1200, 0),
    late = function(v) replace(v, 1:900, NA),
    zeros_first = function(v) replace(v, 1:900, 0),
    first_tick = function(v) replace(v, 2, 1e9),
    tick = function(v) replace(v, 1300, -1e9)
  )
  clean <- graph_covariance(learn_graph(calm, volatility = TRUE))
  for (name in names(faults)) {
    faulty <- cbind(a = faults[[name]](calm[, 1]), calm[, -1])
    for (learn in list(learn_graph, stream_over)) {
      object <- without_stale_warning(learn(faulty, volatility = TRUE))
      expect_equal(graph_covariance(object)[1, ], clean[1, ], tolerance = 0.15, label = name)
    }
  }
  halted <- without_stale_warning(learn_graph(replace(calm, 1000:1500, 0), volatility = TRUE))
  expect_equal(deviations(halted)[[1]], sd(calm[, 1]), tolerance = 0.1)
  fading <- replace(calm, 1:1500, calm[, 1] * 0.5^(1:1500 / 2))
  expect_true(all(is.finite(table_covariance(fading, volatility = TRUE, clip = Inf))))
})

test_that("the state does not depend on how rows are grouped, or on saving", {
  skip_on_cran()
  rows <- with_gaps(x[1:150, ], 0.05)
  rows[40:55, 2] <- 0
  for (method in every_method) {
    for (memory in list(list(half_life = 60), list(window = 70, scale = FALSE))) {
      start <- do.call(graph_stream, c(list(colnames(x), method, volatility = TRUE), memory))
      step <- function(stream, row) unserialize(serialize(update(stream, rows[row, ]), NULL))
      expect_identical(Reduce(step, 1:150, start), update(start, rows))
    }
  }
})

test_that("changing a later row never changes an earlier forecast or record", {
  skip_on_cran()
  withr::local_seed(1)
  for (trial in 1:9) {
    method <- every_method[trial %% 3 + 1]
    rows <- with_gaps(x[sample(1000, 1) + 1:200, ], runif(1, 0, 0.1), seed = trial)
    first <- sample(81:200, 1)
    changed <- rows
    changed[first:200, ] <- sample(c(0, NA, 1e6, -3), 8 * (201 - first), replace = TRUE)
    tracks <- lapply(
      list(rows, changed), track_graph, method = method, volatility = TRUE, every = 10
    )
    earlier <- seq_len((first - 1) %/% 10)
    expect_identical(tracks[[1]]$history[earlier], tracks[[2]]$history[earlier])
    expect_false(identical(tracks[[1]]$state, tracks[[2]]$state))
    before <- seq_len(first - 1)
    expect_identical(scores_of(rows)$scores[before, ], scores_of(changed)$scores[before, ])
    expect_equal(residuals(fit, rows)[before, ], residuals(fit, changed)[before, ])
  }
})

test_that("a prior in the data's units starts both the graph and the forecast", {
  prior <- 1e-4 * cov(calm)
  stream <- graph_stream(colnames(x), cov = prior, n = 1500, volatility = TRUE)
  expect_equal(1e4 * graph_covariance(stream), 1e4 * prior, tolerance = 0.05)
  later <- update(stream, calm[1:100, ] / 100)
  expect_equal(1e4 * graph_covariance(later, horizon = Inf), 1e4 * prior, tolerance = 0.15)
})

test_that("summary() says when volatility clusters, and only then", {
  skip_on_cran()
  clusters <- function(object) summary(object)$volatility_clusters
  wandering <- apply(calm, 2, stats::filter, 0.95, "recursive")
  for (learn in list(learn_graph, stream_over)) {
    expect_true(clusters(learn(with_gaps(x, 0.05), "adaptive")))
    expect_false(clusters(learn(x, "adaptive", volatility = TRUE)))
    expect_false(clusters(learn(withr::with_seed(1, x[sample(1500), ]), "adaptive")))
    expect_false(clusters(learn(calm, "adaptive")))
    expect_false(clusters(suppressMessages(learn(wandering, "adaptive"))))
  }
  expect_output(print(summary(learn_graph(sp500[1:9]))), "volatility clusters")
})

test_that("what the volatility model cannot use is refused", {
  expect_refusal(learn_graph(cov = cov(x), n = 99, volatility = TRUE), "argument", "needs the rows")
  expect_warning(learn_graph(replace(x, 16:1500, NA), volatility = TRUE), 'fewer in "a"')
  expect_refusal(learn_graph(x[1:15, ], volatility = TRUE), "data", "20 changing values")
})

test_that("dated rows are taken oldest first", {
  forecast <- function(rows) graph_covariance(learn_graph(sp500[rows, 1:9], volatility = TRUE))
  expect_identical(forecast(815:1), forecast(1:815))
})
