#' Compare an estimated graph with the true one
#'
#' Scores the weights and the edges of `estimate` against `truth`. Diagonals are ignored. Nodes are
#' matched by name if both graphs have names, and by position otherwise.
#'
#' `raw` and `shape` compare signed weights, so an edge with the wrong sign costs more than a missed
#' one. The three scores ask only whether a pair has an edge. An igraph's signs are those of its
#' edge attribute `sign`, if it has one, or else of `weight`.
#'
#' @param estimate,truth Each a symmetric matrix, an undirected igraph, or an object with an
#'   [adjacency()] method: a fit, a stream, a track or a result of [simulate_signals()]. At most
#'   5,000 nodes.
#' @param threshold Number in \[0, 1). In each graph, a pair counts as an edge if its absolute
#'   weight exceeds this share of the largest one. With 0, every weight other than zero counts. It
#'   has no effect on `raw` and `shape`.
#' @param at The time at which to read whichever of the two is a track or a simulation, as in
#'   [adjacency()]. `NULL` is the last.
#' @return A data frame with one row. With \eqn{E} the estimate and \eqn{S} the truth:
#' \describe{
#'   \item{`raw`}{\eqn{\|E - S\|^2 / \|S\|^2}{|E - S|^2 / |S|^2}, in the Frobenius norm.}
#'   \item{`shape`}{The same after the best positive multiple of \eqn{E}, from 0 to 1. Use it when
#'     no known edge fixes the scale of the estimate.}
#'   \item{`precision`}{The share of estimated edges that are true.}
#'   \item{`recall`}{The share of true edges that were found.}
#'   \item{`f_score`}{The harmonic mean of those two.}
#' }
#' An estimate with no edge has errors of 1 and scores of 0. If `truth` has no edge there is nothing
#' to measure against: all five are `NA`, with a warning.
#' @examples
#' signals <- simulate_signals(n = 2000, seed = 1)
#'
#' # Correlation also links nodes that only share a neighbour
#' graph_error(cor(signals$x), signals, threshold = 0.5)
#'
#' # The right graph on the wrong scale
#' graph_error(2 * adjacency(signals), signals)
#' @export
graph_error <- function(estimate, truth, threshold = 0.1, at = NULL) {
  if (check_number(threshold, min = 0, max = 1) == 1) {
    abort_argument("threshold", "below 1", threshold)
  }
  if (!is.null(at) && !has_history(estimate) && !has_history(truth)) {
    abort("argument", "`at` needs `estimate` or `truth` to be a track or a simulation.")
  }
  estimate <- weights_at(estimate, at, "estimate")
  truth <- weights_at(truth, at, "truth")
  pairs <- upper.tri(truth)
  estimate <- align_with_truth(estimate, truth)[pairs]
  truth <- truth[pairs]
  scores <- c(weight_errors(estimate, truth), edge_scores(estimate, truth, threshold))
  if (all(truth == 0)) {
    warn("data", "`truth` has no edge, so the errors and scores are NA.")
    scores[] <- NA
  }
  as.data.frame(as.list(scores))
}

has_history <- function(x) inherits(x, c("hiddengraph_track", "hiddengraph_signals"))

has_adjacency <- function(x) {
  has_method <- function(class) !is.null(utils::getS3method("adjacency", class, optional = TRUE))
  any(vapply(class(x), has_method, TRUE))
}

weights_at <- function(x, at, arg) {
  if (inherits(x, c("hiddengraph", "hiddengraph_signals"))) {
    x <- adjacency(x, at = if (has_history(x)) at, signed = TRUE)
  } else if (has_adjacency(x)) {
    x <- adjacency(x)
  } else if (!is_plain_graph(x)) {
    abort_argument(arg, "a matrix, an igraph, or an object with an adjacency() method", x)
  }
  as_weight_matrix(x, arg)
}

align_with_truth <- function(estimate, truth) {
  ours <- colnames(estimate)
  theirs <- colnames(truth)
  if (is.null(ours) || is.null(theirs)) {
    if (ncol(estimate) != ncol(truth)) {
      abort(
        "argument", "`estimate` has {ncol(estimate)} nodes and `truth` has {ncol(truth)}. ",
        "Keep only the nodes that they share."
      )
    }
    return(estimate)
  }
  unmatched <- c(setdiff(ours, theirs), setdiff(theirs, ours))
  if (length(unmatched) > 0) {
    abort(
      "argument", "Only one of `estimate` and `truth` has {.val {unmatched}}. ",
      "Keep only the nodes that they share, or remove the names to match by position."
    )
  }
  estimate[theirs, theirs]
}

# Squares of the result neither overflow nor vanish.
relative_to_largest <- function(weights) {
  if (any(weights != 0)) weights / max(abs(weights)) else weights
}

weight_errors <- function(estimate, truth) {
  difference <- (estimate - truth) / max(abs(truth))
  estimate <- relative_to_largest(estimate)
  truth <- relative_to_largest(truth)
  multiple <- if (any(estimate != 0)) max(sum(estimate * truth), 0) / sum(estimate^2) else 0
  c(raw = sum(difference^2), shape = sum((multiple * estimate - truth)^2)) / sum(truth^2)
}

edge_scores <- function(estimate, truth, threshold) {
  found <- abs(relative_to_largest(estimate)) > threshold
  real <- abs(relative_to_largest(truth)) > threshold
  hits <- sum(found & real)
  c(
    precision = hits / max(sum(found), 1),
    recall = hits / sum(real),
    f_score = 2 * hits / (sum(found) + sum(real))
  )
}
