# From text to a character matrix of cells, and the table in it.

# Names that print alike become alike: every kind of space or line break is a plain space, and
# accents that macOS stores apart join their letters.
trim_cells <- function(x) {
  untidy <- which(matches("^[ \"'=]| $|\"\"|[^ -~]", x))
  spaced <- gsub("\\h|\\v+", " ", gsub(unseen_pattern, "", x[untidy], perl = TRUE), perl = TRUE)
  unquoted <- sub("^=?([\"']) *(.*?) *\\1$|^'(?=\\d)", "\\2", trimws(spaced), perl = TRUE)
  x[untidy] <- stringi::stri_trans_nfc(gsub("\"\"", "\"", unquoted, fixed = TRUE))
  x
}

unseen_pattern <- "[\ufeff\u00ad\u200b\u200e\u200f\u2060\u001a]"

fread_cells <- function(..., sep) {
  data.table::fread(
    ...,
    sep = sep, header = FALSE, fill = TRUE, encoding = "UTF-8", integer64 = "double", tz = "UTC",
    logical01 = FALSE, data.table = FALSE, showProgress = FALSE, verbose = FALSE
  )
}

# One row a line, or NULL if the lines make no table with this separator.
split_cells <- function(lines, sep, file) {
  padding <- paste0("(?<=\")\\h+(?=\\Q", sep, "\\E|$)")
  if (sep != " " && sep != "\t") lines <- gsub(padding, "", lines, perl = TRUE)
  width <- max(stringi::stri_count_fixed(lines, sep), 1) + 1
  if (width * length(lines) > 1e6 + 20 * sum(nchar(lines, "bytes"))) {
    return(NULL)
  }
  # fread() sizes a table from a sample of lines, so the widest possible line goes first.
  widest <- paste(rep("x", width), collapse = sep)
  path <- paste0(file$scratch, "-cells")
  on.exit(unlink(path))
  writeLines(c(widest, lines), path, useBytes = TRUE)
  cells <- attempt(
    fread_cells(file = path, sep = sep, skip = 0, colClasses = "character", na.strings = NULL)
  )
  if (is.data.frame(cells)) tidy_cells(unname(as.matrix(cells))[-1, , drop = FALSE])
}

tidy_cells <- function(cells) {
  cells[is.na(cells)] <- ""
  cells[] <- trim_cells(cells)
  cells[, seq_len(max(0, which(colSums(cells != "") > 0))), drop = FALSE]
}

# The separators worth a try, the likeliest first.
likely_separators <- function(lines) {
  declared <- capture("(?i)^\"?sep=(.)", lines[1])[1]
  sample <- utils::head(lines[matches("\\d", lines)], 500)
  bare <- gsub("\"[^\"]*\"", "", sample, perl = TRUE)
  separators <- c("\t", ";", "|", ",")
  counts <- vapply(separators, function(sep) sum(grepl(sep, bare, fixed = TRUE)), 0)
  common <- separators[counts > 0 & counts >= max(counts) / 2]
  if (nzchar(declared)) declared else c(common, if (max(counts) <= length(bare) / 2) " ")
}

# Blanks skipped lines, and disarms a stray quote that would swallow the lines below it.
clean_lines <- function(lines, file) {
  lines[seq_len(min(file$skip, length(lines)))] <- ""
  # A spreadsheet that took each line for one cell saves it in quotes.
  if (all(matches("^(\"([^\"]|\"\")*+\")?$", utils::head(lines, 50)))) {
    lines <- gsub("\"\"", "\"", sub("^\"(.*)\"$", "\\1", lines, perl = TRUE), fixed = TRUE)
  }
  is_open <- function(lines) stringi::stri_count_fixed(lines, "\"") %% 2 == 1
  if (any(is_open(lines))) lines <- join_quoted_lines(lines, file$sep)
  stray <- is_open(lines)
  lines[stray] <- sub("\"([^\"]*)$", "\\1", lines[stray], perl = TRUE)
  prose <- matches("^\"[^\"]*\" +\\p{L}", lines) & !matches("\\d", lines)
  lines[prose] <- gsub("\"", "", lines[prose], fixed = TRUE)
  lines
}

# Moves each row whose quoted cells span lines onto its first line, and blanks the others.
join_quoted_lines <- function(lines, sep) {
  edge <- paste0("[\n,;|\t", if (!is.null(sep)) paste0("\\Q", sep, "\\E"), "]")
  cell <- paste0("(?:^|", edge, ") *\\K\"(?:[^\"]++|\"\")*+\"(?= *(?:", edge, "|$))")
  found <- gregexpr(cell, paste(lines, collapse = "\n"), perl = TRUE, useBytes = TRUE)[[1]]
  starts <- cumsum(c(1, nchar(lines, "bytes") + 1))
  first <- findInterval(found, starts)
  last <- findInterval(found + attr(found, "match.length") - 1, starts)
  for (i in rev(which(last > first))) {
    span <- first[i]:last[i]
    lines[span] <- c(paste(lines[span], collapse = " "), character(length(span) - 1))
  }
  lines
}

# The cells, their separator and their date column.
text_grid <- function(text, file) {
  lines <- clean_lines(split_lines(text), file)
  check_delimited(utils::head(lines[matches("\\S", lines)], 100), file)
  undated <- NULL
  for (sep in file$sep %||% likely_separators(lines)) {
    grid <- find_grid(split_cells(lines, sep, file), sep, file)
    if (!is.na(grid$date %||% NA)) {
      return(grid)
    }
    undated <- undated %||% grid
  }
  undated %||% abort_no_table(file)
}

check_delimited <- function(lines, file) {
  if (length(lines) == 0) abort_file(file, "empty", "it is empty.")
  if (matches("(?i)^\\s*(<(!doctype|html|\\?xml|head|table)|\\{|\\[\\s*([{[]|$))", lines[1])) {
    abort_file(file, "file", "it is a web page, XML or JSON, not a table. Download it as CSV.")
  }
  # Records of one length, in which a date runs into the next field.
  joined <- "(?<![.\\d])(\\d{20}|\\d*(19|20)\\d{6,}+(?!T\\d)\\pL)|\\pL(19|20)\\d{6}"
  widths <- nchar(lines[matches(joined, lines) & !matches("[,;|\t]", lines)])
  if (is.null(file$sep) && max(tabulate(widths)) > max(1, length(lines) / 2)) {
    abort_file(
      file, "layout", "it seems to be fixed-width, with no mark between its cells. Cut it with ",
      "`utils::read.fwf()` at the widths that its publisher gives, and save that as CSV."
    )
  }
}

abort_no_table <- function(file) {
  abort_file(
    file, "layout", "found no rows of numbers",
    if (!isFALSE(file$date %||% FALSE)) " with a date in the column `date`",
    ". If it has some, check its quotes, and `date`, `sep`, `skip` or `sheet`."
  )
}
