#' Turn prices into returns
#'
#' Computes log returns, simple returns or differences, by row, week or month, and keeps the class
#' and dates of its input. No price is ever carried forward, so a closed market never shows as a
#' zero return.
#'
#' @section Holidays and gaps:
#' Returns of two series can be compared only if they span the same interval. `align = "common"`
#' therefore drops each date on which some series has no price, and every return after it spans the
#' gap. A series costs no dates before its first price, after its last, or during a halt of more
#' than ten rows: its returns there are `NA`.
#'
#' `align = "none"` keeps every date. A return is `NA` unless the series has a price both in its row
#' and in the row before. So one series that trades at weekends costs the others every Monday, and a
#' message says so. A `ts` cannot lose rows, so it is always treated this way.
#'
#' `align = "auto"` is `"common"`, unless gaps are so scattered that under half of the dates would
#' remain. It then drops only the dates on which most series have no price, if that leaves the
#' sparsest series more returns. A message counts the dates dropped.
#'
#' @section Markets that close at different hours:
#' Tokyo closes before New York opens, so news from New York's day reaches Tokyo's price on the next
#' date. Daily returns of such markets correlate too weakly, and a graph of them lacks edges between
#' regions. Use `period = "week"`: weekly returns overlap for all but a few hours.
#'
#' @section Weeks and months:
#' A week runs from Monday to Sunday. The dates are aligned first, and each series then gives its
#' last price of the period, or `NA` if it has none. A return is dated at the last of those dates in
#' its period. The first period gives no return, and the last may be incomplete.
#'
#' @section Long tables:
#' A data frame with a row for each date and ticker, as tidyquant gives it, becomes a wide one with
#' a column for each ticker. The tickers and the prices are found as [read_series()] finds them: the
#' adjusted close is taken, else the close, else the only numeric column.
#'
#' @section Checks on the prices:
#' * A price that is infinite is treated as missing, with a warning that names the series and the
#'   date. So is one that is zero or negative, except in differences.
#' * A run of 20 or more equal prices is stale, as when a gap is filled forwards, or backwards to
#'   before a listing. Its returns are `NA`, with a warning. The more often a series repeats its
#'   price anyway, the longer the run must be, and one that mostly does so, like a policy rate, has
#'   no stale runs.
#' * Prices carried forward over closed days count as missing, with a message, so `align` treats
#'   them as it does `NA`. Such days are a day of the week on which a series never moves, and days
#'   on which three or more series that share their holidays all stand still. The holidays of
#'   fewer cannot be told from unchanged prices.
#' * A move of more than eight robust standard deviations looks like an unadjusted split if it is
#'   close to a usual ratio, such as 2 for 1, 3 for 2 or 1 for 10, or is a fall of over 45%. Prices
#'   alone cannot tell a split from a crash of the same size.
#' * A series that keeps changing sign around zero already holds returns. It is passed on as it is,
#'   with a warning. If at least half of the series do, `x` is returned unchanged.
#'
#' Differences skip the last two checks.
#'
#' @param x Prices, with one row a time and one column a series: a data frame of numeric columns
#'   and at most one of dates, as from [read_series()]; a numeric matrix or vector, optionally with
#'   dates as row names; or a `ts`, `zoo` or `xts` object. Or a long data frame. Dates may be a
#'   `Date`, a `POSIXct`, ISO text, or numbers such as `20240701`.
#' @param type A string: `"log"` for `log(p[t] / p[t - 1])`, `"simple"` for `p[t] / p[t - 1] - 1`,
#'   or `"difference"` for `p[t] - p[t - 1]`, which suits yields and spreads.
#' @param align A string: `"auto"`, `"common"` or `"none"`. See "Holidays and gaps".
#' @param splits A string that says what to do with jumps that look like unadjusted splits:
#'   `"warn"` keeps and lists them, `"drop"` makes those returns `NA`, and `"keep"` does not look.
#' @param period A string: `"row"` for a return from each row to the next, `"week"` or `"month"`.
#'   The last two need dates.
#' @param stale A string that says what to do with stale runs and closed days: `"drop"` counts
#'   their prices as missing, and `"keep"` does not look.
#' @return An object of the class of `x`, oldest row first. Each return is dated at the end of its
#'   interval, so the first date is lost.
#' @seealso [read_series()]
#' @examples
#' prices <- data.frame(
#'   date = as.Date("2024-07-01") + 0:4,
#'   london = c(100, 101, 103, 102, 104),
#'   new_york = c(50, 51, 50.5, NA, 52)
#' )
#' as_returns(prices)
#' as_returns(prices, type = "simple", align = "none")
#'
#' # Yields, which may be negative, from week to week
#' yields <- data.frame(date = as.Date("2020-03-02") + 0:20, bund = -0.6 + sin(0:20) / 10)
#' as_returns(yields, type = "difference", period = "week")
#'
#' # A long table
#' as_returns(data.frame(date = prices$date, symbol = rep(c("A", "B"), each = 5), close = 11:20))
#' @export
as_returns <- function(x, type = c("log", "simple", "difference"),
                       align = c("auto", "common", "none"), splits = c("warn", "drop", "keep"),
                       period = c("row", "week", "month"), stale = c("drop", "keep")) {
  # A caller may pass on the first two choices as its own default.
  if (identical(type, c("log", "simple"))) type <- "log"
  type <- check_choice(type, c("log", "simple", "difference"))
  align <- check_align(align, x)
  splits <- check_choice(splits, c("warn", "drop", "keep"))
  period <- check_choice(period, c("row", "week", "month"))
  stale <- check_choice(stale, c("drop", "keep"))
  panel <- price_panel(x)
  periods <- period_numbers(panel$time, period)
  finished <- finished_series(panel, type, period)
  if (mean(finished) >= 0.5) {
    return(if (data.table::is.data.table(x)) data.table::copy(panel$table) else panel$table)
  }
  panel$series <- panel$series[!finished]
  prices <- valid_prices(panel$values[, !finished, drop = FALSE], type, panel)
  if (stale == "drop") prices <- traded_prices(fresh_prices(prices, panel), panel)
  priced <- !is.na(prices)
  aligned <- aligned_rows(priced, align)
  rows <- aligned$rows
  if (period == "row" && align == "none") note_lost_mondays(priced, panel)
  if (period == "row") note_dropped_dates(aligned, nrow(prices))

  prices <- prices[rows, , drop = FALSE]
  closes <- closing_rows(!is.na(prices), periods[rows])
  changes <- price_changes(prices, closes$by_series, type)
  check_some_returns(changes, panel$series, period)
  if (splits != "keep" && type != "difference") {
    changes <- handle_splits(changes, prices, closes$by_series, splits, panel, rows)
  }
  ends <- rows[closes$last[-1]]
  returns <- panel$values[ends, , drop = FALSE]
  returns[, !finished] <- changes
  restore_class(panel$table, returns, panel$rows[ends], panel$time_column)
}

