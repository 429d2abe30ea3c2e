#' Simulate signals on a graph with hidden nodes
#'
#' Draws independent Gaussian rows whose covariance is a function of a graph, then hides some nodes.
#' By default the graph is a connected Erdos-Renyi graph \eqn{S} of 30 nodes, 2 of them hidden, and
#' each row is \eqn{(h_0 I + h_1 S + h_2 S^2) w} for white noise \eqn{w}.
#'
#' @section Filters:
#' * `"uniform"`: \eqn{h_0 \ge h_1 \ge h_2} are three U(0, 1) draws.
#' * `"gaussian"`: they are three N(0, 1) draws. Such a filter can change sign over the spectrum of
#'   \eqn{S}, which makes the graph much harder to learn.
#' * A numeric vector: the coefficients \eqn{h_0, h_1, \ldots}, of any order.
#' * `"markov"`: the precision matrix is \eqn{I - a S}. It is positive definite while \eqn{a} is
#'   below one over the largest absolute eigenvalue of \eqn{S}; \eqn{a} is 90% of that limit.
#'
#' With `shift = "laplacian"`, \eqn{S} is the Laplacian \eqn{L} of the whole graph. The random
#' filters are then polynomials of \eqn{I - L / \lambda}, one step of diffusion, where \eqn{\lambda}
#' is the largest eigenvalue of \eqn{L}. Coefficients that you give or get back are of \eqn{L}.
#'
#' @section Rewiring:
#' Edges move, with their weights, to pairs that had none; those of hidden nodes may move too. They
#' first rejoin any parts that their removal cut off, so a connected graph stays connected wherever
#' free pairs allow it. All regimes share one filter, and `"markov"` takes their lowest limit.
#'
#' @section Lags:
#' With `lags`, the rows that the same `seed` gives without it become the *surprises* of a stable
#' autoregression. Each observed series keeps 0.2 to 0.6 of its last value, and follows one other
#' series, drawn at random, by 1 to `lags` rows. The leader's weight is 0.15 to 0.35, and negative a
#' third of the time. The graphs, `covariance` and `hidden_series` then describe the surprises.
#'
#' The series are already under way at row 1, so `rewire_at` still counts the rows of `x`. Rewiring
#' leaves the lagged edges alone.
#'
#' @section Limits:
#' At most 5,000 nodes, and 250 million values in the series and graphs together.
#'
#' @param n Whole number of rows.
#' @param nodes Whole number of nodes of the random graph, hidden ones included. The observed are
#'   named `V1`, `V2`, ... and the hidden `H1`, `H2`, ...
#' @param hidden Whole number of nodes to hide at random, or a character vector that names nodes of
#'   `graph`. At least 2 nodes must stay observed.
#' @param graph An undirected igraph or a symmetric matrix, in place of `nodes` and `p`, with no
#'   self-loop. Weights, signs and names are kept. Unnamed nodes become `V1`, `V2`, ...
#' @param p Number in (0, 1]: the chance of each edge. The graph is redrawn until it is connected,
#'   and it is an error if that does not happen.
#' @param filter `"uniform"`, `"gaussian"`, `"markov"` or a numeric vector. See Filters.
#' @param noise Number: the standard deviation of white noise added to the observed series, as a
#'   multiple of theirs (the root of their mean variance in that regime).
#' @param rewire_at Increasing whole numbers below `n`, or `NULL`: the last row before each change
#'   of graph.
#' @param rewire Number in (0, 1]: the share of edges that move at each change, at least one.
#' @param seed A whole number gives the same draw every time and leaves your random state alone.
#'   `NULL` draws from that state.
#' @param negative Number in \[0, 1\]: the chance that each edge, those of hidden nodes included, is
#'   made negative. Edges of `graph` that are negative stay so.
#' @param shift `"adjacency"` or `"laplacian"`: the matrix of the graph that the filter is a
#'   function of. A Laplacian takes neither negative edges nor the `"markov"` filter.
#' @param lags Whole number from 0 to 5: the most rows by which one series leads another. With 0 the
#'   rows are independent. See Lags.
#' @return A list of class `hiddengraph_signals`:
#' \describe{
#'   \item{`x`}{The observed series: `n` rows and a named column for each node. `as.matrix()` gives
#'     the same.}
#'   \item{`hidden_series`}{The hidden nodes' series.}
#'   \item{`full`}{The graph over all nodes, observed ones first, at the last row. Its
#'     weights are signed.}
#'   \item{`adjacency`, `hidden_links`}{Its observed-by-observed and observed-by-hidden blocks.}
#'   \item{`covariance`}{The true covariance of the last row of `x`, noise included.}
#'   \item{`filter`}{The coefficients, named `h0`, `h1`, ..., or `a` for `"markov"`.}
#'   \item{`graphs`, `first_rows`}{A list with the full graph of each regime, and the row at which
#'     each starts.}
#'   \item{`shift`}{The argument.}
#'   \item{`transition`}{Only with `lags`: an array of coefficients, by `to`, `from` and `lag`. Row
#'     `t` of `x` is its surprise plus the sum over `k` of `transition[, , k]` times row `t - k`.}
#'   \item{`lagged_edges`}{Only with `lags`: a data frame of the true lagged edges, strongest first,
#'     with `from`, `to`, `lag`, `weight` and `sign`. A weight is in standard deviations of the
#'     first row's surprises, where that of [lagged_edges()] is in those of the series.}
#' }
#' @seealso [graph_error()] to score an estimate against the result.
#' @examples
#' signals <- simulate_signals(n = 500, seed = 1)
#' signals
#' dim(signals$x)
#'
#' # Your own graph, with its hub hidden
#' star <- igraph::graph_from_literal(hub - a:b:c:d, a - b)
#' hidden_links(simulate_signals(100, graph = star, hidden = "hub", filter = "markov"))
#'
#' # About a third of the edges are negative
#' table(adjacency(simulate_signals(100, negative = 0.3, seed = 1), signed = TRUE))
#'
#' # Diffusion on the Laplacian
#' heat <- simulate_signals(5000, shift = "laplacian", seed = 1)
#' graph_error(learn_graph(heat, shift = "laplacian"), heat)
#'
#' # A fifth of the edges move after row 300
#' moving <- simulate_signals(600, rewire_at = 300, seed = 1)
#' graph_error(adjacency(moving, at = 300), adjacency(moving, at = 301))
#'
#' # Each series persists, and follows another
#' lagged <- simulate_signals(2000, nodes = 8, p = 0.3, filter = "markov", lags = 1, seed = 1)
#' lagged$lagged_edges
#' lagged_edges(learn_graph(lagged, lags = 1))
#' @export
simulate_signals <- function(n = 1000, nodes = 30, hidden = 2, graph = NULL, p = 0.1,
                             filter = "uniform", noise = 0, rewire_at = NULL, rewire = 0.2,
                             seed = NULL, negative = 0, shift = c("adjacency", "laplacian"),
                             lags = 0) {
  if (!is.null(graph) && !(missing(nodes) && missing(p))) {
    abort("argument", "`nodes` and `p` describe a random graph. Give them or `graph`, not both.")
  }
  if (is.null(rewire_at) && !missing(rewire)) {
    abort("argument", "`rewire` needs `rewire_at`, the rows after which the graph changes.")
  }
  check_number(n, min = 1, whole = TRUE)
  check_signal_filter(filter)
  check_number(noise, min = 0)
  check_rewire_at(rewire_at, n)
  check_number(rewire, above = 0, max = 1)
  check_number(negative, min = 0, max = 1)
  shift <- check_choice(shift, c("adjacency", "laplacian"))
  check_number(lags, min = 0, max = 5, whole = TRUE)
  with_seed(seed, {
    first <- if (is.null(graph)) random_graph(nodes, hidden, p) else given_graph(graph, hidden)
    graphs <- list(negate_edges(first, negative))
    if (shift == "laplacian") check_diffusion(first, negative, filter)
    size <- ncol(graphs[[1]])
    check_simulation_size(n + burn_in_rows(lags), size, length(rewire_at) + 1 + lags)
    for (i in seq_along(rewire_at)) graphs[[i + 1]] <- rewire_graph(graphs[[i]], rewire)
    observed <- seq_len(size - if (is.character(hidden)) length(hidden) else hidden)
    filter <- draw_filter(filter, graphs, shift)
    signals <- draw_signals(graphs, diff(c(0, rewire_at, n)), observed, filter, noise, shift)
    if (lags > 0) add_lags(signals, lags, noise) else signals
  })
}

