# Speed beside plain R and general solvers. Each comparison runs its contenders in turn, several
# times, in this one process, and reports the median ratio of their times. It needs ECOSolveR
# and scs.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
for (file in c("common.R", "plain-r.R", "plain-r-likelihood.R", "conic.R")) {
  source(file.path(dirname(script), file))
}
cat("BLAS:", extSoftVersion()[["BLAS"]], "\n")
# Most processors have no wider path.
if ("avx2" %in% hiddengraph:::testing_kernels()) options(hiddengraph.kernels = "avx2")

# `times` has a row for each contender, the baseline first, and a column for each round.
speed_ups <- function(times, baseline, unit) {
  cases <- rownames(times)
  ratios <- apply(times[-1, , drop = FALSE], 1, function(ours) stats::median(times[1, ] / ours))
  rbind(
    result(cases, unit, apply(times, 1, stats::median), draws = ncol(times)),
    result(cases[-1], paste("times faster than", baseline), ratios, draws = ncol(times))
  )
}

# Milliseconds a row. Plain R's time does not depend on the row, so it runs on fewer.
per_row <- function(nodes, rows, plain_rows) {
  signals <- draw_with_known_edges(rows, nodes + 2, p = if (nodes == 28) 0.1 else 7 / nodes)
  x <- signals$x
  times <- c(
    "plain R" = seconds(plain_r_stream(x[seq_len(plain_rows), ], signals$known)) / plain_rows,
    "OnST-H-10" = seconds(stream_over(signals, "commutator", known = signals$known)) / rows
  )
  if (nodes == 28) {
    stream <- graph_stream(colnames(x), "adaptive")
    times <- c(
      times,
      "adaptive stream" = seconds(stream_over(signals, "adaptive")) / rows,
      "default stream" = seconds(stream_over(signals)) / rows,
      "default stream, on a plain matrix" = seconds(update(graph_stream(nodes), x)) / rows,
      "adaptive update(), row by row" =
        seconds(for (row in seq_len(rows)) stream <- update(stream, x[row, ])) / rows
    )
  }
  stats::setNames(1000 * times, paste0(names(times), ", ", nodes, " nodes"))
}

streams <- rbind(
  speed_ups(replicate(15, per_row(28, 10000, 1000)), "plain R", "ms a row"),
  speed_ups(replicate(7, per_row(100, 2000, 150)), "plain R", "ms a row"),
  speed_ups(replicate(3, per_row(450, 100, 8)), "plain R", "ms a row")
)

# The general solvers' times leave out building their matrices.
published_batch <- replicate(9, {
  signals <- draw_with_known_edges(10000)
  covariance <- crossprod(signals$x) / 10000
  ours <- seconds(fit <- learn_graph(
    method = "commutator", cov = covariance, n = 10000, scale = FALSE, known = signals$known
  ))
  program <- cone_program(covariance / mean(diag(covariance)), signals$known, 10000 / 30, 100)
  general <- vapply(list(solve_with_ecos, solve_with_scs), function(solver) {
    time <- seconds(objective <- solver(program))
    stopifnot(abs(objective / glance(fit)$objective - 1) < 1e-4)
    time
  }, 0)
  1000 * c("faster of ECOS and SCS" = min(general), "published batch problem" = ours)
})

default_batch <- replicate(9, {
  signals <- simulate_signals(10000)
  1000 * c(
    "plain R polynomial fit" = seconds(fit_polynomial(crossprod(signals$x) / 1e4, 1e4)),
    "default batch fit" = seconds(learn_graph(signals))
  )
})

report(
  "speed", streams,
  speed_ups(published_batch, "a general solver", "ms"),
  speed_ups(default_batch, "plain R", "ms")
)
