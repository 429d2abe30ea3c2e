#' View a graph in the browser
#'
#' An interactive picture of a fit, a stream or a track. It shows in RStudio's viewer, in R Markdown
#' and in shiny, and [htmlwidgets::saveWidget()] makes it one file that needs no network. It needs
#' the packages htmlwidgets and visNetwork (2.1.0 or later), whose vis-network library it draws
#' with.
#'
#' @section Controls:
#' | To | With a pointer | From the keyboard |
#' |---|---|---|
#' | Read a node's [node_metrics()] | Hover | Type its name in the search box, then Enter |
#' | Read an edge's weight, sign and standard error | Hover | Search for either end |
#' | Dim all but a node's neighbours | Click it | Search for it |
#' | Undo that | Click the background | Escape |
#' | Zoom and pan | Scroll, and drag the background | On the graph: `+`, `-`, `0` and the arrows |
#' | Move a node | Drag it | |
#' | Size the nodes by a metric | Choose it under Size | The same menu |
#' | List every node's metrics | Table; click a heading to sort | On a heading: Enter |
#' | Save the picture, with its key and date | PNG | On the button: Enter |
#' | Change a track's date | Drag along the timeline, or play | On the timeline: the arrows |
#' | See the edges gained and lost at an alarm | Click its flag | On the flag: Enter |
#'
#' @section What is drawn:
#' Colours, shapes and lines are those of [plot()][plot.hiddengraph], and one layout serves all the
#' dates of a track. A label that would cover another appears when you zoom in. Numbers have three
#' significant digits.
#'
#' Hidden nodes are rings above the graph. Each is described by the series that follow it most, and
#' its card gives their [hidden_loadings()]. The 120 strongest links are lines behind the graph, and
#' a click on a ring shows all of its own. The halo around an observed node shows its
#' `hidden_share`. The timeline charts the mean of that share or, for the convex methods, of
#' [hidden_influence()]. Its flags are the alarms of [change_points()]; a click on one also says
#' what kind of change it was, and between which two dates its edges were gained and lost.
#'
#' With `lags`, the [lagged_edges()] are curved arrows from leader to follower, and the toolbar has
#' a switch for them. The slider for the weakest edge thins them too.
#'
#' @section Large graphs:
#' Standard errors take time that grows with the cube of the model's size. By default a track gets
#' them on as many evenly spaced dates as take a few seconds, starting from the one that it opens
#' on. On another date, hover gives the nearest of those and names its date. A graph of more than
#' about 4,000 edges gets none.
#'
#' @section In shiny:
#' Use `uiOutput("graph")` with `output$graph <- renderUI(view_graph(fit))`. To hear of the user's
#' choices, use these instead:
#'
#' ```r
#' htmlwidgets::shinyWidgetOutput("graph", "hiddengraph_view", "100%", "600px", "hiddengraph")
#' output$graph <- htmlwidgets::shinyRenderWidget(view_graph(fit), NULL, environment(), FALSE)
#' ```
#'
#' `input$graph_state` is then a list of `row` (the number of rows behind the graph on show), `node`
#' (the chosen node's name, or `NULL`), `weakest`, `hidden`, `lagged` and `size`.
#'
#' @param object A fit, a stream or a track.
#' @param groups A vector or factor of the nodes' groups, as for [plot()][plot.hiddengraph].
#' @param ... Must be empty.
#' @param at For a track, the row number or date to open on. `NULL` means the last row.
#' @param focus `NULL`, or the name of an observed or hidden node to open on.
#' @param weakest A number: the weight of the weakest edge shown at first. The default leaves about
#'   five edges a node.
#' @param hidden `TRUE` or `FALSE`: should any hidden nodes be shown at first?
#' @param std_error `TRUE` or `FALSE`: should the likelihood's standard errors be computed on every
#'   date, or on none? For the default, see Large graphs.
#' @param megabytes A number, at least 1, or `Inf`. A track whose saved page would be larger shows
#'   evenly spaced records, with a message.
#' @param width,height A number of pixels, a CSS length such as `"100%"`, or `NULL` to fill the
#'   space there is.
#' @param lagged `TRUE` or `FALSE`: should any lagged edges be shown at first?
#' @param size `NULL`, or the column of [node_metrics()] that the nodes' areas show at first, such
#'   as `"strength"`: any but `"cluster"`. The largest on each date is drawn largest, and a negative
#'   `"influence"` counts as 0.
#' @return An htmlwidget.
#' @seealso [explore_graph()], which also reads files and refits.
#' @examplesIf rlang::is_installed(c("htmlwidgets", "visNetwork"))
#' track <- track_graph(sp500[1:23], half_life = 120, every = 40)
#' view <- view_graph(track, groups = attr(sp500, "sector"))
#' if (interactive()) {
#'   print(view)
#'   htmlwidgets::saveWidget(view, file.path(tempdir(), "stocks.html"))
#' }
#' @export
view_graph <- function(object, groups = NULL, ..., at = NULL, focus = NULL, weakest = NULL,
                       hidden = TRUE, std_error = NULL, megabytes = 5, width = NULL,
                       height = NULL, lagged = TRUE, size = NULL) {
  check_dots_empty(...)
  check_graph(object)
  check_view_packages("view_graph()")
  object <- upgrade(object)
  nodes <- object$settings$nodes
  opening <- snapshot_at(object, at)
  if (!is.null(focus) && !check_string(focus) %in% all_names(opening, nodes)) {
    abort_argument("focus", "the name of a node of the graph", focus)
  }
  if (!is.null(weakest)) check_number(weakest, min = 0)
  check_flag(hidden)
  check_flag(lagged)
  if (!is.null(size)) check_choice(size, size_metrics(object$settings))
  if (!is.null(std_error) && check_flag(std_error)) check_likelihood(object, "`std_error = TRUE`")
  check_number(megabytes, min = 1, infinite = TRUE)
  check_css_length(width)
  check_css_length(height)

  data <- view_data(object, opening, groups, std_error, megabytes)
  data$start$weakest <- weakest %||% data$start$weakest
  data$start$hidden <- hidden
  data$start$size <- size
  if (object$settings$lags > 0) data$start$lagged <- lagged
  if (!is.null(focus)) data$start$focus <- match(focus, data$names) - 1
  htmlwidgets::createWidget(
    "hiddengraph_view", structure(data, TOJSON_FUNC = view_json), width, height,
    htmlwidgets::sizingPolicy(
      defaultWidth = "100%", defaultHeight = 640, padding = 8, browser.fill = TRUE,
      knitr.figure = FALSE
    ),
    package = "hiddengraph", dependencies = list(vis_network())
  )
}

