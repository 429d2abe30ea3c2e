# The app computes with *terms*: a value together with the R code that gives it. So the code that it
# shows cannot drift from what it ran, and no text is ever parsed.

term <- function(value, code = value) {
  structure(list(value = value, code = code), class = "hiddengraph_term")
}

# An argument as the user typed it. A large value that came without its code goes by `name`.
given_term <- function(value, code, name) {
  typed <- length(deparse(code, nlines = 10)) < 10
  term(value, if (typed || !nzchar(name)) code else as.name(name))
}

# A term that goes by `name` from here on, and the `line` of code that gives it that name.
named_term <- function(name, given) {
  named <- term(given$value, as.name(name))
  named$line <- call("<-", named$code, given$code)
  named
}

# A named vector, spelled out.
vector_term <- function(x) term(x, as.call(c(quote(c), as.list(x))))

# Calls a function of base R, or one that the package exports. NULL arguments are left out.
run_call <- function(.name, ...) {
  terms <- lapply(Filter(Negate(is.null), list(...)), function(arg) {
    if (inherits(arg, "hiddengraph_term")) arg else term(arg)
  })
  home <- if (.name %in% c("attr", "plot")) "base" else "hiddengraph"
  # Passing symbols keeps the data out of the call that an error carries.
  values <- stats::setNames(lapply(terms, `[[`, "value"), paste0("arg", seq_along(terms)))
  symbols <- stats::setNames(lapply(names(values), as.name), names(terms))
  values[[.name]] <- getExportedValue(home, .name)
  term(eval(as.call(c(as.name(.name), symbols)), values, baseenv()), call_code(.name, ...))
}

call_code <- function(.name, ...) {
  codes <- lapply(Filter(Negate(is.null), list(...)), function(arg) {
    if (inherits(arg, "hiddengraph_term")) arg$code else arg
  })
  as.call(c(as.name(.name), codes))
}

# The arguments of run_call() or call_code() for each part of the page. `state` is the widget's.
view_calls <- function(result, state) {
  at <- record_at(result, state)
  graph <- result$graph
  nodes <- all_names(snapshot_at(graph$value, at), result$nodes)
  focus <- if (isTRUE(state$node %in% nodes)) state$node
  settings <- graph$value$settings
  groups <- result$source$groups
  shows_hidden <- settings$method == "likelihood" && !isFALSE(state$hidden)
  list(
    view = list(
      "view_graph", graph,
      groups = groups, at = at, focus = focus, weakest = state$weakest,
      hidden = if (isFALSE(state$hidden)) FALSE, lagged = if (isFALSE(state$lagged)) FALSE,
      size = if (isTRUE(state$size %in% size_metrics(settings))) state$size
    ),
    edges = list("tidy", graph, at = at, std_error = FALSE),
    nodes = list("node_metrics", graph, at = at, groups = groups),
    network = list("as.igraph", graph, at = at, hidden = if (shows_hidden) TRUE),
    covariance = list("graph_covariance", graph, at = at)
  )
}

has_covariance <- function(result, state) {
  !is.null(snapshot_at(result$graph$value, record_at(result, state))$model)
}

record_at <- function(result, state) {
  records <- result$records
  if (!is.null(records)) records$at[match(state$row %||% NA, records$row, nrow(records))]
}

# Each of the `calls` is assigned to its name. `more` is the code of what else is on the page.
view_script <- function(result, calls, more) {
  assigned <- Map(
    function(name, arguments) call("<-", as.name(name), do.call(call_code, arguments)),
    names(calls), calls
  )
  lines <- c(
    quote(library(hiddengraph)), result$setup, result$source$groups$line, assigned, quote(view),
    more
  )
  paste(unlist(lapply(lines, wrap_code)), collapse = "\n")
}

# Breaks a long call between its arguments. deparse() would break inside them, and far too late.
wrap_code <- function(code, width = 42) {
  text <- function(code) deparse1(code, collapse = "\n", backtick = TRUE)
  if (nchar(text(code)) <= width) {
    return(text(code))
  }
  assigns <- rlang::is_call(code, "<-")
  call <- if (assigns) code[[3]] else code
  labels <- rlang::names2(call)[-1]
  named <- nzchar(labels)
  labels[named] <- paste(vapply(lapply(labels[named], as.name), text, ""), "= ")
  pieces <- paste0(labels, vapply(as.list(call)[-1], text, ""))
  pieces <- paste0(pieces, rep(c(",", ")"), c(length(pieces) - 1, 1)))
  lines <- paste0(if (assigns) paste(code[[2]], "<- "), call[[1]], "(", pieces[1])
  for (piece in pieces[-1]) {
    if (nchar(lines[length(lines)]) + nchar(piece) >= width) lines <- c(lines, " ")
    lines[length(lines)] <- paste(lines[length(lines)], piece)
  }
  lines
}
