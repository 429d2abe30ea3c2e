# Runs every benchmark in turn, each in a process of its own, with OpenBLAS on one thread. Keep the
# machine idle meanwhile. Usage: Rscript all.R [seed] [output folder]
folder <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
Sys.setenv(OPENBLAS_NUM_THREADS = 1, OMP_NUM_THREADS = 1)

scripts <- list.files(folder, "[.]R$", full.names = TRUE)
reports <- vapply(scripts, function(script) any(startsWith(readLines(script), "report(")), NA)
status <- vapply(scripts[reports], function(script) {
  cat("==", basename(script), "\n")
  system2(file.path(R.home("bin"), "Rscript"), shQuote(c(script, commandArgs(TRUE))))
}, 0L)
if (any(status != 0)) stop("These failed: ", toString(basename(names(status)[status != 0])))
