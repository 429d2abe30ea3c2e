# Weights and moves, as the risk tab takes them: a line of text for each series.

number_pattern <- "[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)? ?%?"

# The named vector in lines such as "SPY 0.6" or "SPY, -10%", or NULL if there are none.
parse_named_numbers <- function(text, what, nodes) {
  lines <- trimws(strsplit(gsub("\u2212", "-", text %||% ""), "[\r\n]")[[1]])
  lines <- lines[nzchar(lines)]
  pattern <- paste0("^(.+?)([\\h,;=:]+)(", number_pattern, ")$")
  faulty <- lines[!grepl(pattern, lines, perl = TRUE)]
  if (length(faulty) > 0) {
    abort(
      "argument", "In the {what}, {.val {faulty[1]}} is not a name and then a number. Give a line ",
      "for each series, such as {.val {paste(nodes[1], 0.25)}}."
    )
  }
  if (length(lines) > 0) {
    numbers <- sub(" ?%", "e-2", sub(pattern, "\\3", lines, perl = TRUE))
    parts <- lapply(c("\\1", "\\1\\2"), function(part) sub(pattern, part, lines, perl = TRUE))
    names <- unlist(Map(name_in_line, parts[[1]], parts[[2]], list(nodes)), use.names = FALSE)
    stats::setNames(suppressWarnings(as.double(numbers)), names)
  }
}

# A name may come in quotes, or end in what otherwise separates, as "EUR=" does.
name_in_line <- function(bare, separated, nodes) {
  longest_first <- substring(separated, 1, seq(nchar(separated), nchar(bare)))
  c(intersect(longest_first, nodes), trim_cells(bare))[1]
}

# An uploaded table of weights as such lines, without its header.
weights_text <- function(upload, nodes) {
  # Without `fill`, an odd line would be left out.
  cells <- attempt(read_text_cells(upload$datapath, upload$name, fill = TRUE))
  if (inherits(cells, "condition") || length(cells) != 2) {
    abort(
      "file", "{.val {upload$name}} is not a table of two columns. Give a CSV file or a workbook ",
      "with each series' name and its weight."
    )
  }
  if (!cells[1, 1] %in% nodes && !grepl("^[-+.0-9]", cells[1, 2])) cells <- cells[-1, ]
  # A comma before three digits may mark thousands, so it is left to be refused.
  weights <- sub("(^[-+]?0|\\d(?!,\\d{3}%?$)),(?=\\d+%?$)", "\\1.", cells[[2]], perl = TRUE)
  paste(cells[[1]], weights, sep = ", ", collapse = "\n")
}

# The typed weights as a term, or else equal ones on the series that are in the graph.
weights_term <- function(text, snapshot, nodes) {
  weights <- parse_named_numbers(text, "weights", nodes)
  if (!is.null(weights)) {
    return(vector_term(weights))
  }
  held <- nodes[snapshot$model$nodes]
  count <- as.double(length(held))
  weights <- rep(1 / count, count)
  if (identical(held, nodes)) {
    term(weights, bquote(rep(1 / .(count), .(count))))
  } else {
    vector_term(stats::setNames(weights, held))
  }
}
