signals <- one_hidden_node()
x <- signals$x
fit <- learn_graph(signals)

test_that("predict() is the hidden series' expectation under the true model", {
  mixing <- mixing_matrix(signals$full, signals$filter)
  truth <- crossprod(mixing)
  best <- function(seen) x[, seen] %*% solve(truth[seen, seen], truth[seen, 16])
  expect_gt(cor(predict(fit, x), best(1:15)), 0.995)

  neighbour <- which.max(hidden_links(signals))
  x[, neighbour] <- NA
  expect_gt(cor(predict(fit, x), best(setdiff(1:15, neighbour))), 0.99)
  expect_equal(c(predict(fit, rep(NA, 15))), 0)
})

test_that("predict() matches columns by name and keeps dates", {
  dated <- data.frame(date = as.Date("2020-01-01") + 0:2, x[1:3, 15:1])
  expected <- predict(fit, x[1:3, ])
  rownames(expected) <- format(dated$date)
  expect_equal(predict(fit, dated), expected)
  expect_equal(dim(predict(learn_graph(signals, hidden = FALSE), x)), c(4000, 0))
  expect_refusal(predict(fit), "argument", "`newdata`")
})

test_that("logLik() is the Gaussian density of the rows, in their units", {
  shifted <- sweep(x, 2, 1:15, "*") + 5
  fit <- learn_graph(shifted, clip = Inf)
  expect_equal(c(logLik(fit)), c(logLik(fit, shifted)))

  independent <- learn_graph(shifted, hidden = FALSE, known = matrix(0, 15, 15), clip = Inf)
  centred <- scale(shifted, scale = FALSE)
  density <- dnorm(t(centred), sd = sqrt(colMeans(centred^2)), log = TRUE)
  expect_equal(c(logLik(independent)), sum(density))
  expect_equal(c(logLik(independent, replace(shifted, 1, NA))), sum(density[-1]))
  expect_equal(attr(logLik(independent), "df"), 15)
  expect_lt(AIC(fit), AIC(independent))
})

test_that("an early stream that may be polynomial serves the adaptive estimate, and says so", {
  early <- stream_over(x[1:20, ], scale = FALSE)
  expect_equal(adjacency(early), adjacency(stream_over(x[1:20, ], "adaptive", scale = FALSE)))
  expect_equal(glance(early)$method, "adaptive")
  expect_output(print(early), "Too few rows")
  expect_equal(dim(hidden_links(early)), c(15, 0))
  expect_true(all(is.na(tidy(early)$std.error)))
  expect_refusal(logLik(early), "method", "too few rows")
  expect_equal(glance(update(early, x[21:80, ]))$method, "likelihood")
})

test_that("a Markov stream needs no stand-in, and says if its settings are given", {
  early <- stream_over(x[1:20, ], clip = Inf)
  expect_equal(signed_weights(early), signed_weights(learn_graph(x[1:20, ], clip = Inf)))
  expect_equal(glance(early)$method, "likelihood")
  control <- graph_control(rho = 10)
  expect_warning(stream_over(x[1:20, ], control = control), class = "hiddengraph_warning_unused")
  expect_silent(stream_over(small_signals(20), control = control))
})

test_that("a stream's hidden nodes keep their names, and its edges do not flicker", {
  skip_on_cran()
  signals <- simulate_signals(8000, filter = c(1, 0.5, 0.1), seed = 2)
  track <- track_graph(signals, every = 200)
  last <- hidden_links(track)
  expect_equal(ncol(last), 2)
  support <- function(at) adjacency(track, at = at) > 0
  late <- seq(4000, 8000, 200)
  for (at in late) expect_equal(hidden_links(track, at = at) > 0, last > 0)
  expect_lte(sum(sapply(late[-1], function(at) sum(support(at) != support(at - 200)))), 4)
})
