# Paths, folders and bytes, and how the reading of a file reports.

table_extensions <-
  "(?i)\\.(csv|tsv|tab|txt|dat|prn|xls[xm]?)(\\.(gz|bz2|xz))?$|\\.(gz|zip|(snappy\\.)?parquet)$"

# `file` is the reading of one file: its path, its name, and the arguments of read_series().
abort_file <- function(file, kind, ..., .envir = parent.frame()) {
  cause <- format_text(..., .envir = .envir) # nolint: object_usage_linter.
  abort(
    kind, "Cannot read {.val {file$path}}",
    if (isTRUE(file$across)) ", whose dated columns count as lines", ": {cause}"
  )
}

note_guess <- function(file, ..., .envir = parent.frame()) {
  file$log$notes <- c(file$log$notes, format_text(..., .envir = .envir))
}

# The files to read, named by the series that each would give.
list_series_files <- function(files) {
  if (!is.character(files) || length(files) == 0 || anyNA(files)) {
    abort_argument("files", "the paths of files or folders", files)
  }
  absent <- files[!file.exists(files)]
  if (length(absent) > 0) {
    abort("file", "Cannot find {.val {absent}}. `files` takes local files and folders.")
  }
  paths <- unlist(lapply(seq_along(files), function(i) {
    if (dir.exists(files[i])) folder_files(files[[i]]) else files[i]
  }))
  stems <- gsub(table_extensions, "", trim_cells(as_utf8(basename(paths))), perl = TRUE)
  given <- if (is.null(names(paths))) character(length(paths)) else names(paths)
  list(path = unname(paths), name = ifelse(nzchar(given), given, stems), named = nzchar(given))
}

folder_files <- function(folder) {
  entries <- list.files(folder)
  wanted <- matches(table_extensions, entries) & !matches("(?i)^(~\\$|readme|licen[cs]e)", entries)
  paths <- paste(folder, entries, sep = "/")[wanted]
  paths <- paths[!dir.exists(paths)]
  if (length(paths) == 0) {
    abort("file", "The folder {.val {folder}} holds no csv, tsv, txt, Excel or Parquet file.")
  }
  bytes <- paths
  Encoding(bytes) <- "bytes"
  paths[order(bytes, method = "radix")]
}

check_size <- function(size, file) {
  limit <- min(file$max_size, 2e9) # The most that one of R's strings holds.
  if (size > limit) {
    abort_file(
      file, "size", "it holds more than the limit of {format_count(limit)} bytes. Split it",
      if (size < 2e9) ", or raise `max_size`", "."
    )
  }
  if (size == 0) abort_file(file, "empty", "it is empty.")
}

read_bytes <- function(path, n = file.size(path), skip = 0) {
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  if (skip > 0) seek(connection, skip)
  readBin(connection, "raw", n)
}

starts_with_bytes <- function(bytes, start) identical(bytes[seq_along(start)], as.raw(start))

# Runs a step of another library, and turns its errors and warnings into a refusal.
or_refuse <- function(step, file, problem) {
  result <- attempt(step)
  if (inherits(result, "condition")) {
    abort_file(file, "file", problem, " ({conditionMessage(result)}).")
  }
  result
}

# The value of `step`, or its first warning or error. A warning lets it finish and clean up.
attempt <- function(step) {
  warned <- NULL
  result <- withCallingHandlers(tryCatch(step, error = identity), warning = function(w) {
    if (is.null(warned)) warned <<- w
    invokeRestart("muffleWarning")
  })
  if (is.null(warned)) result else warned
}

truncate_file <- function(path, size) {
  connection <- file(path, "r+b", raw = TRUE)
  on.exit(close(connection))
  seek(connection, size, rw = "write")
  truncate(connection)
}
