#' Ask what happens if some series move
#'
#' Gives each series' expected move on a row in which some series or hidden nodes move as you say.
#' Series that are expected to go the other way are the hedges. This is what has gone together in
#' the past, not what one would cause in another, and correlations tend to rise in a crash.
#'
#' Moves are measured from the expected row, and the covariance is [graph_covariance()]'s. With
#' `lags` they are surprises, and what follows on later rows is left to [spillovers()].
#'
#' @inheritParams predict.hiddengraph
#' @param moves A named numeric vector. A series' move is in the data's units, so -0.1 is a fall of
#'   about 10% in returns. A hidden node's is in its standard deviations.
#' @param x The result of `shock()`.
#' @param ... Must be empty, except for `print()`, which passes them to [print.data.frame()].
#' @return A data frame of class `hiddengraph_shock`, with a row for each series in the graph: its
#'   `node`, its expected `move`, and the standard `deviation` that is left around that move. Both
#'   are for one row. `tidy()` gives it as a plain data frame.
#' @seealso [portfolio_risk()], [hidden_loadings()]
#' @examples
#' fit <- learn_graph(as_returns(markets), volatility = TRUE, lags = 1)
#' shock(fit, c(SP500 = -0.05))
#' shock(fit, c(H1 = -3, NIKKEI = 0))
#' @export
shock <- function(object, moves, at = NULL) {
  object <- upgrade(check_graph(object))
  law <- risk_law(object, at, "shock()")
  moves <- check_by_name(if (!missing(moves)) moves, law$names, "moves")
  moved <- match(names(moves), law$names)
  units <- replace(rep(1, length(law$names)), law$observed, law$deviation)
  root <- t(covariance_root(law$correlation, moved))
  shared <- forwardsolve(root, law$correlation[moved, , drop = FALSE])
  move <- units * drop(crossprod(shared, forwardsolve(root, moves / units[moved])))
  deviation <- units * sqrt(pmax(1 - colSums(shared^2), 0))
  answer <- data.frame(
    node = law$names, move = replace(move, moved, moves), deviation = replace(deviation, moved, 0)
  )
  structure(
    answer[law$observed, ],
    class = c("hiddengraph_shock", "data.frame"), time = law$time
  )
}

#' @rdname shock
#' @export
tidy.hiddengraph_shock <- function(x, ...) {
  check_dots_empty(...)
  structure(x, class = "data.frame", time = NULL)
}

#' @rdname shock
#' @param digits A whole number of significant digits to print.
#' @export
print.hiddengraph_shock <- function(x, digits = 3, ...) {
  time <- attr(x, "time")
  write_wrapped(format_text(
    "Expected moves within one row", if (!is.null(time)) ", as forecast at {format(time)}", ":"
  ))
  print(tidy(x), digits = digits, ...)
  invisible(x)
}
