# How often change_points() finds a change, names its kind and cries wolf, and what it makes of
# real stocks. Needs qrmdata and xts.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

rows <- 2000
change <- 1000
thresholds <- c(8, 12, 16, 24, 32)

# The alarms are the same for every method and memory, so this takes the quickest.
track_of <- function(x) {
  suppressMessages(track_graph(x, "adaptive", control = graph_control(iterations = 1), every = 1e5))
}
draw_tracks <- function(draws, simulate) replicate(draws, track_of(simulate()), simplify = FALSE)

detection <- function(case, tracks, threshold = 16) {
  alarms <- lapply(tracks, function(track) subset(change_points(track, threshold), row > change))
  delay <- vapply(alarms, function(found) min(found$row, Inf), 0) - change
  kinds <- c("edges", "hidden", "both")
  kind <- factor(vapply(alarms[delay <= 200], function(found) found$kind[1], ""), kinds)
  repeated <- mean(vapply(alarms, nrow, 0L) > 1)
  result(
    case, c("found within 200 rows", "median delay", "repeated alarms", paste("kind is", kinds)),
    c(mean(delay <= 200), stats::median(delay), repeated, proportions(table(kind))),
    length(tracks)
  )
}

false_alarms <- function(case, tracks, threshold = 16) {
  counts <- vapply(tracks, function(track) nrow(change_points(track, threshold)), 0)
  result(case, "false alarms in 2,500 rows", mean(counts),
    length(tracks))
}

by_threshold <- function(measure, case, tracks) {
  do.call(rbind, lapply(thresholds, function(threshold) {
    case <- paste0(case, ", threshold ", threshold)
    measure(case, tracks, threshold)
  }))
}

rewired <- function(...) function() simulate_signals(rows, rewire_at = change, ...)

# One hidden node behind a sparse graph. At the change its links are multiplied by `pull`, and the
# graph is drawn anew if it `moves`.
market <- function(pull, moves = FALSE) {
  function() {
    loadings <- stats::runif(30, 0.5, 1)
    before <- planted(30, 0, 1)$weights
    after <- if (moves) planted(30, 0, 1)$weights else before
    rbind(rows_from(before, loadings, change), rows_from(after, pull * loadings, rows - change))
  }
}

returns_of <- function(index, from) {
  returns <- member_returns(index)
  subset(data.frame(date = as.Date(rownames(returns)), returns), date >= from)
}
members <- returns_of("SP500_const", "2000-01-01")
members <- members[colSums(is.na(members)) == 0]

# Fixed correlations, with Student-t tails and GARCH volatility.
steady <- function() {
  x <- if (stats::runif(1) < 0.5) {
    planted(30, 2, 2500)$x
  } else {
    matrix(stats::rnorm(2500 * 30), 2500) %*% chol(stats::cor(sample(members[-1], 30)))
  }
  with_garch(heavy_tailed(x), 0.08, 0.98)
}

scaled <- function(factor, columns = TRUE) {
  function(x) {
    x[-(1:600), columns] <- factor * x[-(1:600), columns]
    x
  }
}
t3_factors <- function(count) sqrt(3 / stats::rchisq(count, 3))
clustered <- function(rows) exp(c(stats::filter(stats::rnorm(rows, sd = 0.1), 0.97, "recursive")))
distortions <- list(
  "no distortion" = identity,
  "volatility x10" = scaled(10),
  "volatility /10" = scaled(0.1),
  "one series' volatility x10" = scaled(10, 1),
  "one series' volatility /10" = scaled(0.1, 1),
  "t3 rows" = function(x) x * t3_factors(nrow(x)),
  "t3 cells" = function(x) x * t3_factors(length(x)),
  "30 huge outliers" = function(x) replace(x, sample(length(x), 30), 1e6),
  "volatility clusters by series" = function(x) x * replicate(ncol(x), clustered(nrow(x))),
  "10% missing" = function(x) replace(x, stats::runif(length(x)) < 0.1, NA),
  "3 series start late" = function(x) replace(x, row(x) <= 600 & col(x) <= 3, NA),
  "3 series stop" = function(x) replace(x, row(x) > 600 & col(x) <= 3, NA),
  "autocorrelation 0.5" = function(x) apply(x, 2, stats::filter, 0.5, "recursive")
)
distorted <- Map(function(case, distort) {
  rbind(
    detection(case, draw_tracks(10, function() distort(rewired()()$x)))[1:2, ],
    false_alarms(case, draw_tracks(10, function() distort(simulate_signals(2500)$x)))
  )
}, names(distortions), distortions)

on_stocks <- function(case, panels) {
  figures <- vapply(panels, function(panel) {
    alarms <- change_points(track_of(panel))
    others <- change_points(track_of(panel[-1 - sample(ncol(panel) - 1, 1)]))$row
    c(
      any(alarms$time >= "2007-02-01" & alarms$time <= "2008-12-31"),
      nrow(alarms) / (nrow(panel) / 252),
      mean(vapply(alarms$row, function(row) any(abs(others - row) <= 20), TRUE))
    )
  }, numeric(3))
  measures <- c(
    "an alarm from February 2007 to December 2008", "most alarms a year",
    "alarms that move by at most 20 rows when a stock is dropped"
  )
  values <- c(mean(figures[1, ]), max(figures[2, ]), mean(figures[3, ]))
  result(case, measures, values, draws = length(panels))
}
panels <- function(draws, size, from) {
  replicate(draws, simplify = FALSE, {
    members[members$date >= from, c(1, 1 + sample(ncol(members) - 1, size))]
  })
}

crash <- change_points(track_of(sp500))
in_crash <- sum(crash$time >= "2020-02-20" & crash$time <= "2020-03-31")
print(crash[c("time", "onset", "strength", "kind")])

report(
  "detection",
  by_threshold(detection, "polynomial filter", draw_tracks(80, rewired())),
  by_threshold(detection, "Markov filter", draw_tracks(100, rewired(filter = "markov"))),
  by_threshold(detection, "pull doubles", draw_tracks(40, market(2))),
  by_threshold(false_alarms, "Student-t and GARCH", draw_tracks(100, steady)),
  detection("pull halves", draw_tracks(30, market(0.5))),
  detection("new edges, same pull", draw_tracks(30, market(1, TRUE))),
  detection("new edges, pull doubles", draw_tracks(30, market(2, TRUE))),
  detection("Gaussian filter", draw_tracks(20, rewired(filter = "gaussian"))),
  detection("10 nodes", draw_tracks(40, rewired(nodes = 10, hidden = 1, p = 0.3))),
  detection("100 nodes", draw_tracks(5, rewired(nodes = 100, p = 0.05))),
  do.call(rbind, unname(distorted)),
  on_stocks("Dow, from 1995", list(returns_of("DJ_const", "1995-01-01"))),
  on_stocks("Dow, from 2005", list(returns_of("DJ_const", "2005-01-01"))),
  on_stocks("30 stocks, from 2000", panels(20, 30, "2000-01-01")),
  on_stocks("30 stocks, from 2005", panels(20, 30, "2005-01-01")),
  on_stocks("100 stocks, from 2005", panels(5, 100, "2005-01-01")),
  result(
    "sp500", c("alarms from 20 February to 31 March 2020", "alarms a year"),
    c(in_crash, nrow(crash) / (nrow(sp500) / 252))
  )
)
