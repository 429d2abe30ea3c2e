#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' Chart a graph, its history or its solver
#'
#' @section Types:
#' | `type` | Shows | Uses |
#' |---|---|---|
#' | `"adjacency"` | A heat map of every weight, in blocks by group. | `at`, `groups` |
#' | `"weights"` | The edges strongest on average, over time. | `focus`, `top`, `alarms` |
#' | `"density"` | The share of pairs of observed nodes that have an edge, over time. | `alarms` |
#' | `"turnover"` | The edges, however faint, that enter and leave at each record. | `alarms` |
#' | `"influence"` | A heat map of [hidden_influence()] over time. | `groups`, `alarms` |
#' | A metric | The nodes where it is highest on average, over time. | `focus`, `top`, `alarms` |
#' | `"convergence"` | The solver's gap by iteration, or over a whole track. | `at`, `alarms` |
#'
#' The metrics are those of [node_metrics()]: `"degree"`, `"strength"`, `"betweenness"`,
#' `"closeness"`, `"explained"` and `"hidden_share"`.
#'
#' A negative edge is a red cell with a bar in the heat map, and lies below zero over time. The
#' edges of `factors` would crowd out the rest, so `"weights"` shows them only with `focus`.
#'
#' A hidden node is described by the series that follow it most, by [hidden_loadings()], in the last
#' record that has it. One that moves against it is marked "(-)".
#'
#' Charts over time need a track. They have a date axis if the data had dates, and row numbers
#' otherwise. They leave out the records of the estimator's warm-up, and a series that has not
#' started or has ended is left blank. Heat maps name their nodes when there are at most 120.
#'
#' @param object A fit, a stream or a track.
#' @param type A string; see Types. The default is `"weights"` for a track without `at`, and
#'   otherwise `"adjacency"`.
#' @inheritParams adjacency
#' @param groups A vector or factor of the nodes' groups, as for [plot()][plot.hiddengraph].
#' @param focus The name of a node: only it, or its edges, are charted. For a hidden node,
#'   `"weights"` charts its links, and a metric is charted for the series that follow it most.
#' @param top A whole number from 1 to 50: how many edges or nodes to chart.
#' @param alarms `TRUE` marks the alarms of [change_points()] with dashed lines, and `FALSE` marks
#'   none. A data frame from that function marks its own.
#' @return A ggplot. Its `data` holds the numbers drawn; an edge has a `weight` and a `sign`.
#' @examples
#' sector <- attr(sp500, "sector")
#' track <- track_graph(sp500[1:34], volatility = TRUE, half_life = 250, every = 10)
#' autoplot(track, "adjacency", groups = sector)
#' autoplot(track, "weights", focus = "XOM", top = 5)
#' autoplot(track, "turnover")
#' autoplot(track, "strength", top = 5)
#' autoplot(learn_graph(sp500[1:34]), "convergence")
#' @importFrom ggplot2 .data
#' @export
autoplot.hiddengraph <- function(object, type = NULL, at = NULL, groups = NULL, focus = NULL,
                                 top = 10, alarms = TRUE, ...) {
  check_dots_empty(...)
  object <- upgrade(object)
  nodes <- object$settings$nodes
  whole_history <- inherits(object, "hiddengraph_track") && is.null(at)
  uses <- list(
    adjacency = c("at", "groups"), weights = c("focus", "top", "alarms"), density = "alarms",
    turnover = "alarms", influence = c("groups", "alarms"),
    convergence = if (whole_history) "alarms" else "at"
  )
  uses[names(metric_titles)] <- list(c("focus", if (!any(focus %in% nodes)) "top", "alarms"))
  type <- type %||% if (whole_history) "weights" else "adjacency"
  type <- check_choice(type, names(uses))
  given <- c(
    at = !is.null(at), groups = !is.null(groups), focus = !is.null(focus), top = !missing(top),
    alarms = !missing(alarms)
  )
  warn_unused(setdiff(names(which(given)), uses[[type]]), paste0("this \"", type, "\" chart"))
  groups <- as_groups(groups, nodes)
  if (!is.null(focus)) check_node(focus, c(nodes, hidden_so_far(object)))
  top <- check_number(top, min = 1, max = 50, whole = TRUE)

  if (type == "adjacency") {
    snapshot <- snapshot_at(object, at)
    return(chart_adjacency(snapshot, object$settings, groups, absent_nodes(snapshot, object)))
  }
  if (type == "convergence" && !whole_history) {
    return(chart_trace(snapshot_at(object, at), object$settings))
  }
  what <- paste0("`type = \"", type, "\"`")
  check_history(object, what)
  if (type %in% c("explained", "hidden_share")) check_likelihood(object, what)
  history <- chart_history(object)
  chart <- switch(type,
    weights = chart_weights(history, focus, top),
    density = chart_density(history),
    turnover = chart_turnover(history),
    influence = chart_influence(history, groups),
    convergence = chart_gaps(history),
    chart_metric(history, type, focus, top)
  )
  on_time_axis(chart, history, alarm_times(alarms, object))
}