check_signal_filter <- function(filter) {
  families <- c("uniform", "gaussian", "markov")
  valid <- if (is.numeric(filter)) {
    all(is.finite(filter)) && any(filter != 0)
  } else {
    is_scalar(filter, is.character) && filter %in% families
  }
  if (!valid) {
    wanted <- format_text("one of {.val {families}} or finite coefficients that are not all 0")
    abort_argument("filter", wanted, filter)
  }
}

check_diffusion <- function(graph, negative, filter) {
  if (negative > 0 || any(graph < 0)) {
    abort(
      "argument", "`shift = \"laplacian\"` takes no negative edges. Leave out `negative`, and ",
      "give `graph` no negative weight."
    )
  }
  if (filter[[1]] == "markov") {
    abort("argument", "`shift = \"laplacian\"` needs a polynomial `filter`, not \"markov\".")
  }
}

check_rewire_at <- function(rewire_at, n) {
  valid <- is.null(rewire_at) || is.numeric(rewire_at) &&
    isTRUE(all(rewire_at == round(rewire_at), diff(c(0, rewire_at, n)) > 0))
  if (!valid) {
    wanted <- paste0("increasing row numbers below `n` (", format_count(n), ")")
    abort_argument("rewire_at", wanted, rewire_at)
  }
}

