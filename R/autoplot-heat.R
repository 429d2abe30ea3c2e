# Heat maps with a row for each node.

chart_adjacency <- function(snapshot, settings, groups, absent) {
  shown <- setdiff(seq_along(settings$nodes), absent)
  nodes <- settings$nodes[shown]
  weights <- all_weights(snapshot, settings$nodes, signed = TRUE)[shown, shown, drop = FALSE]
  if (!is.null(groups)) groups <- groups[shown, drop = TRUE]
  order <- linked_order(abs(weights), groups, which(shown %in% settings$factors))
  weights <- weights[order, order, drop = FALSE]
  cells <- which(weights != 0, arr.ind = TRUE, useNames = FALSE)
  cells <- data.frame(
    from = nodes[order][cells[, 1]], to = nodes[order][cells[, 2]], row = cells[, 1],
    column = cells[, 2], weight = abs(weights[cells]), sign = as.integer(sign(weights[cells]))
  )
  negative <- sum(cells$sign < 0) / 2
  limits <- c(0.5, length(nodes) + 0.5)
  names <- node_axis(nodes[order])
  blocks <- group_blocks(groups)
  ggplot2::ggplot(cells) +
    ggplot2::geom_tile(
      ggplot2::aes(.data$column, .data$row, fill = .data$weight * .data$sign),
      width = 1, height = 1
    ) +
    minus_marks(cells, length(nodes)) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$start, xmax = .data$end, ymin = .data$start, ymax = .data$end),
      data = blocks, fill = NA, colour = "grey25", linewidth = 0.3
    ) +
    ggplot2::scale_x_continuous(
      NULL,
      breaks = names$breaks, labels = names$labels, limits = limits
    ) +
    node_rows(names, blocks, length(nodes)) +
    # The skew keeps weak edges visible beside strong ones.
    heat_scale("Weight", cells$weight * cells$sign, skew = 1.5) +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(
      title = "Edge weights",
      subtitle = format_text(
        "{counted(nrow(cells) / 2)} edge{?s} at {snapshot_label(snapshot)}",
        if (negative > 0) "; a bar marks the {counted(negative)} negative one{?s}"
      )
    ) +
    heat_theme(names$size) +
    ggplot2::theme(axis.text.x = ggplot2::element_text(
      size = names$size, colour = "grey10", angle = 90, hjust = 1, vjust = 0.5
    ))
}

# A sign that does not rest on colour. Where cells are specks, the bar is wider than its cell.
minus_marks <- function(cells, size) {
  half <- max(0.3, size / 250)
  on_dark <- cells$weight > 0.5 * max(0, cells$weight) & half < 0.5
  marks <- data.frame(
    row = cells$row, left = pmax(cells$column - half, 0.5),
    right = pmin(cells$column + half, size + 0.5), ink = c("black", "white")[1 + on_dark]
  )[cells$sign < 0, ]
  if (nrow(marks) > 0) {
    ggplot2::geom_segment(
      ggplot2::aes(.data$left, .data$row, xend = .data$right, yend = .data$row), marks,
      colour = marks$ink, linewidth = min(0.8, max(0.25, 20 / size))
    )
  }
}

chart_influence <- function(history, groups) {
  nodes <- history$settings$nodes
  influence <- vapply(history$snapshots, `[[`, numeric(length(nodes)), "influence")
  order <- order(groups %||% numeric(length(nodes)), -rowMeans(influence))
  cells <- data.frame(
    node = nodes[order], row = seq_along(nodes), influence = c(influence[order, ]),
    time = rep(history$time, each = length(nodes)), until = rep(history$until, each = length(nodes))
  )
  present <- lapply(history$snapshots, function(snapshot) order %in% snapshot$active)
  names <- node_axis(nodes[order])
  blocks <- group_blocks(groups)
  ggplot2::ggplot(cells[unlist(present), ]) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$time, xmax = .data$until, ymin = .data$row - 0.5, ymax = .data$row + 0.5,
      fill = .data$influence, colour = ggplot2::after_scale(.data$fill)
    ), linewidth = 0.3) +
    ggplot2::geom_hline(yintercept = c(0.5, blocks$end), colour = "grey25", linewidth = 0.3) +
    node_rows(names, blocks, length(nodes)) +
    heat_scale("Influence", influence) +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(
      title = "Influence of hidden nodes",
      subtitle = if (all(influence == 0)) "None at any time" else followers_note(history)
    ) +
    heat_theme(names$size)
}

