chain_rows <- function(n, extra = 0, pull = 0, nodes = 10) {
  weights <- 0.3 * (abs(outer(seq_len(nodes), seq_len(nodes), "-")) == 1)
  weights[2, 7] <- weights[7, 2] <- extra
  x <- matrix(rnorm(n * nodes), n) %*% chol(solve(diag(nodes) - weights))
  structure(x + pull * rnorm(n), dimnames = list(NULL, letters[seq_len(nodes)]))
}
found <- function(comparison) pair_names(comparison[which(comparison$p.adjusted <= 0.01), ])

plain <- with_seed(1, chain_rows(800))
wired <- with_seed(2, chain_rows(800, 0.3))
comparison <- compare_graphs(plain, wired, hidden = FALSE)

test_that("a new edge is found, and the table holds the two fits' signed weights", {
  expect_named(comparison, c(
    "from", "to", "before", "after", "difference", "p.value", "p.adjusted", "change",
    "partial_before", "partial_after"
  ))
  expect_equal(nrow(comparison), 45)
  expect_equal(found(comparison), "b g")
  expect_equal(comparison$change[1], "gained")
  pairs <- cbind(comparison$from, comparison$to)
  weights <- function(x) adjacency(learn_graph(x, hidden = FALSE), signed = TRUE)[pairs]
  expect_equal(comparison$before, weights(plain))
  expect_equal(comparison$difference, weights(wired) - weights(plain))
  expect_equal(comparison$p.adjusted, p.adjust(comparison$p.value, "BH"))
  expect_lt(glance(comparison)$p.value, 1e-4)
  expect_equal(
    glance(comparison)[c("pairs", "hidden", "rows_before")],
    data.frame(pairs = 45, hidden = 0, rows_before = 800)
  )
})

test_that("with two nodes the test is Fisher's test of two correlations", {
  withr::local_seed(1)
  pair <- function(n, r) matrix(rnorm(2 * n), n) %*% chol(matrix(c(1, r, r, 1), 2))
  x <- pair(4000, 0.3)
  y <- pair(6000, 0.36)
  fisher <- (atanh(cor(y)[1, 2]) - atanh(cor(x)[1, 2])) / sqrt(1 / 3997 + 1 / 5997)
  p_value <- compare_graphs(x, y, hidden = FALSE)$p.value
  expect_equal(-qnorm(p_value / 2), abs(fisher), tolerance = 0.1)
})

test_that("the order of tables or of columns, and the units, do not matter", {
  swapped <- compare_graphs(wired, plain, hidden = FALSE)
  expect_equal(swapped$p.value, comparison$p.value, tolerance = 1e-3)
  expect_equal(swapped$change[1], "lost")
  moved <- as.data.frame(t(t(wired + 5) * 10^(1:10)))[10:1]
  moved <- compare_graphs(plain, moved, hidden = FALSE)
  expect_equal(tidy(moved), tidy(comparison), tolerance = 1e-3)
  expect_equal(compare_graphs(plain, plain)$p.value, rep(1, 45))
})

test_that("a change of sign is found, though the pooled rows have no edge", {
  withr::local_seed(1)
  reversed <- compare_graphs(chain_rows(800, 0.3), chain_rows(800, -0.3), hidden = FALSE)
  expect_equal(found(reversed), "b g")
  expect_equal(reversed$change[1], "reversed")
  edges <- subset(autoplot(reversed, level = 0.01)$data, change != "kept")
  expect_equal(paste(edges$change, edges$sign), c("gained -1", "lost 1"))
})

test_that("p-values are uniform under one graph, whatever the rows are like", {
  skip_on_cran()
  withr::local_seed(1)
  heavy <- function(n) with_clusters(chain_rows(n)) / sqrt(rchisq(n, 5))
  gappy <- function(x) replace(x, runif(length(x)) < 0.2 | row(x) < 200 & col(x) == 1, NA)
  cases <- list(
    tails = function() compare_graphs(heavy(200), heavy(900), volatility = TRUE),
    pull = function() compare_graphs(chain_rows(500, pull = 1), chain_rows(500, pull = 3)),
    gaps = function() compare_graphs(gappy(chain_rows(500)), chain_rows(500))
  )
  for (name in names(cases)) {
    p_values <- replicate(12, suppressWarnings(suppressMessages(cases[[name]]()))$p.value)
    expect_equal(mean(qnorm(p_values / 2)^2), 1, tolerance = 0.25, info = name)
  }
})

