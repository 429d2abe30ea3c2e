# A whole market: the default's time beside one glassoFast fit and beside one crossprod(), and how
# it grows. It needs callr, glassoFast and huge.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

with_kernels <- function(path, code) {
  old <- options(hiddengraph.kernels = path)
  on.exit(options(old))
  code
}

# The peer is given the correlations.
on_stocks <- function(x, rounds = 7) {
  correlation <- stats::cor(normal_scores(x))
  fit_time <- function(path = NULL) with_kernels(path, seconds(suppressMessages(learn_graph(x))))
  has_avx2 <- "avx2" %in% hiddengraph:::testing_kernels()
  times <- replicate(rounds, c(
    peer = seconds(lasso_precision(correlation)), ours = fit_time(),
    portable = fit_time("portable"), avx2 = if (has_avx2) fit_time("avx2") else NA
  ))
  ratio <- function(name, over) stats::median(times[name, ] / times[over, ])
  times_of <- apply(times, 1, stats::median)
  tracking <- seconds(track_graph(x, volatility = TRUE, half_life = 250, every = 5))
  last <- nrow(x) - 99:0
  stream <- update(graph_stream(colnames(x), volatility = TRUE, half_life = 250), x[-last, ])
  by_row <- vapply(last, function(row) seconds(stream <<- update(stream, x[row, ])), 0)
  values <- c(
    "a fit's seconds" = times_of[["ours"]], "the peer's seconds" = times_of[["peer"]],
    "a fit, over the peer" = ratio("ours", "peer"),
    "portable kernels, over AVX2" = ratio("portable", "avx2"),
    "a track's seconds" = tracking, "a track, over the peer" = tracking / times_of[["peer"]],
    "one more row, over a fit: median" = stats::median(by_row) / times_of[["ours"]],
    "one more row, over a fit: slowest" = max(by_row) / times_of[["ours"]]
  )
  result("452 stocks", names(values), values)
}

on_two_thousand <- function(x, rounds = 5) {
  fit_with <- function(threads) learn_graph(x, control = graph_control(threads = threads))
  times <- replicate(rounds, c(seconds(fit_with(1)), seconds(fit_with(2)), seconds(crossprod(x))))
  apart <- signed_weights(fit_with(2)) - signed_weights(fit_with(1))
  values <- c(
    "a fit, over one crossprod()" = stats::median(times[1, ] / times[3, ]),
    "gain from a second thread" = stats::median(times[1, ] / times[2, ]),
    "largest change of a weight with two threads" = max(abs(apart))
  )
  result("2,000 nodes", names(values), values)
}

# The peak includes R itself and the table.
growth <- function(nodes, rows) {
  truth <- planted(nodes, 3, rows)
  files <- c(tempfile(), tempfile())
  on.exit(unlink(files))
  saveRDS(truth$x, files[1], compress = FALSE)
  cost <- in_new_process(function(files) {
    x <- readRDS(files[1])
    time <- seconds(fit <- learn_graph(x))
    saveRDS(fit, files[2], compress = FALSE)
    time
  }, files)
  result(
    paste(format(nodes, big.mark = ","), "nodes"), c("seconds", "process's peak, MB", "F-score"),
    c(cost, f_score(signed_weights(readRDS(files[2])), truth$weights))
  )
}

report(
  "market", on_stocks(stock_returns()), on_two_thousand(planted(2000, 3, 2500)$x),
  growth(500, 625), growth(1000, 1250), growth(2000, 2500), growth(5000, 6000)
)
