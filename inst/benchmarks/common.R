# Shared by the benchmarks. Each runs as: Rscript NAME.R [seed] [output folder]
library(hiddengraph)

script_folder <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
arguments <- commandArgs(trailingOnly = TRUE)
seed <- if (length(arguments) >= 1) as.integer(arguments[1]) else sample.int(1e6, 1)
output_folder <- if (length(arguments) >= 2) arguments[2] else file.path(script_folder, "results")
cat("Seed", seed, "\n")
set.seed(seed)
options(width = 160)
source(file.path(script_folder, "baselines.R"))

result <- function(case, measure, value, draws = NA) {
  data.frame(case, measure, value = signif(value, 3), draws)
}

report <- function(name, ...) {
  table <- rbind(...)
  print(table, row.names = FALSE, right = FALSE)
  dir.create(output_folder, showWarnings = FALSE, recursive = TRUE)
  utils::write.csv(table, file.path(output_folder, paste0(name, ".csv")), row.names = FALSE)
}

seconds <- function(code) {
  start <- Sys.time()
  force(code)
  as.double(Sys.time() - start, units = "secs")
}

# The paper's setting: the first observed node's edges are known, so it must have one.
# With `non_edges`, so are the pairs that it is not linked to.
draw_with_known_edges <- function(..., non_edges = FALSE) {
  repeat {
    signals <- simulate_signals(...)
    signals$known <- adjacency(signals)
    signals$known[-1, -1] <- NA
    if (!non_edges) signals$known[signals$known == 0] <- NA
    if (any(signals$known > 0, na.rm = TRUE)) {
      return(signals)
    }
  }
}

stream_over <- function(signals, ...) update(graph_stream(colnames(signals$x), ...), signals)

shape_error <- function(estimate, signals) graph_error(estimate, signals)$shape

f_score <- function(found, true) 2 * sum(found != 0 & true != 0) / sum(found != 0, true != 0)

# Daily log returns of 452 stocks, with each one's sector.
stock_returns <- function() {
  stocks <- get(utils::data("stockdata", package = "huge", envir = environment()))
  returns <- diff(log(stocks$data))
  dimnames(returns) <- list(NULL, stocks$info[, 1])
  structure(returns, sector = stats::setNames(stocks$info[, 2], stocks$info[, 1]))
}

# Daily log returns, from 1995 to 2015, of the members in 2015 of an index in qrmdata. A member is
# NA until it is listed.
member_returns <- function(index) {
  loadNamespace("xts")
  prices <- get(utils::data(list = index, package = "qrmdata", envir = environment()))
  diff(log(as.matrix(prices["1995/"])))
}

# Five random stocks from each of the nine large sectors.
draw_panel <- function(returns) {
  members <- split(colnames(returns), attr(returns, "sector"))
  returns[, unlist(lapply(members[lengths(members) >= 10], sample, 5))]
}

normal_scores <- function(x) stats::qnorm(apply(x, 2, rank) / (nrow(x) + 1))

partial_correlations <- function(precision) {
  diag(nrow(precision)) - stats::cov2cor((precision + t(precision)) / 2)
}

# The share of the strongest edges, as many as there are nodes, that stay within a sector.
sector_score <- function(weights, sector) {
  pairs <- upper.tri(weights)
  mean(outer(sector, sector, "==")[pairs][order(-weights[pairs])[seq_along(sector)]])
}

# Signed edges, and hidden nodes with signed links to most series.
planted <- function(nodes = 40, hidden = 2, n = 1000, negative = 0.3) {
  pairs <- choose(nodes, 2)
  edges <- matrix(0, nodes, nodes)
  edges[upper.tri(edges)] <- (stats::runif(pairs) < 2.5 / nodes) * stats::runif(pairs, 0.5, 1) *
    ifelse(stats::runif(pairs) < negative, -1, 1)
  edges <- edges + t(edges)
  precision <- diag(0.9 * rowSums(abs(edges)) + 0.6) - edges
  links <- stats::rnorm(nodes * hidden, 0, 0.7) * (stats::runif(nodes * hidden) < 0.7)
  covariance <- stats::cov2cor(solve(precision)) + tcrossprod(matrix(links, nodes, hidden))
  x <- matrix(stats::rnorm(n * nodes), n) %*% chol(covariance)
  list(x = x, weights = partial_correlations(precision))
}

# Student-t rows of the same covariance.
heavy_tailed <- function(x, degrees = 5) x * sqrt((degrees - 2) / stats::rchisq(nrow(x), degrees))

# GARCH(1, 1) for each series, driven by its own `shocks`; the first series' drives all if `common`.
with_garch <- function(x, reaction, persistence, common = FALSE) {
  shocks <- scale(x, center = FALSE)
  variance <- rep(1, ncol(x))
  for (row in seq_len(nrow(x))) {
    x[row, ] <- x[row, ] * sqrt(variance)
    squares <- shocks[row, if (common) 1 else TRUE]^2
    variance <- 1 - persistence + (reaction * squares + persistence - reaction) * variance
  }
  x
}

# Gaussian rows: series of unit variance with these partial correlations, plus hidden ones.
rows_from <- function(weights, loadings, n) {
  covariance <- stats::cov2cor(solve(diag(nrow(weights)) - weights)) + tcrossprod(loadings)
  matrix(stats::rnorm(n * nrow(weights)), n) %*% chol(covariance)
}

mean_result <- function(case, draws, measure) {
  means <- rowMeans(rbind(replicate(draws, measure())), na.rm = TRUE)
  result(case, names(means), means, draws)
}

raw_error <- function(estimate, truth) sum((estimate - truth)^2) / sum(truth^2)

signed_weights <- function(fit, ...) adjacency(fit, signed = TRUE, ...)

# Those of the `rows` of `returns` that trade throughout, in random order. A week with no change
# counts as a halt.
draw_members <- function(returns, rows, size = Inf) {
  returns <- returns[rows, ]
  trades <- function(x) !anyNA(x) && with(rle(x), max(lengths)) <= 5
  members <- Filter(function(j) trades(returns[, j]), sample.int(ncol(returns)))
  returns[, utils::head(members, size)]
}

# Runs `job` in a new process, and adds that process's peak memory in MB to what it returns.
in_new_process <- function(job, ...) {
  # A closure would bring along all that surrounds it, and that would count towards the peak.
  environment(job) <- globalenv()
  callr::r(function(job, seconds, ...) {
    library(hiddengraph)
    assign("seconds", seconds, globalenv())
    value <- job(...)
    peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
    c(value, peak = as.double(gsub("\\D", "", peak)) / 1024)
  }, list(job, seconds, ...))
}