followers_note <- function(history, most = 4) {
  last <- history$snapshots[[length(history$snapshots)]]
  followers <- hidden_followers(last, history$settings)
  if (length(followers) > 0) {
    parts <- paste(names(followers), "by", vapply(followers, follower_caption, ""))
    if (length(parts) > most) parts <- c(parts[seq_len(most)], "...")
    note <- paste0("Followed most at ", snapshot_label(last), ": ", paste(parts, collapse = "; "))
    paste(strwrap(note, 110), collapse = "\n")
  }
}

# By group, and within one so that linked nodes are neighbours. Factors, linked to all, come first.
linked_order <- function(weights, groups, factors) {
  members <- split(seq_len(nrow(weights)), groups %||% 1)
  unlist(use.names = FALSE, lapply(members, function(group) {
    rest <- setdiff(group, factors)
    block <- weights[rest, rest]
    if (length(rest) > 2 && any(block > 0)) {
      # Unlinked nodes are exactly 1 apart, also on average, so no rounding breaks their ties.
      rest <- rest[stats::hclust(stats::as.dist(1 - block / max(block)), "average")$order]
    }
    c(intersect(group, factors), rest)
  }))
}

group_blocks <- function(groups) {
  sizes <- if (!is.null(groups)) tabulate(groups) else numeric()
  data.frame(
    label = shorten(as.character(levels(groups)), 32),
    start = cumsum(sizes) - sizes + 0.5, end = cumsum(sizes) + 0.5
  )
}

# The size, in points, lets the names fit along a side of 5.5 inches.
node_axis <- function(nodes, most = 120) {
  breaks <- if (length(nodes) <= most) seq_along(nodes)
  labels <- if (!is.null(breaks)) shorten(nodes)
  list(breaks = breaks, labels = labels, size = min(9, 430 / length(nodes)))
}

# Nodes are named on the left, and groups on the right.
node_rows <- function(names, blocks, size) {
  groups <- ggplot2::waiver()
  if (nrow(blocks) > 0) {
    groups <- ggplot2::dup_axis(
      breaks = (blocks$start + blocks$end) / 2, labels = blocks$label,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
  }
  ggplot2::scale_y_reverse(
    NULL,
    breaks = names$breaks, labels = names$labels, limits = c(size + 0.5, 0.5), sec.axis = groups
  )
}

heat_scale <- function(name, values, skew = 1) {
  limits <- c(0, if (any(values != 0)) max(abs(values)) else 1)
  # The palest would be lost on white.
  colours <- grDevices::hcl.colors(10, "YlGnBu", rev = TRUE)[-1]
  stops <- seq(0, 1, length.out = 9)^skew
  if (any(values < 0)) {
    # Red and blue differ to every dichromat.
    colours <- grDevices::hcl.colors(17, "RdBu")
    stops <- (1 + c(-rev(stops), stops[-1])) / 2
    limits[1] <- -limits[2]
  }
  ggplot2::scale_fill_gradientn(name = name, colours = colours, limits = limits, values = stops)
}

heat_theme <- function(size) {
  chart_theme(
    panel.grid.major = ggplot2::element_blank(),
    panel.border = ggplot2::element_rect(fill = NA, colour = "grey70"),
    axis.text.y.left = ggplot2::element_text(size = size, colour = "grey10"),
    axis.text.y.right = ggplot2::element_text(size = 8, colour = "grey10", hjust = 0),
    legend.key.width = ggplot2::unit(0.6, "lines"), legend.margin = ggplot2::margin(),
    legend.title = ggplot2::element_text(size = 9), plot.subtitle = ggplot2::element_text(size = 9)
  )
}