check_align <- function(align, x) {
  align <- check_choice(align, c("auto", "common", "none"))
  if (stats::is.ts(x) && align == "common") {
    abort("argument", "A <ts> cannot lose rows. Use `align = \"none\"`, or a <zoo> object.")
  }
  if (stats::is.ts(x)) "none" else align
}

# Which series hold returns already. A spread may look like one, so differences do not ask.
finished_series <- function(panel, type, period) {
  if (type == "difference") {
    return(logical(length(panel$series)))
  }
  finished <- apply(panel$values, 2, looks_like_returns)
  if (any(finished) && period != "row") {
    abort(
      "input", "Returns by {period} need prices, but {.val {panel$series[finished]}} already ",
      "hold{?s/} returns. For yields or spreads, use `type = \"difference\"`."
    )
  }
  if (mean(finished) >= 0.5) {
    warn("already_returns", "`x` already holds returns, not prices, so it is returned unchanged.")
  } else if (any(finished)) {
    warn(
      "already_returns", "These series already hold returns and are passed on as they are: ",
      "{.val {panel$series[finished]}}."
    )
  }
  finished
}

# Such as "AAA" on 2024-01-02
cell_names <- function(columns, rows, panel) {
  when <- if (is.null(panel$time)) paste("in row", rows) else paste("on", format(panel$time[rows]))
  first_few(paste(quoted(panel$series[columns]), when))
}

