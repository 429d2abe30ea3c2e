# Diebold and Yilmaz's table, through the companion form.
closed_form <- function(transitions, covariance, horizon) {
  nodes <- seq_len(nrow(covariance))
  companion <- do.call(cbind, transitions)
  companion <- rbind(companion, diag(1, ncol(companion) - length(nodes), ncol(companion)))
  power <- diag(ncol(companion))
  total <- 0
  for (step in seq_len(horizon)) {
    total <- total + (power[nodes, nodes] %*% covariance)^2 %*% diag(1 / diag(covariance))
    power <- power %*% companion
  }
  total / rowSums(total)
}

covariance <- markov_covariance(ring_weights(8, edge = 0.3), 8)
two_lags <- list(two_leads(), replace(diag(-0.2, 8), cbind(7, 2), 0.3))
x <- withr::with_seed(1, t(t(autoregressive(two_lags, 20000)) * 1:8))
fit <- learn_graph(x, lags = 2)

test_that("the table is the closed form's, in any units and at any horizon", {
  for (horizon in c(1, 3, 10)) {
    ours <- as.matrix(spillovers(fit, horizon))
    expect_lt(max(abs(ours - closed_form(two_lags, covariance, horizon))), 0.02)
    expect_equal(unname(rowSums(ours)), rep(1, 8))
  }
  expect_equal(
    core_spillovers(do.call(cbind, two_lags), covariance, 7L), closed_form(two_lags, covariance, 7)
  )
})

test_that("tidy() and glance() add up the table", {
  spill <- spillovers(fit)
  others <- unname(as.matrix(spill) * (1 - diag(8)))
  expect_equal(tidy(spill), data.frame(
    node = colnames(x), to = colSums(others), from = rowSums(others),
    net = colSums(others) - rowSums(others)
  ))
  expect_equal(glance(spill), data.frame(total = sum(others) / 8, horizon = 10))
  expect_output(print(spill), "over 10 rows.*give the most.*take the most")
})

test_that("a group's row is its members' mean, and its column their sum", {
  groups <- stats::setNames(c("b", "b", "a", "c", "a", "c", "c", "c"), colnames(x))
  table <- as.matrix(spillovers(fit))
  grouped <- as.matrix(spillovers(fit, groups = rev(groups)))
  expect_equal(grouped["c", "b"], sum(table[groups == "c", groups == "b"]) / 4)
  expect_equal(rowSums(grouped), c(a = 1, b = 1, c = 1))
})

test_that("without lags only the same row's ties spill over", {
  plain <- learn_graph(small_signals())
  squares <- graph_covariance(plain, "correlation")^2
  expect_equal(as.matrix(spillovers(plain)), squares / rowSums(squares))
})

test_that("a track's spillovers come by date, after its warm-up", {
  dated <- data.frame(date = as.Date("2020-01-01") + 1:100, x[1:100, ])
  track <- track_graph(dated, lags = 1, every = 20)
  history <- spillovers(track)
  expect_equal(glance(history)$time, time(track)[-1])
  one <- spillovers(track, at = dated$date[65])
  expect_equal(tidy(one), tidy(history)[9:16, ], ignore_attr = "row.names")
  expect_equal(as.matrix(history), as.matrix(spillovers(track, at = 100)))
  expect_output(print(history), "Over 4 records")
})

test_that("wrong calls say what to do", {
  expect_refusal(spillovers(fit, horizon = 0), "argument", "`horizon`")
  expect_refusal(spillovers(fit, groups = 1:3), "argument", "`groups`")
  expect_refusal(spillovers(learn_graph(x, "adaptive", lags = 1)), "method", "likelihood")
  expect_refusal(spillovers(graph_stream(3, lags = 1)), "method", "too few rows")
  expect_refusal(core_spillovers(diag(9, 2), diag(2), 1000L), "data", "explode")
})
