# Chooses the edges that a picture shows, and words what it leaves out.

# One panel: its title, a note, the names of its hidden nodes and the edges to draw, weakest first.
graph_panel <- function(snapshot, before, x, view) {
  title <- if (inherits(x, "hiddengraph_track")) snapshot_label(snapshot)
  if (is.null(before)) {
    edges <- ranked_edges(snapshot, x$settings, view)
  } else {
    edges <- edge_changes(before, snapshot, x$settings, view)
    title <- paste(snapshot_label(before), "to", title)
  }
  hidden <- if (view$hidden) sort(union(before$hidden, snapshot$hidden))
  drawn <- edges[edges$drawn, names(edges) != "drawn"]
  absent <- view$nodes[union(absent_nodes(snapshot, x), absent_nodes(before, x))]
  arrows <- if (view$lagged) ranked_arrows(snapshot, view)
  list(
    title = title, note = panel_note(edges, arrows, absent, view), absent = absent,
    hidden = hidden_names(hidden, view$nodes),
    # A node that a difference has at both times goes by the later.
    followers = if (view$hidden) {
      c(hidden_followers(snapshot, x$settings), hidden_followers(before, x$settings))
    },
    edges = drawn[order(!is_link(drawn, view), drawn$weight), ],
    thinned = !all(edges$drawn | is_link(edges, view)),
    arrows = arrows[arrows$drawn, names(arrows) != "drawn"], arrows_thinned = !all(arrows$drawn)
  )
}

follower_caption <- function(followers) {
  name_followers(stats::setNames(followers, shorten(names(followers))))
}

# The series that have not started or have ended. A fit has no time, so it shows even idle ones, and
# so does a stream before any has started.
absent_nodes <- function(snapshot, x) {
  if (length(snapshot$active) > 0 && !inherits(x, "hiddengraph_fit")) {
    setdiff(seq_along(x$settings$nodes), snapshot$active)
  }
}

# A link joins a series to a hidden node or to a factor.
is_link <- function(edges, view) edges$hidden | touches(edges, view$factors)

# The snapshot's edges, strongest first, with whether each is `drawn`.
ranked_edges <- function(snapshot, settings, view) {
  edges <- list2DF(edge_columns(snapshot, settings, hidden = TRUE))
  edges <- edges[!edges$hidden | view$hidden, ]
  links <- edges[is_link(edges, view), ]
  edges <- edges[!is_link(edges, view), ]
  edges$drawn <- best_rank(edges$from, edges$to) <= view$strongest$edges
  hub <- ifelse(links$hidden | links$to %in% view$factors, links$to, links$from)
  links$drawn <- seq_along(hub) <= length(view$nodes) | rank_within(hub) <= view$strongest$links
  edges <- rbind(edges, links)
  edges$drawn <- edges$drawn | touches(edges, view$focus)
  edges
}

touches <- function(edges, node) edges$from %in% node | edges$to %in% node

rank_within <- function(ends) stats::ave(seq_along(ends), match(ends, ends), FUN = seq_along)

# For edges in falling order of weight: each one's rank at the end where it ranks better.
best_rank <- function(from, to) {
  ranks <- matrix(rank_within(c(rbind(from, to))), nrow = 2)
  pmin(ranks[1, ], ranks[2, ])
}

# The edges gained, lost and kept. Each is `drawn` if it would be at either time.
edge_changes <- function(before, after, settings, view) {
  pair <- function(edges) paste(match(edges$from, view$names), match(edges$to, view$names))
  ranked <- rbind(ranked_edges(before, settings, view), ranked_edges(after, settings, view))
  edges <- graph_changes(before, after, settings$nodes, view$hidden)
  edges$drawn <- pair(edges) %in% pair(ranked[ranked$drawn, ])
  edges
}

panel_note <- function(edges, arrows, absent, view) {
  share <- function(drawn, noun) {
    format_text(if (!all(drawn)) "{counted(sum(drawn))} of ", "{counted(length(drawn))} ", noun)
  }
  links <- edges[is_link(edges, view), ]
  edges <- edges[!is_link(edges, view), ]
  parts <- if (is.null(edges$change)) {
    share(edges$drawn, "edge{?s}")
  } else {
    vapply(c("gained", "lost", "kept"), function(change) {
      share(edges$drawn[edges$change == change], change)
    }, "")
  }
  toString(c(
    parts, if (!is.null(arrows)) share(arrows$drawn, "lagged edge{?s}"),
    if (any(links$hidden)) share(links$drawn[links$hidden], "hidden link{?s}"),
    if (!all(links$hidden)) share(links$drawn[!links$hidden], "factor link{?s}"),
    if (length(absent) > 0) format_text("{counted(length(absent))} series absent")
  ))
}

# The edges among observed nodes, each with one number for its pair.
pair_weights <- function(snapshot, size) {
  observed <- snapshot$to <= size
  pair <- (snapshot$from[observed] - 1) * size + snapshot$to[observed] - 1
  list(pair = pair, weight = snapshot$weight[observed], sign = snapshot$sign[observed])
}

# Adds up several results of pair_weights(), strongest first. Ends are node positions.
sum_by_pair <- function(records, size) {
  edges <- data.table::rbindlist(records)
  pair <- unique(edges$pair)
  weight <- c(rowsum(edges$weight, match(edges$pair, pair)))
  data.frame(pair, from = pair %/% size + 1, to = pair %% size + 1, weight)[order(-weight), ]
}
