x <- chain_rows()
days <- as.Date("2020-01-01") + 1:1000
dated <- data.frame(date = days, x)
strengths <- function(object) adjacency(object, signed = FALSE)

test_that("clean tables draw no word", {
  skip_on_cran()
  ordinal <- matrix(findInterval(x, c(-1, 0, 1)), 1000, dimnames = dimnames(x))
  for (table in list(dated[1:150, ], ordinal[1:150, ], x[1:150, ] > 0, exp(x[1:150, ]))) {
    for (way in heard_everywhere(table)) expect_identical(way$kinds, character())
  }
  expect_silent(learn_graph(sp500, "adaptive"))
  expect_silent(update(graph_stream(names(sp500)[2:21], "adaptive"), sp500[1:21]))
  expect_silent(learn_graph(cbind(x, sorted = rep(0:1, each = 500)), "adaptive"))
})

test_that("reversing half of the items changes signs alone", {
  items <- withr::with_seed(1, rnorm(1000) + matrix(rnorm(12000), 1000))
  flips <- rep(c(1, -1), 6)
  for (method in c("likelihood", "adaptive")) {
    keyed <- learn_graph(items, method)
    reversed <- expect_silent(learn_graph(sweep(items, 2, flips, "*"), method))
    expect_equal(
      adjacency(reversed, signed = TRUE), adjacency(keyed, signed = TRUE) * outer(flips, flips),
      tolerance = 1e-4
    )
    expect_identical(glance(reversed)$hidden, glance(keyed)$hidden)
  }
})

test_that("a short series gives the others no false edge, and has wide errors of its own", {
  short <- replace(x, row(x) > 50 & col(x) == 1, NA)
  expect_equal(unname(strengths(learn_graph(short))[3:12, 3:12] > 0), chain_truth[3:12, 3:12] > 0)
  edges <- tidy(learn_graph(short, known = data.frame(from = "v1", to = "v2")))
  # The standard error of a partial correlation r from n rows is (1 - r^2) / sqrt(n).
  error <- edges$std.error[edges$from == "v1" & edges$to == "v2"]
  expect_equal(error * sqrt(50) / (1 - 0.4^2), 1, tolerance = 0.25)
  expect_lt(max(edges$std.error[edges$from != "v1"]), 0.04)
})

test_that("repeated dates are named and are no evidence", {
  joined <- dated[rep(1:1000, each = 3), ]
  expect_warning(
    fit <- learn_graph(joined), "2,000 rows.*2020-01-02",
    class = "hiddengraph_warning_repeated_dates"
  )
  expect_identical(fit, learn_graph(dated))
  expect_equal(false_chain_edges(fit), 0)

  revised <- dated[sort(c(1:60, 7, 7, 31)), ]
  revised$v1[duplicated(revised$date)] <- 9
  clean <- heard_everywhere(dated[1:60, ])
  ways <- heard_everywhere(revised)
  for (name in names(ways)) {
    expect_setequal(ways[[name]]$kinds, "repeated_dates")
    expect_match(ways[[name]]$text, "2020-01-08.*2020-02-01")
    expect_identical(tidy(ways[[name]]$value), tidy(clean[[name]]$value))
  }
  expect_equal(time(ways$track$value), days[60])
})

test_that("a stream knows a date again wherever it stands among the last 2,500 rows", {
  start <- graph_stream(colnames(x), "adaptive")
  overlap <- heard(update(update(start, dated[1:600, ]), dated[501:1000, ]))
  expect_identical(overlap$kinds, "repeated_dates")
  expect_identical(strengths(overlap$value), strengths(update(start, dated)))

  time <- withr::with_seed(1, .Date(c(sample(40, 300, TRUE), NA, NA)))
  recent <- function(t) !is.na(time[t]) && time[t] %in% utils::tail(time[seq_len(t - 1)], 7)
  for (size in c(1, 5, 20, 302)) {
    memory <- new_date_memory(NULL, 7)
    found <- lapply(split(time, (seq_along(time) - 1) %/% size), function(chunk) {
      recalled <- rep_len(recalled_dates(memory, chunk), length(chunk))
      memory <<- remember_dates(memory, chunk)
      recalled
    })
    expect_identical(unlist(found, use.names = FALSE), vapply(seq_along(time), recent, TRUE))
  }
})

