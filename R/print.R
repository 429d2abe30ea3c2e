#' Describe a graph in words
#'
#' `print()` gives the outline, the series that follow each hidden node most, with their
#' [correlations][hidden_loadings], and the strongest edges. `summary()` adds the solver's state,
#' the best connected nodes, the hidden nodes' strongest links and share of the variance, and the
#' columns with missing cells. It says if one more hidden node was too faint to report.
#'
#' @param x,object A fit, a stream or a track.
#' @inheritParams adjacency
#' @param ... Must be empty for `summary()`. `print()` passes them to the printing of its table.
#' @return `summary()` gives a list of class `hiddengraph_summary`: `glance` and `edges` as from
#'   [glance()][glance.hiddengraph] and [tidy()][tidy.hiddengraph]; `nodes`, a data frame with each
#'   node's `degree`, `strength`, `influence` and count of `missing` cells; `hidden_links`, as
#'   strengths, and `link_signs`; `hidden_share`, the hidden nodes' mean share of a series'
#'   variance, or `NA` without a likelihood; `close_counts`, other numbers of hidden nodes that fit
#'   about as well; `anchor`, the names of the pair that the commutator fixed at 1, if it did;
#'   `volatility_clusters`, whether the rows plainly call for `volatility = TRUE` and lack it; with
#'   `lags`, the [lagged_edges()]; and `followers`, the largest loadings on each hidden node.
#' @examples
#' summary(learn_graph(sp500[1:21]))
#' @export
summary.hiddengraph <- function(object, at = NULL, ...) {
  check_dots_empty(...)
  object <- upgrade(object)
  snapshot <- snapshot_at(object, at)
  settings <- object$settings
  signed <- all_weights(snapshot, settings$nodes, signed = TRUE)
  weights <- abs(signed)
  observed <- seq_along(settings$nodes)
  links <- signed[observed, hidden_positions(snapshot, settings$nodes), drop = FALSE]
  summary <- list(
    outline = outline(object, snapshot),
    glance = glance_snapshot(snapshot, settings),
    edges = list2DF(edge_columns(snapshot, settings)),
    nodes = data.frame(
      node = settings$nodes, degree = unname(rowSums(weights[observed, observed] > 0)),
      strength = unname(rowSums(weights[observed, observed])), influence = snapshot$influence,
      missing = if (is.null(at)) object$missing else NA
    ),
    hidden_links = abs(links),
    anchor = settings$nodes[snapshot$anchor],
    volatility_clusters = snapshot$clustered, link_signs = sign(links),
    hidden_share = mean_hidden_share(snapshot, settings$nodes),
    close_counts = snapshot$model$close_counts %||% integer(),
    lagged_edges = if (settings$lags > 0) list2DF(lagged_columns(snapshot, settings$nodes)),
    followers = hidden_followers(snapshot, settings, most = 4)
  )
  structure(summary, class = "hiddengraph_summary")
}

#' @rdname summary.hiddengraph
#' @export
print.hiddengraph <- function(x, ...) {
  summary <- summary(x)
  write_wrapped(c(summary$outline, follower_lines(summary$followers)))
  print_top("Strongest edges", summary$edges, 5, ...)
  print_top("Strongest lagged edges", summary$lagged_edges, 5, ...)
  invisible(x)
}

#' @export
print.hiddengraph_summary <- function(x, ...) {
  write_wrapped(c(x$outline, solver_line(x$glance), cluster_line(x)))
  print_top("Strongest edges", x$edges, 10, ...)
  print_top("Strongest lagged edges", x$lagged_edges, 10, ...)
  connected <- x$nodes[x$nodes$degree > 0, c("node", "degree", "strength", "influence")]
  print_top("Best connected nodes", connected[order(-connected$strength), ], 5, ...)
  if (ncol(x$hidden_links) + length(x$close_counts) > 0) write_wrapped(c("", hidden_lines(x)))
  for (name in colnames(x$hidden_links)) {
    write_wrapped(follower_lines(x$followers[names(x$followers) == name]))
    links <- sort(x$hidden_links[, name], decreasing = TRUE)
    linked <- names(links)[links > 0]
    linked <- paste0(encodeString(linked), ifelse(x$link_signs[linked, name] < 0, " (-)", ""))
    if (length(linked) > 6) linked <- toString(c(linked[1:5], cli::symbol$ellipsis))
    write_wrapped(format_text("{name} links to {linked}"))
  }
  gappy <- x$nodes[which(x$nodes$missing > 0), c("node", "missing")]
  print_top("Missing cells", gappy[order(-gappy$missing), ], 5, ...)
  invisible(x)
}

