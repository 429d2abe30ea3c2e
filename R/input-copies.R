# Columns that repeat another, perhaps in other units. The core gives them as a matrix with a
# column for each: the copy's position, then its original's.

blank_copies <- function(values, settings, varying) {
  copies <- core_copies(values, settings$factors, FALSE)
  if (length(copies) > 0) values[, copies[1, ]] <- NA
  # Ranks make a copy of any column that keeps another's order, such as its logarithm.
  if (settings$ranks) {
    ranks <- apply(values, 2, data.table::frankv, na.last = "keep") + 0
    copies <- cbind(copies, core_copies(ranks, settings$factors, FALSE))
    values[, copies[1, ]] <- NA
  }
  report_copies(copies, settings$nodes, varying, "x")
  values
}

# The settings with no variance left to the copies in their `cov`, so that those sit out.
screen_covariance <- function(settings) {
  if (settings$n >= telling_rows) {
    copies <- core_copies(settings$cov, settings$factors, TRUE)
    report_copies(copies, settings$nodes, length(settings$nodes), "cov")
    settings$cov[copies[1, ], ] <- 0
    settings$cov[, copies[1, ]] <- 0
  }
  settings
}

report_copies <- function(copies, nodes, varying, arg) {
  if (varying - ncol(copies) < 2) {
    abort("data", "{.arg {arg}} needs at least 2 series that differ. {copy_text(copies, nodes)}")
  }
  warn_copies(copies, nodes, "A copy stays a node without edges.")
}

copy_text <- function(copies, nodes) {
  format_text(
    "Found {counted(ncol(copies))} cop{?y/ies} of another series, perhaps in other units: ",
    "{paste(quoted(nodes[copies[1, ]]), 'repeats', quoted(nodes[copies[2, ]]))}."
  )
}

warn_copies <- function(copies, nodes, outcome) {
  if (length(copies) > 0) {
    warn("copies", "{copy_text(copies, nodes)} {outcome} Keep one of each pair.")
  }
}