check_simulation_size <- function(n, nodes, regimes, most = 2.5e8) {
  values <- (n + regimes * nodes) * nodes
  if (values > most) {
    abort(
      "size", "The series and graphs would hold {format_count(values)} values; the limit is ",
      "{format_count(most)}. Use fewer rows, nodes or changes of graph."
    )
  }
}

shift_matrix <- function(graph, shift) {
  if (shift == "laplacian") diag(rowSums(graph)) - graph else graph
}

# `share` of one over the largest absolute eigenvalue in any regime.
stable_rate <- function(graphs, shift, share = 1) {
  radius <- max(vapply(graphs, function(graph) norm(shift_matrix(graph, shift), "2"), 0))
  if (radius > 0) share / radius else 0
}

draw_filter <- function(filter, graphs, shift) {
  if (filter[[1]] == "markov") {
    return(c(a = stable_rate(graphs, shift, 0.9)))
  }
  if (is.character(filter)) {
    filter <- switch(filter,
      uniform = sort(stats::runif(3), decreasing = TRUE),
      gaussian = stats::rnorm(3)
    )
    if (shift == "laplacian") {
      # h(I - rate L), in powers of L.
      rate <- stable_rate(graphs, shift)
      filter <- c(sum(filter), -rate * (filter[2] + 2 * filter[3]), rate^2 * filter[3])
    }
  }
  stats::setNames(as.double(filter), paste0("h", seq_along(filter) - 1))
}

is_markov_filter <- function(filter) identical(names(filter), "a")

# The matrix M for which a white row w gives the signal w M.
mixing_matrix <- function(graph, filter) {
  unit <- diag(nrow(graph))
  mixing <- if (is_markov_filter(filter)) {
    t(backsolve(chol(unit - filter * graph), unit))
  } else {
    Reduce(function(h, higher) h * unit + higher %*% graph, filter, 0 * unit, right = TRUE)
  }
  dimnames(mixing) <- dimnames(graph)
  mixing
}

# Filled by row, so that a longer draw extends a shorter one.
white_rows <- function(rows, columns) matrix(stats::rnorm(rows * columns), rows, byrow = TRUE)

