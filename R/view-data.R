# What view_graph() sends to the browser. Positions count from 0 there, and I() marks an array.

# `opening` is the snapshot that the page opens on.
view_data <- function(object, opening, groups, std_error, megabytes) {
  settings <- object$settings
  nodes <- settings$nodes
  # The picture pools small groups, but `bridge` does not.
  unpooled <- as_groups(groups, nodes, most = Inf)
  modelled <- settings$method == "likelihood"
  moves <- inherits(object, "hiddengraph_track") && object$rows > 0
  history <- if (moves) track_snapshots(object) else list(opening)
  alarms <- if (moves) change_points(object)
  snapshots <- records_that_fit(history, opening, alarms, length(nodes), megabytes)
  start <- match(opening$rows, snapshot_rows(snapshots))
  with_errors <- if (modelled) error_records(snapshots, start, std_error)
  labels <- sort(unique(unlist(lapply(snapshots, `[[`, "hidden"))))
  settled <- function(snapshot) !snapshot$warm_up || identical(snapshot$rows, opening$rows)
  records <- lapply(progress_along(snapshots, "Drawing"), function(k) {
    pack_record(snapshots[[k]], settings, labels, k %in% with_errors, unpooled)
  })
  c(
    view_nodes(if (moves) history_sample(object) else history, snapshots, settings, labels),
    view_groups(as_groups(groups, nodes), nodes),
    weight_scales(Filter(settled, snapshots), settings),
    list(
      records = records, metrics = I(view_metrics()), sizes = I(size_metrics(settings)),
      factors = I(settings$factors - 1), modelled = modelled,
      alarms = view_alarms(alarms, snapshot_rows(snapshots), nodes), style = view_style(),
      note = if (length(snapshots) < length(history)) {
        format_text("{counted(length(snapshots))} of {counted(length(history))} dates")
      },
      start = list(record = start - 1, weakest = default_weakest(opening, settings))
    )
  )
}

view_metrics <- function() c(metric_names, last_metrics)

# A cluster's number is no amount, and the shares need a model.
size_metrics <- function(settings) {
  shares <- if (settings$method != "likelihood") c("explained", "hidden_share")
  setdiff(view_metrics(), c("cluster", shares))
}

snapshot_rows <- function(snapshots) vapply(snapshots, `[[`, 0, "rows")

snapshot_sizes <- function(snapshots) lengths(lapply(snapshots, `[[`, "weight"))

# The position `needed`, and about as many evenly spaced ones as keep their cost within the budget.
spaced_within <- function(costs, budget, needed) {
  count <- length(costs)
  repeat {
    chosen <- sort(union(needed, round(seq(length(costs), 1, length.out = count))))
    if (count == 0 || sum(costs[chosen]) <= budget) {
      return(chosen)
    }
    count <- floor(0.97 * count)
  }
}

records_that_fit <- function(history, opening, alarms, size, megabytes) {
  # An edge packs four numbers, and base64 spells each in 8/3 bytes. The scripts take 0.6 MB.
  bytes <- 200 + 8 / 3 * (4 * snapshot_sizes(history) + (length(view_metrics()) + 1) * size)
  # An arrow packs five.
  bytes <- bytes + vapply(history, function(snapshot) {
    if (is.null(snapshot$lags)) 0 else 80 + 8 / 3 * 5 * arrow_count(snapshot)
  }, 0)
  # A hidden node's five followers pack three each.
  bytes <- bytes + vapply(history, function(snapshot) {
    if (length(snapshot$hidden) == 0) 0 else 70 + 8 / 3 * 15 * length(snapshot$hidden)
  }, 0)
  fixed <- 6e5 + 100 * size + 8 * sum(alarms$n_gained, alarms$n_lost)
  kept <- spaced_within(bytes, 1e6 * megabytes - fixed, match(opening$rows, snapshot_rows(history)))
  if (length(kept) < length(history)) {
    inform(
      "size", "Showing {counted(length(kept))} of the track's {counted(length(history))} records, ",
      "to keep the page under {megabytes} MB. Raise `megabytes` for more."
    )
  }
  history[kept]
}

# The records to compute standard errors for. Each inverts a matrix with a row for each edge, and
# for each series' variance and its tie to each hidden node, whether that is reported or not.
error_records <- function(snapshots, start, std_error, budget = 4000^3) {
  if (!is.null(std_error)) {
    return(if (std_error) seq_along(snapshots))
  }
  edges <- snapshot_sizes(snapshots)
  others <- vapply(snapshots, function(snapshot) {
    length(snapshot$active) * (1 + length(snapshot$hidden))
  }, 0)
  if (edges[start]^3 <= budget) spaced_within((edges + others)^3, budget, start)
}

