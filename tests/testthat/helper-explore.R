# Uploads for explore_graph(), and a way to run the code that it shows.

# As Shiny reports an upload: the files are stored under other names.
as_upload <- function(paths) {
  stored <- tempfile(rep("stored", length(paths)))
  file.copy(paths, stored)
  data.frame(name = basename(paths), datapath = stored)
}

upload_lines <- function(lines, name = "table.csv") {
  path <- file.path(tempfile(), name)
  dir.create(dirname(path))
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
  data.frame(name, datapath = path)
}

upload_table <- function(table, ...) {
  upload <- upload_lines("", ...)
  data.table::fwrite(table, upload$datapath)
  upload
}

open_page <- function(session, method = "adaptive") {
  session$setInputs(method = method, half_life = "250", hidden = "TRUE", sparsity = "1")
}

# Runs the page's code where only the package's exports and `objects` can be seen.
run_script <- function(script, objects = list()) {
  env <- list2env(objects, parent = globalenv())
  withr::local_pdf(NULL)
  last <- eval(parse(text = script, encoding = "UTF-8"), env)
  c(as.list(env), list(last = last))
}
