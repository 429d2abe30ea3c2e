# Which dates returns run between: holidays, weekends, weeks and months.

# TRUE in the short gaps between a series' prices.
on_holiday <- function(priced, longest = 10) {
  runs <- rle(priced)
  inner <- !seq_along(runs$values) %in% c(1, length(runs$values))
  rep(!runs$values & inner & runs$lengths <= longest, runs$lengths)
}

# The `rows` to keep, and the `reason` for dropping the others.
aligned_rows <- function(priced, align) {
  if (align == "none" || all(priced)) {
    return(list(rows = seq_len(nrow(priced))))
  }
  open <- rowSums(priced)
  closed <- rowSums(apply(priced, 2, on_holiday))
  rows <- which(open > 0 & closed == 0)
  reason <- "some series have no price, so that all returns span the same intervals"
  if (align == "auto" && length(rows) < sum(open > 0) / 2) {
    fewest_returns <- function(kept) {
      counts <- colSums(priced[kept[-1], , drop = FALSE] & priced[kept[-length(kept)], ])
      min(counts[colSums(priced) > 1], Inf)
    }
    busy <- which(open > closed)
    if (fewest_returns(busy) > fewest_returns(rows)) {
      rows <- busy
      reason <- "most series have no price; other gaps give NA"
    }
  }
  list(rows = rows, reason = reason)
}

note_dropped_dates <- function(aligned, dates) {
  dropped <- dates - length(aligned$rows)
  if (dropped > 0) {
    inform(
      "aligned", "Dropped {format_count(dropped)} of {counted(dates)} date{?s} on which ",
      "{aligned$reason}. `align = \"none\"` keeps them."
    )
  }
}

# Days since 1970 on the dates' own clock. That day was a Thursday.
local_days <- function(time) floor(as.double(as.Date(as.POSIXlt(time))))

note_lost_mondays <- function(priced, panel) {
  if (!is_time(panel$time) || all(priced)) {
    return(invisible())
  }
  weekend <- (local_days(panel$time) + 3) %% 7 >= 5
  closed <- colSums(apply(priced, 2, on_holiday) & weekend)
  open <- colSums(priced & weekend)
  resting <- closed > open
  if (any(resting)) {
    trading <- panel$series[if (any(open > closed)) open > closed else open > 0]
    inform(
      "weekends", if (length(trading) > 0) "{.val {trading}} trade{?s/} at weekends, so ",
      "`x` has rows for Saturdays or Sundays. With `align = \"none\"`, {counted(sum(resting))} ",
      "series that {?has/have} no price then lose{?s/} the return of every Monday after. ",
      "`align = \"common\"` keeps the Mondays."
    )
  }
}

# A number for each row's week or month; NULL if each row is its own period.
period_numbers <- function(time, period) {
  if (period == "row") {
    return(NULL)
  }
  if (!is_time(time)) {
    abort(
      "input", "`period = \"{period}\"` needs dates, and `x` has none. Give a data frame with a ",
      "column of dates, or a <zoo> or <xts> object with a <Date> index."
    )
  }
  clock <- as.POSIXlt(time)
  if (period == "week") (local_days(time) + 3) %/% 7 else 12 * clock$year + clock$mon
}

# The `last` row of each period, and `by_series` the last in it that has a price, or NA.
closing_rows <- function(priced, periods) {
  if (is.null(periods)) {
    return(list(last = seq_len(nrow(priced)), by_series = row(priced)))
  }
  last <- which(!duplicated(periods, fromLast = TRUE))
  latest <- matrix(apply(row(priced) * priced, 2, cummax), nrow(priced))[last, , drop = FALSE]
  list(last = last, by_series = replace(latest, latest <= c(0, last[-length(last)]), NA))
}
