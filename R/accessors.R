#' Read a graph as matrices
#'
#' * `adjacency()` gives the weights of the edges among observed nodes.
#' * `hidden_links()` gives the weights between observed and hidden nodes. It needs the likelihood
#'   method. With the Markov filter a link is 0 unless it has the evidence that an edge would need.
#' * `hidden_influence()` says how strongly hidden nodes act on each observed one: the length of its
#'   row of `hidden_links()` or, for the convex methods, of its column of the matrix P.
#'
#' @section Signs:
#' An edge is negative where two series move against each other, given the rest. Its *strength* is
#' the size of its weight, which is what igraph's algorithms and most other programs expect.
#'
#' @param object A fit, a stream or a track; for the first two functions, also the result of
#'   [simulate_signals()].
#' @param at For a track, a row number, a date, or a date as ISO text; the answer is the last graph
#'   recorded by then. `NULL` means the last row.
#' @param ... Must be empty.
#' @param signed `TRUE` gives signed weights, and `FALSE` gives strengths. `NULL` gives strengths
#'   too, with a message of class `hiddengraph_message_signs` if that hides a negative weight.
#' @return `adjacency()`: a named, exactly symmetric matrix with a zero diagonal. `hidden_links()`:
#'   a matrix with a row for each observed node and a column for each hidden one.
#'   `hidden_influence()`: a named numeric vector.
#' @examples
#' fit <- learn_graph(simulate_signals(n = 5000, nodes = 10, hidden = 1, p = 0.3, seed = 1))
#' round(adjacency(fit, signed = TRUE), 1)
#' round(hidden_links(fit, signed = TRUE), 1)
#' sort(hidden_influence(fit), decreasing = TRUE)
#' @export
adjacency <- function(object, ...) UseMethod("adjacency")

#' @rdname adjacency
#' @export
hidden_links <- function(object, ...) UseMethod("hidden_links")

#' @rdname adjacency
#' @export
hidden_influence <- function(object, ...) UseMethod("hidden_influence")

#' @export
adjacency.default <- function(object, ...) abort_no_graph(object)

#' @export
hidden_links.default <- function(object, ...) abort_no_graph(object)

#' @export
hidden_influence.default <- function(object, ...) {
  abort_argument("object", "a fit, a stream or a track", object)
}

abort_no_graph <- function(object) {
  abort_argument("object", "a fit, a stream, a track or simulated signals", object)
}

#' @rdname adjacency
#' @export
adjacency.hiddengraph <- function(object, at = NULL, ..., signed = NULL) {
  check_dots_empty(...)
  object <- upgrade(object)
  nodes <- object$settings$nodes
  weights <- all_weights(snapshot_at(object, at), nodes, signed = TRUE)
  show_signs(weights[seq_along(nodes), seq_along(nodes)], signed, "edge")
}

#' @rdname adjacency
#' @export
hidden_links.hiddengraph <- function(object, at = NULL, ..., signed = NULL) {
  check_dots_empty(...)
  object <- upgrade(object)
  snapshot <- snapshot_at(object, at)
  check_likelihood(object, "hidden_links()")
  nodes <- object$settings$nodes
  weights <- all_weights(snapshot, nodes, signed = TRUE)
  links <- weights[seq_along(nodes), hidden_positions(snapshot, nodes), drop = FALSE]
  show_signs(links, signed, "link")
}

#' @rdname adjacency
#' @export
hidden_influence.hiddengraph <- function(object, at = NULL, ...) {
  check_dots_empty(...)
  object <- upgrade(object)
  stats::setNames(snapshot_at(object, at)$influence, object$settings$nodes)
}

# Signed `weights` as the user's `signed` asks for them. An edge fills two cells, and a link one.
show_signs <- function(weights, signed, noun) {
  if (is.null(signed) && any(weights < 0)) {
    negative <- sum(weights < 0) / if (noun == "edge") 2 else 1
    inform(
      "signs", "{counted(negative)} ", noun, "{?s} {?is/are} negative, and this matrix holds only ",
      "strengths. Use `signed = TRUE` for the signs, or `signed = FALSE` to silence this message."
    )
  }
  if (check_flag(signed %||% FALSE, "signed")) weights else abs(weights)
}
