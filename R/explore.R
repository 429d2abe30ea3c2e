#' Explore a graph in the browser
#'
#' A Shiny app around [view_graph()], which takes you from price files to a moving graph and a
#' portfolio's risk with no code. It has a choice of method, half-life, hidden nodes, sparsity, lags
#' and volatility. The R code that it shows is the code that it ran.
#'
#' | Tab | Shows |
#' |---|---|
#' | Graph | [view_graph()], with its table of nodes and its PNG. Lags are arrows. |
#' | Risk | [portfolio_risk()] by asset and by source, [backtest_risk()], and a [shock()]. |
#' | Compare periods | [compare_graphs()] on two periods. |
#' | Charts | A track's history, the heat map, and the [spillovers()]. |
#'
#' The app listens on 127.0.0.1 only. It has no login, so other users of the same computer can open
#' it. It needs the packages shiny, htmlwidgets and visNetwork (2.1.0 or later); downloading the
#' page also needs pandoc, which comes with RStudio.
#'
#' @section Uploads:
#' Files, up to 100 MB at a time, go through [read_series()] and [as_returns()], and their messages
#' are shown. Menus then choose log returns, differences or the values as they are; changes by row,
#' week or month; the order of day and month; and what to do with likely splits. If the reading or
#' the fit fails, the page shows the error and keeps its last result. The code names the files as
#' they were uploaded, so run it in their folder.
#'
#' Groups come from a second file with a row for each series, or from a column of the data, such as
#' a sector in a long table. A menu offers every column that has one value for each series, and
#' some values in common. These files may be CSV, Excel or Parquet, and so may one of weights.
#'
#' @section Risk:
#' Type a line for each holding, such as `SPY 0.6` or `TLT, -20%`, or upload a table of names and
#' weights; among several columns of numbers, the one labelled "weight" is taken. With none, the
#' weights are equal. Moves are typed in the same way; with none, the first hidden node falls by
#' three standard deviations. The date is the graph's, unless you type another.
#'
#' The tab needs the likelihood method. Its history also needs the table, since it runs through the
#' rows again, and it leaves out any lags.
#'
#' @section Downloads:
#' These are for the date on show. The edges are those of [tidy()][tidy.hiddengraph], whatever the
#' slider hides, and the nodes those of [node_metrics()]. The covariance is that of
#' [graph_covariance()], so it needs the likelihood method. In these three, a name that a
#' spreadsheet would take for a formula gets an apostrophe in front. The GraphML holds the graph of
#' [as.igraph()][tidy.hiddengraph], with the groups and any hidden nodes on show, but no arrows.
#'
#' @param x `NULL` for [sp500], a table as for [track_graph()], or a fit, a stream or a track. Those
#'   three hold no data, so they cannot be refitted, and a track's dates are compared with no test.
#' @param groups A vector or factor of the nodes' groups, as for [plot()][plot.hiddengraph]. The
#'   default is the `"sector"` attribute of `x`, if it has one.
#' @param ... Named arguments of [track_graph()], for a table. The half-life starts at 250 rows,
#'   unless `half_life` or `window` is given, and `volatility` starts on if the table holds returns.
#' @param port A whole number, or `NULL` for any free port.
#' @return A Shiny app, which runs when printed or passed to [shiny::runApp()].
#' @examplesIf rlang::is_installed(c("shiny", "htmlwidgets", "visNetwork"))
#' app <- explore_graph(sp500[1:21], every = 40)
#' if (interactive()) app
#' @export
explore_graph <- function(x = NULL, groups = NULL, ..., port = NULL) {
  check_view_packages("explore_graph()", "shiny")
  if (!is.null(port)) check_number(port, min = 1, max = 65535, whole = TRUE)
  settings <- Map(given_term, list(...), as.list(substitute(list(...)))[-1], ...names() %||% "")
  if (!all(nzchar(names(settings) %||% character(length(settings))))) {
    abort("argument", "Name each argument in `...`, as in `half_life = 120`.")
  }
  data <- given_term(x, substitute(x), "x")
  if (is.null(x)) data <- term(hiddengraph::sp500, quote(sp500))
  groups <- if (!is.null(groups)) {
    given_term(groups, substitute(groups), "groups")
  } else if (!is.null(attr(data$value, "sector"))) {
    run_call("attr", data, "sector")
  }
  source <- list(data = data, groups = groups, settings = settings)
  source$returns <- holds_returns(data$value)

  if (inherits(x, "hiddengraph")) {
    warn_unused(names(settings), "a graph that is already fitted")
    source$settings <- list()
  }
  choices <- starting_choices(lapply(source$settings, `[[`, "value"), source$returns)
  first <- analyse(source, choices)

  shiny::shinyApp(
    explore_page(choices), explore_server(first),
    onStart = function() {
      old <- options(shiny.maxRequestSize = 100 * 1024^2)
      shiny::onStop(function() options(old))
    },
    options = c(list(host = "127.0.0.1"), if (!is.null(port)) list(port = port))
  )
}

starting_choices <- function(settings, returns) {
  list(
    method = settings[["method"]] %||% "likelihood",
    half_life = settings[["half_life"]] %||% if (is.null(settings[["window"]])) 250 else Inf,
    hidden = settings[["hidden"]] %||% TRUE, sparsity = settings[["sparsity"]] %||% 1,
    volatility = settings[["volatility"]] %||% returns, lags = settings[["lags"]] %||% 0
  )
}

# All that the page needs to know of one fit. `setup` is the code that made it, and `state`
# is where its widget opens.
analyse <- function(source, choices, state = list()) {
  graph <- source$data
  setup <- source$setup
  if (!inherits(graph$value, "hiddengraph")) {
    others <- source$settings[!names(source$settings) %in% names(choices)]
    fit <- do.call(run_call, c(list("track_graph", source$data), choices, others))
    graph <- named_term("track", fit)
    setup <- c(setup, graph$line)
  }
  moves <- inherits(graph$value, "hiddengraph_track") && length(time(graph$value)) > 1
  result <- list(
    source = source, choices = choices, setup = setup, graph = graph,
    nodes = graph$value$settings$nodes, records = if (moves) track_records(graph$value)
  )
  with_view(result, state)
}

with_view <- function(result, state) {
  result$state <- state
  result$widget <- do.call(run_call, view_calls(result, state)$view)$value
  result
}

has_table <- function(result) !inherits(result$source$data$value, "hiddengraph")

# Each record's row, and the `at` that asks for it: its date, where that is unambiguous.
track_records <- function(track) {
  row <- recorded_rows(track)
  dated <- inherits(track$times, "Date") && !anyDuplicated(track$times)
  data.frame(row, at = if (dated) format(track$times[row]) else row)
}