test_that("the tested quantities are each table's own partial correlations", {
  pairs <- cbind(comparison$from, comparison$to)
  partial <- function(x) -cov2cor(solve(cor(x)))[pairs]
  expect_lt(max(abs(comparison$partial_before - partial(plain))), 0.06)
  expect_lt(max(abs(comparison$partial_after - partial(wired))), 0.06)
  # Where every pair is linked, there is nothing to choose.
  x <- with_seed(1, matrix(rnorm(6000), 2000) %*% chol(0.6 + 0.4 * diag(3)))
  whole <- compare_graphs(x[1:1000, ], x[-(1:1000), ], hidden = FALSE, clip = Inf)
  exact <- -cov2cor(solve(cor(x[1:1000, ])))
  expect_equal(sort(whole$partial_before), sort(exact[lower.tri(exact)]), tolerance = 1e-3)
  pulled <- with_seed(1, compare_graphs(chain_rows(4000, 0, 1), chain_rows(4000, 0.3, 2)))
  expect_equal(found(pulled)[1], "b g")
  expect_lt(max(abs(c(pulled$partial_before[1], pulled$partial_after[1]) - c(0, 0.3))), 0.1)
})

answers <- function(n, cuts) apply(scale(chain_rows(n)), 2, findInterval, cuts)

test_that("rare answers in unequal groups are no difference", {
  skip_on_cran()
  withr::local_seed(1)
  p_values <- replicate(20, {
    glance(suppressWarnings(compare_graphs(answers(100, 1.3), answers(900, 1.3))))$p.value
  })
  expect_lte(sum(p_values < 0.05), 2)
})

test_that("near twins are tested neither too readily nor too timidly", {
  skip_on_cran()
  withr::local_seed(1)
  stocks <- as.matrix(sp500[2:61])
  shares <- matrix(rexp(480)^3, 60)[, rep(1:8, 2)] * exp(rnorm(960, 0, 0.15))
  root <- chol(cov(stocks %*% shares))
  funds <- function() matrix(rnorm(400 * 16), 400) %*% root
  p_values <- replicate(15, compare_graphs(funds(), funds())$p.value)
  expect_equal(mean(qnorm(p_values / 2)^2), 1, tolerance = 0.15)
})

test_that("memory that outlasts the blocks widens the errors", {
  skip_on_cran()
  withr::local_seed(1)
  slow <- function() apply(chain_rows(800), 2, stats::filter, 0.9, "recursive")
  p_values <- suppressMessages(replicate(8, compare_graphs(slow(), slow(), block = 1)$p.value))
  # The blocks' own variances would put this near 2.
  expect_lt(mean(qnorm(p_values / 2)^2), 1.5)
})

test_that("answers that crowd differently in the two groups are named", {
  withr::local_seed(1)
  middle <- answers(800, c(-0.8, 0, 0.8))
  floor <- answers(800, c(0.5, 1.2, 1.9))
  for (scale in list(TRUE, "ranks")) {
    expect_warning(
      tied <- compare_graphs(floor, middle, scale = scale),
      class = "hiddengraph_warning_ties"
    )
  }
  expect_output(print(tied), "floor")
  expect_no_warning(compare_graphs(answers(200, c(-0.8, 0, 0.8)), middle))
  tied_columns <- function(x, y) unevenly_tied(list(x, y))
  expect_equal(tied_columns(cbind(floor[, 1:2], middle[, 3:10]), middle), 1:2)
  expect_equal(tied_columns(answers(800, 1.3), answers(800, -1.3)), 1:10)
  expect_equal(tied_columns(pmax(plain, 0.5), wired), 1:10)
  expect_length(tied_columns(answers(800, 0.15), answers(800, -0.15)), 0)
  expect_length(tied_columns(exp(plain[1:30, ]), wired), 0)
})

test_that("a change of pull is found and measured, and is no change of edges", {
  skip_on_cran()
  withr::local_seed(1)
  trait <- function(r, n = 500) {
    t(sqrt(r) * matrix(rnorm(n), 9, n, byrow = TRUE) + sqrt(1 - r) * rnorm(9 * n))
  }
  risen <- compare_graphs(trait(0.2), trait(0.55))
  whole <- glance(risen)
  expect_lt(whole$pull.p.value, 1e-6)
  expect_gt(whole$p.value, 0.05)
  expect_equal(c(whole$pull_before, whole$pull_after), c(0.2, 0.55), tolerance = 0.15)
  expect_output(print(risen), "pull")
  traded <- c(0.2, 0.6, rep(0.4, 7))
  expect_lt(glance(compare_graphs(trait(traded), trait(traded[c(2, 1, 3:9)])))$pull.p.value, 1e-3)
  same <- replicate(20, glance(compare_graphs(trait(0.4, 150), trait(0.4)))$pull.p.value)
  expect_lte(sum(same < 0.05), 2)
  expect_identical(glance(comparison)$pull.p.value, NA_real_)
})

