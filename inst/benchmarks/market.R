# A whole market: the default's time beside one glassoFast fit, and how it grows. Run it like
# speed.R. It needs callr, glassoFast and huge, and takes about ten minutes, most of them the
# peer's.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

# The peer's time leaves out its normal scores and their correlations.
peer_fit <- function(x) {
  correlation <- stats::cor(normal_scores(x))
  time <- seconds(precision <- glassoFast::glassoFast(correlation, 0.1)$wi)
  list(time = time, weights = partial_correlations(precision))
}

with_portable_kernels <- function(code) {
  old <- options(hiddengraph.kernels = "portable")
  on.exit(options(old))
  code
}

on_stocks <- function(x, rounds = 7) {
  times <- replicate(rounds, c(
    peer = peer_fit(x)$time, ours = seconds(learn_graph(x)),
    portable = with_portable_kernels(seconds(learn_graph(x)))
  ))
  ratio <- function(name) stats::median(times[name, ] / times["peer", ])
  sector <- attr(x, "sector")
  batch <- stats::median(times["ours", ])
  tracking <- seconds(track_graph(x, volatility = TRUE, half_life = 250, every = 5))
  last <- nrow(x) - 99:0
  stream <- update(graph_stream(colnames(x), volatility = TRUE, half_life = 250), x[-last, ])
  by_row <- vapply(last, function(row) seconds(stream <<- update(stream, x[row, ])), 0)
  values <- c(
    "seconds" = batch, "the peer's seconds" = stats::median(times["peer", ]),
    "time, over the peer's" = ratio("ours"), "with portable kernels" = ratio("portable"),
    "sector score" = sector_score(signed_weights(learn_graph(x)), sector),
    "the peer's sector score" = sector_score(peer_fit(x)$weights, sector),
    "a track, in batch fits" = tracking / batch,
    "one more row, in batch fits: median" = stats::median(by_row) / batch,
    "one more row, in batch fits: mean" = mean(by_row) / batch
  )
  targets <- c("", "", "<= 0.5", "<= 1", ">= the peer's - 0.01", "", "<= 20", "<= 0.02", "")
  result("452 stocks", names(values), values, targets)
}

on_two_thousand <- function(truth, rounds = 3) {
  fit_with <- function(threads) learn_graph(truth$x, control = graph_control(threads = threads))
  times <- replicate(rounds, c(seconds(fit_with(1)), seconds(fit_with(2))))
  weights <- signed_weights(fit_with(1))
  peer <- peer_fit(truth$x)
  values <- c(
    "time, over the peer's" = stats::median(times[1, ]) / peer$time,
    "the peer's seconds" = peer$time,
    "the peer's F-score" = f_score(peer$weights, truth$weights),
    "gain from a second thread" = stats::median(times[1, ] / times[2, ]),
    "largest change of a weight with two threads" = max(abs(signed_weights(fit_with(2)) - weights))
  )
  result("2,000 nodes", names(values), values, c("<= 0.1", "", "", ">= 1.5", "0"))
}

# The peak includes R itself and the table.
growth <- function(nodes, rows) {
  truth <- planted(nodes, 3, rows)
  files <- c(tempfile(), tempfile())
  on.exit(unlink(files))
  saveRDS(truth$x, files[1], compress = FALSE)
  cost <- in_new_process(function(files) {
    x <- readRDS(files[1])
    time <- system.time(fit <- learn_graph(x))[["elapsed"]]
    saveRDS(fit, files[2], compress = FALSE)
    time
  }, files)
  result(
    paste(format(nodes, big.mark = ","), "nodes"), c("seconds", "process's peak, MB", "F-score"),
    c(cost, f_score(signed_weights(readRDS(files[2])), truth$weights)),
    c("", if (nodes == 5000) "< 4096" else "", if (nodes == 2000) ">= 0.9" else "")
  )
}

report(
  "market", on_stocks(stock_returns()), on_two_thousand(planted(2000, 3, 2500)),
  growth(500, 625), growth(1000, 1250), growth(2000, 2500), growth(5000, 6000)
)
