# Sector score, edges and time beside other packages, on panels of 45 stocks and on all 452. Run it
# like speed.R. It needs glasso, glassoFast, huge and fingraph, which is in CRAN's archive, and
# takes about five minutes.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

# The peers get normal scores, which serve them better than raw returns.
contenders <- list(
  "hiddengraph, default" = function(x) signed_weights(learn_graph(x)),
  "hiddengraph, adaptive" = function(x) signed_weights(learn_graph(x, "adaptive")),
  "glasso, penalty 0.1" = lasso_weights,
  "glassoFast, penalty 0.1" = function(x) {
    partial_correlations(glassoFast::glassoFast(stats::cor(normal_scores(x)), 0.1)$wi)
  },
  "huge, chosen by eBIC" = function(x) {
    path <- huge::huge(normal_scores(x), method = "glasso", verbose = FALSE)
    partial_correlations(as.matrix(huge::huge.select(path, "ebic", verbose = FALSE)$opt.icov))
  },
  "fingraph, up to 2,000 iterations" = function(x) {
    correlation <- stats::cor(normal_scores(x))
    fingraph::learn_connected_graph(correlation, maxiter = 2000, verbose = FALSE)$adjacency
  }
)

returns <- stock_returns()
sector <- attr(returns, "sector")

measure <- function(size, tables) {
  do.call(rbind, Map(function(name, learn) {
    values <- vapply(tables, function(x) {
      time <- seconds(weights <- learn(x))
      c(sector_score(weights, sector[colnames(x)]), sum(weights[upper.tri(weights)] != 0), time)
    }, numeric(3))
    measures <- paste0(c("sector score", "edges", "seconds"), ", ", size, " stocks")
    result(name, measures, rowMeans(values), draws = length(tables))
  }, names(contenders), contenders))
}

for (package in c("glasso", "glassoFast", "huge", "fingraph")) loadNamespace(package)
panels <- replicate(24, draw_panel(returns), simplify = FALSE)
report("peers", measure(45, panels), measure(452, list(returns)))
