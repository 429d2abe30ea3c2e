#' Measure how surprises spill over between series
#'
#' Splits each series' forecast variance over the next `horizon` rows among the surprises of all
#' series, by the generalised decomposition of Diebold and Yilmaz. It does not depend on the order
#' of the columns. It uses the model with its weak ties, as [graph_covariance()] does, so it works
#' with hidden nodes and with more series than least squares can bear.
#'
#' Surprises that come on the same row count too, so series that move together spill over into each
#' other even where none leads. Without `lags` that is all there is, and `horizon` makes no
#' difference. A spillover is a share of variance, not a cause.
#'
#' @param object A fit, a stream or a track with `method = "likelihood"`.
#' @param horizon A whole number of rows, from 1 to 1,000.
#' @param at For a track, a row number, a date, or a date as ISO text; the answer is for the last
#'   graph recorded by then. `NULL` gives every record after the warm-up.
#' @param groups `NULL`, or a vector or factor of each series' group, named by node or in node
#'   order. The answer is then among groups: a group's row is the mean of its members' rows, and its
#'   column the sum of their columns.
#' @param x The result of `spillovers()`.
#' @param ... Must be empty, except for `print()`, which passes them to [print.data.frame()].
#' @return An object of class `hiddengraph_spillovers`. All figures are shares, not per cent.
#'
#' * `as.matrix()`: the share of each row's forecast variance that is due to each column. Each row
#'   adds up to 1. For a history, it is that of the last record.
#' * `tidy()`: a row for each `node`, with what it gives `to` the others (its column, less its own
#'   share), what it takes `from` them (its row, less the same), and `net`, the first less the
#'   second.
#' * `glance()`: `total`, the mean of `from`, and the `horizon`.
#'
#' A track adds `time` to both tables. Series that have not started, or have stopped, are left out.
#' @references Diebold, F. X. and Yilmaz, K. (2012). Better to give than to receive: predictive
#'   directional measurement of volatility spillovers. *International Journal of Forecasting*, 28,
#'   57-66.
#' @seealso [lagged_edges()]
#' @examples
#' fit <- learn_graph(as_returns(markets), volatility = TRUE, lags = 1)
#' spillovers(fit)
#' round(as.matrix(spillovers(fit, groups = attr(markets, "asset_class"))), 2)
#' @export
spillovers <- function(object, horizon = 10, at = NULL, groups = NULL) {
  object <- upgrade(check_graph(object))
  horizon <- check_number(horizon, min = 1, max = 1000, whole = TRUE)
  check_likelihood(object, "spillovers()")
  nodes <- object$settings$nodes
  groups <- as_groups(groups, nodes, most = Inf)
  snapshots <- snapshots_asked(object, at)
  settled <- Filter(function(snapshot) !snapshot$warm_up && !is.null(snapshot$model), snapshots)
  snapshots <- settled
  if (length(settled) == 0) snapshots <- list(modelled_snapshot(object, at, "spillovers()"))

  # Only the last table is kept, as a history of them would be large.
  by_node <- vector("list", length(snapshots))
  for (k in seq_along(snapshots)) {
    shares <- spillover_table(snapshots[[k]], nodes, horizon, groups)
    from <- unname(1 - diag(shares))
    to <- unname(colSums(shares) - diag(shares))
    by_node[[k]] <- list(node = rownames(shares), to = to, from = from, net = to - from)
  }
  totals <- lapply(by_node, function(table) list(total = mean(table$from), horizon = horizon))
  structure(
    list(
      shares = shares, nodes = with_times(by_node, snapshots, object),
      totals = with_times(totals, snapshots, object)
    ),
    class = "hiddengraph_spillovers"
  )
}

spillover_table <- function(snapshot, nodes, horizon, groups) {
  active <- snapshot$model$nodes
  observed <- seq_along(active)
  covariance <- stats::cov2cor(model_covariance(snapshot, nodes, weak_ties = TRUE))
  covariance <- covariance[observed, observed]
  steps <- matrix(0, length(active), 0)
  if (!is.null(snapshot$lags)) {
    covariance <- covariance * tcrossprod(snapshot$lags$surprise[active])
    steps <- model_transitions(snapshot)
  }
  shares <- core_spillovers(steps, covariance, horizon)
  dimnames(shares) <- list(nodes[active], nodes[active])
  if (is.null(groups)) {
    return(shares)
  }
  groups <- droplevels(groups[active])
  rowsum(t(rowsum(t(shares), groups)), groups) / tabulate(groups)
}

#' @rdname spillovers
#' @export
as.matrix.hiddengraph_spillovers <- function(x, ...) {
  check_dots_empty(...)
  x$shares
}

#' @rdname spillovers
#' @export
tidy.hiddengraph_spillovers <- function(x, ...) {
  check_dots_empty(...)
  x$nodes
}

#' @rdname spillovers
#' @export
glance.hiddengraph_spillovers <- function(x, ...) {
  check_dots_empty(...)
  x$totals
}

#' @rdname spillovers
#' @export
print.hiddengraph_spillovers <- function(x, ...) {
  last <- utils::tail(x$totals, 1)
  per_cent <- function(share) paste0(round(100 * share), "%")
  write_wrapped(c(
    format_text(
      "Spillovers over {counted(last$horizon)} row{?s}",
      if (!is.null(last$time)) ", at {format(last$time)}",
      ": {per_cent(last$total)} of the forecast variance comes from others."
    ),
    if (nrow(x$totals) > 1) {
      format_text(
        "Over {counted(nrow(x$totals))} records it ran from {per_cent(min(x$totals$total))} to ",
        "{per_cent(max(x$totals$total))}."
      )
    }
  ))
  nodes <- utils::tail(x$nodes, nrow(x$shares))[c("node", "to", "from", "net")]
  nodes <- nodes[order(-nodes$net), ]
  print_top("Those that give the most", nodes[nodes$net >= 0, ], 5, ...)
  print_top("Those that take the most", nodes[rev(which(nodes$net < 0)), ], 5, ...)
  invisible(x)
}
