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
      format_text("Left out: {counted(history$skipped)} record{?s} too early for the likelihood.")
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
  if (inherits(time, "Date")) {
    ggplot2::scale_x_date()
  } else if (inherits(time, "POSIXct")) {
    ggplot2::scale_x_datetime()
  }
}

chart_weights <- function(history, focus, top) {
  nodes <- history$settings$nodes
  records <- lapply(history$snapshots, pair_weights, length(nodes))
  edges <- sum_by_pair(records, length(nodes))
  of_factor <- touches(edges, history$settings$factors)
  edges <- edges[if (is.null(focus)) !of_factor else touches(edges, match(focus, nodes)), ]
  count <- nrow(edges)
  edges <- utils::head(edges, top)
  title <- if (is.null(focus)) "Edge weights" else paste("Neighbours of", shorten(focus))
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
  strip <- ggplot2::as_labeller(stats::setNames(labels, seq_along(labels)))
  # A side of zero gets a tick if it takes a fair part of the axis.
  ends <- range(0, signed)
  ticks <- signif(0.7 * ends[abs(ends) > diff(ends) / 3], 1)
  ggplot2::ggplot(weights, ggplot2::aes(.data$time, .data$weight * .data$sign)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = 0, ymax = .data$weight * .data$sign),
      fill = tint(group_colours[1], 0.25)
    ) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.2) +
    line_layers(length(records)) +
    ggplot2::facet_grid(rows = "rank", labeller = strip) +
    ggplot2::scale_y_continuous(breaks = sort(c(0, ticks))) +
    ggplot2::labs(
      title = title, y = "Weight",
      subtitle = format_text(
        "The strongest on average: {nrow(edges)} of {counted(count)} edge{?s}",
        if (is.null(focus) && any(of_factor)) ", apart from those of factors"
      )
    ) +
    chart_theme(
      strip.text.y = ggplot2::element_text(angle = 0, hjust = 0, size = 10),
      axis.text.y = ggplot2::element_text(size = 7)
    )
}

chart_density <- function(history) {
  size <- length(history$settings$nodes)
  edges <- edge_counts(history$snapshots, size)
  density <- data.frame(time = history$time, edges, density = edges / choose(size, 2))
  ggplot2::ggplot(density, ggplot2::aes(.data$time, .data$density)) +
    line_layers(nrow(density)) +
    ggplot2::scale_y_continuous(
      limits = c(0, max(density$density, 0.01)), labels = function(share) paste0(100 * share, "%")
    ) +
    ggplot2::labs(
      title = "Density", y = NULL,
      subtitle = format_text("Share of the {counted(choose(size, 2))} pair{?s} with an edge")
    ) +
    chart_theme()
}

chart_turnover <- function(history) {
  records <- lapply(history$snapshots, pair_weights, length(history$settings$nodes))
  absent <- function(these, those) sum(!(these$pair * these$sign) %in% (those$pair * those$sign))
  before <- records[-length(records)]
  turnover <- data.frame(
    since = rep(history$time[-length(records)], 2), time = rep(history$time[-1], 2),
    change = rep(c("gained", "lost"), each = length(before)),
    edges = as.double(c(Map(absent, records[-1], before), Map(absent, before, records[-1])))
  )
  if (nrow(turnover) == 0) {
    return(chart_note(turnover, "Turnover", "Only one record so far"))
  }
  ggplot2::ggplot(turnover) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$since, xmax = .data$time, ymin = 0,
      ymax = ifelse(.data$change == "lost", -.data$edges, .data$edges), fill = .data$change
    )) +
    ggplot2::scale_fill_manual(NULL, values = group_colours[1:2]) +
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
