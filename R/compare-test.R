# The tests behind compare_graphs(). src/core/inference/ has the estimates and their errors.

# For two `tables` of fitted rows and their `snapshots`: the tests of the `pairs`, in the order of a
# lower triangle, and that of the `whole`.
test_graphs <- function(tables, snapshots, settings, block) {
  active <- sort(intersect(snapshots[[1]]$active, snapshots[[2]]$active))
  if (length(active) < 2) {
    abort("data", "`x` and `y` must share at least 2 series that vary in both.")
  }
  tables <- lapply(tables, standard_rows, active, settings)
  blocks <- mapply(block_count, vapply(tables, nrow, 0L), c("x", "y"), MoreArgs = list(block))
  if (settings$volatility) tables <- weigh_together(tables)
  weights <- pooled_weights(tables, active, settings)
  linked <- abs(weights[seq_along(active), seq_along(active)])
  # An edge that changes its sign, or is in the shorter table only, may be absent from the pool.
  for (snapshot in Filter(is_markov, snapshots)) {
    linked <- linked + all_weights(snapshot, settings$nodes)[active, active]
  }
  tests <- core_differences(
    settings, tables[[1]], tables[[2]], weights, linked, blocks[1], blocks[2]
  )
  log_tail <- log_tails(tests$pairs)
  tested <- matrix(FALSE, length(settings$nodes), length(settings$nodes))
  tested[active, active] <- TRUE
  pairs <- matrix(NA_real_, choose(nrow(tested), 2), 3)
  pairs[tested[lower.tri(tested)], ] <- cbind(2 * exp(log_tail), tests$pairs$values)
  pairs[is.na(pairs)] <- NA
  list(
    pairs = list(p.value = pairs[, 1], partial = pmin(pmax(pairs[, 2:3, drop = FALSE], -1), 1)),
    whole = c(
      test_whole(stats::na.omit(log_tail), tests$pairs$dependence, tests$long_blocks),
      hidden = ncol(weights) - length(active), test_pull(tests$shares)
    )
  )
}

# Each quantity has two t statistics, and the weaker evidence counts.
log_tails <- function(differences) {
  tails <- stats::pt(-abs(differences$statistics), differences$degrees, log.p = TRUE)
  pmax(tails[, 1], tails[, 2])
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

# The signed weights of the observed nodes and then the hidden ones, in a Markov fit to both tables.
# The test holds whether or not that fit is right or has converged.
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
  model_weights(snapshot, nodes)
}

# Many small changes show in the sum of the squared normal scores, which is about a scaled
# chi-squared, and a few large ones in Simes's test. The smaller p-value is doubled for the choice.
# The scores share one allowance for long memory, whose own error makes that chi-squared an F.
test_whole <- function(log_tail, dependence, long_blocks) {
  pairs <- length(log_tail)
  if (pairs == 0) {
    abort("data", "No pair of series has 10 rows together in both `x` and `y`. Give more rows.")
  }
  statistic <- sum(stats::qnorm(log_tail, log.p = TRUE)^2)
  df <- pairs^2 / min(max(dependence, pairs), pairs^2)
  many <- stats::pf(statistic / pairs, df, 2 * (long_blocks - 1) * df, lower.tail = FALSE)
  few <- min(stats::p.adjust(2 * exp(log_tail), "BH"))
  list(statistic = statistic, df = df, p.value = min(1, 2 * min(many, few)))
}

# Likewise the mean of the series' `shares`, which comes last, shows a general change of pull, and
# Simes's test a change for a few series. Without hidden nodes there is nothing to test.
test_pull <- function(shares) {
  p_value <- 2 * exp(log_tails(shares))
  last <- length(p_value)
  if (is.na(p_value[last])) {
    return(no_pull)
  }
  few <- min(stats::p.adjust(p_value[-last], "BH"), 1, na.rm = TRUE)
  pull <- pmax(shares$values[last, ], 0)
  list(
    pull.p.value = min(1, 2 * p_value[last], 2 * few), pull_before = pull[1], pull_after = pull[2]
  )
}

no_pull <- list(pull.p.value = NA_real_, pull_before = NA_real_, pull_after = NA_real_)