# Places are shares of the picture. Hidden nodes have no `y`: they sit in a row above it.
view_nodes <- function(basis, snapshots, settings, labels) {
  nodes <- settings$nodes
  size <- length(nodes)
  # A handful of nodes need not reach the corners.
  places <- apply(force_layout(basis, nodes, settings$factors), 2, to_unit)
  places <- 0.5 + (places - 0.5) * min(1, sqrt(size / 15))
  slots <- hidden_slots(lapply(snapshots, `[[`, "hidden"), labels)
  # Where labels compete for room, the node with more edges wins.
  ends <- unlist(lapply(basis, `[`, c("from", "to")), use.names = FALSE)
  list(
    names = I(enc2utf8(c(nodes, hidden_names(labels, nodes)))), observed = size,
    x = I(round(c(places[, 1], (slots - 0.5) / max(1, slots)), 4)),
    y = I(round(c(1 - places[, 2], rep(NA, length(labels))), 4)),
    prominence = I(order(-tabulate(ends, size)) - 1)
  )
}

# Hidden nodes that never meet may share a place in the row.
hidden_slots <- function(hidden_by_record, labels) {
  slots <- integer(length(labels))
  for (k in seq_along(labels)) {
    met <- unlist(Filter(function(hidden) labels[k] %in% hidden, hidden_by_record))
    slots[k] <- setdiff(seq_along(labels), slots[labels %in% met])[1]
  }
  slots
}

view_groups <- function(groups, nodes) {
  styles <- group_styles(groups)
  labels <- enc2utf8(levels(groups) %||% NA_character_)
  shapes <- c("dot", "square", "diamond", "triangle", "triangleDown")
  list(
    group = I(as.integer(groups %||% rep(1, length(nodes))) - 1),
    groups = data.frame(
      label = labels, colour = styles$colour, shape = shapes[styles$symbol - 20],
      tints = !is.null(groups) & !labels %in% attr(groups, "pooled")
    )
  )
}

# Dashes are the digits of R's line types: positive, negative, and then both again when lost.
view_style <- function() {
  types <- line_type(negative = c(0, 1, 0, 1), lost = c(0, 0, 1, 1))
  list(
    colours = list(
      positive = "#737373", negative = negative_colour, hidden = hidden_colour,
      gained = change_styles["gained", "colour"], lost = change_styles["lost", "colour"],
      arrow = arrow_colour
    ),
    dashes = lapply(strsplit(sub("solid", "", types), ""), as.integer)
  )
}

# The weights of the edges that touch neither a hidden node nor a factor.
edge_weights <- function(snapshot, settings) {
  snapshot$weight[snapshot$to <= length(settings$nodes) & !touches(snapshot, settings$factors)]
}

# The `heaviest` edge or arrow ends the slider. Lines are `widest` at a typical record's heaviest,
# so that one wild record does not thin all the rest. Links share the edges' scale.
weight_scales <- function(snapshots, settings) {
  tops <- function(weights) {
    top <- vapply(snapshots, function(snapshot) max(0, weights(snapshot)), 0)
    signif(top[top > 0], 3)
  }
  arrows <- tops(function(snapshot) snapshot$lags$edges$weight)
  heaviest <- max(0, tops(function(snapshot) edge_weights(snapshot, settings)), arrows)
  widest <- list(edge = tops(function(snapshot) snapshot$weight), arrow = arrows)
  list(
    heaviest = if (heaviest > 0) heaviest else 1,
    widest = lapply(widest, function(top) if (length(top) > 0) stats::median(top) else 1)
  )
}

# About as many edges as plot() draws when each node keeps its three strongest.
default_weakest <- function(snapshot, settings, edges_a_node = 5) {
  weights <- sort(edge_weights(snapshot, settings), decreasing = TRUE)
  most <- ceiling(edges_a_node * length(settings$nodes) / 2)
  if (length(weights) > most) signif(weights[most], 2) else 0
}

# An alarm falls between records: it has a `position` on the timeline, and opens the next `record`.
view_alarms <- function(alarms, rows, nodes) {
  pack <- function(edges) {
    pack_edges(match(edges$from, nodes), match(edges$to, nodes), edges$weight * edges$sign)
  }
  lapply(seq_len(if (length(rows) > 1) nrow(alarms) else 0), function(k) {
    position <- stats::approx(rows, seq_along(rows) - 1, alarms$row[k], rule = 2)$y
    when <- function(time) if (is.numeric(time)) format(time, scientific = FALSE) else format(time)
    list(
      label = when(alarms$time[k]), onset = when(alarms$onset[k]), kind = alarms$kind[k],
      since = when(alarms$since[k]), until = when(alarms$until[k]),
      position = position, record = ceiling(position),
      gained = pack(alarms$gained[[k]]), lost = pack(alarms$lost[[k]])
    )
  })
}
