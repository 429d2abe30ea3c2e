# How often equal weights lose more than their one-day value at risk, and what that test costs.
# Needs qrmdata and xts.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

daily <- function(f, x, ...) suppressMessages(f(x, ..., volatility = TRUE, half_life = 250))

breaches <- function(case, x) {
  scores <- function(level) {
    glance(daily(backtest_risk, x, rep(1 / ncol(x), ncol(x)), level = level))[1, ]
  }
  usual <- scores(0.95)
  result(
    case, c("share of days past it at 95%", "at 99%", "deviation of return over forecast"),
    c(usual$breaches, scores(0.99)$breaches, usual$bias)
  )
}

members <- member_returns("SP500_const")
decade <- draw_members(members, sample.int(nrow(members) - 2520, 1) + 1:2520, 100)
times <- replicate(3, c(seconds(daily(backtest_risk, decade)), seconds(daily(track_graph, decade))))

report(
  "value-at-risk",
  breaches("the Dow, 1995 to 2015", member_returns("DJ_const")),
  breaches("the Euro Stoxx 50, 2000 to 2015", member_returns("EURSTX_const")),
  breaches("100 stocks, ten years", decade),
  breaches("markets", as_returns(markets)[-1]),
  breaches("sp500", sp500[-1]),
  result(
    "100 stocks, ten years", c("seconds for a backtest", "seconds for a track"),
    apply(times, 1, stats::median)
  )
)
