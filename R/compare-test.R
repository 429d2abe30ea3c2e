# The tests behind compare_graphs(). src/core/inference/ has the scores.

# For two `tables` of fitted rows and their `snapshots`: a matrix of each pair's `p.value`, in its
# lower triangle, and the test of the `whole`.
test_graphs <- function(tables, snapshots, settings, block) {
  active <- sort(intersect(snapshots[[1]]$active, snapshots[[2]]$active))
  if (length(active) < 2) {
    abort("data", "`x` and `y` must share at least 2 series that vary in both.")
  }
  tables <- lapply(tables, standard_rows, active, settings)
  blocks <- mapply(block_count, vapply(tables, nrow, 0L), c("x", "y"), MoreArgs = list(block))
  if (settings$volatility) tables <- weigh_together(tables)
  weights <- pooled_weights(tables, active, settings)
  linked <- abs(weights[, seq_along(active)])
  # An edge that changes its sign, or is in the shorter table only, may be absent from the pool.
  for (snapshot in Filter(is_markov, snapshots)) {
    linked <- linked + all_weights(snapshot, settings$nodes)[active, active]
  }
  tests <- core_differences(
    settings, tables[[1]], tables[[2]], weights, linked, blocks[1], blocks[2]
  )
  log_tail <- stats::pt(-abs(tests$statistic), tests$degrees, log.p = TRUE)
  log_tail[is.na(log_tail)] <- NA
  p_value <- matrix(NA_real_, length(settings$nodes), length(settings$nodes))
  p_value[active, active][lower.tri(linked)] <- 2 * exp(log_tail)
  list(
    p.value = p_value, whole = test_whole(stats::na.omit(log_tail), tests$dependence),
    hidden = ncol(weights) - length(active)
  )
}

block_count <- function(rows, arg, block, fewest = 8) {
  count <- rows %/% (block %||% max(1, round(rows^(1 / 3))))
  if (count < fewest) {
    abort(
      "data", "{.arg {arg}} has {counted(rows)} usable row{?s}, too few for {fewest} blocks. ",
      "Give more rows", if (!is.null(block)) ", or a smaller `block`", "."
    )
  }
  min(count, most_blocks)
}

# The observed nodes' signed weights, to each other and then to the hidden ones, in a Markov fit to
# both tables. The test holds whether or not that fit is right or has converged.
pooled_weights <- function(tables, active, settings) {
  nodes <- settings$nodes[active]
  hidden <- settings$max_hidden > 0
  if (settings$min_hidden > 0) hidden <- min(settings$min_hidden, length(nodes) - 1)
  factors <- intersect(settings$nodes[settings$factors], nodes)
  rows <- do.call(rbind, tables)
  arguments <- list2env(list(
    method = "likelihood", filter = "markov", shift = "adjacency", signs = "any", sparsity = 1,
    lags = 0,
    hidden = hidden, factors = if (length(factors) <= length(nodes) - 2) factors,
    center = settings$center, scale = TRUE, clip = Inf, volatility = FALSE,
    control = graph_control(threads = settings$threads)
  ))
  snapshot <- core_fit(new_settings(nodes, arguments, character(), FALSE), rows, NULL)$snapshot
  model_weights(snapshot, nodes)[seq_along(nodes), , drop = FALSE]
}

# Many small changes show in the sum of the squared normal scores, which is about a scaled
# chi-squared, and a few large ones in Simes's test. The smaller p-value is doubled for the choice.
test_whole <- function(log_tail, dependence) {
  pairs <- length(log_tail)
  if (pairs == 0) {
    abort("data", "No pair of series has 10 rows together in both `x` and `y`. Give more rows.")
  }
  statistic <- sum(stats::qnorm(log_tail, log.p = TRUE)^2)
  df <- pairs^2 / min(max(dependence, pairs), pairs^2)
  many <- stats::pchisq(statistic * df / pairs, df, lower.tail = FALSE)
  few <- min(stats::p.adjust(2 * exp(log_tail), "BH"))
  list(statistic = statistic, df = df, p.value = min(1, 2 * min(many, few)))
}
