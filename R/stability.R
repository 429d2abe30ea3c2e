#' Find out which edges to trust
#'
#' Fits the graph again on resamples of the rows, and reports how often each edge and each hidden
#' node's link is chosen, with an interval for its weight.
#'
#' @section Resampling:
#' This is a block bootstrap in its half-sample form. The rows are cut into blocks from a random
#' start, and a resample is a random half of the blocks; every second one is the other half. Such a
#' fit varies about the full one as much as one from blocks drawn with replacement. But repeated
#' rows would pass for fresh evidence, and the likelihood would answer them with spurious edges and
#' hidden nodes.
#'
#' With `lags`, the rows resampled are the full fit's surprises. Lagged edges are not assessed here:
#' [lagged_edges()] gives their probabilities.
#'
#' An edge counts as chosen by the likelihood when it has any weight. The convex methods give many
#' tiny weights, and so do hidden nodes' links, so those need a third of their typical weight,
#' \eqn{\sum w^2 / \sum |w|}. Every resample uses the filter of the full fit. Its hidden nodes are
#' matched one to one with the full fit's by the cosine of their links, up to sign, and those left
#' without a match of 0.5 are left out.
#'
#' @section Intervals:
#' An interval is for the weight in the direction of `sign`, so it can reach below zero. Multiply
#' both ends by `sign` for the signed weight.
#'
#' The default Markov fit shrinks weak edges in every resample alike. So an edge's interval is
#' centred on its partial correlation with that shrinkage undone, and `weight` may lie below it. Its
#' width comes from the variation between blocks of rows, and it is widened to zero if the
#' resamples often lack the edge. For links, and for other methods and filters, the interval is the
#' quantiles of the weight over the resamples, with 0 where it was absent.
#'
#' @section Node metrics:
#' `tidy(x, "nodes")` measures each node in every resample, as [node_metrics()] does, and gives a
#' row for each node and metric:
#'
#' | Column | Meaning |
#' |---|---|
#' | `node`, `metric` | Degree, strength, betweenness, closeness, influence or bridge. |
#' | `estimate` | Its value in the full fit. |
#' | `lower`, `upper` | An interval for it, at the result's `level`. |
#' | `rank` | The node's place in the full fit; 1 is the highest, and ties share their mean place. |
#' | `rank_lower`, `rank_upper` | That place's quantiles over the resamples. |
#' | `stability` | How far two halves of the rows agree on the metric's ranking of all the nodes. |
#'
#' `stability` is the mean Spearman correlation between the fits to two halves that share no row:
#' 1 is a ranking that repeats and 0 is noise. A half that ranks all nodes alike counts as 0. The
#' full fit has twice the rows, so it is somewhat steadier than this says.
#'
#' A fit leaves out weak edges, and a fit to half the rows leaves out more. So a metric's interval
#' holds its quantiles over the resamples and their mirror image about `estimate`. If many edges are
#' too weak for all the rows to show, the true degree or strength can still lie above it. Every
#' resample's `bridge` is between the same `groups`, or the full fit's communities.
#'
#' @section Parallel work:
#' With the package future.apply installed, the resamples follow your [future::plan()]. Without it
#' they run one after another. A seed gives the same answer either way, and under any plan. Workers
#' follow `options(hiddengraph.kernels)`, and each uses one thread when there are several. A worker
#' that dies gives an error of class `hiddengraph_error_worker`.
#'
#' To use several machines, install the same version of this package on each, and name them:
#'
#' ```r
#' options(hiddengraph.kernels = "portable") # the same rounding on every CPU
#' future::plan(future::cluster, workers = c("localhost", "localhost")) # or your machines' names
#' edge_stability(sp500[1:31], resamples = 400, seed = 1)
#' future::plan(future::sequential)
#' ```
#'
#' @section Limits:
#' A frequency measures sampling noise, not bias: an edge that a method always gets wrong is stable
#' too, and so is a known edge. An edge that half the rows cannot show has a low frequency even if
#' it is true, or no row at all. The intervals take the full fit's count of hidden nodes as right.
#' Those of the convex methods do not correct for their bias, and hold the true weight far less
#' often than `level` says. The rows should come from one graph: see [change_points()].
#'
#' @param x The data, as for [learn_graph()], with at least 8 rows in order of time. For `tidy()`,
#'   the result.
#' @param ... Arguments of [learn_graph()], such as `method`. For `tidy()`, must be empty.
#' @param resamples A whole number from 2 to 100,000. Each resample costs about one fit.
#' @param block A whole number of rows, at most a quarter of them. Make it longer than the series'
#'   memory, or 1 for independent rows. `NULL` is the cube root of the row count.
#' @param level A number above 0 and at most 1: how often an interval should hold the true weight.
#' @param seed A whole number gives the same answer every time and leaves your random state alone.
#'   `NULL` draws from that state.
#' @param type `"edges"` gives the result as a plain data frame, and `"nodes"` the node metrics.
#' @inheritParams node_metrics
#' @return A data frame of class `hiddengraph_stability`, most frequent first, with a row for each
#'   edge that is in the full fit or that a resample chose.
#'
#' | Column | Meaning |
#' |---|---|
#' | `from`, `to` | The edge's nodes. Hidden ones have their names in the full fit. |
#' | `hidden` | Whether it touches a hidden node. |
#' | `weight` | Its strength in the full fit, or 0. |
#' | `frequency` | The share of resamples that chose it, with this sign. |
#' | `lower`, `upper` | The interval for its weight. |
#' | `sign` | 1 or -1: its sign in the full fit, or else in most resamples. |
#'
#' The attribute `resamples` counts all resamples, and `failed` those that could not be fitted, for
#' instance because no two columns varied in them. These are left out, with a warning.
#' @examples
#' stability <- edge_stability(sp500[1:21], volatility = TRUE, resamples = 20, seed = 1)
#' subset(stability, frequency >= 0.9 & !hidden)
#'
#' nodes <- tidy(stability, "nodes")
#' head(subset(nodes, metric == "strength"))
#' unique(nodes[c("metric", "stability")])
#' @export
edge_stability <- function(x, ..., resamples = 100, block = NULL, level = 0.9, seed = NULL) {
  if (missing(x) || inherits(x, "hiddengraph")) {
    abort(
      "argument", "`x` must be the data, whose rows are resampled: a fit, a stream or a track ",
      "does not keep them. Call edge_stability() with the arguments you would give learn_graph()."
    )
  }
  check_number(resamples, min = 2, max = 1e5, whole = TRUE)
  check_number(level, above = 0, max = 1)
  series <- as_series(x)
  check_block(block, nrow(series$values))
  # A seed fixes a resample's rows wherever it runs, and is far smaller than they are.
  seeds <- with_seed(seed, sample.int(.Machine$integer.max, ceiling(resamples / 2)))
  seeds <- c(rbind(seeds, -seeds))[seq_len(resamples)]

  fit <- learn_graph(x, ...)
  settings <- fit$settings
  refuse_half_life(settings, "edge_stability()")
  values <- surprise_rows(fitted_rows(series, settings), fit$snapshot, settings)
  settings$lags <- 0
  block <- check_block(block, nrow(values))
  settings$filter <- fit$snapshot$model$filter %||% settings$filter
  results <- on_workers(seeds, fit_resample, values, block, for_workers(settings))
  snapshots <- drop_failures(results)
  warn_unconverged(snapshots, settings)
  debiased <- if (is_markov(fit$snapshot)) {
    debiased_bounds(fit$snapshot, values, settings, block, level)
  }
  structure(
    stability_table(fit$snapshot, snapshots, settings$nodes, level, debiased),
    resamples = length(results), failed = length(results) - length(snapshots),
    graphs = kept_graphs(fit$snapshot, results, settings$nodes, level),
    class = c("hiddengraph_stability", "data.frame")
  )
}