valid_prices <- function(prices, type, panel) {
  signed <- type == "difference"
  bad <- which(is.infinite(prices) | (!signed & prices <= 0), arr.ind = TRUE)
  if (nrow(bad) > 0) {
    warn(
      "non_positive", "Treated {counted(nrow(bad))} ", if (!signed) "non-positive or ",
      "infinite price{?s} as missing: {cell_names(bad[, 2], bad[, 1], panel)}.",
      if (!signed) " For yields or spreads, use `type = \"difference\"`."
    )
    prices[bad] <- NA
  }
  prices[is.nan(prices)] <- NA
  prices
}

# One price of a stale run is real: the last if it was filled back to the start, else the first.
fresh_prices <- function(prices, panel) {
  runs <- core_stale_runs(prices)
  warn_stale(runs, panel$series, panel$time, "Their returns are NA; `stale = \"keep\"` keeps them.")
  leading <- vapply(seq_len(ncol(runs)), function(k) {
    all(is.na(prices[seq_len(runs[2, k] - 1), runs[1, k]]))
  }, TRUE)
  runs[2, ] <- runs[2, ] + !leading
  runs[3, ] <- runs[3, ] - leading
  blank_runs(prices, runs)
}

traded_prices <- function(prices, panel) {
  closed <- closed_cells(rbind(NA, diff(prices)), panel$time)
  if (length(closed) > 0) {
    inform(
      "closed", "{closure_text(closed, panel$series, panel$time)} Those prices count as missing; ",
      "`stale = \"keep\"` keeps them."
    )
    prices[closed] <- NA
  }
  prices
}

# `closes` holds, for each period and series, the row of its price.
price_changes <- function(prices, closes, type) {
  prices <- matrix(prices[c(closes + nrow(prices) * (col(closes) - 1))], nrow(closes), ncol(closes))
  after <- prices[-1, , drop = FALSE]
  before <- prices[-nrow(prices), , drop = FALSE]
  switch(type,
    log = log(after / before),
    simple = after / before - 1,
    difference = after - before
  )
}

check_some_returns <- function(changes, series, period) {
  empty <- colSums(!is.na(changes)) == 0
  times <- sprintf("in two successive %ss", period)
  if (period == "row") times <- "on two successive dates"
  if (all(empty)) abort("input", "No series in `x` has usable prices {times}.")
  if (any(empty)) {
    warn(
      "no_returns", "These series have no prices {times}, so all their returns are NA: ",
      "{.val {series[empty]}}."
    )
  }
}

# A split stands out best from one row to the next, whatever the period.
handle_splits <- function(changes, prices, closes, splits, panel, rows) {
  moves <- diff(log(prices))
  jumps <- which(matrix(apply(moves, 2, looks_like_split), nrow(moves)), arr.ind = TRUE)
  if (nrow(jumps) == 0) {
    return(changes)
  }
  found <- paste0(
    "{counted(nrow(jumps))} jump{?s} of the size of an unadjusted split: ",
    "{cell_names(jumps[, 2], rows[jumps[, 1] + 1], panel)}."
  )
  if (splits == "warn") {
    warn("splits", "Found ", found, " Use adjusted prices, or `splits = \"drop\"` to make them NA.")
    return(changes)
  }
  inform("splits", "Dropped ", found)
  for (k in seq_len(nrow(jumps))) {
    spanning <- which(diff(closes[, jumps[k, 2]] > jumps[k, 1]) == 1)
    changes[spanning, jumps[k, 2]] <- NA
  }
  changes
}
