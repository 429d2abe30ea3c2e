#' Draw a graph
#'
#' Draws the graph at one time, at several times on one layout, or the difference between two times.
#' An edge's width shows its strength, and a negative edge is dashed and red. The layout comes from
#' the edges among observed nodes alone, so groups that gather in the picture were found in the
#' data. It is the same at every call.
#'
#' @section What is drawn:
#' Real graphs have many weak edges. An edge is drawn if it is among the `strongest` of either of
#' its ends, and the picture says how many that leaves out.
#'
#' Hidden nodes are rings in a row above the graph. Over each stand the series that follow it most,
#' by [hidden_loadings()]: three, or as many as there is room for. One that moves against it is
#' marked "(-)". The columns named in `factors` stand just below the rings.
#'
#' Both may touch every series, so their links lie behind the graph and do not shape its layout. A
#' link is as wide as an edge of its weight, and a weak one is pale. Unless `strongest = Inf`, the
#' links are cut to as many as there are observed nodes, plus the `strongest` of each hidden node or
#' factor.
#'
#' In a difference, *gained* and *lost* follow the rule of [change_points()], and the other edges
#' that are in both graphs are *kept*. An edge is drawn if it would be at either time. Lost edges
#' are dotted, or dash-dotted if they were negative. The groups then take colours that the changes
#' do not use.
#'
#' With `lags`, each of the [lagged_edges()] is a curved arrow from the series that leads to the one
#' that follows. A longer lag bends more. Arrows are ranked apart from the edges for `strongest`,
#' have their own scale of width, and do not shape the layout. A difference has none, and `edge.`
#' arguments do not reach them.
#'
#' A series that has not yet started, or has ended, is not drawn.
#'
#' Nodes are nudged, and text shrinks, until no labels overlap. Where that would take text under 40%
#' of its usual size, or over 400 nodes, the labels are left out. Names are cut to 24 characters.
#'
#' @section Styling by name:
#' * `mark.groups` takes node names: a vector, a list of vectors, or igraph's communities.
#' * A `vertex.` argument may be named by node, as in `vertex.color = c(XOM = "red")`. Nodes that it
#'   leaves out keep their look. Without such names it is in node order.
#' * An `edge.` argument may be named by pair, as in `edge.width = c("XOM|CVX" = 8)`.
#' * Either may be a function of the igraph that is drawn. Its vertices have a `name`, and its edges
#'   a `weight` and a `sign`.
#'
#' @param x A fit, a stream or a track.
#' @param at For a track, up to 12 row numbers or dates, which may be ISO text. Each gives a panel
#'   with the last graph recorded by then. `NULL` means the last row.
#' @param groups A vector or factor of the nodes' groups, named by node or in node order. Each group
#'   has its own colour and shape, and edges within it take its colour. Nodes whose group is `NA`
#'   are pooled as "Other", as are the smallest groups when there are more than 20.
#' @param hidden `TRUE` or `FALSE`: should the likelihood's hidden nodes be drawn? By default they
#'   are, except in a difference.
#' @param since For a track, one row number or date: draws what changed from then to `at`.
#' @param strongest A whole number, or `Inf` for every edge: how many edges each node keeps. The
#'   default is 3, or `Inf` for a graph with at most twice as many edges as nodes; links and
#'   arrows are counted apart.
#' @param focus The name of an observed or hidden node whose edges are all drawn, and stand out.
#' @param layout `"shown"` suits the graphs in this picture. `"history"` suits a track's whole
#'   history, so nodes stay in place from one call to the next. A numeric matrix gives positions,
#'   with two columns and a row for each observed node, named or in node order.
#' @param main A string: the title.
#' @param ... Arguments of [igraph::plot.igraph()] whose names start with `vertex.`, `edge.` or
#'   `mark.`, such as `vertex.label = NA` or `edge.curved = 0.2`. They replace the defaults.
#' @param lagged `TRUE` or `FALSE`: should any lagged edges be drawn?
#' @param moves `NULL`, or a named numeric vector as for [shock()]. Each series is then coloured by
#'   its expected move, in place of its group: red for a fall, and blue for a rise.
#' @return Invisibly, a list. `layout` is a matrix of the observed nodes' positions in the first
#'   panel, as shares of the figure's width and height. `edges` is a data frame of the edges drawn:
#'   `from`, `to`, `weight`, `hidden`, `change` (in a difference), `panel` and `sign`. Where arrows
#'   apply, `lagged` lists those drawn: `from`, `to`, `lag`, `weight`, `sign` and `panel`.
#' @seealso [autoplot()][autoplot.hiddengraph] for heat maps and time series, and [explore_graph()].
#' @examples
#' sector <- attr(sp500, "sector")
#' stocks <- sp500[c("date", names(sector)[seq(1, 60, by = 3)])]
#' fit <- learn_graph(stocks)
#' plot(fit, groups = sector)
#' plot(fit, mark.groups = names(stocks)[2:3], vertex.color = c(BBY = "red"))
#'
#' track <- track_graph(stocks, half_life = 120, every = 10)
#' plot(track, at = c("2020-01-31", "2020-04-30"), groups = sector)
#' plot(track, at = "2020-04-30", since = "2020-01-31", groups = sector)
#'
#' leads <- learn_graph(as_returns(markets), volatility = TRUE, lags = 1)
#' plot(leads, focus = "SP500")
#' plot(leads, moves = c(SP500 = -0.05))
#' @export
plot.hiddengraph <- function(x, at = NULL, groups = NULL, hidden = NULL, since = NULL,
                             strongest = NULL, focus = NULL, layout = c("shown", "history"),
                             main = NULL, ..., lagged = TRUE, moves = NULL) {
  x <- upgrade(x)
  nodes <- x$settings$nodes
  if (!is.null(hidden) && check_flag(hidden)) check_likelihood(x, "`hidden = TRUE`")
  if (!is.null(main)) check_string(main)
  snapshots <- snapshots_at(x, at)
  before <- if (!is.null(since)) snapshot_at(x, since, "since")
  basis <- c(snapshots, if (!is.null(before)) list(before))
  view <- list(
    nodes = nodes, factors = nodes[x$settings$factors], moves = check_moves(moves, since, groups),
    groups = if (is.null(moves)) shown_groups(groups, nodes, since),
    names = unique(unlist(lapply(basis, all_names, nodes))), hidden = hidden %||% is.null(since),
    focus = focus, main = main, styling = check_styling(...),
    lagged = all(check_flag(lagged), x$settings$lags > 0, is.null(since))
  )
  if (!is.null(focus)) check_node(focus, if (view$hidden) view$names else nodes)
  view$strongest <- strongest_kept(strongest, basis, view)
  panels <- lapply(snapshots, graph_panel, before, x, view)
  if (!is.null(moves)) panels <- Map(with_shock, panels, panel_times(at), list(x), list(view))

  if (follows_history(layout)) basis <- history_sample(x)
  positions <- if (is.matrix(layout)) as_layout(layout, nodes)
  positions <- positions %||% force_layout(basis, nodes, x$settings$factors)
  view$hidden_row <- view$hidden && any(lengths(lapply(c(basis, snapshots), `[[`, "hidden")) > 0)

  positions <- draw_figure(panels, positions, view)
  drawn <- list(layout = positions, edges = newest_last(by_panel(panels, "edges")))
  if (view$lagged) drawn$lagged <- by_panel(panels, "arrows")
  invisible(drawn)
}

