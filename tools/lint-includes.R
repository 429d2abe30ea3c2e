# Fails on a C++ include that runs against the flow of the data, and on a crowded folder.
# Run from the package's root.

# A file may include its own layer and those before it. It belongs to the first that matches.
layers <- c(
  kernels = "^kernels/",
  `shared types` = "^core/(?!stream[.]|estimators[.])[^/]+$",
  algebra = "^core/algebra/",
  screen = "^core/screen/",
  moments = "^core/moments/",
  convex = "^core/convex/",
  inference = "^core/inference/",
  monitor = "^core/monitor/",
  likelihood = "^core/likelihood/[^/]+$",
  markov = "^core/likelihood/markov/",
  polynomial = "^core/likelihood/polynomial/",
  lags = "^core/lags/",
  stream = "^core/[^/]+$",
  bindings = "^[^/]+$"
)
most_files <- 24

layer_of <- function(path) match(TRUE, vapply(layers, grepl, TRUE, path, perl = TRUE))

include_faults <- function(path) {
  own <- layer_of(path)
  if (is.na(own)) {
    return(paste(path, "is in no layer. Add its folder to tools/lint-includes.R."))
  }
  lines <- grep("^\\s*#\\s*include", readLines(file.path("src", path)), value = TRUE)
  included <- sub('^[^<"]*[<"]([^>"]*).*', "\\1", lines)
  ours <- included %in% files
  later <- included[ours][vapply(included[ours], layer_of, 0L) > own]
  stray <- included[!ours & grepl('include\\s*"', lines)]
  from_r <- included[grepl("^(Rcpp|R[a-z_]*[./])", included) & names(layers)[own] != "bindings"]
  c(
    sprintf("%s includes %s, which comes after %s.", path, later, names(layers)[own]),
    sprintf("%s includes %s. Give the path from src/.", path, stray),
    sprintf("%s includes %s, but only the bindings may know R.", path, from_r)
  )
}

files <- list.files("src", "[.](h|cpp)$", recursive = TRUE)
crowded <- names(which(table(dirname(files)) > most_files))
faults <- c(
  unlist(lapply(files, include_faults)),
  sprintf("src/%s has more than %d files.", crowded, most_files)
)
writeLines(faults)
quit(status = min(length(faults), 1))