# strwrap() would squeeze a run of spaces in a node's name, so runs are set aside meanwhile.
write_wrapped <- function(lines) {
  guarded <- gsub("(?<= ) | (?= )", "\037", lines, perl = TRUE)
  writeLines(chartr("\037", " ", strwrap(guarded, getOption("width"), exdent = 2)))
}

print_top <- function(title, table, most, digits = 3, ...) {
  if (NROW(table) > 0) {
    cat("\n", title, ":\n", sep = "")
    print(utils::head(table, most), digits = digits, row.names = FALSE, ...)
  }
}

outline <- function(object, snapshot) {
  settings <- object$settings
  glance <- glance_snapshot(snapshot, settings)
  filter <- c(markov = ", Markov filter", polynomial = ", polynomial filter")[glance$filter]
  model <- paste0(stats::na.omit(filter), if (settings$shift == "laplacian") ", on the Laplacian")
  c(
    paste0("<", sub("_", " ", class(object)[1]), "> ", settings$method, model),
    format_text(
      "{counted(length(settings$nodes))} node{?s}, {counted(glance$edges)} edge{?s}",
      if (!is.null(snapshot$model)) ", {glance$hidden} hidden node{?s}",
      if (settings$lags > 0) ", {counted(length(snapshot$lags$edges$to))} lagged edge{?s}"
    ),
    rows_line(glance, settings),
    if (!is.null(object$every)) {
      records <- length(time(object))
      format_text("{counted(records)} record{?s}, one every {counted(object$every)} row{?s}")
    },
    if (snapshot$method != settings$method) {
      paste0(
        "Too few rows for the likelihood so far",
        if (glance$edges > 0) ": this is the adaptive estimate", "."
      )
    },
    if (length(snapshot$anchor) > 0) {
      ends <- encodeString(settings$nodes[snapshot$anchor])
      paste0("Anchor: ", ends[1], " -- ", ends[2], ", fixed at 1")
    },
    if (isFALSE(glance$converged)) "The solver did not converge.",
    if (!is.null(snapshot$model)) test_line(glance)
  )
}

rows_line <- function(glance, settings) {
  paste0(
    format_text("{counted(glance$rows)} row{?s}"),
    if (!is.null(glance$time)) paste(" to", format(glance$time)),
    if (settings$ranks) ", as normal scores of their ranks",
    if (is.finite(settings$half_life)) paste(", half-life", format_count(settings$half_life)),
    if (is.finite(settings$window)) paste(", window", format_count(settings$window)),
    if (abs(glance$n + settings$lags - glance$rows) >= 1) {
      paste0(" (worth ", format_count(round(glance$n)), ")")
    },
    if (settings$volatility) ", volatility modelled",
    if (settings$lags > 0) format_text(", {settings$lags} lag{?s}"),
    if (glance$missing > 0) paste0(", ", signif(100 * glance$missing, 2), "% of cells missing")
  )
}

test_line <- function(glance) {
  if (is.na(glance$fits)) {
    return(paste(
      "No test of fit: it needs more rows than nodes, no column that repeats others, and fewer",
      "weights than pairs."
    ))
  }
  paste0(
    "Test of fit: ",
    if (glance$fits) "consistent with the data" else "rejected", " at the 0.1% level",
    " (deviance ", format_count(round(glance$deviance)), " on ", format_count(glance$df), " df).",
    if (!glance$fits) " That is usual on real data: read the graph as an approximation."
  )
}

hidden_lines <- function(summary) {
  c(
    if (ncol(summary$hidden_links) > 0) {
      format_text(
        "{cli::qty(ncol(summary$hidden_links))}The hidden node{?s} explain{?s/} ",
        "{round(100 * summary$hidden_share)}% of a series' variance, on average."
      )
    },
    if (length(summary$close_counts) > 0) {
      counts <- paste(summary$close_counts, collapse = " or ")
      paste0("The number of hidden nodes is in doubt: ", counts, " fits about as well.")
    }
  )
}

follower_lines <- function(followers) {
  lists <- vapply(followers, function(loadings) {
    toString(sprintf("%s (%.2f)", encodeString(names(loadings)), loadings))
  }, "")
  sprintf("%s is followed most by %s", names(followers), lists)
}

cluster_line <- function(summary) {
  if (isTRUE(summary$volatility_clusters)) {
    "The volatility clusters, so wild spells may decide the graph. Use `volatility = TRUE`."
  }
}

solver_line <- function(glance) {
  if (is.na(glance$gap)) {
    return(NULL)
  }
  paste0(
    "Objective ", signif(glance$objective, 6), ", gap ", signif(glance$gap, 2),
    if (is.na(glance$converged)) "; a stream takes a set number of steps, whatever the gap."
  )
}
