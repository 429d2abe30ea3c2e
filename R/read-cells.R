# From text to a character matrix of cells, and the table in it.

# macOS stores accents apart from their letters, and Hangul in pieces. Such names would look like
# the user's and yet differ.
compose_letters <- function(x) {
  apart <- which(Encoding(x) == "UTF-8")
  apart <- apart[matches("[\\p{Mn}\u1160-\u11ff]", x[apart])]
  if (length(apart) > 0) x[apart] <- stringi::stri_trans_nfc(x[apart])
  x
}

trim_cells <- function(x) {
  x <- compose_letters(x)
  untidy <- which(matches("^[\\h\\v\"'=]|[\\h\\v]$|\"\"", x))
  trimmed <- gsub("^[\\h\\v]+|[\\h\\v]+$", "", x[untidy], perl = TRUE)
  unquoted <- sub("^=?([\"'])\\h*(.*?)\\h*\\1$|^'(?=\\d)", "\\2", trimmed, perl = TRUE)
  x[untidy] <- gsub("\"\"", "\"", unquoted, fixed = TRUE)
  x
}

fread_cells <- function(..., sep) {
  data.table::fread(
    ...,
    sep = sep, header = FALSE, fill = TRUE, encoding = "UTF-8", integer64 = "double", tz = "UTC",
    logical01 = FALSE, data.table = FALSE, showProgress = FALSE, verbose = FALSE
  )
}

# One row a line, or NULL if the lines make no table with this separator.
split_cells <- function(lines, sep, file) {
  if (sep != " " && sep != "\t") {
    padding <- paste0("(?<=\")\\h+(?=\\Q", sep, "\\E|$)")
    lines <- gsub(padding, "", lines, perl = TRUE)
  }
  marks <- nchar(lines, "bytes") - nchar(gsub(sep, "", lines, fixed = TRUE), "bytes")
  width <- max(marks, 1) + 1
  if (width * length(lines) > 1e6 + 20 * sum(nchar(lines, "bytes"))) {
    return(NULL)
  }
  # fread() sizes a table from a sample of lines, so the widest possible line goes first.
  widest <- paste(rep("x", width), collapse = sep)
  text <- paste0(paste(c(widest, lines), collapse = "\n"), "\n")
  path <- paste0(file$scratch, "-cells")
  on.exit(unlink(path))
  writeBin(charToRaw(text), path)
  cells <- attempt(
    fread_cells(file = path, sep = sep, skip = 0, colClasses = "character", na.strings = NULL)
  )
  if (inherits(cells, "condition")) {
    return(NULL)
  }
  tidy_cells(matrix(unlist(cells, use.names = FALSE), nrow(cells))[-1, , drop = FALSE])
}

tidy_cells <- function(cells) {
  cells[is.na(cells)] <- ""
  cells[] <- trim_cells(cells)
  cells[, seq_len(max(0, which(colSums(cells != "") > 0))), drop = FALSE]
}

# The separators worth a try, the likeliest first.
likely_separators <- function(lines) {
  declared <- capture("(?i)^\"?sep=(.)", lines[1])[1]
  if (nzchar(declared)) {
    return(declared)
  }
  sample <- utils::head(lines[matches("\\d", lines)], 500)
  bare <- gsub("\"[^\"]*\"", "", sample, perl = TRUE)
  separators <- c("\t", ";", "|", ",")
  counts <- vapply(separators, function(sep) sum(grepl(sep, bare, fixed = TRUE)), 0)
  c(separators[counts > 0 & counts >= max(counts) / 2], if (max(counts) <= length(bare) / 2) " ")
}

# Blanks comments, and disarms a stray quote that would swallow the lines below it.
clean_lines <- function(lines, file) {
  lines[seq_len(min(file$skip, length(lines)))] <- ""
  # A spreadsheet that took each line for one cell saves it in quotes.
  if (all(matches("^(\"([^\"]|\"\")*+\")?$", utils::head(lines, 50)))) {
    lines <- gsub("\"\"", "\"", sub("^\"(.*)\"$", "\\1", lines, perl = TRUE), fixed = TRUE)
  }
  quotes <- nchar(lines, "bytes") - nchar(gsub("\"", "", lines, fixed = TRUE), "bytes")
  odd <- which(quotes %% 2 == 1)
  opens <- matches("(^|[,;|\t])\"[^\"]*$", lines[odd])
  closes <- matches("^([^\"]|\"\")*\"([,;|\t]|$)", lines[odd])
  paired <- which(opens & c(closes[-1] & diff(odd) <= 10, FALSE))
  for (i in rev(setdiff(paired, paired + 1))) {
    span <- odd[i]:odd[i + 1]
    lines[span] <- c(paste(lines[span], collapse = " "), character(length(span) - 1))
  }
  stray <- odd[setdiff(seq_along(odd), c(paired, paired + 1))]
  lines[stray] <- sub("\"([^\"]*)$", "\\1", lines[stray], perl = TRUE)
  prose <- matches("^\"[^\"]*\" +\\p{L}", lines) & !matches("\\d", lines)
  lines[prose] <- gsub("\"", "", lines[prose], fixed = TRUE)
  lines
}

# The cells, their separator and their date column.
text_grid <- function(text, file) {
  lines <- clean_lines(split_lines(text), file)
  first <- lines[matches("\\S", lines)][1]
  if (is.na(first)) abort_file(file, "empty", "it is empty.")
  if (matches("(?i)^\\s*(<(!doctype|html|\\?xml|head|table)|\\{|\\[\\s*([{[]|$))", first)) {
    abort_file(file, "file", "it is a web page, XML or JSON, not a table. Download it as CSV.")
  }
  separators <- file$sep %||% likely_separators(lines)
  grid <- first_grid(separators, function(sep) split_cells(lines, sep, file), file)
  c(grid, sep = grid$source)
}

abort_no_table <- function(file) {
  wanted <- if (is.null(file$date)) {
    "with a date and a value, or of numbers alone"
  } else if (isFALSE(file$date)) {
    "of numbers"
  } else {
    "with a date in the column `date` and a value"
  }
  abort_file(
    file, "layout", "found no rows ", wanted, ". If it has some, check its quotes, or set `date`, ",
    "`sep` or `skip`."
  )
}