test_that("dated tables' periods are named in print and in both pictures", {
  dated <- compare_graphs(sp500[1:300, 1:6], sp500[301:500, 1:6], volatility = TRUE)
  periods <- paste(sp500$date[c(1, 301)], "to", sp500$date[c(300, 500)], collapse = ".*")
  expect_output(print(dated), periods)
  expect_match(drawing(plot(dated))$text$label, periods, all = FALSE)
  expect_match(autoplot(dated)$labels$subtitle, periods)
})

test_that("a comparison that an earlier release saved still shows", {
  old <- comparison
  old$partial_before <- old$partial_after <- NULL
  attr(old, "test")[names(no_pull)] <- attr(old, "periods") <- attr(old, "tied") <- NULL
  expect_equal(glance(old), glance(comparison))
  expect_output(print(old), "before +after")
  expect_true("gained" %in% autoplot(old)$data$change)
})

test_that("a crowded picture draws the clearest differences, in colours that no group has", {
  chart <- autoplot(comparison, level = 1, groups = 1:10)
  expect_setequal(pair_names(chart$data), pair_names(comparison[1:10, ]))
  expect_equal(max(chart$data$width), comparison$partial_after[1] - comparison$partial_before[1])
  expect_match(chart$labels$subtitle, "45 of 45.*clearest 10")
  styles <- group_styles(muted_groups(1:20, 1:20))
  expect_length(intersect(styles$colour, change_styles$colour), 0)
  expect_equal(anyDuplicated(as.data.frame(styles)), 0)
})

test_that("a series that is idle in one table is not tested, and the warning names the table", {
  wired[, "j"] <- 1
  expect_warning(idle <- compare_graphs(plain, wired, hidden = FALSE), "`y`")
  expect_equal(is.na(idle$p.value), idle$to == "j")
  expect_equal(unique(idle$change[idle$to == "j"]), "none")
  expect_equal(glance(idle)$pairs, 36)
})

test_that("the fit's arguments reach both tables", {
  expect_equal(found(compare_graphs(exp(plain), wired, scale = "ranks", hidden = FALSE)), "b g")
  expect_equal(found(compare_graphs(plain, wired, factors = "a", hidden = FALSE)), "b g")
  expect_equal(glance(compare_graphs(plain, wired, hidden = 2))$hidden, 2)
  expect_message(convex <- compare_graphs(plain, wired, "adaptive"), "partial correlations")
  expect_equal(max(convex$after), max(adjacency(learn_graph(wired, "adaptive"))))
})

test_that("it prints its findings, and a part of it is a plain table", {
  expect_output(print(comparison, level = 0.01), "1%: 1 of 45.*partial_after.*b +g")
  expect_length(capture.output(print(compare_graphs(plain, plain))), 3)
  expect_output(print(comparison, level = 1), "tidy")
  expect_identical(class(tidy(comparison)), "data.frame")
  expect_identical(head(comparison, 2), tidy(comparison)[1:2, ])
})

test_that("both pictures show the findings in front of the kept edges", {
  skip_on_cran()
  drawn <- drawing(plot(comparison, level = 0.01, groups = rep(1:2, 5), main = "Title"))
  edges <- drawn$value$edges
  expect_equal(pair_names(edges[edges$change != "kept", ]), "b g")
  expect_true(all(c("Title", "gained", letters[1:10]) %in% drawn$text$label))
  chart <- autoplot(comparison, level = 0.01, groups = rep(1:2, 5))
  expect_equal(chart$data[names(edges)], edges)
  expect_equal(nrow(ggplot2::layer_data(chart)), nrow(edges))
  expect_true("shifted" %in% drawing(plot(comparison, level = 1))$text$label)
  empty <- compare_graphs(plain[, c(1, 10)], wired[, c(1, 10)], sparsity = 100, hidden = FALSE)
  expect_equal(nrow(drawing(plot(empty, level = 1e-6))$value$edges), 0)
  expect_equal(nrow(ggplot2::layer_data(autoplot(empty, level = 1e-6))), 2)
})

test_that("bad input is refused by name", {
  expect_refusal(compare_graphs(plain), "argument", "two tables")
  expect_refusal(compare_graphs(learn_graph(plain), wired), "argument", "two tables")
  expect_refusal(compare_graphs(plain, wired[, -3]), "data", "`y`.*\"c\"")
  expect_refusal(compare_graphs(plain, wired[1, , drop = FALSE]), "data", "`y`")
  expect_refusal(compare_graphs(plain, wired, block = 0), "argument", "`block`")
  expect_refusal(compare_graphs(plain, wired[1:400, ], block = 90), "data", "`y`.*smaller `block`")
  expect_refusal(compare_graphs(plain, wired, hiden = 1), "argument", "hidden")
  expect_refusal(glance(comparison, level = 2), "argument", "`level`")
})
