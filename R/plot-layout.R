# Places the observed nodes: first in the abstract, then on the page with room for their labels.

most_labels <- 400

as_layout <- function(layout, nodes) {
  if (!is.numeric(layout) || ncol(layout) != 2 || !all(is.finite(layout))) {
    abort_argument("layout", "a matrix of finite numbers with two columns", layout)
  }
  layout[node_order(rownames(layout), nrow(layout), nodes, "layout"), , drop = FALSE]
}

# `factors` are positions among the nodes. Such a node would pull all the others into one knot, so
# it stands in a row above them.
force_layout <- function(snapshots, nodes, factors = integer()) {
  others <- setdiff(seq_along(nodes), factors)
  edges <- sum_by_pair(lapply(snapshots, pair_weights, length(nodes)), length(nodes))
  edges <- edges[!touches(edges, factors), ]
  edges[c("from", "to")] <- lapply(edges[c("from", "to")], match, others)
  positions <- matrix(0, length(nodes), 2)
  positions[others, ] <- apply(backbone_layout(edges, length(others)), 2, to_unit)
  # From the left, since a lone hidden node is above the middle.
  positions[factors, 1] <- (seq_along(factors) - 0.5) / max(length(factors), 5)
  positions[factors, 2] <- 1.15
  positions
}

# Only each node's `strongest` edges pull.
backbone_layout <- function(edges, size, strongest = 4) {
  edges <- edges[best_rank(edges$from, edges$to) <= strongest, ]
  if (nrow(edges) == 0) {
    angle <- 2 * pi * seq_len(size) / size
    return(cbind(sin(angle), cos(angle)))
  }
  # A weak tie to an unseen centre keeps components and isolated nodes from drifting off.
  graph <- igraph::make_graph(
    c(rbind(edges$from, edges$to), rbind(seq_len(size), size + 1)),
    directed = FALSE
  )
  pull <- c(edges$weight^2 / mean(edges$weight^2), rep(0.3 / sqrt(size), size))
  steps <- min(500, 1e9 %/% size^2)
  tries <- with_seed(1, lapply(seq_len(if (size <= 200) 6 else 1), function(try) {
    igraph::layout_with_fr(graph, weights = pull, grid = "nogrid", niter = steps)
  }))
  stretch <- vapply(tries, function(at) {
    sum(edges$weight * sqrt(rowSums((at[edges$from, , drop = FALSE] - at[edges$to, ])^2)))
  }, 0)
  positions <- fill_square(tries[[which.min(stretch)]][seq_len(size), ])
  if (size <= most_labels) loosen(positions, edges) else positions
}

# Eases nodes in the unit square away from each other, and off the edges of other nodes, on which
# they would seem to be an end. A spring holds each near its start.
loosen <- function(start, edges, steps = 60) {
  spacing <- 1 / sqrt(nrow(start))
  start <- complex(real = start[, 1], imaginary = start[, 2])
  repel <- function(offset, reach) offset / (Mod(offset) + 1e-9) * pmax(reach - Mod(offset), 0)
  at <- start
  for (step in seq_len(steps)) {
    along <- at[edges$to] - at[edges$from]
    from_end <- -outer(at[edges$from], at, "-")
    share <- Re(from_end / (along + 1e-12))
    off_edges <- repel(from_end - share * along, 0.2 * spacing) * (share > 0.02 & share < 0.98)
    off_nodes <- repel(outer(at, at, "-"), 0.85 * spacing)
    at <- at + 0.25 * rowSums(off_nodes) + 0.3 * colSums(off_edges) + 0.03 * (start - at)
  }
  cbind(Re(at), Im(at))
}

# Turns the layout to where it best fills a square, and moves it towards even spacing. That opens
# up dense clusters and closes the voids between them.
fill_square <- function(positions) {
  turns <- lapply(seq(0, pi / 2, length.out = 19)[-19], function(angle) {
    turned <- positions %*% matrix(c(cos(angle), sin(angle), -sin(angle), cos(angle)), 2)
    apply(turned, 2, function(axis) to_unit(axis) + 2 * to_unit(rank(axis))) / 3
  })
  corners <- list(c(0, 0), c(0, 1), c(1, 0), c(1, 1))
  unused <- vapply(turns, function(at) {
    sum(vapply(corners, function(corner) min(colSums((t(at) - corner)^2)), 0))
  }, 0)
  turns[[which.min(unused)]]
}

to_unit <- function(x) {
  if (max(x) > min(x)) (x - min(x)) / (max(x) - min(x)) else rep(0.5, length(x))
}

# Fits the nodes into `room`, a width and a height in inches. `boxes` has each node's width and
# height, label included, at full text size. Gives their centres and the text's `scale`, and says
# whether they are `labelled`.
place_nodes <- function(positions, boxes, room, smallest = 0.4) {
  # A handful of nodes need not reach the corners.
  unit <- 0.5 + (apply(positions, 2, to_unit) - 0.5) * min(1, sqrt(nrow(boxes) / 10))
  spread <- function(margin) t(margin / 2 + t(unit) * (room - margin))
  roomy <- sqrt(0.2 * prod(room) / sum(boxes[, 1] * boxes[, 2]))
  scale <- min(1, max(roomy, smallest), 0.5 * room / apply(boxes, 2, max))
  while (scale >= smallest && roomy > 0.55 * smallest && nrow(boxes) <= most_labels) {
    centres <- separate_boxes(spread(scale * apply(boxes, 2, max)), scale * boxes, room)
    if (!is.null(centres)) {
      return(list(centres = centres, scale = scale, labelled = TRUE))
    }
    scale <- if (scale > smallest) max(0.9 * scale, smallest) else 0
  }
  scale <- min(1, 2 * sqrt(prod(room) / nrow(boxes)))
  list(centres = spread(0.05 * room), scale = scale, labelled = FALSE)
}

# Pushes overlapping boxes apart, each pair along its shorter way out. NULL if they jam.
separate_boxes <- function(centres, boxes, room, steps = 300) {
  clearance <- lapply(1:2, function(axis) outer(boxes[, axis], boxes[, axis], "+") / 2)
  diag(clearance[[1]]) <- 0
  # Boxes on the same spot need a direction to part in.
  centres <- centres + 1e-6 * cbind(cos(seq_len(nrow(boxes))), sin(seq_len(nrow(boxes))))
  for (step in seq_len(steps)) {
    offset <- lapply(1:2, function(axis) outer(centres[, axis], centres[, axis], "-"))
    depth <- Map(function(needed, actual) needed - abs(actual), clearance, offset)
    overlap <- depth[[1]] > 0 & depth[[2]] > 0
    if (!any(overlap)) {
      return(centres)
    }
    sideways <- depth[[1]] < depth[[2]]
    for (axis in 1:2) {
      pushed <- overlap & sideways == (axis == 1)
      move <- rowSums(pushed * sign(offset[[axis]]) * (0.55 * depth[[axis]] + 0.004))
      half <- boxes[, axis] / 2
      centres[, axis] <- pmin(pmax(centres[, axis] + move, half), room[axis] - half)
    }
  }
  NULL
}
