skip_if_not_installed("nanoparquet")

parquet_file <- function(frame) {
  path <- file.path(tempfile(), "ACME.parquet")
  dir.create(dirname(path))
  nanoparquet::write_parquet(frame, path)
  path
}

test_that("a Parquet file gives its table exactly, in any layout and size", {
  skip_on_cran()
  for (n in c(3, 1000)) {
    wide <- data.frame(date = as.Date("2001-01-01") + 1:n, A = 1 / (1:n), B = c(NA, sqrt(2:n)))
    expect_identical(read_quietly(dirname(parquet_file(wide))), wide)
    expect_identical(read_quietly(parquet_file(wide[-1])), wide[-1])
    long <- data.frame(ticker = factor(rep(c("A", "B"), each = n)), close = c(wide$A, wide$B))
    long$day <- as.integer(format(wide$date, "%Y%m%d"))
    expect_identical(read_quietly(parquet_file(long)), wide)
    bars <- data.frame(open = 1, close = wide$A, time = as.POSIXct("2021-03-12", "UTC") + 1:n / 4)
    expect_equal(read_quietly(parquet_file(bars)), data.frame(date = bars$time, ACME = wide$A))
  }
})

test_that("a Parquet file that is damaged or too large is refused", {
  path <- parquet_file(data.frame(A = rep(1, 1e4), B = 2))
  expect_refusal(read_series(path, max_size = 1e5), "size", "160,000 bytes")
  writeBin(utils::head(read_bytes(path), -20), path)
  expect_refusal(read_series(path), "file", "damaged")
})
