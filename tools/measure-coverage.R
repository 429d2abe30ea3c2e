# The R side of tools/coverage. Usage: Rscript measure-coverage.R SOURCES

least_percent <- 90

options(
  # Eigen without optimisation is too slow for the tests, and so are OpenMP's atomic counters.
  covr.flags = c(
    CXX17FLAGS = "-O1 -g0 -Wno-ignored-attributes --coverage -fprofile-update=single",
    LDFLAGS = "--coverage"
  ),
  # Leaves out the headers of R, Rcpp and Eigen.
  covr.gcov_args = "--relative-only"
)
installed <- tempfile("library")
# covr quotes only the last lines of a failed run.
show_failures <- function(error) {
  logs <- list.files(installed, "[.]Rout[.]fail$", recursive = TRUE, full.names = TRUE)
  for (log in logs) writeLines(readLines(log))
}
coverage <- withCallingHandlers(error = show_failures, covr::package_coverage(
  commandArgs(trailingOnly = TRUE),
  line_exclusions = list("R/RcppExports.R", "src/RcppExports.cpp"), install_path = installed
))

# A header has a record for each file that includes it; a line is covered if any of them ran it.
lines <- stats::aggregate(value ~ filename + line, covr::tally_coverage(coverage), max)
lines$percent <- 100 * (lines$value > 0)
files <- stats::aggregate(percent ~ filename, lines, mean)
print(files[order(files$percent), ], digits = 3, row.names = FALSE)

language <- factor(startsWith(lines$filename, "R/"), c(TRUE, FALSE), c("R", "C++"))
percent <- tapply(lines$percent, language, mean, default = 0)
writeLines(sprintf("%s: %.1f%% of %d lines", names(percent), percent, table(language)))
if (any(percent < least_percent)) stop("Line coverage is under ", least_percent, "%.")