shown_groups <- function(groups, nodes, since) {
  if (is.null(since)) as_groups(groups, nodes) else muted_groups(groups, nodes)
}

follows_history <- function(layout) {
  !is.matrix(layout) && check_choice(layout, c("shown", "history")) == "history"
}

by_panel <- function(panels, part) {
  table <- data.table::rbindlist(lapply(panels, `[[`, part), idcol = "panel")
  as.data.frame(table)[c(names(table)[-1], "panel")]
}

# How many `edges` and `arrows` each node keeps, and how many `links` each hidden node or factor.
strongest_kept <- function(strongest, snapshots, view) {
  if (!is.null(strongest)) {
    check_number(strongest, min = 1, whole = TRUE, infinite = TRUE)
    return(list(edges = strongest, links = strongest, arrows = strongest))
  }
  size <- length(view$nodes)
  factors <- match(view$factors, view$nodes)
  counts <- vapply(snapshots, function(snapshot) {
    link <- snapshot$to > size | touches(snapshot, factors)
    c(edges = sum(!link), links = sum(link), arrows = arrow_count(snapshot))
  }, numeric(3))
  as.list(ifelse(apply(counts, 1, max) <= 2 * size, Inf, 3))
}

edge_counts <- function(snapshots, size) {
  vapply(snapshots, function(snapshot) sum(snapshot$to <= size), 0)
}

check_node <- function(node, nodes, arg = deparse(substitute(node))) {
  if (!check_string(node, arg) %in% nodes) {
    abort_argument(arg, format_text("the name of a node ({.val {nodes}})"), node)
  }
  node
}

snapshots_at <- function(x, at, most = 12) {
  if (length(at) > most) {
    abort(
      "size", "`at` has {length(at)} times; the limit is {most} panels. Give fewer, or ",
      "use autoplot() for the whole history."
    )
  }
  lapply(panel_times(at), snapshot_at, object = x)
}

panel_times <- function(at) {
  if (length(at) < 2) list(at) else lapply(seq_along(at), function(k) at[k])
}

# Records of the warm-up are noise, and the likelihood's are adaptive estimates on another scale.
comparable_snapshots <- function(track) {
  snapshots <- track_snapshots(track)
  warm_up <- vapply(snapshots, `[[`, TRUE, "warm_up")
  snapshots[!warm_up | all(warm_up)]
}

history_sample <- function(x, most = 25) {
  check_history(x, "`layout = \"history\"`")
  snapshots <- comparable_snapshots(x)
  snapshots[unique(round(seq(length(snapshots), 1, length.out = most)))]
}

check_history <- function(x, what) {
  if (!inherits(x, "hiddengraph_track") || x$rows == 0) {
    abort("argument", "{what} needs a history. Use track_graph() on some rows.")
  }
}

snapshot_label <- function(snapshot) {
  if (is.null(snapshot$time)) paste("row", format_count(snapshot$rows)) else format(snapshot$time)
}

# Keeps both ends of a long name, since either may be what sets it apart.
shorten <- function(names, most = 24) {
  names <- gsub("[[:cntrl:]]", " ", names)
  size <- nchar(names)
  cut <- paste0(substr(names, 1, most - 11), "...", substring(names, size - 7))
  ifelse(size > most, cut, names)
}
