# How time and memory grow, and how near the kernels come to the core's peak. Linux on x86-64 only;
# needs callr and a compiler.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

long_stream <- function(method, rows, seed) {
  set.seed(seed)
  root <- chol(simulate_signals(2)$covariance)
  stream <- graph_stream(28, method, scale = FALSE, half_life = 2000)
  time <- 0
  for (chunk in seq_len(rows / 1e4)) {
    x <- matrix(stats::rnorm(28e4), 1e4) %*% root
    time <- time + seconds(stream <- stats::update(stream, x))
  }
  c(time = 1e6 * time / rows, size = length(serialize(stream, NULL)) / 1024)
}

rows <- expand.grid(rows = c(1e5, 1e6), method = c("commutator", "adaptive", "likelihood"))
by_rows <- do.call(rbind, Map(function(method, rows) {
  result(
    paste0(method, " stream, ", format(rows, big.mark = ",", scientific = FALSE), " rows"),
    c("microseconds a row", "stream's size, KB", "process's peak, MB"),
    in_new_process(long_stream, method, rows, seed)
  )
}, as.character(rows$method), rows$rows))

# Memory peaks within the first iterations, so the solvers are cut short.
wide_fit <- function(method, streaming) {
  x <- matrix(stats::rnorm(2000 * 300), 300) + stats::rnorm(300)
  if (streaming) {
    control <- graph_control(iterations = 1)
    stream <- graph_stream(2000, method, cov = stats::cov(x), n = 300, control = control)
    glance(stats::update(stream, x[1:2, ]))
  } else {
    suppressWarnings(learn_graph(x, method, control = graph_control(max_iterations = 11)))
  }
  NULL
}

wide <- expand.grid(method = c("commutator", "adaptive"), streaming = c(FALSE, TRUE))
by_nodes <- result(
  paste0(wide$method, ifelse(wide$streaming, " stream", " fit"), ", 2,000 nodes"),
  "process's peak, MB",
  mapply(in_new_process, list(wide_fit), as.character(wide$method), wide$streaming)
)

# Twelve independent chains of multiply-adds, in registers.
peak_gflops <- function(lanes, target) {
  loop <- Rcpp::cppFunction(sprintf(
    'double loop(double steps) {
      typedef double Pack __attribute__((vector_size(%d)));
      return [](long count) __attribute__((target("%s"))) {
        Pack sum[12], total = {};
        for (int k = 0; k < 12; ++k) sum[k] = total + (double)k;
        for (long i = 0; i < count; ++i) {
          _Pragma("GCC unroll 12") for (int k = 0; k < 12; ++k) sum[k] = sum[k] * 0.999 + 0.5;
        }
        for (int k = 0; k < 12; ++k) total += sum[k];
        return total[0];
      }((long)steps);
    }', 8 * lanes, target
  ))
  max(replicate(3, 24 * lanes * 1e8 / seconds(loop(1e8)) / 1e9))
}

product_gflops <- function(size, threads = 1) {
  a <- matrix(stats::rnorm(size^2), size)
  times <- ceiling(3e9 / size^3)
  product <- utils::getFromNamespace("testing_product", "hiddengraph")
  elapsed <- replicate(3, seconds(product(a, a, FALSE, times, threads)))
  2 * size^3 * times / min(elapsed) / 1e9
}

registers <- list(
  avx512 = list(8, "avx512f"), avx2 = list(4, "avx2,fma"), portable = list(2, "sse2")
)
sizes <- c(28, 100, 450)
paths <- utils::getFromNamespace("testing_kernels", "hiddengraph")()
kernels <- do.call(rbind, lapply(paths, function(path) {
  old <- options(hiddengraph.kernels = path)
  on.exit(options(old))
  speed <- vapply(sizes, product_gflops, 0)
  case <- paste0(path, " product, ", sizes, " nodes")
  peak <- do.call(peak_gflops, registers[[path]])
  rbind(result(case, "GFLOP/s", speed), result(case, "share of that path's peak", speed / peak))
}))

returns <- stock_returns()
stock_seconds <- function(threads) {
  control <- graph_control(threads = threads)
  min(replicate(2, seconds(learn_graph(returns, "adaptive", control = control))))
}
threads <- result(
  c("product, 450 nodes", "adaptive fit, 452 stocks"), "gain from a second thread",
  c(product_gflops(450, 2) / product_gflops(450), stock_seconds(1) / stock_seconds(2))
)

report("scaling", by_rows, by_nodes, kernels, threads)
