# A shock, as the colours of the series that it moves.

# Gives the panel each node's expected move, which is NA for a series that is not in the graph.
with_shock <- function(panel, at, x, view) {
  moved <- shock(x, view$moves, at)
  panel$moves <- moved$move[match(view$nodes, moved$node)]
  given <- paste(shorten(names(view$moves)), "moves by", signif(view$moves, 3))
  # A track has each row's variances, so this time may be later than the graph's.
  time <- attr(moved, "time")
  panel$note <- paste0(
    "Expected moves in one row", if (!is.null(time)) paste(" after", format(time)),
    " if ", toString(given, width = 80), "; ", panel$note
  )
  panel
}

check_moves <- function(moves, since, groups) {
  if (!is.null(moves) && !is.null(since)) {
    abort("argument", "A shock belongs to one time. Leave out `moves` or `since`.")
  }
  if (!is.null(moves) && !is.null(groups)) warn_unused("groups", "a plot of `moves`")
  moves
}

# Red for a fall and blue for a rise, which differ to every dichromat.
move_colours <- function(moves, largest) {
  moves[is.na(moves)] <- 0
  tint(ifelse(moves < 0, negative_colour, group_colours[1]), abs(moves) / max(largest, 1e-300))
}

# The key's rows, made by `entries`.
move_entries <- function(view, entries) {
  if (!is.null(view$moves)) {
    marks <- unique(view$largest_move * (-2:2) / 2)
    entries(paste(signif(marks, 2)), 21, move_colours(marks, view$largest_move), "grey45")
  }
}
