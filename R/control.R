#' Tune an estimator
#'
#' Every setting has a default that depends on the method, so give only those that you want to
#' change. A setting that the method does not use draws a warning.
#'
#' | Setting | `"commutator"` | `"adaptive"` | `"likelihood"` |
#' |---|---|---|---|
#' | `mu`, `mu_growth` | 1/30, 1 | 2, 0.5 | as adaptive, in a polynomial stream's first rows |
#' | `rho` | 100 | 300 | the same |
#' | `iterations` | 10 a row | 12 a refresh | the same |
#' | `tolerance` | 1e-6 | 1e-3 | 1e-6 |
#' | `max_iterations` | 20,000 | 5,000 | 2,000 |
#'
#' With `shift = "laplacian"`, the commutator's `mu` and `rho` are ten times these.
#'
#' @param mu,mu_growth Numbers. The weight of commutativity against sparsity is
#'   `mu * n^mu_growth`, where `n` is the effective number of rows. Use `mu_growth = 0` for a
#'   constant weight.
#' @param rho A positive number: the penalty on the matrix P that absorbs the hidden nodes' effect.
#'   With `rho` at 1 or below, P absorbs everything and the graph is poor.
#' @param epsilon A positive number. The commutator then solves the paper's constrained problem, in
#'   which the residual's Frobenius norm is at most `epsilon`, and has no use for `mu`. A stream
#'   needs `iterations = Inf` for this.
#' @param iterations A whole number of steps that a stream takes, or `Inf` to solve the batch
#'   problem after each [update()] and at each time that a track records. For the commutator, `k`
#'   gives the paper's OnST-H-k and `Inf` its OffST-H.
#' @param steps For the commutator, `"balanced"` (the default) or `"printed"`. Balanced steps divide
#'   the covariance by its mean eigenvalue, so that `mu`, `rho` and `epsilon` have no units, and
#'   give the graph and P a step size each. Printed steps are the paper's Algorithm 1: the
#'   covariance as given, and one step size, `0.99 / (2 * mu * sigma^2)`, where `sigma` is its
#'   largest eigenvalue. They are refused when `sigma < 1` with hidden nodes, because P then
#'   diverges.
#' @param momentum `TRUE` or `FALSE` (the default): should a commutator stream use momentum, with
#'   restarts?
#' @param tolerance A positive number. A convex solver stops when its duality gap, relative to the
#'   objective, is within this. The polynomial filter stops on the residual of its first-order
#'   conditions, and the Markov filter on a sweep's mean squared step, in tens of standard errors.
#' @param max_iterations A whole number: the solver warns if it has not converged by then. The
#'   Markov filter allows each of its four fits this many sweeps.
#' @param threads A whole number, 1 by default. More threads share the work on large matrices,
#'   which pays from some hundreds of nodes, and never change the result. They need a build with
#'   OpenMP. A forked process, and each worker of a parallel [future::plan()], uses one.
#' @param ... Must be empty.
#' @return A list of class `hiddengraph_control`, for the `control` argument of [learn_graph()],
#'   [graph_stream()] and [track_graph()].
#' @examples
#' glance(learn_graph(sp500, control = graph_control(threads = 2)))
#'
#' # Only the convex methods have a `mu`
#' signals <- simulate_signals(n = 2000, seed = 1)
#' sparse <- learn_graph(signals, "adaptive", control = graph_control(mu = 0.2))
#' glance(sparse)
#' @export
graph_control <- function(mu = NULL, mu_growth = NULL, rho = NULL, epsilon = NULL,
                          iterations = NULL, steps = NULL, momentum = NULL, tolerance = NULL,
                          max_iterations = NULL, threads = NULL, ...) {
  check_dots_empty(...)
  optional <- function(x, check, ...) if (!is.null(x)) check(x, ..., arg = deparse(substitute(x)))
  control <- list(
    mu = optional(mu, check_number, above = 0),
    mu_growth = optional(mu_growth, check_number, min = 0, max = 2),
    rho = optional(rho, check_number, above = 0),
    epsilon = optional(epsilon, check_number, above = 0),
    iterations = optional(iterations, check_number, 1, 1e9, whole = TRUE, infinite = TRUE),
    steps = optional(steps, check_choice, c("balanced", "printed")),
    momentum = optional(momentum, check_flag),
    tolerance = optional(tolerance, check_number, above = 0),
    max_iterations = optional(max_iterations, check_number, min = 1, max = 1e9, whole = TRUE),
    threads = optional(threads, check_number, min = 1, max = 256, whole = TRUE)
  )
  structure(control[lengths(control) > 0], class = "hiddengraph_control")
}

default_control <- function(method, shift) {
  # A diffusion's covariance has a narrow spectrum, so the same misfit leaves a smaller residual.
  gain <- if (shift == "laplacian") 10 else 1
  control <- list(
    mu = 2, mu_growth = 0.5, rho = 300, epsilon = NA_real_, iterations = 12, steps = "balanced",
    momentum = FALSE, tolerance = 1e-3, max_iterations = 5000, threads = 1
  )
  utils::modifyList(control, switch(method,
    adaptive = list(),
    likelihood = list(tolerance = 1e-6, max_iterations = 2000),
    commutator = list(
      mu = gain / 30, mu_growth = 1, rho = gain * 100, iterations = 10, tolerance = 1e-6,
      max_iterations = 2e4
    )
  ))
}

# The settings that can change the result.
controls_in_use <- function(control, method, hidden, streaming) {
  online <- streaming && is.finite(control$iterations)
  convex <- method != "likelihood" || online
  commutator <- method == "commutator"
  used <- c(
    mu = convex & is.na(control$epsilon), mu_growth = convex & is.na(control$epsilon),
    rho = convex & hidden, epsilon = commutator, iterations = streaming, steps = commutator,
    momentum = commutator & online, tolerance = !online | method == "likelihood",
    max_iterations = !online | method == "likelihood", threads = TRUE
  )
  names(used)[used]
}

# Those that were changed, and serve only the adaptive estimate of a young likelihood stream.
stand_in_controls <- function(settings) {
  tuning <- c("mu", "mu_growth", "rho", "iterations")
  defaults <- default_control(settings$method, settings$shift)[tuning]
  changed <- unlist(settings[names(defaults)]) != unlist(defaults)
  if (is.finite(settings$iterations)) names(defaults)[changed]
}

resolve_control <- function(control, method, shift, hidden, streaming) {
  if (!inherits(control, "hiddengraph_control")) {
    abort_argument("control", "the result of graph_control()", control)
  }
  defaults <- default_control(method, shift)
  resolved <- utils::modifyList(defaults, unclass(control))
  if (method != "commutator") resolved$epsilon <- NA_real_
  if (streaming && is.finite(resolved$iterations) && !is.na(resolved$epsilon)) {
    abort(
      "argument", "A stream's steps solve the penalised problem, which has no `epsilon`. ",
      "Use `mu`, or add `iterations = Inf`."
    )
  }
  changed <- names(control)[!vapply(names(control), function(name) {
    identical(control[[name]], defaults[[name]])
  }, TRUE)]
  warn_unused(
    setdiff(changed, controls_in_use(resolved, method, hidden, streaming)),
    paste0("this ", method, if (streaming) " stream" else " fit", "; see ?graph_control")
  )
  resolved
}

warn_unused <- function(args, where) {
  if (length(args) > 0) warn("unused", "{.arg {args}} {?has/have} no effect on {where}.")
}
