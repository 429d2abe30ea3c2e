# The law behind every risk figure: graph_covariance()'s, with the graph's hidden nodes added.

# The `names` and `correlation` of the series and then the hidden nodes, the series' `deviation` for
# one row, on average over the horizon, its `time`, the correlation of the `graph` alone, and the
# positions of the `sources`: hidden nodes and factors.
risk_law <- function(object, at, what, horizon = 1) {
  settings <- object$settings
  snapshot <- modelled_snapshot(object, at, what)
  refuse_ranks(settings, what, "Fit the values themselves.")
  generous <- snapshot_law(snapshot, settings, weak_ties = TRUE)
  graph <- snapshot_law(snapshot, settings)
  observed <- seq_along(graph$nodes)
  forecast <- forecast_at(object, at, generous, horizon)
  list(
    snapshot = snapshot, observed = observed, time = forecast$time,
    names = all_names(snapshot, settings$nodes)[model_positions(snapshot, settings$nodes)],
    correlation = with_hidden_nodes(generous$correlation[observed, observed], graph),
    deviation = forecast$deviation, graph = graph$correlation,
    sources = c(graph$hidden[order(snapshot$hidden)], which(graph$nodes %in% settings$factors))
  )
}

# The hidden nodes keep the law that the `graph` gives them once the series are known.
with_hidden_nodes <- function(correlation, graph) {
  if (length(graph$hidden) == 0) {
    return(correlation)
  }
  observed <- seq_along(graph$nodes)
  loadings <- graph$correlation[observed, graph$hidden, drop = FALSE]
  readouts <- solve(graph$correlation[observed, observed], loadings)
  shared <- correlation %*% readouts
  own <- graph$correlation[graph$hidden, graph$hidden] + crossprod(readouts, shared - loadings)
  stats::cov2cor(rbind(cbind(correlation, shared), cbind(t(shared), own)))
}

# A loss's quantile and its mean beyond that, in deviations. The law is the Student-t under which
# the estimator scales wild rows down.
tail_multiples <- function(level, degrees = 8) {
  quantile <- stats::qt(level, degrees)
  beyond <- stats::dt(quantile, degrees) * (degrees + quantile^2) / (degrees - 1) / (1 - level)
  sqrt(1 - 2 / degrees) * c(value_at_risk = quantile, shortfall = beyond)
}

check_level <- function(level) check_number(level, min = 0.5, max = 0.9999)

# `x` as finite numbers, each named for a different one of `names`.
check_by_name <- function(x, names, arg) {
  if (!is.numeric(x) || length(x) == 0 || length(dim(x)) > 1) {
    abort_argument(arg, "a numeric vector, named by series", x)
  }
  given <- names(x)
  if (is.null(given) || anyNA(given) || !all(nzchar(given))) {
    abort("argument", "Each of {.arg {arg}} needs a name, such as {.val {names[1]}}.")
  }
  faults <- list(
    "is not in the graph. Check the spelling, or leave it out" = setdiff(given, names),
    "comes twice. Give it once" = given[duplicated(given)],
    "is missing or infinite. Give a number, or leave it out" = given[!is.finite(x)]
  )
  faults <- faults[lengths(faults) > 0]
  if (length(faults) > 0) {
    abort("argument", "In {.arg {arg}}, {.val {faults[[1]][1]}} {names(faults)[1]}.")
  }
  stats::setNames(as.double(x), given)
}

# A weight for each of `nodes`. One-column matrices are what solve() and %*% give.
as_weights <- function(weights, nodes) {
  if (is.matrix(weights)) weights <- drop(weights)
  if (is.numeric(weights) && is.null(names(weights)) && length(weights) == length(nodes)) {
    names(weights) <- nodes
  }
  weights <- check_by_name(weights, nodes, "weights")
  if (all(weights == 0)) abort("argument", "All `weights` are 0. Give at least one position.")
  replace(numeric(length(nodes)), match(names(weights), nodes), weights)
}
