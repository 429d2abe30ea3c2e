# Fails on any error, warning or note of R CMD check, except the notes below.
# Usage: Rscript judge-check.R LOG

# The notes that the package cannot mend. Every line of one must match its pattern.
unavoidable <- c(
  # R names the maintainer to CRAN's team on every run.
  "CRAN incoming feasibility" = "^Maintainer: ",
  # Eigen's templates make large debug symbols, which CRAN forbids a package to strip.
  "installed package size" = "^(installed size is|sub-directories of|libs )",
  # R notes every package that declares it. src/Makevars finds the sources with a wildcard.
  "for GNU extensions in Makefiles" = "^GNU make is a SystemRequirements"
)

is_unavoidable <- function(check, status, output) {
  lines <- trimws(strsplit(output, "\n+")[[1]])
  startsWith(toupper(status), "NOTE") && check %in% names(unavoidable) &&
    all(grepl(unavoidable[[check]], lines))
}

results <- tools::check_packages_in_dir_details(logs = commandArgs(trailingOnly = TRUE))
accepted <- results$Status %in% c("OK", "INFO") |
  mapply(is_unavoidable, results$Check, results$Status, results$Output)
if (!all(accepted)) {
  print(results[!accepted, ])
  quit(status = 1)
}
writeLines("== Nothing to mend")
