# Known edges as a symmetric matrix in the order of `nodes`: NA where unknown, and a zero diagonal.
# NULL when nothing is known.
as_known <- function(known, nodes) {
  if (is.null(known)) {
    return(NULL)
  }
  if (!is.data.frame(known) && !is.matrix(known)) {
    abort_argument("known", "a matrix, or a data frame with `from`, `to` and `weight`", known)
  }
  known <- if (is.matrix(known)) as_symmetric(known, nodes, "known") else known_table(known, nodes)
  refuse_weights(
    !is.na(known) & (known < 0 | known > largest_value), "known", "a negative or infinite weight",
    "Use a positive weight for an edge, 0 for none and NA where it is unknown."
  )
  loops <- which(diag(known) > 0)
  if (length(loops) > 0) {
    abort(
      "argument", "`known` links {.val {nodes[loops]}} to itself. Graphs have no loops: ",
      "use 0 or NA there."
    )
  }
  diag(known) <- 0
  known
}

known_table <- function(edges, nodes) {
  weight <- if ("weight" %in% names(edges)) edges[["weight"]] else rep(1, nrow(edges))
  if (!all(c("from", "to") %in% names(edges)) || !is_numbers(weight)) {
    abort("argument", "A `known` table needs the columns `from` and `to`, and a numeric `weight`.")
  }
  from <- known_ends(edges[["from"]], nodes)
  to <- known_ends(edges[["to"]], nodes)
  pairs <- cbind(pmin(from, to), pmax(from, to))
  clash <- duplicated(pairs) & !duplicated(cbind(pairs, weight))
  if (any(clash)) {
    abort(
      "argument", "Row {which(clash)} of `known` gives a second weight for one pair. ",
      "Edges are symmetric: list each pair once."
    )
  }
  known <- matrix(NA_real_, length(nodes), length(nodes))
  known[rbind(pairs, pairs[, 2:1])] <- weight
  known
}

# Names, or positions.
known_ends <- function(ends, nodes) {
  if (is.factor(ends)) ends <- as.character(ends)
  position <- match(ends, if (is.numeric(ends)) seq_along(nodes) else nodes)
  if (anyNA(position)) {
    abort(
      "argument", "`known` names {.val {unique(ends[is.na(position)])}} in row ",
      "{which(is.na(position))[1]}, but there is no such node. Use the column names of the data."
    )
  }
  position
}
