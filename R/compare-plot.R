#' Draw a comparison as a difference graph
#'
#' Pairs that differ significantly stand out in colour, in front of the edges that both graphs keep.
#' They are *gained* or *lost* as in [compare_graphs()], and otherwise *shifted*. A change that
#' could be chance is not drawn.
#'
#' A line's width is the edge's strength: before for a lost edge, at its greater for a shifted one,
#' and otherwise after. Negative edges are dashed, and lost ones dotted. Of the kept edges, each
#' node shows its three strongest.
#'
#' @param x,object The result of [compare_graphs()].
#' @inheritParams compare_graphs
#' @inheritParams plot.hiddengraph
#' @param ... For `plot()`, igraph's `vertex.`, `edge.` and `mark.` arguments, as in
#'   [plot()][plot.hiddengraph]. For `autoplot()`, must be empty.
#' @return `plot()` gives, invisibly, a list of the nodes' `layout` and the `edges` drawn: `from`,
#'   `to`, `weight`, `hidden`, `change` and `sign`. `autoplot()` gives a ggplot whose `data` holds
#'   those edges.
#' @examples
#' stocks <- sp500[1:21]
#' early <- stocks$date < as.Date("2020-02-20")
#' comparison <- compare_graphs(stocks[early, ], stocks[!early, ], volatility = TRUE)
#' plot(comparison, groups = attr(sp500, "sector"))
#' autoplot(comparison, level = 0.2)
#' @export
plot.hiddengraph_comparison <- function(x, level = 0.05, groups = NULL, main = NULL, ...) {
  if (!is.null(main)) check_string(main)
  picture <- difference_picture(x, level)
  nodes <- picture$nodes
  view <- list(
    nodes = nodes, names = nodes, factors = picture$factors, groups = as_groups(groups, nodes),
    hidden = FALSE, hidden_row = FALSE, main = main, styling = check_styling(...)
  )
  panel <- list(note = picture$note, hidden = character(), edges = picture$edges, thinned = FALSE)
  invisible(list(layout = draw_figure(list(panel), picture$layout, view), edges = picture$edges))
}

#' @rdname plot.hiddengraph_comparison
#' @export
autoplot.hiddengraph_comparison <- function(object, level = 0.05, groups = NULL, ...) {
  check_dots_empty(...)
  picture <- difference_picture(object, level)
  groups <- as_groups(groups, picture$nodes)
  nodes <- data.frame(x = picture$layout[, 1], y = picture$layout[, 2])
  nodes$label <- shorten(picture$nodes)
  nodes$group <- groups %||% factor("")
  edges <- picture$edges
  edges[c("x", "y")] <- nodes[match(edges$from, picture$nodes), c("x", "y")]
  edges[c("xend", "yend")] <- nodes[match(edges$to, picture$nodes), c("x", "y")]
  styles <- group_styles(groups)
  ggplot2::ggplot(edges, ggplot2::aes(.data$x, .data$y)) +
    difference_lines(edges) +
    ggplot2::geom_point(
      ggplot2::aes(fill = .data$group, shape = .data$group), nodes,
      size = 3, colour = "white", show.legend = if (is.null(groups)) FALSE else NA
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label), nodes,
      size = 3, vjust = -0.9, check_overlap = TRUE
    ) +
    ggplot2::scale_fill_manual(NULL, values = tint(styles$colour, 0.6), labels = shorten) +
    ggplot2::scale_shape_manual(NULL, values = styles$symbol, labels = shorten) +
    ggplot2::scale_x_continuous(NULL, breaks = NULL, expand = ggplot2::expansion(0.08)) +
    ggplot2::scale_y_continuous(NULL, breaks = NULL) +
    ggplot2::labs(title = "Difference graph", subtitle = picture$note) +
    chart_theme(legend.key.width = ggplot2::unit(2.5, "lines"))
}

difference_lines <- function(edges) {
  if (nrow(edges) == 0) {
    return(NULL)
  }
  lines <- c("positive", "negative", "positive, lost", "negative, lost")
  list(
    ggplot2::geom_segment(ggplot2::aes(
      xend = .data$xend, yend = .data$yend, colour = .data$change, linewidth = .data$weight,
      linetype = lines[1 + (.data$sign < 0) + 2 * (.data$change == "lost")]
    )),
    ggplot2::scale_colour_manual(
      NULL,
      values = stats::setNames(change_styles$colour, rownames(change_styles))
    ),
    ggplot2::scale_linetype_manual(
      NULL,
      values = stats::setNames(line_type(c(0, 1, 0, 1), c(0, 0, 1, 1)), lines)
    ),
    ggplot2::scale_linewidth("Weight", range = c(0.3, 2.2), limits = c(0, NA))
  )
}

# What both pictures show: the `nodes`, their `layout`, the `edges` from back to front and a `note`.
difference_picture <- function(comparison, level) {
  settings <- attr(comparison, "settings")
  list(
    nodes = settings$nodes, factors = settings$nodes[settings$factors],
    layout = force_layout(attr(comparison, "snapshots"), settings$nodes, settings$factors),
    edges = difference_edges(comparison, level),
    note = findings_text(glance(comparison, level), level)
  )
}

difference_edges <- function(comparison, level, strongest = 3) {
  lines <- function(pairs, weight, change) {
    data.frame(
      from = pairs$from, to = pairs$to, weight = abs(weight), hidden = logical(nrow(pairs)),
      change = rep(change, nrow(pairs)), sign = 1L - 2L * (weight < 0)
    )
  }
  found <- different_pairs(comparison, level)
  gained <- found[found$change %in% c("gained", "reversed"), ]
  lost <- found[found$change %in% c("lost", "reversed"), ]
  shifted <- found[found$change %in% c("kept", "none"), ]
  greater <- ifelse(abs(shifted$after) > abs(shifted$before), shifted$after, shifted$before)
  kept <- comparison[which(comparison$change == "kept" & comparison$p.adjusted > level), ]
  kept <- kept[order(-abs(kept$after)), ]
  kept <- kept[best_rank(kept$from, kept$to) <= strongest, ]
  rbind(
    lines(kept, kept$after, "kept"), lines(shifted, as.double(greater), "shifted"),
    lines(gained, gained$after, "gained"), lines(lost, lost$before, "lost")
  )
}