# Earlier versions of visNetwork ship an older library than the widget is written for.
check_view_packages <- function(purpose, more = NULL, oldest = "2.1.0") {
  check_installed(c(more, "htmlwidgets", "visNetwork"), purpose)
  found <- utils::packageVersion("visNetwork")
  if (found < oldest) {
    abort(
      "package", "{purpose} needs visNetwork {oldest} or later, not {format(found)}. ",
      "Run install.packages(\"visNetwork\")."
    )
  }
}

check_css_length <- function(x, arg = deparse(substitute(x))) {
  valid <- is.null(x) || is_scalar(x, is.numeric) && is.finite(x) && x > 0 ||
    is_scalar(x, is.character) && !inherits(try(htmltools::validateCssUnit(x), TRUE), "try-error")
  if (!valid) abort_argument(arg, "a number of pixels or a CSS length", x)
}

# The script alone, under a name of its own, so that a visNetwork on the same page keeps its styles.
vis_network <- function() {
  vis <- Find(function(part) part$name == "vis", htmlwidgets::getDependency("visNetwork"))
  htmltools::htmlDependency(
    "vis-network", vis$version, vis$src,
    script = vis$script, package = vis$package, all_files = FALSE
  )
}

# htmlwidgets escapes only "</", but "<!--<script" in a name would also derail a page's parser.
view_json <- function(x, ...) {
  json <- jsonlite::toJSON(
    x,
    auto_unbox = TRUE, digits = NA, null = "null", na = "null", force = TRUE
  )
  gsub("<", "\\u003c", json, fixed = TRUE)
}
