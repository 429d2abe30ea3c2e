#' Draw a comparison as a difference graph
#'
#' Pairs that differ significantly stand out in colour, in front of the edges that both graphs keep.
#' A change that could be chance is not drawn.
#'
#' The picture shows what was tested: `partial_before` and `partial_after` of [compare_graphs()].
#' A pair is *gained* if its size more than doubled and *lost* if it more than halved, whether or
#' not either fit has the edge. A `"reversed"` edge is drawn as both, and any other pair as
#' *shifted*. Negative edges are dashed, and lost ones dotted. A line's width is the size of the
#' difference or, if no pair differs, the edge's strength.
#'
#' If more pairs differ than there are nodes, only that many are drawn, those with the smallest
#' p-values, and the picture says so. Of the kept edges, each node shows its two strongest. The
#' `groups` have colours that no kind of change has, and so not those of other pictures.
#'
#' @param x,object The result of [compare_graphs()].
#' @inheritParams compare_graphs
#' @inheritParams plot.hiddengraph
#' @param ... For `plot()`, igraph's `vertex.`, `edge.` and `mark.` arguments, as in
#'   [plot()][plot.hiddengraph]. For `autoplot()`, must be empty.
#' @return `plot()` gives, invisibly, a list of the nodes' `layout` and the `edges` drawn: `from`,
#'   `to`, `weight`, `hidden`, `change`, `sign` and `width`. `weight` is the strength before for a
#'   lost edge, the greater for a shifted one, and otherwise that after. `autoplot()` gives a ggplot
#'   whose `data` holds those edges.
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
    nodes = nodes, names = nodes, factors = picture$factors, groups = muted_groups(groups, nodes),
    hidden = FALSE, hidden_row = FALSE, main = main, styling = check_styling(...),
    width = picture$width
  )
  panel <- list(
    title = periods_text(x), note = picture$note, hidden = character(), edges = picture$edges,
    thinned = FALSE
  )
  # A hairline would all but vanish.
  panel$edges$weight <- pmax(panel$edges$width, 0.1 * max(0, panel$edges$width))
  invisible(list(layout = draw_figure(list(panel), picture$layout, view), edges = picture$edges))
}

#' @rdname plot.hiddengraph_comparison
#' @export
autoplot.hiddengraph_comparison <- function(object, level = 0.05, groups = NULL, ...) {
  check_dots_empty(...)
  picture <- difference_picture(object, level)
  groups <- muted_groups(groups, picture$nodes)
  nodes <- data.frame(x = picture$layout[, 1], y = picture$layout[, 2])
  nodes$label <- shorten(picture$nodes)
  nodes$group <- groups %||% factor("")
  edges <- picture$edges
  edges[c("x", "y")] <- nodes[match(edges$from, picture$nodes), c("x", "y")]
  edges[c("xend", "yend")] <- nodes[match(edges$to, picture$nodes), c("x", "y")]
  styles <- group_styles(groups)
  group_guide <- ggplot2::guide_legend(order = 1, ncol = 1 + (nlevels(groups) > 12))
  ggplot2::ggplot(edges, ggplot2::aes(.data$x, .data$y)) +
    difference_lines(edges, picture$width) +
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
    ggplot2::labs(
      title = "Difference graph",
      subtitle = paste(c(periods_text(object), picture$note), collapse = "\n")
    ) +
    # Four legends share one column, so they are set tight.
    ggplot2::guides(fill = group_guide, shape = group_guide) +
    chart_theme(
      legend.key.height = ggplot2::unit(0.7, "lines"), legend.key.width = ggplot2::unit(2, "lines"),
      legend.spacing.y = ggplot2::unit(0, "lines"), legend.title = ggplot2::element_text(size = 9),
      legend.margin = ggplot2::margin(2, 0, 2, 0)
    )
}

# Blue, orange and green belong to the changes. Seven colours and five shapes never repeat a pair.
muted_groups <- function(groups, nodes) {
  colours <- c("#7B3294", "#E0C200", "#222222", "#F0609E", "#A98BE0", "#6B4423", "#882255")
  if (!is.null(groups)) structure(as_groups(groups, nodes), colours = colours)
}

difference_lines <- function(edges, width) {
  if (nrow(edges) == 0) {
    return(NULL)
  }
  lines <- c("positive", "negative", "positive, lost", "negative, lost")
  list(
    ggplot2::geom_segment(ggplot2::aes(
      xend = .data$xend, yend = .data$yend, colour = .data$change, linewidth = .data$width,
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
    ggplot2::scale_linewidth(paste("Width:", width), range = c(0.25, 2), limits = c(0, NA))
  )
}

# What both pictures show: the `nodes`, their `layout`, the `edges` from back to front, what
# their `width` stands for and a `note`.
difference_picture <- function(comparison, level) {
  settings <- attr(comparison, "settings")
  nodes <- settings$nodes
  whole <- glance(comparison, level)
  edges <- difference_edges(comparison, level, most = length(nodes))
  # The pairs that differ pull too, so that their lines are short.
  found <- edges[edges$width > 0, ]
  pulls <- list(
    from = match(found$from, nodes), to = match(found$to, nodes), weight = found$width,
    sign = found$sign
  )
  if (nrow(found) == 0) edges$width <- edges$weight
  list(
    nodes = nodes, factors = nodes[settings$factors], edges = edges,
    layout = force_layout(c(attr(comparison, "snapshots"), list(pulls)), nodes, settings$factors),
    width = if (nrow(found) == 0) "weight" else "difference",
    note = paste0(
      findings_text(whole, level),
      if (whole$different > length(nodes)) paste0(". The clearest ", length(nodes), " are drawn")
    )
  )
}

difference_edges <- function(comparison, level, most, strongest = 2) {
  lines <- function(pairs, weight, change) {
    data.frame(
      from = pairs$from, to = pairs$to, weight = abs(weight), hidden = logical(nrow(pairs)),
      change = rep(change, nrow(pairs)), sign = 1L - 2L * (weight < 0),
      width = abs(pairs$after - pairs$before) * (change != "kept")
    )
  }
  found <- utils::head(different_pairs(comparison, level), most)
  found[c("before", "after")] <- found[tested_columns(comparison)]
  grew <- abs(found$after) > 2 * abs(found$before) | found$change == "reversed"
  shrank <- abs(found$before) > 2 * abs(found$after) | found$change == "reversed"
  gained <- found[grew, ]
  lost <- found[shrank, ]
  shifted <- found[!grew & !shrank, ]
  greater <- ifelse(abs(shifted$after) > abs(shifted$before), shifted$after, shifted$before)
  kept <- comparison[which(comparison$change == "kept" & comparison$p.adjusted > level), ]
  kept <- kept[order(-abs(kept$after)), ]
  kept <- kept[best_rank(kept$from, kept$to) <= strongest, ]
  rbind(
    lines(kept, kept$after, "kept"), lines(shifted, as.double(greater), "shifted"),
    lines(gained, gained$after, "gained"), lines(lost, lost$before, "lost")
  )
}
