# Shared by the vignettes.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7.2, fig.height = 3.4, dpi = 78, out.width = "100%"
)
# R CMD check notes vignettes of more than a megabyte, and a package of more than five.
if (nzchar(Sys.which("pngquant"))) {
  knitr::knit_hooks$set(pngquant = knitr::hook_pngquant)
  knitr::opts_chunk$set(pngquant = "--nofs 48")
}
options(knitr.kable.NA = "", width = 90)
library(hiddengraph)
library(ggplot2)

read_result <- function(name, folder = "experiments") {
  path <- system.file(folder, "results", paste0(name, ".csv"), package = "hiddengraph")
  read.csv(path, check.names = FALSE)
}

figure <- function(x, digits = 3) sprintf("%.*f", digits, x)
count <- function(x) format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
percent <- function(x) paste0(round(100 * x), "%")
standard_error <- function(x) sd(x) / sqrt(length(x))

method_colours <- c(
  OnST = "#D55E00", "OnST-H" = "#0072B2", "OffST-H" = "#009E73", adaptive = "#CC79A7",
  likelihood = "#222222"
)
theme_set(
  theme_minimal() + theme(panel.grid.minor = element_blank(), panel.spacing = unit(1.5, "lines"))
)

# The rows of a benchmark whose case and measure match the patterns.
benchmark <- function(name, case = "", measure = "") {
  rows <- read_result(name, "benchmarks")
  rows[grepl(case, rows$case) & grepl(measure, rows$measure), ]
}

in_order <- function(x) factor(x, unique(x))

values_as_text <- function(rows) {
  value <- ifelse(rows$value != 0 & abs(rows$value) < 1e-6, "< 1e-6", vapply(
    rows$value, format, "", digits = 3, scientific = FALSE, big.mark = ","
  ))
  replace(value, is.na(rows$value), NA)
}

# A row for each case and a column for each measure, or the other way round.
show_table <- function(rows, flip = FALSE) {
  cases <- in_order(rows$case)
  cells <- tapply(values_as_text(rows), list(cases, in_order(rows$measure)), c)
  draws <- tapply(rows$draws, cases, max)
  if (!all(is.na(draws))) cells <- cbind(cells, draws)
  knitr::kable(if (flip) t(cells) else cells, align = "r")
}

# For cases that share no measure.
show_list <- function(rows) {
  case <- replace(rows$case, duplicated(rows$case), "")
  table <- data.frame(case, measure = rows$measure, value = values_as_text(rows))
  knitr::kable(table, align = "llr")
}
