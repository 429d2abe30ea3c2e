#' Daily returns of 101 S&P 500 stocks, 2018 to 2021
#'
#' Standardised daily log returns of large US companies in ten sectors, over 815 trading days from
#' 2018-01-03 to 2021-03-30. The period includes the crash of February and March 2020.
#'
#' @section Units:
#' The source holds log returns of adjusted closing prices, each column shifted and scaled over the
#' whole period to a mean of 100 and a standard deviation of 2.138. Here the 100 is removed and
#' values are rounded to four decimals. So a value is 2.138 times the day's z-score: of the size of
#' a return in per cent, but not equal to it.
#'
#' Correlations are those of the original returns. Each stock's own mean and volatility cannot be
#' recovered, so neither can its prices, and a cumulative sum always ends at zero. The
#' standardisation saw the whole period: do not use these data to backtest a trading rule.
#'
#' @section Choice of stocks:
#' Candidates were in the index both in October 2015, the date of the sector labels, and in 2021,
#' under one ticker; so they are survivors. Five tickers that passed to another security in between
#' are left out. Each sector gives 11 stocks: first its members of the Dow Jones Industrial Average
#' in January 2016, then those with the longest price history, with ties broken by ticker.
#' Telecommunications has only 2 candidates. No company appears twice.
#'
#' Sectors follow the Global Industry Classification Standard of 2015. The property companies `HST`,
#' `PSA` and `WY` are thus Financials, and `DIS` is Consumer Discretionary.
#'
#' @format A data frame with 815 rows and 102 columns: `date`, a `Date` in ascending order, then one
#'   numeric column for each ticker, grouped by sector. No value is missing.
#'   `attr(sp500, "sector")` is a character vector of sectors, named by ticker; selecting columns
#'   drops it.
#' @source Returns are from `logSP500` in the package fabisearch 0.0.4.5, by Martin Ondrus and Ivor
#'   Cribben (MIT licence), who took the prices from Yahoo Finance. Sectors, Dow Jones members and
#'   lengths of history are from qrmdata 2025-07-24-3, by Marius Hofert, Kurt Hornik and Alexander
#'   J. McNeil (GPL-2 or GPL-3). See `system.file("COPYRIGHTS", package = "hiddengraph")`.
#' @examples
#' sector <- attr(sp500, "sector")
#' table(sector)
#'
#' energy <- sp500[names(sector)[sector == "Energy"]]
#' plot(sp500$date, rowMeans(energy), type = "l", xlab = "", ylab = "Mean of the energy stocks")
"sp500"

#' Daily prices across asset classes, 2006 to 2015
#'
#' Eight equity indices, the VIX, gold, oil and five currencies on 2,609 weekdays, through the
#' crisis of 2008. Some move against others, and each market keeps its own holidays. They are
#' prices, so pass them through [as_returns()] first.
#'
#' The markets close at different hours. News from New York reaches Tokyo and Hong Kong a row later,
#' so daily returns understate those ties.
#'
#' @format A data frame with 2,609 rows and 17 columns. Prices have six significant digits, and are
#'   `NA` where the source has none. On some holidays it repeats the last price instead.
#'
#' | Columns | Hold |
#' |---|---|
#' | `date` | a `Date`, in ascending order |
#' | `SP500`, `NASDAQ` | the S&P 500 and the NASDAQ 100 |
#' | `FTSE`, `DAX`, `CAC`, `SMI` | the indices of London, Frankfurt, Paris and Zurich |
#' | `NIKKEI`, `HSI` | those of Tokyo and Hong Kong |
#' | `VIX` | the CBOE's volatility index, in per cent |
#' | `GOLD`, `OIL` | US dollars for a troy ounce, and for a barrel of Brent crude |
#' | `EUR_USD`, `GBP_USD`, `CHF_USD`, `JPY_USD`, `CAD_USD` | US dollars for one unit of each |
#'
#' `attr(markets, "asset_class")` is a character vector, named by column; selecting columns drops
#' it.
#' @source The package qrmdata 2025-07-24-3, by Marius Hofert, Kurt Hornik and Alexander J. McNeil
#'   (GPL-2 or GPL-3), who took the indices from Yahoo Finance, the exchange rates from OANDA and
#'   the commodities from FRED. See `system.file("COPYRIGHTS", package = "hiddengraph")`.
#' @examples
#' fit <- learn_graph(as_returns(markets), volatility = TRUE)
#' subset(tidy(fit), sign < 0)
#' round(graph_covariance(fit, "correlation")["SP500", ], 2)
"markets"
