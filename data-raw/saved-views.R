# Saves what version 0.2.0 showed of the objects of formats 1 and 2, for test-saved.R, as
# views[[format]][[object]][[view]]. A view that it refused is NULL. Run from the package's root,
# with that version installed.
library(hiddengraph)
source(file.path("tests", "testthat", "helper-saved.R"))

fixture <- function(name) file.path("tests", "testthat", "fixtures", name)
path <- fixture("format-2-views.rds")
stopifnot(!file.exists(path), packageVersion("hiddengraph") == "0.2.0")

views <- lapply(1:2, function(format) {
  saved <- readRDS(fixture(sprintf("format-%d.rds", format)))
  lapply(saved$objects, function(object) {
    lapply(saved_views, function(view) {
      tryCatch(view(object, saved$later_rows), hiddengraph_error = function(error) NULL)
    })
  })
})
saveRDS(views, path, compress = "xz")
