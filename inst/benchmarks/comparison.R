# Whether compare_graphs() finds what changed, and nothing else.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

draws <- 200

draw_model <- function(nodes = 20, hidden = 1) {
  list(
    weights = planted(nodes, 0, 1)$weights,
    loadings = matrix(stats::rnorm(nodes * hidden, 0, 0.7), nodes)
  )
}

gaussian <- function(model, n) rows_from(model$weights, model$loadings, n)
stormy <- function(model, n) with_garch(heavy_tailed(gaussian(model, n)), 0.08, 0.98)
with_gaps <- function(model, n) {
  x <- gaussian(model, n)
  x[seq_len(n / 2), sample(ncol(x), 2)] <- NA
  replace(x, stats::runif(length(x)) < 0.1, NA)
}
with_memory <- function(model, n) apply(gaussian(model, n), 2, stats::filter, 0.5, "recursive")

compare <- function(...) suppressMessages(compare_graphs(...))

# With `same_pull`, the hidden nodes' pull is the same too.
false_findings <- function(case, compared, count = draws, same_pull = TRUE) {
  found <- replicate(count, {
    whole <- glance(compared())
    c(whole$different > 0, whole$p.value <= 0.05, whole$pull.p.value <= 0.05)
  })
  measures <- paste("runs with", c("any pair", "the whole", "the pull"), "at 5%")
  rates <- result(case, measures, rowSums(found, na.rm = TRUE) / count, draws = count)
  rates[rowMeans(is.na(found)) < 0.5, ]
}

same_graph <- function(case, rows, n = c(750, 750), nodes = 20, hidden = 1, ..., change = identity,
                       count = draws) {
  arguments <- list(...)
  false_findings(case, count = count, same_pull = identical(change, identity), function() {
    model <- draw_model(nodes, hidden)
    do.call(compare, c(list(rows(model, n[1]), rows(change(model), n[2])), arguments))
  })
}

stronger_pull <- function(model) list(weights = model$weights, loadings = 2 * model$loadings)

# Stocks follow no sparse model, but months dealt at random into two tables share their graph.
dealt_months <- function() {
  x <- as.matrix(sp500[-1])[, sample(ncol(sp500) - 1, 20)]
  month <- seq_len(nrow(x)) %/% 21
  first <- month %in% sample(unique(month), max(month) %/% 2)
  compare(x[first, ], x[!first, ], volatility = TRUE, block = 21)
}

# Funds on one index are near twins: here, mixtures of the same stocks in nearly the same shares.
halves_of_twins <- function(volatility) {
  stocks <- as.matrix(sp500[-1])[, sample(ncol(sp500) - 1, 60)]
  shares <- matrix(stats::rexp(60 * 8)^3, 60)[, rep(1:8, 2)] * exp(stats::rnorm(60 * 16, 0, 0.15))
  x <- stocks %*% shares
  first <- seq_len(nrow(x)) %in% sample(nrow(x), nrow(x) / 2)
  compare(x[first, ], x[!first, ], volatility = volatility)
}

# Answers to ten items whose causes form a chain.
answers <- function(n, cuts) {
  chain <- 0.35 * (abs(outer(1:10, 1:10, "-")) == 1)
  apply(rows_from(chain, matrix(0, 10, 0), n), 2, findInterval, cuts)
}
rare_items <- function(n, share) {
  cut <- stats::qnorm(1 - share)
  function() suppressWarnings(compare(answers(n[1], cut), answers(n[2], cut)))
}

cautioned <- function(case, cuts) {
  warned <- replicate(draws / 2, tryCatch(
    is.null(compare(answers(800, cuts), answers(800, c(-0.8, 0, 0.8)), scale = "ranks")),
    hiddengraph_warning_ties = function(condition) TRUE
  ))
  result(case, "runs with a warning of ties", mean(warned), draws / 2)
}

one_trait <- function(r) matrix(stats::rnorm(4500), 500) %*% chol(r + (1 - r) * diag(9))

one_edge <- function(case, rows, hidden, ...) {
  arguments <- list(...)
  found <- replicate(draws, {
    repeat {
      without <- with <- draw_model(20, hidden)
      ends <- sort(sample(20, 2))
      with$weights[rbind(ends, rev(ends))] <- 0.25
      without$weights[rbind(ends, rev(ends))] <- 0
      if (max(eigen(with$weights)$values, eigen(without$weights)$values) < 0.95) break
    }
    tables <- sample(list(rows(without, 750), rows(with, 750)))
    pairs <- do.call(compare, c(tables, arguments))
    changed <- pairs$from == paste0("V", ends[1]) & pairs$to == paste0("V", ends[2])
    different <- pairs$p.adjusted <= 0.05
    c(different[changed], sum(different & !changed) / max(1, sum(different)))
  })
  measures <- c("runs that find the edge", "share of findings that are false")
  result(case, measures, rowMeans(found), draws)
}

report(
  "comparison",
  same_graph("same graph, Student-t and GARCH", stormy, volatility = TRUE, count = 300),
  same_graph("the same, 150 and 1,500 rows", stormy, c(150, 1500), volatility = TRUE, count = 300),
  same_graph("the same, without `volatility`", stormy),
  same_graph("Gaussian, no hidden node", gaussian, hidden = 0),
  same_graph("Gaussian, 3 hidden nodes", gaussian, hidden = 3),
  same_graph("Gaussian, 60 nodes and 50 rows", gaussian, c(50, 50), 60, count = draws / 2),
  same_graph("hidden node's pull doubled", gaussian, change = stronger_pull),
  same_graph("missing cells", with_gaps, count = draws / 2),
  same_graph("autocorrelation of 0.5", with_memory),
  false_findings("20 stocks, months dealt at random", dealt_months),
  false_findings("near twins, random halves", function() halves_of_twins(FALSE), draws / 2),
  false_findings("the same, with `volatility`", function() halves_of_twins(TRUE), draws / 2),
  false_findings("yes/no items at 10%, 100 and 900 rows", rare_items(c(100, 900), 0.1)),
  false_findings("yes/no items at 5%, 200 and 2,000 rows", rare_items(c(200, 2000), 0.05)),
  false_findings(
    "all correlations rise from 0.2 to 0.55", function() compare(one_trait(0.2), one_trait(0.55)),
    same_pull = FALSE
  ),
  cautioned("ratings, one group near the floor", c(0.5, 1.2, 1.9)),
  cautioned("ratings, both groups alike", c(-0.8, 0, 0.8)),
  one_edge("edge of 0.25, no hidden node", gaussian, 0),
  one_edge("edge of 0.25, a hidden node", gaussian, 1),
  one_edge("the same, Student-t and GARCH", stormy, 1, volatility = TRUE)
)
