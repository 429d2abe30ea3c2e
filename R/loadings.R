#' Find out what the hidden nodes are
#'
#' A hidden node is best known by the series that follow it. Its *links* say less: they are the ties
#' that remain once all other series are allowed for, so a fund that follows the market closely can
#' have almost no link to it, if a similar fund is in the table.
#'
#' @inheritParams predict.hiddengraph
#' @return A matrix with a row for each series in the graph and a column for each hidden node: their
#'   correlation under the model. With `lags`, it is that of the series' surprises.
#' @seealso [hidden_links()], and [predict()][predict.hiddengraph] for the hidden nodes' own series.
#' @examples
#' fit <- learn_graph(as_returns(markets), volatility = TRUE, lags = 1)
#' round(hidden_loadings(fit), 2)
#' @export
hidden_loadings <- function(object, at = NULL) {
  object <- upgrade(check_graph(object))
  snapshot <- modelled_snapshot(object, at, "hidden_loadings()")
  snapshot_loadings(snapshot, object$settings, model_covariance(snapshot, object$settings$nodes))
}

snapshot_loadings <- function(snapshot, settings, covariance) {
  observed <- seq_along(snapshot$model$nodes)
  variances <- diag(covariance)
  loadings <- covariance[observed, -observed, drop = FALSE] /
    sqrt(outer(variances[observed], variances[-observed]))
  dimnames(loadings) <- list(
    settings$nodes[snapshot$model$nodes], hidden_names(snapshot$hidden, settings$nodes)
  )
  loadings[, order(snapshot$hidden), drop = FALSE]
}

# For each hidden node, by name: the loadings of the series that follow it most, strongest first.
# A factor is no follower, since hidden nodes describe what the factors leave.
hidden_followers <- function(snapshot, settings, most = 3,
                             covariance = model_covariance(snapshot, settings$nodes)) {
  if (length(snapshot$hidden) == 0 || is.null(snapshot$model)) {
    return(list())
  }
  loadings <- snapshot_loadings(snapshot, settings, covariance)
  loadings <- loadings[!snapshot$model$nodes %in% settings$factors, , drop = FALSE]
  apply(loadings, 2, function(node) utils::head(node[order(-abs(node))], most), simplify = FALSE)
}

# Such as "SPY, VTI, TLT (-)", where the last moves against the node.
name_followers <- function(followers) {
  toString(paste0(names(followers), ifelse(followers < 0, " (-)", "")))
}
