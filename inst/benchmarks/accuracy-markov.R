# Accuracy of the Markov filter on noise, simulated graphs, stocks and other real data.
# Needs the packages glassoFast, huge, MASS and mlbench.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

# Log-likelihood of a held-out row. Both methods get the same clipped columns, and the lasso's
# penalty is the best on a validation split of the training rows.
held_out <- function(x) {
  # In their own order, clipped rows can pass for a stale run.
  x <- apply(x[sample(nrow(x)), ], 2, function(column) {
    reach <- if (stats::mad(column) > 0) 5 * stats::mad(column) else Inf
    pmin(pmax(column, stats::median(column) - reach), stats::median(column) + reach)
  })
  fold <- sample(rep_len(1:5, nrow(x)))
  x <- scale(x, colMeans(x[fold > 1, ]), apply(x[fold > 1, ], 2, stats::sd))
  density <- function(precision, test) {
    squares <- mean(rowSums(x[test, ] %*% precision * x[test, ]))
    (determinant(precision)$modulus[[1]] - squares - ncol(x) * log(2 * pi)) / 2
  }
  lasso <- function(rho, train, test) {
    density(lasso_precision(stats::cov(x[train, ]), rho * (1 - diag(ncol(x)))), test)
  }
  penalties <- 0.2 / 2^(0:6)
  best <- penalties[which.max(vapply(penalties, lasso, 0, fold > 2, fold == 2))]
  ours <- density(graph_covariance(learn_graph(x[fold > 1, ], clip = Inf), "precision"), fold == 1)
  c(
    "held-out log-likelihood a row" = ours,
    "the same, less the tuned lasso's" = ours - lasso(best, fold > 1, fold == 1),
    "the same, less that of the lasso at 0.1" = ours - lasso(0.1, fold > 1, fold == 1)
  )
}

noise <- mean_result("independent t6 noise, 500 x 30", 200, function() {
  fit <- glance(learn_graph(matrix(stats::rt(500 * 30, 6), 500)))
  c("share of pairs linked" = fit$edges / choose(30, 2), "hidden nodes" = fit$hidden)
})

# Three edges a node on average, and a hidden node with each count of `links`.
simulated <- function(rows, nodes, links = integer(), draws = 20) {
  described <- if (length(links) > 0) toString(links) else "none"
  case <- sprintf("simulated, %d x %d, hidden links: %s", rows, nodes, described)
  mean_result(case, draws, function() {
    graph <- diag(0, nodes + length(links))
    pairs <- which(upper.tri(graph) & col(graph) <= nodes)
    graph[pairs] <- stats::runif(length(pairs)) < 3 / nodes
    for (k in seq_along(links)) graph[sample(nodes, links[k]), nodes + k] <- 1
    hidden <- sprintf("V%d", nodes + seq_along(links))
    dimnames(graph) <- rep(list(sprintf("V%d", seq_len(nrow(graph)))), 2)
    signals <- simulate_signals(rows, graph = graph + t(graph), hidden = hidden, filter = "markov")
    fit <- learn_graph(signals$x)
    found <- hidden_links(fit, signed = FALSE)
    right <- ncol(found) == length(links)
    best_match <- function(true) max(apply(found, 2, f_score, true))
    c(
      "F-score of edges" = f_score(signed_weights(fit), adjacency(signals)),
      "count of hidden nodes right" = right,
      "where it is, F-score of links" = if (length(links) > 0) {
        if (right) mean(apply(hidden_links(signals), 2, best_match)) else NA
      }
    )
  })
}

on_planted <- function(case, distort, rows = 1000) {
  mean_result(paste0("planted, ", case), 100, function() {
    truth <- planted(n = rows)
    x <- distort(truth$x)
    fit <- learn_graph(x)
    weights <- signed_weights(fit)
    stream <- update(graph_stream(ncol(x)), x)
    order <- sample(ncol(x))
    units <- exp(stats::rnorm(ncol(x), sd = 3)) * sample(c(-1, 1), ncol(x), replace = TRUE)
    changed <- signed_weights(learn_graph(t(t(x) * units)[, order]))
    lasso <- lasso_weights(x)
    c(
      "raw error" = raw_error(weights, truth$weights),
      "F-score of edges" = f_score(weights, truth$weights),
      "count of hidden nodes right" = glance(fit)$hidden == 2,
      "the edges' mean probability" = mean(tidy(fit, std_error = FALSE)$probability),
      "the share of them that are true" = mean(truth$weights[weights != 0] != 0),
      "a stream's raw error against the fit" = raw_error(signed_weights(stream), weights),
      "largest change from flipping, rescaling and reordering" =
        max(abs(changed - (weights * tcrossprod(sign(units)))[order, order])),
      "the lasso's raw error" = raw_error(lasso, truth$weights),
      "the lasso's F-score" = f_score(lasso, truth$weights)
    )
  })
}

simulations <- rbind(
  on_planted("Gaussian", identity),
  on_planted("Student-t, 8 degrees", function(x) heavy_tailed(x, 8)),
  on_planted("250 rows", identity, 250),
  simulated(250, 30), simulated(1000, 30), simulated(1000, 30, 10), simulated(10000, 30, 10),
  simulated(10000, 30, 25), simulated(10000, 30, c(5, 5)), simulated(50000, 30, c(8, 8, 8)),
  simulated(250, 100, draws = 10), simulated(80, 100, draws = 10),
  simulated(10000, 100, c(20, 20), draws = 10)
)

returns <- stock_returns()
sector <- attr(returns, "sector")

beside_lasso <- function(x, sector) {
  fit <- learn_graph(x)
  lasso <- lasso_weights(x)
  score <- sector_score(signed_weights(fit), sector[colnames(x)])
  c(
    "sector score" = score,
    "sector score less the lasso's" = score - sector_score(lasso, sector[colnames(x)]),
    "edges over the lasso's" = sum(signed_weights(fit) != 0) / sum(lasso != 0),
    "hidden nodes" = glance(fit)$hidden,
    "first hidden series against the mean return" =
      if (glance(fit)$hidden > 0) stats::cor(predict(fit, x)[, 1], rowMeans(x)) else 0
  )
}

on_panel <- function(rows = nrow(returns)) {
  window <- sample(nrow(returns) - rows + 1, 1) + seq_len(rows) - 1
  beside_lasso(draw_panel(returns)[window, ], sector)
}
on_all <- function(case, x, sector) {
  values <- beside_lasso(x, sector)
  result(case, names(values), values, draws = 1)
}
stocks <- rbind(
  mean_result("45 stocks", 300, on_panel),
  mean_result("45 stocks, held out", 12, function() held_out(draw_panel(returns))),
  mean_result("45 stocks, 250 rows", 40, function() on_panel(250)),
  on_all("sp500", as.matrix(sp500[-1]), attr(sp500, "sector")),
  on_all("452 stocks", returns, sector)
)

numeric_data <- function(name, package) {
  table <- get(utils::data(list = name, package = package, envir = environment()))
  as.matrix(Filter(is.numeric, table))
}
other_data <- Map(
  function(name, package) mean_result(name, 3, function() held_out(numeric_data(name, package))),
  c("Boston", "Sonar", "Satellite"), c("MASS", "mlbench", "mlbench")
)

report("accuracy-markov", noise, simulations, stocks, do.call(rbind, other_data))