test_that("a fit puts its rows in order of date, and a default index is no date", {
  expect_identical(learn_graph(dated[1000:1, ], "adaptive"), learn_graph(dated, "adaptive"))
  stream <- update(graph_stream(colnames(x), "adaptive"), ts(x[1:50, ]))
  expect_warning(stream <- update(stream, ts(x[51:100, ])), class = "hiddengraph_warning_order")
  expect_equal(glance(stream)$rows, 100)
})

test_that("a stale run among returns is named and counts as missing", {
  for (rows in list(1:500, 301:800, 501:1000)) {
    stale <- x
    stale[rows, "v6"] <- 0
    expect_warning(
      fit <- learn_graph(stale), paste0('"v6" from row ', rows[1], " to row ", rows[500]),
      class = "hiddengraph_warning_stale"
    )
    stale[rows, "v6"] <- NA
    expect_identical(strengths(fit), strengths(learn_graph(stale)))
  }
  stale <- x[1:150, ]
  stale[51:110, "v6"] <- 0
  ways <- heard_everywhere(stale)
  for (way in ways) {
    expect_identical(way$kinds, "stale")
    expect_match(way$text, '"v6"')
  }
  stale[70:110, "v6"] <- NA
  expect_identical(ways$stream$value$state, stream_over(stale, "adaptive")$state)
})

test_that("the more a series repeats anyway, the longer a stale run is", {
  ends <- function(column) c(core_stale_runs(cbind(as.double(column)))[2:3, ])
  expect_equal(ends(c(1:50, rep(0, 20), 1:50)), c(51, 70))
  expect_length(ends(c(1:50, rep(0, 19), 1:50)), 0)
  expect_equal(ends(c(1:50, rep(c(0, NA), 20), 1:50)), c(51, 89))
  expect_equal(ends(c(rep(0, 200), 1:40, rep(0, 200))), c(1, 200, 241, 440))
  expect_equal(ends(c(1:50, rep(0, 47), rep(1, 26))), c(51, 97, 98, 123))
  expect_equal(ends(c(rep(0, 47), rep(-1, 26), 1:50)), c(1, 47, 48, 73))
  sticky <- rep(1:60, rep(1:2, 30))
  expect_length(ends(c(sticky, rep(0, 30), sticky)), 0)
  expect_equal(ends(c(sticky, rep(0, 60), sticky)), c(91, 150))
  expect_length(ends(rep(1:6, c(30, 5, 900, 40, 30, 60))), 0)
  expect_length(ends(rep(1, 100)), 0)
})

test_that("a correlation or covariance matrix given as data points to `cov` and `n`", {
  lower <- replace(round(cor(x), 2), upper.tri(diag(12)), NA)
  start <- graph_stream(colnames(x), "adaptive")
  for (table in list(cor(x), cov(x) * 1e-4, as.data.frame(cor(x)), lower)) {
    said <- list(
      heard(learn_graph(table, "adaptive")), heard(update(start, table)),
      heard(track_graph(table, "adaptive"))
    )
    for (way in said) expect_match(way$text, "`cov`.*`n`")
  }
  expect_silent(learn_graph(abs(x[1:12, ]), "adaptive"))
  read <- data.frame(name = colnames(x), cor(x), row.names = NULL)
  expect_refusal(learn_graph(read), "data", "`as.matrix\\(x\\[-1\\]\\)` as `cov`")
  expect_equal(
    strengths(learn_graph(cov = as.matrix(read[-1]), n = 1000)),
    strengths(learn_graph(cov = cor(x), n = 1000))
  )
})

test_that("a column of ids is named, and a ticker that is spelled like one is not", {
  table <- data.frame(x[1:150, ], subject = rep(c(7, 3, 12), each = 50))
  for (way in heard_everywhere(table, names(table))) expect_match(way$text, '"subject" looks like')
  expect_silent(learn_graph(cbind(x[, -1], ID = c(0, x[-1, 1])), "adaptive"))
})

test_that("mostly tied values are named", {
  counts <- withr::with_seed(1, matrix(rpois(6000, 5) * (runif(6000) < 0.05), 200))
  expect_warning(learn_graph(counts), 'tied.*"V1"', class = "hiddengraph_warning_ties")
  capped <- x[1:150, ]
  capped[seq_len(150) %% 8 != 2, "v3"] <- 5
  for (way in heard_everywhere(capped)) {
    expect_identical(way$kinds, "ties")
    expect_match(way$text, 'in "v3"\\.')
  }
})

