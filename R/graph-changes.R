# What "gained" and "lost" mean, wherever two graphs are compared.

# Estimates have many tiny weights, which this weighted mean all but ignores.
is_strong <- function(weight) weight != 0 & abs(weight) >= sum(weight^2) / sum(abs(weight)) / 3

# Whether each signed `weight` is strong, and more than twice the `other` graph's in its direction.
outgrows <- function(weight, other) is_strong(weight) & other * sign(weight) < abs(weight) / 2

# For the signed weights of the same pairs in two graphs. A strong edge that changes its sign is
# both lost and gained.
gained_and_lost <- function(before, after) {
  list(gained = outgrows(after, before), lost = outgrows(before, after))
}

# The edges gained, lost and kept between two snapshots, strongest first: `from`, `to`, `weight`,
# `sign`, `hidden` and `change`. A lost edge has its old weight and sign, and the others their new
# ones. A faint edge in one graph only is none of the three. Nor is an edge whose node has joined
# or left, and nothing is gained or lost against a record of the warm-up.
graph_changes <- function(before, after, nodes, hidden = FALSE) {
  labels <- sort(union(before$hidden, after$hidden))
  names <- c(nodes, hidden_names(labels, nodes))
  shared <- c(intersect(before$active, after$active), if (hidden) length(nodes) + seq_along(labels))
  edges <- lapply(list(before, after), function(snapshot) {
    position <- c(seq_along(nodes), length(nodes) + match(snapshot$hidden, labels))
    from <- pmin(position[snapshot$from], position[snapshot$to])
    to <- pmax(position[snapshot$from], position[snapshot$to])
    list(pair = (from - 1) * length(names) + to - 1, weight = snapshot$weight * snapshot$sign)
  })
  pair <- union(edges[[2]]$pair, edges[[1]]$pair)
  from <- pair %/% length(names) + 1
  to <- pair %% length(names) + 1
  weights <- lapply(edges, function(edges) {
    replace(numeric(length(pair)), match(edges$pair, pair), edges$weight)
  })
  is_link <- to > length(nodes)
  gained <- lost <- logical(length(pair))
  # Links and edges are each judged among their own kind.
  for (kind in if (!before$warm_up && !after$warm_up) split(seq_along(pair), is_link)) {
    changed <- gained_and_lost(weights[[1]][kind], weights[[2]][kind])
    gained[kind] <- changed$gained
    lost[kind] <- changed$lost
  }
  kept <- weights[[1]] * weights[[2]] > 0 & !gained & !lost
  rows <- lapply(list(gained = gained, lost = lost, kept = kept), function(chosen) {
    which(chosen & from %in% shared & to %in% shared)
  })
  weight <- c(weights[[2]][rows$gained], weights[[1]][rows$lost], weights[[2]][rows$kept])
  row <- unlist(rows, use.names = FALSE)
  changes <- list(
    from = names[from[row]], to = names[to[row]], weight = abs(weight),
    sign = as.integer(sign(weight)), hidden = is_link[row], change = rep(names(rows), lengths(rows))
  )
  list2DF(lapply(changes, `[`, order(-abs(weight))))
}
