# Charts of a track over time.

# The records to chart. Each holds from its `time` `until` the next.
chart_history <- function(track) {
  snapshots <- comparable_snapshots(track)
  time <- time_of_rows(track, vapply(snapshots, `[[`, 0, "rows"))
  step <- if (length(time) > 1) stats::median(diff(as.double(time))) else 1
  list(
    snapshots = snapshots, settings = track$settings, time = time,
    until = c(time[-1], time[length(time)] + step), axis = if (is.null(track$times)) "Row",
    skipped = length(recorded_rows(track)) - length(snapshots)
  )
}

alarm_times <- function(alarms, track) {
  if (is_scalar(alarms, is.logical)) {
    return(if (alarms) change_points(track)$time)
  }
  time <- if (is.data.frame(alarms)) alarms[["time"]]
  own <- time(track)
  if (!(is.numeric(time) && is.numeric(own)) && !identical(class(time), class(own))) {
    abort_argument("alarms", "TRUE, FALSE or the result of change_points() on this track", alarms)
  }
  time
}

on_time_axis <- function(chart, history, alarms) {
  caption <- c(
    if (length(alarms) > 0) format_text("Dashed: {length(alarms)} alarm{?s}."),
    if (length(alarms) == 0 && !is.null(alarms)) "No alarms.",
    if (history$skipped > 0) {
      format_text("Left out: {counted(history$skipped)} record{?s} of the warm-up.")
    }
  )
  marks <- if (length(alarms) > 0) {
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$time), data.frame(time = alarms),
      colour = change_styles["lost", "colour"], linetype = "dashed"
    )
  }
  caption <- if (length(caption) > 0) paste(caption, collapse = " ")
  chart + marks + time_scale(history$time) + ggplot2::labs(x = history$axis, caption = caption)
}

# From version 4, ggplot2 does not infer a date axis from the corners of rectangles.
time_scale <- function(time) {
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  if (inherits(time, "Date")) {
    ggplot2::scale_x_date(guide = guide)
  } else if (inherits(time, "POSIXct")) {
    ggplot2::scale_x_datetime(guide = guide)
  }
}

# The series that follow a hidden node most, in the last record that has it.
last_followers <- function(history, name, most = 3) {
  has_node <- function(snapshot) name %in% all_names(snapshot, history$settings$nodes)
  hidden_followers(Find(has_node, history$snapshots, right = TRUE), history$settings, most)[[name]]
}

# A hidden node's links alone, as the edges of one more observed node.
links_as_edges <- function(snapshot, name, nodes) {
  own <- snapshot$to %in% match(name, all_names(snapshot, nodes))
  links <- lapply(snapshot[c("from", "weight", "sign")], `[`, own)
  c(links, list(to = rep(length(nodes) + 1, sum(own))))
}

chart_weights <- function(history, focus, top) {
  nodes <- history$settings$nodes
  title <- if (is.null(focus)) "Edge weights" else paste("Neighbours of", shorten(focus))
  if (!all(focus %in% nodes)) {
    followers <- follower_caption(last_followers(history, focus))
    title <- paste0("Links of ", focus, ", last followed most by ", followers)
    history$snapshots <- lapply(history$snapshots, links_as_edges, focus, nodes)
    nodes <- c(nodes, focus)
  }
  records <- lapply(history$snapshots, pair_weights, length(nodes))
  edges <- sum_by_pair(records, length(nodes))
  of_factor <- touches(edges, history$settings$factors)
  edges <- edges[if (is.null(focus)) !of_factor else touches(edges, match(focus, nodes)), ]
  count <- nrow(edges)
  edges <- utils::head(edges, top)
  labels <- paste(shorten(nodes[edges$from]), "-", shorten(nodes[edges$to]), recycle0 = TRUE)
  if (!is.null(focus)) labels <- shorten(nodes[edges$from + edges$to - match(focus, nodes)])
  signed <- as.double(unlist(lapply(records, function(record) {
    (record$weight * record$sign)[match(edges$pair, record$pair)]
  })))
  signed[is.na(signed)] <- 0
  index <- rep(seq_len(nrow(edges)), length(records))
  weights <- data.frame(
    from = nodes[edges$from][index], to = nodes[edges$to][index], rank = index,
    time = rep(history$time, each = nrow(edges)), weight = abs(signed),
    sign = as.integer(sign(signed))
  )
  if (count == 0) {
    return(chart_note(weights, title, "No edge at any time"))
  }
  ggplot2::ggplot(weights, ggplot2::aes(.data$time, .data$weight * .data$sign)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = 0, ymax = .data$weight * .data$sign),
      fill = tint(group_colours[1], 0.25)
    ) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.2) +
    line_layers(length(records)) +
    ranked_panels(labels) +
    ggplot2::scale_y_continuous(breaks = few_breaks) +
    ggplot2::labs(
      title = title, y = "Weight",
      subtitle = format_text(
        "The strongest on average: {nrow(edges)} of {counted(count)} edge{?s}",
        if (is.null(focus) && any(of_factor)) ", apart from those of factors"
      )
    )
}

