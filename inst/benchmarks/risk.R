# A backtest of risk forecasts: fit 750 daily returns, hold the portfolio of least variance for 21,
# and step on. No forecast sees a later row.
#
# The panels hold only survivors: members of the S&P 500 or the Dow in 2015. That flatters every
# portfolio, though not one forecast over another. Panels overlap in time, so the 95% intervals over
# them speak of this history and not of others. Needs glassoFast, qrmdata and xts.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

fitted_rows <- 750
held_rows <- 21
steps <- 12
panels <- 20
span <- fitted_rows + steps * held_rows

through_correlation <- function(estimate) {
  function(x) {
    covariance <- stats::cov(x)
    estimate(stats::cov2cor(covariance), nrow(x)) * tcrossprod(sqrt(diag(covariance)))
  }
}

peers <- list(
  QIS = qis_covariance,
  sample = stats::cov,
  lasso = through_correlation(function(correlation, rows) {
    solve(lasso_precision(correlation, 2 / sqrt(rows) * (1 - diag(ncol(correlation)))))
  }),
  `three factors` = through_correlation(function(correlation, rows) {
    spectrum <- eigen(correlation, symmetric = TRUE)
    common <- spectrum$vectors[, 1:3] %*% (spectrum$values[1:3] * t(spectrum$vectors[, 1:3]))
    common + diag(1 - diag(common))
  })
)

least_variance <- function(covariance) proportions(solve(covariance, rep(1, ncol(covariance))))

# Of a row, on average. `location` and `deviation` have a row for each of `later`.
log_density <- function(later, location, deviation, correlation) {
  root <- chol(correlation)
  white <- backsolve(root, t((later - location) / deviation), transpose = TRUE)
  -(sum(white^2) / 2 + sum(log(deviation))) / nrow(later) - sum(log(sqrt(2 * pi) * diag(root)))
}

# Each forecast's portfolio, and its likelihood for the `later` rows.
plain_forecasts <- function(x, later) {
  every_row <- function(values) matrix(values, nrow(later), ncol(later), byrow = TRUE)
  covariances <- c(
    list(hiddengraph = graph_covariance(learn_graph(x))), lapply(peers, function(peer) peer(x))
  )
  forecasts <- lapply(covariances, function(covariance) {
    list(weights = least_variance(covariance), likelihood = log_density(
      later, every_row(colMeans(x)), every_row(sqrt(diag(covariance))), stats::cov2cor(covariance)
    ))
  })
  garch <- garch_forecast(x, held_rows)
  dcc <- dcc_correlation(garch$scores, held_rows) * tcrossprod(garch$deviation)
  c(forecasts, list(
    `DCC-NL` = list(weights = least_variance(dcc), likelihood = NA),
    `equal weights` = list(weights = rep(1 / ncol(x), ncol(x)), likelihood = NA)
  ))
}

# The peers get the package's own volatility model: the same weighted scores to learn a correlation
# from, and the same forecasts. Equal weights become equal risks.
volatility_forecasts <- function(x, later) {
  fit <- learn_graph(x, volatility = TRUE)
  table <- hiddengraph:::core_score_table(fit$settings, x)
  scores <- stats::na.omit(table$scores * sqrt(table$weights))
  daily <- hiddengraph:::score_rows(later, hiddengraph:::model_law(fit, NULL, "the backtest"))
  monthly <- graph_covariance(fit, horizon = held_rows)
  deviation <- sqrt(diag(monthly))
  recent <- graph_covariance(learn_graph(x, volatility = TRUE, half_life = 250))
  correlations <- lapply(c(
    list(`hiddengraph, half-life 250` = recent, hiddengraph = monthly),
    list(`DCC-NL` = dcc_correlation(scores, held_rows)), lapply(peers, do.call, list(scores))
  ), stats::cov2cor)
  forecasts <- lapply(correlations, function(correlation) {
    list(
      weights = least_variance(correlation * tcrossprod(deviation)),
      likelihood = log_density(later, daily$location, daily$deviation, correlation)
    )
  })
  forecasts$`equal weights` <- list(weights = proportions(1 / deviation), likelihood = NA)
  stats::setNames(forecasts, paste0(names(forecasts), ", with volatility"))
}

# A column for each forecast.
backtest <- function(returns) {
  holds <- lapply(seq_len(steps) - 1, function(step) {
    x <- returns[step * held_rows + seq_len(fitted_rows), ]
    later <- returns[step * held_rows + fitted_rows + seq_len(held_rows), ]
    lapply(c(volatility_forecasts(x, later), plain_forecasts(x, later)), function(forecast) {
      c(forecast, list(returns = later %*% forecast$weights))
    })
  })
  vapply(names(holds[[1]]), function(name) {
    part <- function(what) sapply(holds, function(hold) hold[[name]][[what]])
    c(
      volatility = stats::sd(part("returns")), likelihood = mean(part("likelihood")),
      turnover = sum(abs(diff(t(part("weights"))))) / (steps - 1)
    )
  }, numeric(3))
}

summarise <- function(case, backtests) {
  interval <- function(name, measure, of) {
    values <- vapply(backtests, of, 0)
    reach <- stats::qt(0.975, length(values) - 1) * stats::sd(values) / sqrt(length(values))
    row <- result(case, measure, mean(values), length(values))
    cbind(
      row[1], forecast = name, row[-1], t(signif(mean(values) + c(low = -reach, high = reach), 3))
    )
  }
  rows <- lapply(colnames(backtests[[1]]), function(name) {
    gain_over <- function(peer) function(one) one["likelihood", name] - one["likelihood", peer]
    rbind(
      interval(name, "volatility, over QIS's", function(one) {
        one["volatility", name] / one["volatility", "QIS"]
      }),
      interval(name, "likelihood a row, above QIS's", gain_over("QIS")),
      interval(
        name, "likelihood a row, above QIS's with volatility", gain_over("QIS, with volatility")
      ),
      interval(name, "turnover a month", function(one) one["turnover", name])
    )
  })
  stats::na.omit(do.call(rbind, rows))
}

members <- member_returns("SP500_const")
dow <- member_returns("DJ_const")
backtests <- lapply(c(`30` = 30, `50` = 50, `100` = 100), function(size) {
  # One start from each stretch of the history, so that no size misses a crisis by chance.
  firsts <- ceiling((seq_len(panels) - stats::runif(panels)) / panels * (nrow(members) - span))
  lapply(firsts, function(first) backtest(draw_members(members, first - 1 + 1:span, size)))
})
names(backtests) <- paste(names(backtests), "members of the S&P 500")
firsts <- seq(sample.int(held_rows, 1), nrow(dow) - span, steps * held_rows)
backtests$`the Dow` <- lapply(
  firsts, function(first) backtest(draw_members(dow, first - 1 + 1:span))
)

report(
  "risk", summarise("all panels", unlist(backtests, recursive = FALSE)),
  do.call(rbind, unname(Map(summarise, names(backtests), backtests)))
)
