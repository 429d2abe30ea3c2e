# Lagged edges, forecasts and spillovers against known autoregressions, beside a lasso VAR and a
# least-squares VAR, and what a lag costs. It needs BigVAR and huge.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))
invisible(loadNamespace("BigVAR"))

burn_in <- 100

autoregress <- function(surprises, transition) {
  x <- surprises
  for (row in 2:nrow(x)) x[row, ] <- x[row, ] + transition %*% x[row - 1, ]
  x[-seq_len(burn_in), , drop = FALSE]
}

# planted()'s law for the surprises of series that persist, each with about `leaders` that lead it.
planted_lags <- function(nodes = 30, n = 1000, own = c(0, 0.8), leaders = 1) {
  weights <- planted(nodes, n = 1)$weights
  loadings <- stats::rnorm(nodes, 0, 0.7) * (stats::runif(nodes) < 0.7)
  persistence <- diag(stats::runif(nodes, own[1], own[2]))
  lagged <- matrix(stats::runif(nodes^2) < leaders / nodes, nodes) *
    stats::runif(nodes^2, 0.15, 0.35) * sample(c(1, 1, -1), nodes^2, TRUE)
  diag(lagged) <- 0
  radius <- function(x) max(Mod(eigen(x, only.values = TRUE)$values))
  while (radius(persistence + lagged) > 0.95) lagged <- 0.9 * lagged
  list(
    x = autoregress(rows_from(weights, loadings, n + burn_in), persistence + lagged),
    weights = weights, lagged = lagged, transition = persistence + lagged,
    covariance = stats::cov2cor(solve(diag(nodes) - weights)) + tcrossprod(loadings)
  )
}

quiet_fit <- function(...) suppressMessages(learn_graph(...))

# A row for each follower, as in a transition matrix.
lagged_matrix <- function(fit) {
  found <- 0 * signed_weights(fit)
  edges <- lagged_edges(fit)
  found[cbind(edges$to, edges$from)] <- 1
  found
}

recovery <- function(n) {
  mean_result(sprintf("planted lags, %d rows", n), 40, function() {
    truth <- planted_lags(n = n)
    fit <- quiet_fit(truth$x, lags = 1)
    c(
      "F-score of edges" = f_score(signed_weights(fit), truth$weights),
      "F-score of lagged edges" = f_score(lagged_matrix(fit), truth$lagged),
      "F-score of edges, lags = 0" = f_score(signed_weights(quiet_fit(truth$x)), truth$weights)
    )
  })
}

# Both get the series in units of the fitted rows' deviations, as one penalty serves them all.
beside_lasso <- function(n, held_out = 1000, draws = 6) {
  outcomes <- replicate(draws, {
    truth <- planted_lags(n = n + held_out)
    x <- scale(truth$x, FALSE, apply(truth$x[1:n, ], 2, stats::sd))
    before <- x[n:(nrow(x) - 1), ]
    error <- function(forecasts) mean((x[-(1:n), ] - forecasts)^2)
    time <- seconds(fit <- quiet_fit(x[1:n, ], lags = 1))
    ours <- error(predict(fit, before, type = "next"))
    peers <- vapply(c(FALSE, TRUE), function(one_se) {
      time <- seconds(coefficients <- lasso_var(x[1:n, ], one_se))
      found <- coefficients[, -1] != 0 & diag(ncol(x)) == 0
      c(f_score(found, truth$lagged), error(cbind(1, before) %*% t(coefficients)) / ours, time)
    }, numeric(3))
    cbind(c(f_score(lagged_matrix(fit), truth$lagged), 1, time), peers)
  })
  contenders <- c("hiddengraph", "BigVAR", "BigVAR with one standard error")
  result(
    rep(sprintf("same draws, %d rows: %s", n, contenders), each = 3),
    c("F-score of lagged edges", "held-out squared error over hiddengraph's", "seconds"),
    c(rowMeans(outcomes, dims = 2)), draws
  )
}

persistent_hidden <- function(nodes = 30, n = 1000, own = 0.9) {
  hidden <- autoregress(matrix(stats::rnorm(n + burn_in, 0, sqrt(1 - own^2))), own)
  loadings <- stats::rnorm(nodes, 0, 0.7) * (stats::runif(nodes) < 0.7)
  planted(nodes, 0, n)$x + tcrossprod(hidden, loadings)
}

false_leads <- function(case, draw, volatility = FALSE) {
  counts <- replicate(40, nrow(lagged_edges(quiet_fit(draw(), lags = 1, volatility = volatility))))
  result(
    paste("no series leads:", case), c("false lagged edges, of 870", "the most in a draw"),
    c(mean(counts), max(counts)), draws = length(counts)
  )
}

# Diebold and Yilmaz's generalised decomposition, with each row scaled to add up to 1.
closed_form <- function(transition, covariance, horizon = 10) {
  response <- covariance
  shares <- 0
  for (step in seq_len(horizon)) {
    shares <- shares + t(t(response^2) / diag(covariance))
    response <- transition %*% response
  }
  shares / rowSums(shares)
}

least_squares_table <- function(x) {
  fit <- stats::lm.fit(cbind(1, x[-nrow(x), ]), x[-1, ])
  closed_form(t(fit$coefficients[-1, ]), stats::cov(fit$residuals))
}

spillover_errors <- function(nodes, n) {
  truth <- planted_lags(nodes, n)
  tables <- list(
    ours = as.matrix(spillovers(quiet_fit(truth$x, lags = 1))), peer = least_squares_table(truth$x)
  )
  lapply(tables, function(table) abs(table - closed_form(truth$transition, truth$covariance)))
}

long_spillovers <- function(draws = 20) {
  largest <- replicate(draws, vapply(spillover_errors(10, 20000), max, 0))
  result(
    "spillovers, 10 series by 20,000 rows",
    paste0("largest error", c("", ", worst draw"), rep(c("", ", least squares"), each = 2)),
    c(apply(largest, 1, function(errors) c(mean(errors), max(errors)))), draws
  )
}

wide_spillovers <- function() {
  mean_result("spillovers, 100 series by 500 rows", 20, function() {
    errors <- spillover_errors(100, 500)
    c(
      "absolute error over least squares'" = sum(errors$ours) / sum(errors$peer),
      "squared error over least squares'" = sum(errors$ours^2) / sum(errors$peer^2)
    )
  })
}

cost <- function(returns, draws = 3) {
  job <- function(x, lags) c(time = seconds(learn_graph(x, lags = lags)))
  runs <- replicate(draws, sapply(0:1, function(lags) in_new_process(job, returns, lags)))
  medians <- apply(runs, 1:2, stats::median)
  result(
    rep(paste("452 stocks,", c("lags = 0", "lags = 1", "lags = 1 over lags = 0")), each = 2),
    c("seconds", "peak memory, MB"), c(medians, medians[, 2] / medians[, 1]), draws
  )
}

report(
  "lags", recovery(1000), recovery(400), beside_lasso(1000), beside_lasso(400),
  false_leads("independent rows", function() planted(30, 1)$x),
  false_leads("own lags of 0.9", function() planted_lags(own = c(0.9, 0.9), leaders = 0)$x),
  false_leads("a hidden node that persists", persistent_hidden),
  false_leads(
    "GARCH(0.1, 0.88), t5, with volatility",
    function() with_garch(heavy_tailed(planted(30, 1)$x), 0.1, 0.98), volatility = TRUE
  ),
  long_spillovers(), wide_spillovers(), cost(stock_returns())
)