chart_metric <- function(history, metric, focus, top) {
  nodes <- history$settings$nodes
  values <- vapply(history$snapshots, function(snapshot) {
    as.double(snapshot_metrics(snapshot, nodes, metric)[[metric]])
  }, numeric(length(nodes)))
  ranked <- order(-rowMeans(values, na.rm = TRUE), na.last = NA)
  hidden <- !all(focus %in% nodes)
  chosen <- if (hidden) names(last_followers(history, focus, top)) else focus
  shown <- if (is.null(focus)) utils::head(ranked, top) else intersect(match(chosen, nodes), ranked)
  records <- length(history$time)
  data <- data.frame(
    node = rep(nodes[shown], records), rank = rep(seq_along(shown), records),
    time = rep(history$time, each = length(shown)), value = c(values[shown, ])
  )
  title <- metric_titles[[metric]]
  if (length(shown) == 0) {
    return(chart_note(data, title, "No value at any time"))
  }
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$value)) +
    line_layers(records) +
    ranked_panels(shorten(nodes[shown])) +
    metric_scale(metric) +
    ggplot2::labs(
      title = title, y = NULL,
      subtitle = if (is.null(focus)) {
        format_text("The highest on average: {length(shown)} of {counted(length(nodes))} nodes")
      } else if (hidden) {
        paste("The series that follow", focus, "most")
      }
    )
}

# Communities are numbered afresh in each record, so they have no chart.
metric_titles <- c(
  degree = "Degree", strength = "Strength", betweenness = "Betweenness", closeness = "Closeness",
  explained = "Share of variance explained", hidden_share = "Share explained by hidden nodes"
)

metric_scale <- function(metric) {
  is_share <- metric %in% c("explained", "hidden_share")
  ggplot2::scale_y_continuous(
    breaks = if (metric == "degree") whole_breaks else few_breaks,
    labels = if (is_share) per_cent_labels else ggplot2::waiver()
  )
}

# A panel for each `rank`, on one scale. Few enough rows leave each panel room for its ticks.
ranked_panels <- function(labels) {
  strip <- ggplot2::as_labeller(stats::setNames(labels, seq_along(labels)))
  columns <- max(1, floor(sqrt(length(labels) / 2)))
  size <- if (columns > 2) 7.5 else 10
  list(ggplot2::facet_wrap("rank", ncol = columns, labeller = strip), chart_theme(
    strip.text = ggplot2::element_text(hjust = 0, size = size, margin = ggplot2::margin(1, 0, 2)),
    axis.text.y = ggplot2::element_text(size = 0.8 * size),
    panel.spacing.x = ggplot2::unit(1.2, "lines")
  ))
}

chart_density <- function(history) {
  size <- length(history$settings$nodes)
  edges <- edge_counts(history$snapshots, size)
  pairs <- choose(lengths(lapply(history$snapshots, `[[`, "active")), 2)
  density <- data.frame(time = history$time, edges, density = edges / pmax(pairs, 1))
  ggplot2::ggplot(density, ggplot2::aes(.data$time, .data$density)) +
    line_layers(nrow(density)) +
    ggplot2::scale_y_continuous(
      limits = c(0, max(density$density, 0.01)), labels = function(share) paste0(100 * share, "%")
    ) +
    ggplot2::labs(
      title = "Density", y = NULL,
      subtitle = if (all(pairs == pairs[1])) {
        format_text("Share of the {counted(pairs[1])} pair{?s} with an edge")
      } else {
        "Share of the pairs with an edge, among the series present"
      }
    ) +
    chart_theme()
}

chart_turnover <- function(history) {
  size <- length(history$settings$nodes)
  # The edges of `these` that are not in `those`, among the series present in both.
  only_in <- function(these, those) {
    signed_pairs <- function(snapshot) (snapshot$from * size + snapshot$to) * snapshot$sign
    shared <- these$from %in% those$active & these$to %in% those$active
    sum(!signed_pairs(these)[shared] %in% signed_pairs(those)[those$to <= size])
  }
  before <- utils::head(history$snapshots, -1)
  after <- history$snapshots[-1]
  turnover <- data.frame(
    since = rep(history$time[seq_along(before)], 2), time = rep(history$time[-1], 2),
    change = rep(c("gained", "lost"), each = length(before)),
    edges = as.double(c(Map(only_in, after, before), Map(only_in, before, after)))
  )
  if (nrow(turnover) == 0) {
    return(chart_note(turnover, "Turnover", "Only one record so far"))
  }
  ggplot2::ggplot(turnover) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$since, xmax = .data$time, ymin = 0,
      ymax = ifelse(.data$change == "lost", -.data$edges, .data$edges), fill = .data$change,
      colour = ggplot2::after_scale(.data$fill)
    ), linewidth = 0.1) +
    ggplot2::scale_fill_manual(NULL, values = group_colours[1:2], labels = c("entered", "left")) +
    ggplot2::scale_y_continuous(breaks = whole_breaks, labels = abs) +
    ggplot2::labs(title = "Turnover", subtitle = "Changes since the record before", y = "Edges") +
    chart_theme(legend.position = "bottom")
}

chart_gaps <- function(history) {
  gaps <- data.frame(time = history$time, gap = vapply(history$snapshots, `[[`, 0, "gap"))
  gaps <- gaps[!is.na(gaps$gap), ]
  if (nrow(gaps) == 0) {
    return(chart_note(gaps, "Solver convergence", "No gap has been measured so far"))
  }
  gap_chart(gaps, "time", history$settings$tolerance)
}
