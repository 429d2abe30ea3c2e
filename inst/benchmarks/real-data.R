# The default on stocks, other assets and a questionnaire: is it steady, and does it find what is
# known to be there? Needs glassoFast, psych, qrmdata and xts.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

members <- member_returns("SP500_const")
members <- members[rownames(members) >= "1999", ]
# A graph that gains its first edges has moved by all of itself.
movement <- function(before, after) {
  if (all(before == 0)) as.double(any(after != 0)) else sqrt(raw_error(after, before))
}

# Per row, of `later` rows scaled by the deviations of `x`, clipped at 6, with a mean square of 1.
held_out <- function(correlation, x, later) {
  later <- pmin(pmax(scale(later, colMeans(x), apply(x, 2, stats::sd)), -6), 6)
  later <- later / sqrt(mean(later^2))
  squares <- sum(solve(correlation) * crossprod(later)) / nrow(later)
  -(determinant(correlation)$modulus[[1]] + squares) / 2
}

on_window <- function(size, rows) {
  span <- rows + 125
  panel <- draw_members(members, sample(nrow(members) - span, 1) + seq_len(span), size)
  x <- panel[seq_len(rows), ]
  slid <- panel[seq_len(rows) + 5, ]
  later <- panel[-seq_len(rows), ]
  fit <- learn_graph(x)
  lasso <- partial_correlations(lasso_precision(stats::cor(x), 0.1))
  lassos <- vapply(c(0.5, 1, 1.5, 2, 3, 4) / sqrt(rows), function(penalty) {
    held_out(stats::cov2cor(solve(lasso_precision(stats::cor(x), penalty))), x, later)
  }, 0)
  c(
    ours = movement(signed_weights(fit), signed_weights(learn_graph(slid))),
    theirs = movement(lasso, partial_correlations(lasso_precision(stats::cor(slid), 0.1))),
    edges = glance(fit)$edges, their_edges = sum(lasso != 0) / 2, hidden = glance(fit)$hidden,
    lead = held_out(graph_covariance(fit, "correlation"), x, later) - lassos
  )
}

on_windows <- function(size, rows, draws) {
  means <- rowMeans(replicate(draws, on_window(size, rows)))
  values <- c(
    "movement" = means[["ours"]],
    "movement, over the lasso's" = means[["ours"]] / means[["theirs"]],
    "edges, over the lasso's" = means[["edges"]] / means[["their_edges"]],
    "held-out likelihood, above the best lasso's" = min(means[startsWith(names(means), "lead")]),
    "hidden nodes" = means[["hidden"]]
  )
  result(paste(size, "stocks,", rows, "rows"), names(values), values, draws)
}

on_dow <- function(half_life = 250) {
  x <- member_returns("DJ_const")
  x <- x[rownames(x) >= "2005", ]
  x <- x[, colSums(is.na(x)) == 0]
  track <- track_graph(x, half_life = half_life, every = 10)
  dates <- vapply(seq(260, nrow(x), 10), function(row) {
    weights <- 0.5^((row - seq_len(row)) / half_life)
    correlation <- stats::cov.wt(x[seq_len(row), ], weights, cor = TRUE)$cor
    summary <- summary(track, at = row)
    c(
      market = any(colMeans(summary$hidden_links > 0) > 0.5),
      lead = summary$hidden_share - norm(correlation, "2") / ncol(x)
    )
  }, numeric(2))
  result(
    "the Dow, 2005 to 2015",
    c("dates with a market node", "hidden share less the first component's, at its lowest"),
    c(mean(dates["market", ]), min(dates["lead", ])), draws = ncol(dates)
  )
}

on_assets <- function() {
  weights <- signed_weights(learn_graph(suppressMessages(as_returns(markets))))
  result(
    "markets", "edge between the S&P 500 and the VIX", weights["SP500", "VIX"]
  )
}

average_precision <- function(score, true) {
  true <- true[order(-score)]
  mean((cumsum(true) / seq_along(true))[true])
}

on_questionnaire <- function() {
  items <- psych::bfi[1:25]
  trait <- stats::setNames(substr(names(items), 1, 1), names(items))
  pairs <- tidy(learn_graph(items, hidden = FALSE), pairs = "all")
  same <- trait[pairs$from] == trait[pairs$to]
  links <- hidden_links(learn_graph(items, hidden = 5), signed = FALSE)
  values <- c(
    "average precision of `statistic`" = average_precision(pairs$statistic, same),
    "F-score of edges" = f_score(pairs$weight, same),
    "with 5 hidden nodes, adjusted Rand index of the strongest links" =
      igraph::compare(max.col(links, "first"), as.integer(factor(trait)), "adjusted.rand")
  )
  result("bfi, against \"same trait\"", names(values), values)
}

report(
  "real-data", on_windows(30, 250, 200), on_windows(100, 500, 60), on_dow(), on_assets(),
  on_questionnaire()
)
