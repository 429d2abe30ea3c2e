# The R side of tools/setup. Usage: Rscript dependencies.R DESCRIPTION ACTION [GROUP...]
#   missing  prints the packages that are absent or too old
#   needs    prints the absent packages that those need in turn
#   install  installs them from CRAN into the user's library
#   listed   prints every package that the tests can use
#   library  prints the path of that library
#   current  brings the packages named in place of groups up to date, in R's first library

arguments <- commandArgs(trailingOnly = TRUE)
description <- read.dcf(arguments[1])[1, ]
groups <- arguments[-(1:2)]

# The least version of each package in the given fields, named by package.
requirements <- function(fields) {
  listed <- description[intersect(fields, names(description))]
  entries <- gsub("[[:space:]]", "", unlist(strsplit(listed, ",")))
  least <- ifelse(grepl(">=", entries), sub(".*>=(.*)\\)", "\\1", entries), "0.0")
  stats::setNames(least, sub("\\(.*", "", entries))
}

is_present <- function(package, least = "0.0") {
  nzchar(system.file(package = package)) && utils::packageVersion(package) >= least
}

missing_packages <- function() {
  wanted <- requirements(c("Depends", "Imports", "LinkingTo", paste0("Config/Needs/", groups)))
  if ("test" %in% groups) {
    suggested <- requirements("Suggests")
    for_browser <- names(suggested) %in% names(requirements("Config/Needs/browser"))
    wanted <- c(wanted, suggested[!for_browser])
  }
  if (getRversion() < wanted[["R"]]) stop("hiddengraph needs R ", wanted[["R"]], " or later.")
  wanted <- wanted[names(wanted) != "R"]
  unique(names(wanted)[!mapply(is_present, names(wanted), wanted)])
}

# The user's repositories, with the first mirror on R's own list if none is chosen.
repositories <- function() {
  repos <- getOption("repos")
  replace(repos, repos == "@CRAN@", utils::getCRANmirrors(local.only = TRUE)$URL[1])
}

missing_needs <- function() {
  available <- utils::available.packages(repos = repositories())
  needs <- tools::package_dependencies(missing_packages(), available, recursive = TRUE)
  Filter(Negate(is_present), unique(as.character(unlist(needs))))
}

user_library <- function() {
  path <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(path, recursive = TRUE, showWarnings = FALSE)
  normalizePath(path, mustWork = TRUE)
}

install_missing <- function() {
  .libPaths(c(user_library(), .libPaths()))
  utils::install.packages(missing_packages(), user_library(), repositories())
  failed <- missing_packages()
  if (length(failed) > 0) stop("Could not install ", toString(failed), ". See the output above.")
}

install_current <- function(packages) {
  available <- utils::available.packages(repos = repositories())
  absent <- setdiff(packages, rownames(available))
  if (length(absent) > 0) stop("CRAN is out of reach, or has no ", toString(absent), " for this R.")
  current <- available[packages, "Version"]
  outdated <- function() packages[!mapply(is_present, packages, current)]
  if (length(outdated()) > 0) utils::install.packages(outdated(), .libPaths()[1], repositories())
  if (length(outdated()) > 0) stop("Could not install ", toString(outdated()), ". See above.")
  writeLines(paste(packages, current))
}

switch(arguments[2],
  missing = writeLines(missing_packages()),
  needs = writeLines(missing_needs()),
  install = install_missing(),
  current = install_current(groups),
  listed = writeLines(unique(names(requirements(c("Imports", "LinkingTo", "Suggests"))))),
  library = writeLines(user_library()),
  stop("Unknown action: ", arguments[2])
)
