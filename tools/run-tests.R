# Tests the installed package and ends with a count of test_that() blocks.
# Usage: Rscript run-tests.R SOURCES [PATTERN]

arguments <- commandArgs(trailingOnly = TRUE)
Sys.setenv(NOT_CRAN = "true")
if (nzchar(Sys.getenv("KERNELS"))) options(hiddengraph.kernels = Sys.getenv("KERNELS"))
tests <- testthat::test_dir(
  file.path(arguments[1], "tests", "testthat"),
  filter = if (length(arguments) > 1) arguments[2],
  reporter = "summary", stop_on_failure = FALSE, package = "hiddengraph", load_package = "installed"
)

met <- function(kinds) {
  vapply(tests, function(test) any(vapply(test$results, inherits, TRUE, kinds)), TRUE)
}
failed <- met(c("expectation_failure", "expectation_error"))
skipped <- met("expectation_skip") & !failed
passed <- !failed & !skipped

cat(sprintf("%d passed, %d failed, %d skipped\n", sum(passed), sum(failed), sum(skipped)))
quit(status = as.integer(any(failed) || !any(passed)))
