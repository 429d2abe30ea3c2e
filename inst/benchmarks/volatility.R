# What volatility clusters and heavy tails cost the graph, with and without the volatility model,
# and whether a long stream keeps its size, its pace and the batch fit's answer.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

draws <- 40

laws <- list(
  `Gaussian` = identity,
  `GARCH(0.05, 0.93), t5` = function(x) with_garch(heavy_tailed(x), 0.05, 0.98),
  `GARCH(0.1, 0.88), t5` = function(x) with_garch(heavy_tailed(x), 0.1, 0.98),
  `GARCH(0.15, 0.8), t5` = function(x) with_garch(heavy_tailed(x), 0.15, 0.95),
  `one GARCH(0.1, 0.88) for all, t5` = function(x) with_garch(heavy_tailed(x), 0.1, 0.98, TRUE)
)

outcomes <- replicate(draws, {
  truth <- planted()
  vapply(laws, function(law) {
    x <- law(truth$x)
    plain <- learn_graph(x)
    c(
      with = raw_error(signed_weights(learn_graph(x, volatility = TRUE)), truth$weights),
      without = raw_error(signed_weights(plain), truth$weights),
      remark = summary(plain)$volatility_clusters
    )
  }, numeric(3))
})
means <- rowMeans(outcomes, dims = 2)
gaussian_error <- means["without", "Gaussian"]
errors <- rbind(
  result("Gaussian", "raw error, without volatility", gaussian_error, draws),
  result(
    names(laws), "error over that, with volatility", means["with", ] / gaussian_error,
    draws
  ),
  result(
    names(laws)[-1], "error over that, without", means["without", -1] / gaussian_error,
    draws
  ),
  result(names(laws), "share in which summary() sees clusters", means["remark", ], draws)
)

rows <- 1e6
x <- with_garch(heavy_tailed(planted(10, 1, rows)$x), 0.05, 0.98)
stream <- graph_stream(ncol(x), volatility = TRUE)
times <- sizes <- numeric(10)
for (tenth in 1:10) {
  part <- x[(tenth - 1) * rows / 10 + seq_len(rows / 10), ]
  times[tenth] <- seconds(stream <- update(stream, part))
  sizes[tenth] <- length(serialize(stream, NULL))
}
batch <- learn_graph(x, volatility = TRUE)
apart <- graph_covariance(stream) - graph_covariance(batch)
long <- "a stream of a million rows, 10 nodes"

report(
  "volatility", errors,
  result(long, "size at the end, over that at a tenth", sizes[10] / sizes[1]),
  result(
    long, "time a row in the last three tenths, over tenths 2 to 4",
    sum(times[8:10]) / sum(times[2:4])
  ),
  result(long, "microseconds a row", 1e6 * sum(times) / rows),
  result(
    long, "raw error against the batch fit",
    raw_error(signed_weights(stream), signed_weights(batch))
  ),
  result(
    long, "relative distance from the batch covariance",
    norm(apart, "F") / norm(graph_covariance(batch), "F")
  )
)