# The names of the hidden nodes in any record that the charts show.
hidden_so_far <- function(object) {
  snapshots <- if (wants_history(object, NULL)) comparable_snapshots(object)
  labels <- lapply(snapshots %||% list(snapshot_at(object)), `[[`, "hidden")
  hidden_names(sort(unique(unlist(labels))), object$settings$nodes)
}

chart_theme <- function(...) {
  ggplot2::theme_minimal() + ggplot2::theme(
    plot.title.position = "plot", plot.caption.position = "plot",
    plot.title = ggplot2::element_text(face = "bold"),
    plot.subtitle = ggplot2::element_text(colour = "grey35"),
    plot.caption = ggplot2::element_text(colour = "grey35", hjust = 0),
    plot.background = ggplot2::element_rect(fill = "white", colour = NA),
    panel.grid.minor = ggplot2::element_blank()
  ) + ggplot2::theme(...)
}

# A sentence in place of a chart with nothing to draw.
chart_note <- function(data, title, note) {
  ggplot2::ggplot(data) + ggplot2::labs(title = title, subtitle = note) + chart_theme()
}

chart_trace <- function(snapshot, settings) {
  if (length(snapshot$trace) == 0) {
    abort(
      "method", "This graph has no record of its solver's iterations. Chart a fit from ",
      "learn_graph(), or a whole track."
    )
  }
  trace <- data.frame(iteration = snapshot$trace[, 1], gap = snapshot$trace[, 2])
  gap_chart(trace, "iteration", settings$tolerance) +
    ggplot2::scale_x_continuous("Iteration", breaks = whole_breaks)
}

whole_breaks <- function(limits) unique(round(pretty(limits)))

# For a short axis: the roundest ticks of which at least three show. ggplot2 may settle for two.
few_breaks <- function(limits) {
  within <- function(breaks) breaks[breaks >= limits[1] & breaks <= limits[2]]
  choices <- lapply(3:6, function(intervals) within(pretty(limits, intervals)))
  Find(function(breaks) length(breaks) > 2, choices, nomatch = choices[[1]])
}

# An exact zero has no place on a log scale, so it is drawn at the rounding error.
gap_chart <- function(gaps, x, tolerance) {
  ggplot2::ggplot(gaps, ggplot2::aes(.data[[x]], pmax(.data$gap, .Machine$double.eps))) +
    ggplot2::geom_hline(yintercept = tolerance, linetype = "dotted") +
    line_layers(nrow(gaps)) +
    ggplot2::scale_y_log10() +
    ggplot2::labs(
      title = "Solver convergence", y = "Gap",
      subtitle = paste0("The dotted line is the tolerance, ", format(tolerance))
    ) +
    chart_theme()
}

line_layers <- function(points) {
  list(
    if (points > 1) ggplot2::geom_line(colour = group_colours[1], linewidth = 0.7, na.rm = TRUE),
    if (points <= 50) ggplot2::geom_point(colour = group_colours[1], na.rm = TRUE)
  )
}
