#' Chart spillovers
#'
#' @section Types:
#' | `type` | Shows |
#' |---|---|
#' | `"nodes"` | What each node or group gives `to` the others, takes `from` them, and the `net`. |
#' | `"total"` | The share of all forecast variance that comes from others, over time. |
#'
#' `"nodes"` puts the largest net giver first. For a history it shows the last record; give `at` to
#' [spillovers()] for another. `"total"` needs a history, which is the spillovers of a track without
#' `at`.
#'
#' @param object The result of [spillovers()].
#' @param type A string; see Types. The default is `"total"` for a history of more than one record,
#'   and otherwise `"nodes"`.
#' @param top A whole number, at least 2, or `Inf`: how many nodes to chart. Where there are more,
#'   half are taken from each end of the ranking by `net`.
#' @param ... Must be empty.
#' @return A ggplot. Its `data` holds the numbers drawn, as shares: `node`, `measure` and `share`,
#'   or the columns of `glance(object)`.
#' @examples
#' returns <- as_returns(markets)
#' fit <- learn_graph(returns, volatility = TRUE, lags = 1)
#' autoplot(spillovers(fit))
#' autoplot(spillovers(fit, groups = attr(markets, "asset_class")))
#'
#' track <- track_graph(returns, volatility = TRUE, half_life = 250, lags = 1, every = 50)
#' autoplot(spillovers(track))
#' @export
autoplot.hiddengraph_spillovers <- function(object, type = NULL, top = 40, ...) {
  check_dots_empty(...)
  history <- nrow(object$totals) > 1
  type <- type %||% if (history) "total" else "nodes"
  type <- check_choice(type, c("nodes", "total"))
  if (type == "total" && !missing(top)) warn_unused("top", "this \"total\" chart")
  top <- check_number(top, min = 2, whole = TRUE, infinite = TRUE)
  if (type == "nodes") {
    return(chart_givers(object, top))
  }
  if (!history) {
    abort(
      "argument", "`type = \"total\"` needs a history. Use spillovers() on a track of several ",
      "records, without `at`."
    )
  }
  chart_total(object$totals)
}

per_cent_labels <- function(share) paste0(signif(100 * share, 6), "%")

chart_givers <- function(spillovers, top) {
  last <- utils::tail(spillovers$totals, 1)
  nodes <- utils::tail(spillovers$nodes, nrow(spillovers$shares))
  count <- nrow(nodes)
  rank <- seq_len(count)
  nodes <- nodes[order(-nodes$net)[rank <= ceiling(top / 2) | rank > count - floor(top / 2)], ]
  titles <- c(to = "Gives to others", from = "Takes from others", net = "Net: gives less takes")
  bars <- data.frame(
    node = factor(nodes$node, rev(nodes$node)),
    measure = factor(rep(names(titles), each = nrow(nodes)), names(titles)),
    share = unlist(nodes[names(titles)], use.names = FALSE)
  )
  ggplot2::ggplot(bars, ggplot2::aes(.data$share, .data$node)) +
    ggplot2::geom_col(
      ggplot2::aes(fill = .data$measure == "from" | .data$share < 0),
      width = 0.75, orientation = "y", show.legend = FALSE
    ) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey45", linewidth = 0.2) +
    # Giving and taking share a scale, so that their bars compare.
    ggplot2::geom_blank(data = data.frame(
      node = bars$node[1], measure = factor(c("to", "from"), names(titles)), share = max(bars$share)
    )) +
    ggplot2::facet_grid(
      cols = ggplot2::vars(.data$measure),
      scales = "free_x", labeller = ggplot2::as_labeller(titles)
    ) +
    ggplot2::scale_fill_manual(values = c("FALSE" = group_colours[1], "TRUE" = group_colours[2])) +
    ggplot2::scale_x_continuous(
      "Share of a forecast variance",
      labels = per_cent_labels, n.breaks = 4
    ) +
    ggplot2::scale_y_discrete(NULL, labels = shorten) +
    ggplot2::labs(
      title = "Who gives and who takes",
      subtitle = format_text(
        "Over {counted(last$horizon)} row{?s}",
        if (!is.null(last$time)) ", at {if (is.numeric(last$time)) 'row '}{format(last$time)}",
        ": {round(100 * last$total)}% of the forecast variance comes from others"
      ),
      caption = if (top < count) {
        format_text("Shown: {top} of {counted(count)}, from the two ends of the ranking by net.")
      }
    ) +
    chart_theme(
      panel.grid.major.y = ggplot2::element_blank(), panel.spacing.x = ggplot2::unit(2.5, "lines"),
      strip.text = ggplot2::element_text(size = 10),
      axis.text.y = ggplot2::element_text(size = min(9, 450 / nrow(nodes)))
    )
}

chart_total <- function(totals) {
  ggplot2::ggplot(totals, ggplot2::aes(.data$time, .data$total)) +
    line_layers(nrow(totals)) +
    time_scale(totals$time) +
    ggplot2::scale_y_continuous(labels = per_cent_labels) +
    ggplot2::labs(
      title = "Total spillover", x = if (is.numeric(totals$time)) "Row", y = NULL,
      subtitle = format_text(
        "Share of the forecast variance over {counted(totals$horizon[1])} row{?s} that comes ",
        "from others"
      )
    ) +
    chart_theme()
}
