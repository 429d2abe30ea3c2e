# Builds data/markets.rda from the CRAN package qrmdata, which must be installed, with xts.
# Run from the package's root: Rscript data-raw/markets.R
# Last run with qrmdata 2025-07-24-3.

period <- "2006/2015"
assets <- c(
  SP500 = "Equity", NASDAQ = "Equity", FTSE = "Equity", DAX = "Equity", CAC = "Equity",
  SMI = "Equity", NIKKEI = "Equity", HSI = "Equity", VIX = "Volatility", GOLD = "Commodity",
  OIL_Brent = "Commodity", EUR_USD = "Currency", GBP_USD = "Currency", CHF_USD = "Currency",
  JPY_USD = "Currency", CAD_USD = "Currency"
)

loadNamespace("xts")
series <- new.env()
utils::data(list = names(assets), package = "qrmdata", envir = series)
prices <- do.call(merge, unname(mget(names(assets), series)))[period]
dates <- as.Date(format(zoo::index(prices)))

# The exchange rates run through the weekend, when nothing else trades.
weekday <- format(dates, "%u") <= "5"
values <- signif(zoo::coredata(prices)[weekday, ], 6)
colnames(values) <- sub("_Brent", "", names(assets), fixed = TRUE)
stopifnot(
  "dates ascend" = !is.unsorted(dates, strictly = TRUE),
  "prices are positive" = all(values > 0, na.rm = TRUE),
  "only holidays are missing" = colMeans(is.na(values)) < 0.07
)

markets <- data.frame(date = dates[weekday], values, row.names = NULL)
attr(markets, "asset_class") <- stats::setNames(unname(assets), colnames(values))
save(markets, file = file.path("data", "markets.rda"), compress = "xz")
