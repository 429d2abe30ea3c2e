# read_series() against data.table::fread() on files of about 100 MB, in CPU seconds on one thread.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

data.table::setDTthreads(1)

walks <- function(n, series) {
  prices <- replicate(series, round(100 * exp(cumsum(rnorm(n, 0, 1 / sqrt(n)))), 4))
  colnames(prices) <- sprintf("S%04d", seq_len(series))
  prices
}
days <- function(n) as.Date("1990-01-01") + seq_len(n)
stacked <- function(n, series) {
  prices <- walks(n, series)
  data.frame(date = days(n), ticker = rep(colnames(prices), each = n), close = c(prices))
}

tables <- list(
  wide = function() data.frame(date = days(10000), walks(10000, 1200)),
  wide_semicolon = function() data.frame(date = format(days(1e4), "%d.%m.%Y"), walks(1e4, 1200)),
  wide_intraday = function() {
    data.frame(time = as.POSIXct("2020-01-01", "UTC") + 60 * seq_len(520000), walks(520000, 20))
  },
  wide_intraday_mdy = function() {
    prices <- tables$wide_intraday()
    prices$time <- format(prices$time, "%m/%d/%Y %H:%M")
    prices
  },
  long = function() stacked(8000, 500),
  long_footer = function() stacked(8000, 500),
  long_bars = function() {
    bars <- stacked(3400, 500)
    bars$date <- rep(format(days(3400), "%m/%d/%Y"), 500)
    bars[c("open", "high", "low")] <- bars$close
    bars$volume <- sample.int(1e7, nrow(bars), replace = TRUE)
    bars
  }
)

measure <- function(layout) {
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  marks <- if (layout == "wide_semicolon") c(";", ",") else c(",", ".")
  data.table::fwrite(tables[[layout]](), path, sep = marks[1], dec = marks[2])
  if (layout == "long_footer") cat("\nSource: simulated\n", file = path, append = TRUE)
  times <- replicate(5, c(
    seconds(suppressWarnings(
      data.table::fread(path, sep = marks[1], dec = marks[2], showProgress = FALSE)
    )),
    seconds(suppressMessages(read_series(path)))
  ))
  c(megabytes = file.size(path) / 1e6, seconds = apply(times, 1, median))
}

results <- lapply(names(tables), function(layout) {
  figures <- measure(layout)
  case <- sprintf("%s, %.0f MB", layout, figures[["megabytes"]])
  times <- unname(figures[-1])
  rbind(
    result(case, c("fread seconds", "read_series seconds"), times, draws = 5),
    result(case, "ratio", times[2] / times[1], draws = 5)
  )
})
report("reader", do.call(rbind, results))
