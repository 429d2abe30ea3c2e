# The autoregression behind simulate_signals(lags = ).

# Enough rows for a start from zero to fade below 1% at the slowest decay that draw_leads() allows.
burn_in_rows <- function(lags) 100 * lags

# Each series' own coefficient and its leader's, in deviations of the surprises. Their sizes add up
# to at most 0.95, which makes the whole stable with no eigenvalue to compute.
draw_leads <- function(nodes, lags) {
  list(
    own = stats::runif(nodes, 0.2, 0.6),
    from = (seq_len(nodes) + sample.int(nodes - 1, nodes, replace = TRUE) - 1) %% nodes + 1,
    lag = rep_len(lags:1, nodes)[sample.int(nodes)],
    weight = stats::runif(nodes, 0.15, 0.35),
    sign = sample(c(1, 1, -1), nodes, replace = TRUE)
  )
}

# Takes the rows of `signals` as surprises. The burn-in is drawn after them and put before them, so
# each keeps its value and its row number.
add_lags <- function(signals, lags, noise) {
  labels <- colnames(signals$x)
  nodes <- seq_along(labels)
  leads <- draw_leads(length(nodes), lags)
  burn_in <- burn_in_rows(lags)
  first <- shift_matrix(signals$graphs[[1]], signals$shift)
  start <- draw_regime(first, burn_in, nodes, signals$filter, noise)
  early <- start$series[, nodes] + start$noise_sd * white_rows(burn_in, length(nodes))
  deviation <- sqrt(diag(start$covariance))
  deviation[deviation == 0] <- 1
  pull <- leads$sign * leads$weight * deviation / deviation[leads$from]

  rows <- t(rbind(early, signals$x))
  for (row in seq(lags + 1, ncol(rows))) {
    led <- pull * rows[cbind(leads$from, row - leads$lag)]
    rows[, row] <- rows[, row] + leads$own * rows[, row - 1] + led
  }
  signals$x[] <- t(rows[, -seq_len(burn_in), drop = FALSE])

  transition <- array(
    0, c(length(nodes), length(nodes), lags), list(to = labels, from = labels, lag = seq_len(lags))
  )
  transition[cbind(nodes, nodes, 1)] <- leads$own
  transition[cbind(nodes, leads$from, leads$lag)] <- pull
  edges <- c(list(from = labels[leads$from], to = labels), leads[c("lag", "weight", "sign")])
  signals$transition <- transition
  signals$lagged_edges <- as.data.frame(lapply(edges, `[`, order(-leads$weight)))
  signals
}
