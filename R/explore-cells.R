# Uploaded tables with rows about the graph's nodes, such as groups and weights.

# A file's rows as a matrix of text, with its header for column names. The first column holds the
# series that each row is about: the one that a column names, in at least `fewest` rows, or else
# the one that the file is named for. NULL if neither tells, as in a wide table.
node_cells <- function(path, name, nodes, fewest = 2) {
  stem <- gsub(table_extensions, "", name, perl = TRUE)
  is_keyed <- function(cells) max(0, times_named(cells, nodes)) >= fewest
  is_wanted <- function(cells) stem %in% nodes || is_keyed(cells)
  cells <- tryCatch(
    suppressWarnings(upload_cells(path, nodes, is_wanted)),
    error = function(error) if (inherits(error, "hiddengraph_error_package")) stop(error)
  )
  if (is.null(cells) || !is_wanted(cells)) {
    return(NULL)
  }
  cells <- cells[rowSums(cells != "") > 0, , drop = FALSE]
  if (!is_keyed(cells)) cells <- cbind(c("", rep(stem, nrow(cells) - 1)), cells)
  key <- which.max(times_named(cells, nodes))
  cells <- cbind(cells[, key], cells[, -key, drop = FALSE])
  # Titles and notes fill fewer cells than the header does.
  above <- rbind("", cells[cumsum(cells[, 1] %in% nodes) == 0, , drop = FALSE])
  titles <- above[which.max(rowSums(above != "")), -1]
  titles <- ifelse(titles == "", paste("Column", seq_len(ncol(cells))[-key]), titles)
  colnames(cells) <- make.unique(c(".node", titles))
  cells
}

# How many cells of each column name a node.
times_named <- function(cells, nodes) colSums(matrix(cells %in% nodes, NROW(cells)))

# A file's cells, unpacked, decoded and split as by read_series().
upload_cells <- function(path, nodes, is_wanted) {
  file <- list(path = path, scratch = tempfile("cells"), skip = 0, max_size = Inf, log = new.env())
  on.exit(unlink(file$scratch))
  content <- unpack(file)
  if (content$type == "text") {
    return(text_cells(read_bytes(content$path), file, nodes, is_wanted))
  }
  columns <- if (content$type == "parquet") {
    check_installed("nanoparquet", "Reading a Parquet file")
    frame <- nanoparquet::read_parquet(path)
    Map(c, names(frame), lapply(frame, as.character))
  } else {
    check_installed("readxl", "Reading an Excel file")
    read_sheet(path, 1, "text")
  }
  tidy_cells(unname(do.call(cbind, as.list(columns))))
}

# The separator is the one that sets most nodes' names apart. A large file is split only if its
# first megabyte `is_wanted`.
text_cells <- function(bytes, file, nodes, is_wanted) {
  text <- decode_text(bytes, detect_encoding(bytes, file, whole = TRUE), file)
  lines <- clean_lines(split_lines(text), file)
  top <- lines[cumsum(nchar(lines, "bytes")) <= 1e6]
  separators <- unique(c(likely_separators(top), "\t", ";", "|", ",", " "))
  splits <- lapply(separators, split_cells, lines = top, file = file)
  found <- vapply(splits, function(cells) if (NCOL(cells) > 1) sum(cells %in% nodes) else -1, 0)
  best <- which.max(found)
  if (length(top) == length(lines)) {
    return(splits[[best]])
  }
  if (is_wanted(splits[[best]])) split_cells(lines, separators[best], file)
}
