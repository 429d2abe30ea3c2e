# Accuracy and time beside other packages, on panels of 45 stocks, on all 452 and on planted graphs.
# It needs gif, glasso, glassoFast, huge 2, and fingraph, which is in CRAN's archive.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

# A peer's time leaves out its normal `scores` and their `correlation`.
contenders <- list(
  "hiddengraph" = function(x, ...) signed_weights(suppressMessages(learn_graph(x))),
  "glasso, penalty 0.1" = function(correlation, ...) glasso_weights(correlation),
  "glassoFast, penalty 0.1" = function(correlation, ...) {
    partial_correlations(lasso_precision(correlation))
  },
  "huge's glasso, penalty 0.1" = function(scores, ...) huge_weights(scores, "glasso", 0.1),
  "huge's glasso, by eBIC" = function(scores, ...) huge_weights(scores, "glasso"),
  "huge's mb, penalty 0.1" = function(scores, ...) huge_weights(scores, "mb", 0.1),
  "gif's hgt, two edges a node" = function(correlation, ...) gif_weights(correlation),
  "fingraph" = function(correlation, ...) fingraph_weights(correlation)
)

# `judge` gives a named score from a table and its estimated weights.
measure <- function(label, tables, judge, among = contenders) {
  inputs <- lapply(tables, function(table) {
    scores <- normal_scores(table$x)
    list(x = table$x, scores = scores, correlation = stats::cor(scores))
  })
  do.call(rbind, Map(function(name, learn) {
    values <- mapply(function(table, input) {
      time <- seconds(weights <- do.call(learn, input))
      c(judge(table, weights), edges = sum(weights[upper.tri(weights)] != 0), seconds = time)
    }, tables, inputs)
    result(name, paste0(rownames(values), ", ", label), rowMeans(values), length(tables))
  }, names(among), among))
}

returns <- stock_returns()
by_sector <- function(table, weights) {
  c("sector score" = sector_score(weights, attr(returns, "sector")[colnames(table$x)]))
}
by_truth <- function(table, weights) {
  pairs <- upper.tri(weights)
  c("F-score" = f_score(weights[pairs], table$weights[pairs]))
}

for (package in c("gif", "glasso", "glassoFast", "huge", "fingraph")) loadNamespace(package)
report(
  "peers",
  measure("45 stocks", replicate(24, list(x = draw_panel(returns)), simplify = FALSE), by_sector),
  measure("452 stocks", list(list(x = returns)), by_sector),
  measure(
    "200 planted nodes", replicate(5, planted(200, 3, 1000), simplify = FALSE), by_truth,
    contenders[names(contenders) != "fingraph"]
  )
)