test_that("a code for a missing value is named, and a scale's own end is not", {
  ratings <- chain_ratings()[1:150, ]
  for (code in c(99, -9, 999, 9, -1, 88, -999.9)) {
    coded <- replace(ratings, cbind(c(30, 31, 90), 4), code)
    said <- heard(learn_graph(coded))
    expect_identical(said$kinds, "codes")
    expect_match(said$text, paste(code, 'looks like a code for a missing value in "v4"'))
  }
  for (way in heard_everywhere(replace(ratings, 50, 99))) expect_identical(way$kinds, "codes")
  expect_warning(learn_graph(replace(x, 5, -9999)), class = "hiddengraph_warning_codes")
  scales <- list(1:9, 5:9, 0:10, 0:99, -3:3, -9:9, -1:1, c(-1, 1), c(-2, -1, 1, 2), c(18:70, 99))
  columns <- vapply(scales, function(scale) rep_len(as.double(scale), 300), numeric(300))
  expect_true(all(is.na(core_watch_codes(NULL, columns)$codes)))
  expect_true(is.na(core_watch_codes(NULL, cbind(c(rep(0:3, 50), 9)))$codes))
})

test_that("constant, empty and very short series stay as nodes without edges", {
  skip_on_cran()
  wider <- cbind(flat = 2, x[, 1:6], empty = NA, x[, 7:12], short = c(1:3, rep(NA, 997)))
  for (method in every_method) {
    said <- heard(learn_graph(wider, method))
    expect_identical(said$kinds, "idle")
    for (part in c('constant in "flat"', 'missing in "empty"', 'few values in "short"')) {
      expect_match(said$text, part)
    }
    weights <- strengths(said$value)
    expect_identical(colnames(weights), colnames(wider))
    expect_equal(weights[colnames(x), colnames(x)], strengths(learn_graph(x, method)))
    expect_equal(sum(weights[c("flat", "empty", "short"), ]), 0)
  }
  fit <- suppressWarnings(learn_graph(wider, hidden = 1))
  expect_equal(predict(fit, wider[1:5, ]), predict(learn_graph(x, hidden = 1), x[1:5, ]))
  expect_equal(summary(fit)$nodes$missing[c(1, 8, 15)], c(0, 1000, 997))
  for (way in heard_everywhere(wider[1:120, ], colnames(wider))) {
    expect_identical(way$kinds, "idle")
    expect_match(way$text, "3 series")
    expect_equal(sum(strengths(way$value)[c("flat", "empty", "short"), ]), 0)
  }
  expect_refusal(learn_graph(wider[, 1:2]), "data", 'at least 2 series.*constant in "flat"')
})

test_that("a pegged currency and one that ends early do not stop the others", {
  prices <- data.frame(date = days[1:60], chain_prices(60)[, 1:4], PEG = 1.96, OLD = NA, GONE = NA)
  prices$OLD[1:2] <- c(3, 3.1)
  said <- heard(learn_graph(suppressWarnings(as_returns(prices))))
  expect_match(said$text, 'missing in "GONE".*constant in "PEG".*few values in "OLD"')
  expect_equal(glance(said$value)$rows, 59)
})

test_that("only price levels get a note, and only once", {
  for (way in heard_everywhere(chain_prices(150))) expect_identical(way$kinds, "price_levels")
  set.seed(4)
  for (n in c(60, 5000)) {
    walks <- replace(chain_prices(n), 3, NA)
    expect_message(learn_graph(walks, "adaptive"), "as_returns")
    persistent <- 20 + replicate(5, c(arima.sim(list(ar = 0.5), n)))
    expect_silent(learn_graph(persistent, "adaptive", lags = 1))
  }
})

test_that("the help's recipe for rows in groups removes their false edges", {
  group <- rep(1:20, each = 50)
  shifted <- x + withr::with_seed(2, matrix(rnorm(240), 20))[group, ]
  false_ties <- function(x) sum(abs(cov2cor(solve(cov(x))) + chain_truth - diag(12)) > 0.15) / 2
  expect_gt(false_ties(shifted), 5)
  centred <- apply(shifted, 2, function(v) v - ave(v, group, FUN = \(v) mean(v, na.rm = TRUE)))
  expect_equal(false_ties(centred), 0)
  expect_equal(false_chain_edges(learn_graph(centred)), 0)
  expect_refusal(learn_graph(data.frame(group = factor(group), x)), "data", "centre by group")
})

test_that("a damaged screen is refused", {
  stream <- stream_over(x[1:30, ], "adaptive")
  stream$screen$tally <- stream$screen$tally[-1]
  expect_refusal(update(stream, x[31, ]), "format", "damaged")
})
