# Lints all R code under the current folder, with hiddengraph installed.

# Before version 3.1, lintr knows an S3 method only if its generic is in the same file or imported.
methods <- getNamespaceInfo("hiddengraph", "S3methods")[, 3]
names_a_method <- function(lint) {
  lint$linter %in% c("object_name_linter", "object_length_linter") &&
    sub(" <- .*", "", lint$line) %in% methods
}

# Nor does it see what scripts and tests load from other files. R CMD check, which does not
# get these names, covers the package's own code.
library(hiddengraph)
library(testthat)
library(ggplot2)
loaded <- Sys.glob(c(
  "inst/*/common.R", "inst/benchmarks/plain-r*.R", "inst/benchmarks/conic.R", "vignettes/common.R",
  "inst/benchmarks/baselines.R", "inst/benchmarks/browser.R", "tests/testthat/helper-*.R"
))
definitions <- grep("^[a-z_0-9]+ <- ", unlist(lapply(loaded, readLines)), value = TRUE)
attach(sapply(sub(" .*", "", definitions), function(name) function(...) NULL), name = "loaded")

# Nor does it look inside cli's templates, so we do, down to the function's end.
used_in_template <- function(lint) {
  name <- regmatches(lint$message, regexec("^local variable .([[:alnum:]_.]+). assi", lint$message))
  if (length(name[[1]]) == 0) {
    return(FALSE)
  }
  lines <- utils::tail(readLines(lint$filename), -lint$line_number)
  lines <- lines[cumsum(lines == "}") == 0]
  any(grepl(paste0("\".*\\{[^}]*\\b", name[[1]][2], "\\b"), lines))
}

lints <- Filter(function(lint) !names_a_method(lint) && !used_in_template(lint), lintr::lint_dir())
for (lint in lints) print(lint)
quit(status = min(length(lints), 1))