#' @export
print.hiddengraph_stability <- function(x, digits = 3, ...) {
  # Selecting columns drops the counts.
  if (!is.null(attr(x, "resamples"))) {
    writeLines(format_text(
      "Edge stability over {counted(attr(x, 'resamples'))} resample{?s}, of which ",
      "{counted(attr(x, 'failed'))} failed"
    ))
  }
  print(as.data.frame(x), digits = digits, ...)
  invisible(x)
}

check_block <- function(block, rows) {
  if (rows < 8) abort("data", "`x` must have at least 8 rows to resample, not ", rows, ".")
  check_number(block %||% round(rows^(1 / 3)), 1, rows %/% 4, whole = TRUE, arg = "block")
}

# Half the rows, in whole blocks but for one. Blocks wrap around, so every row is as likely.
half_sample <- function(rows, block, other = FALSE) {
  turned <- (seq_len(rows) + sample.int(rows, 1)) %% rows + 1
  turn_of_block <- sample.int(ceiling(rows / block))
  dealt <- turned[order(rep(turn_of_block, each = block, length.out = rows))]
  sort(dealt[seq_len(rows %/% 2) + other * rows %/% 2])
}

# A snapshot, or the message of the error that prevented it. A negative `seed` takes the other half.
fit_resample <- function(seed, values, block, settings) {
  values <- values[with_seed(abs(seed), half_sample(nrow(values), block, seed < 0)), , drop = FALSE]
  tryCatch(
    {
      snapshot <- core_fit(settings, values, NULL)$snapshot
      snapshot[c("method", "from", "to", "weight", "sign", "hidden", "active", "converged", "gap")]
    },
    error = conditionMessage
  )
}

drop_failures <- function(results) {
  failed <- vapply(results, is.character, TRUE)
  if (any(failed)) {
    (if (all(failed)) abort else warn)(
      "resample", "{counted(sum(failed))} of {counted(length(results))} resample{?s} could not ",
      "be fitted. The first said: {results[failed][[1]]}"
    )
  }
  results[!failed]
}
