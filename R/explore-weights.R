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

# An uploaded table of weights as such lines, without its header and its total. A line about an
# unknown series stays, to be refused by name.
weights_text <- function(upload, nodes) {
  cells <- node_cells(upload$datapath, upload$name, nodes, fewest = 1)
  column <- if (!is.null(cells)) weight_columns(cells[cells[, 1] %in% nodes, , drop = FALSE])
  if (length(column) != 1) {
    abort(
      "file", "{.val {upload$name}} has ",
      if (length(column) > 1) "several columns" else "no column",
      " of numbers for the graph's series. Give two columns: each series' name, such as ",
      "{.val {nodes[1]}}, and its weight. Among more, put {.val weight} over the weights."
    )
  }
  known <- cells[, 1] %in% nodes
  started <- cumsum(known | is_number(cells[, column])) > 0
  kept <- known | started & !means(cells[, 1], "summary")
  paste(cells[kept, 1], as_typed(cells[kept, column]), sep = ", ", collapse = "\n")
}

# Numbers as a user would type them: "(2,5 %)" becomes "-2.5%". Other text stays as it is.
as_typed <- function(cells) {
  parts <- number_parts(cells)
  # A comma before three digits may mark thousands, so it is left to be refused.
  digits <- sub("(^[-+]?0|\\d(?!,\\d{3}$)),(?=\\d+$)", "\\1.", parts$digits, perl = TRUE)
  per_cent <- ifelse(matches("%", narrow_text(cells)), "%", "")
  ifelse(is.na(digits) | parts$factor != 1, cells, paste0(digits, per_cent))
}

# The columns of numbers, or those of them that are labelled as weights.
weight_columns <- function(cells) {
  numeric <- setdiff(which(colSums(matrix(is_number(c(cells)), nrow(cells))) > 0), 1)
  labelled <- numeric[mentions(colnames(cells)[numeric], "weight")]
  if (length(labelled) > 0) labelled else numeric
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