draw_regime <- function(graph, rows, observed, filter, noise) {
  mixing <- mixing_matrix(graph, filter)
  covariance <- crossprod(mixing[, observed])
  noise_variance <- noise^2 * mean(diag(covariance))
  diag(covariance) <- diag(covariance) + noise_variance
  if (!all(is.finite(covariance), is.finite(mixing))) {
    abort("data", "The signals overflow. Scale down `filter`, `noise` or the weights of `graph`.")
  }
  series <- white_rows(rows, nrow(graph)) %*% mixing
  list(series = series, covariance = covariance, noise_sd = sqrt(noise_variance))
}

# `rows` holds the length of each regime.
draw_signals <- function(graphs, rows, observed, filter, noise, shift) {
  shifts <- lapply(graphs, shift_matrix, shift)
  regimes <- Map(draw_regime, shifts, rows, list(observed), list(filter), noise)
  series <- do.call(rbind, lapply(regimes, `[[`, "series"))
  x <- series[, observed, drop = FALSE]
  if (noise > 0) {
    x <- x + rep(vapply(regimes, `[[`, 0, "noise_sd"), rows) * white_rows(nrow(x), ncol(x))
  }
  last <- length(graphs)
  signals <- list(
    x = x,
    adjacency = graphs[[last]][observed, observed],
    hidden_links = graphs[[last]][observed, -observed, drop = FALSE],
    hidden_series = series[, -observed, drop = FALSE],
    full = graphs[[last]],
    filter = filter,
    covariance = regimes[[last]]$covariance,
    graphs = graphs,
    first_rows = as.integer(cumsum(c(1, rows[-last]))),
    shift = shift
  )
  structure(signals, class = "hiddengraph_signals")
}

# The observed nodes' rows of the graph in force at row `at`.
observed_rows_at <- function(signals, at) {
  rows <- nrow(signals$x)
  at <- if (is.null(at)) rows else check_number(at, min = 1, max = rows, whole = TRUE)
  signals$graphs[[findInterval(at, signals$first_rows)]][colnames(signals$x), ]
}

#' @rdname simulate_signals
#' @param object A result of `simulate_signals()`.
#' @param at Whole number: the row whose graph you want. `NULL` is the last row.
#' @inheritParams adjacency
#' @export
adjacency.hiddengraph_signals <- function(object, at = NULL, ..., signed = NULL) {
  check_dots_empty(...)
  show_signs(observed_rows_at(object, at)[, colnames(object$x)], signed, "edge")
}

#' @rdname simulate_signals
#' @export
hidden_links.hiddengraph_signals <- function(object, at = NULL, ..., signed = NULL) {
  check_dots_empty(...)
  show_signs(observed_rows_at(object, at)[, -seq_len(ncol(object$x)), drop = FALSE], signed, "link")
}

#' @export
as.matrix.hiddengraph_signals <- function(x, ...) x$x

#' @export
print.hiddengraph_signals <- function(x, ...) {
  family <- if (is_markov_filter(x$filter)) "Markov" else "Polynomial"
  of <- if (identical(x$shift, "laplacian")) " of the Laplacian"
  changes <- format_count(x$first_rows[-1] - 1)
  writeLines(c(
    format_text(
      "Simulated signals: {counted(nrow(x$x))} row{?s} of {counted(ncol(x$x))} observed node{?s}, ",
      "with {ncol(x$hidden_links)} hidden"
    ),
    format_text(
      "{counted(sum(x$adjacency != 0) / 2)} edge{?s} among the observed nodes, and ",
      "{counted(sum(x$hidden_links != 0))} link{?s} to hidden ones",
      if (any(x$full < 0)) "; {counted(sum(x$full < 0) / 2)} of these {?is/are} negative"
    ),
    paste0(family, " filter", of, ": ", toString(paste(names(x$filter), "=", signif(x$filter, 3)))),
    if (!is.null(x$transition)) {
      format_text(
        "The graph is that of the surprises, with {dim(x$transition)[3]} lag{?s} and ",
        "{counted(nrow(x$lagged_edges))} lagged edge{?s}"
      )
    },
    if (length(changes) > 0) format_text("Rewired after row {changes}")
  ))
  invisible(x)
}
