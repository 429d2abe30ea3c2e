# The checked arguments of an estimator, as the flat list that the core reads.

# `args` is the frame of learn_graph() or graph_stream(), and `given` names those of `center`,
# `scale` and `clip` that the user typed.
new_settings <- function(nodes, args, given, streaming) {
  method <- check_choice(args$method, c("likelihood", "adaptive", "commutator"), "method")
  filter <- check_choice(args$filter, c("auto", "markov", "polynomial"), "filter")
  if (method != "likelihood" && filter != "auto") {
    warn_unused("filter", paste("the", method, "method"))
  }
  shift <- check_shift(args$shift, method, args)
  if (shift == "laplacian" && method == "likelihood") filter <- "polynomial"
  counts <- hidden_counts(args$hidden, length(nodes), method)
  settings <- list(
    nodes = nodes, method = method, min_hidden = counts[1], max_hidden = counts[2],
    known = as_known(args$known, nodes), asked_filter = filter,
    center = check_flag(args$center, "center"), scale = check_scale(args, streaming),
    ranks = identical(args$scale, "ranks"),
    clip = check_number(args$clip, above = 0, infinite = TRUE, arg = "clip"),
    half_life = Inf, window = Inf, cov = as_covariance(args$cov, args$n, nodes),
    n = as.double(args$n %||% 0), left_to_default = setdiff(c("center", "scale", "clip"), given),
    signs = check_signs(args$signs, method, filter),
    sparsity = check_number(args$sparsity, min = 1e-3, max = 1e3, arg = "sparsity"),
    factors = factor_positions(args$factors, nodes, method, filter),
    volatility = check_flag(args$volatility, "volatility"),
    shift = shift, lags = check_lags(args$lags, length(nodes), args$cov)
  )
  control <- resolve_control(args$control, method, shift, counts[2] > 0, streaming)
  if (streaming && settings$lags > 0) check_lagged_stream(method, control)
  resolve_filter(c(settings, control))
}

check_shift <- function(shift, method, args) {
  shift <- check_choice(shift, c("adjacency", "laplacian"))
  reasons <- c(
    "`filter = \"markov\"`" = "the Markov filter fits each node's variance freely, not by degree",
    "`signs = \"any\"`" = "a Laplacian's weights are never negative",
    "`factors`" = "they need the Markov filter"
  )
  markov <- method == "likelihood" && args$filter[1] == "markov"
  clashes <- reasons[c(markov, identical(args$signs, "any"), length(args$factors) > 0)]
  if (shift == "laplacian" && length(clashes) > 0) {
    abort(
      "argument", "`shift = \"laplacian\"` does not go with {names(clashes)[1]}: {clashes[[1]]}. ",
      "Leave out one of the two."
    )
  }
  shift
}

# The untouched default lets each estimator use the signs that it has.
check_signs <- function(signs, method, filter) {
  polynomial <- method == "likelihood" && filter == "polynomial"
  if (identical(signs, "any") && (polynomial || method == "commutator")) {
    abort(
      "argument", "The {if (polynomial) 'polynomial filter' else 'commutator method'} has no ",
      "negative edges. Leave out `signs`, or use the default method and filter."
    )
  }
  check_choice(signs, c("any", "positive"))
}

factor_positions <- function(factors, nodes, method, filter) {
  if (!is.null(factors) && !is.character(factors)) {
    abort_argument("factors", "NULL or the names of columns", factors)
  }
  if (length(factors) > 0 && (method != "likelihood" || filter == "polynomial")) {
    abort("argument", "`factors` needs the likelihood method and the Markov filter, the defaults.")
  }
  unknown <- setdiff(factors, nodes)
  if (length(unknown) > 0) {
    abort("argument", "`factors` names {.val {unknown}}, but there is no such column.")
  }
  if (length(factors) > 0 && sum(!nodes %in% factors) < 2) {
    abort("argument", "`factors` must leave at least 2 other columns. Name fewer.")
  }
  which(nodes %in% factors)
}

# Only the Markov family is indifferent to each column's unit, and only it takes factors.
resolve_filter <- function(settings) {
  markov <- settings$asked_filter == "auto" && (settings$scale || length(settings$factors) > 0)
  settings$filter <- if (markov) "markov" else settings$asked_filter
  settings
}

is_markov_only <- function(settings) settings$method == "likelihood" && settings$filter == "markov"

# Simulated signals share one unit and have no outliers.
suit_simulation <- function(settings) {
  untouched <- list(center = FALSE, scale = FALSE, clip = Inf)[settings$left_to_default]
  settings[names(untouched)] <- untouched
  resolve_filter(settings)
}

# The fewest and the most hidden nodes.
hidden_counts <- function(hidden, nodes, method) {
  if (is_scalar(hidden, is.logical)) {
    return(c(0, if (hidden) min(30, max(1, nodes %/% 3)) else 0))
  }
  most <- min(nodes - 1, 50)
  if (!is_scalar(hidden, is.numeric) || !hidden %in% 0:most) {
    abort_argument("hidden", paste("TRUE, FALSE or a whole number from 0 to", most), hidden)
  }
  if (hidden > 0 && method != "likelihood") {
    warn(
      "unused", "Only the likelihood method counts hidden nodes, so `hidden = {hidden}` acts as ",
      "`hidden = TRUE`."
    )
  }
  rep(as.double(hidden), 2)
}

as_covariance <- function(cov, n, nodes) {
  if (is.null(cov) != is.null(n)) {
    abort("argument", "`cov` and `n`, the number of rows behind it, must be given together.")
  }
  if (is.null(cov)) {
    return(NULL)
  }
  check_number(n, min = 1, max = 1e15)
  cov <- as_symmetric(cov, nodes, "cov")
  refuse_weights(!is.finite(cov), "cov", "a missing or infinite value", "Compute it again.")
  variance <- diag(cov)
  flat <- variance < smallest_range^2 | variance > largest_value^2
  if (any(flat)) {
    abort(
      "data", "`cov` must have a positive variance of ordinary size for {.val {nodes[flat]}}. ",
      "Remove or rescale such nodes."
    )
  }
  # The allowance is for the rounding in a singular covariance.
  if (!core_is_positive_definite(stats::cov2cor(cov) + diag(1e-8 * nrow(cov), nrow(cov)))) {
    abort(
      "data", "`cov` is indefinite: a covariance must be positive semi-definite. If it came from ",
      "data with gaps, pass the data as `x` instead."
    )
  }
  cov
}

matrix_names <- function(x, arg) if (is.matrix(x)) weight_labels(x, arg)

# An exactly symmetric double matrix in the order of `nodes`; NA is allowed.
as_symmetric <- function(x, nodes, arg) {
  if (!is.matrix(x) || !is.numeric(x) && !is.logical(x) || nrow(x) != ncol(x)) {
    abort_argument(arg, "a square numeric matrix", x)
  }
  order <- match_nodes(matrix_names(x, arg), ncol(x), nodes, arg)
  x <- matrix(as.double(x), nrow(x))
  mirror <- t(x)
  size <- pmax(abs(x), sqrt(abs(outer(diag(x), diag(x)))), na.rm = TRUE)
  refuse_weights(
    is.na(x) != is.na(mirror) | (!is.na(x - mirror) & abs(x - mirror) > 1e-8 * size), arg,
    "an asymmetric entry", "It must be symmetric: set [i, j] and [j, i] alike."
  )
  x[lower.tri(x)] <- mirror[lower.tri(x)]
  x[order, order]
}
