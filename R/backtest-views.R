#' @rdname backtest_risk
#' @export
tidy.hiddengraph_backtest <- function(x, ...) {
  check_dots_empty(...)
  x$periods
}

#' @rdname backtest_risk
#' @export
glance.hiddengraph_backtest <- function(x, ...) {
  check_dots_empty(...)
  forecasts <- factor(x$periods$forecast, unique(x$periods$forecast))
  rows <- lapply(split(x$periods, forecasts), function(periods) {
    list(
      volatility = sqrt(mean(periods$return^2)),
      bias = sqrt(mean((periods$return / periods$deviation)^2)),
      breaches = mean(-periods$return > periods$value_at_risk),
      likelihood = mean(periods$likelihood), periods = nrow(periods)
    )
  })
  as.data.frame(data.table::rbindlist(rows, idcol = "forecast"))
}

#' @rdname backtest_risk
#' @export
print.hiddengraph_backtest <- function(x, ...) {
  write_wrapped(c(backtest_heading(x), format_text(
    "Figures are for a whole period. A true forecast has a bias of 1, and breaches of ",
    "{signif(1 - x$level, 3)}."
  )))
  print_top("Forecasts", glance(x), Inf, ...)
  invisible(x)
}

backtest_heading <- function(backtest) {
  ends <- format(range(backtest$periods$time), trim = TRUE)
  format_text(
    if (backtest$least_variance) "Portfolios of least variance" else "The given weights",
    ", in periods of {counted(backtest$horizon)} row{?s} from {ends[1]} to {ends[2]}"
  )
}

#' @rdname backtest_risk
#' @param object The result of `backtest_risk()`.
#' @export
autoplot.hiddengraph_backtest <- function(object, ...) {
  check_dots_empty(...)
  periods <- object$periods
  periods$forecast <- factor(periods$forecast, unique(periods$forecast))
  breaches <- periods[-periods$return > periods$value_at_risk, ]
  ggplot2::ggplot(periods, ggplot2::aes(.data$time, .data$return)) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$time, yend = 0), colour = "grey75") +
    ggplot2::geom_line(ggplot2::aes(y = -.data$value_at_risk), colour = group_colours[1]) +
    ggplot2::geom_point(data = breaches, colour = group_colours[2], size = 0.7) +
    ggplot2::facet_wrap(ggplot2::vars(.data$forecast), ncol = 1) +
    ggplot2::labs(
      title = "Forecast risk, and what happened", subtitle = backtest_heading(object),
      x = NULL, y = "Return over a period",
      caption = format_text("Line: value at risk at {100 * object$level}%. Dots: losses past it.")
    ) +
    chart_theme()
}
