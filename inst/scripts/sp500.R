# Streams the daily returns of 101 S&P 500 stocks through the default estimator, prints the
# strongest edges and saves a picture.
#
#   Rscript sp500.R [picture.png] [pixels per inch]

library(hiddengraph)

arguments <- commandArgs(trailingOnly = TRUE)
picture <- if (length(arguments) >= 1) arguments[1] else "sp500-graph.png"
resolution <- if (length(arguments) >= 2) as.numeric(arguments[2]) else 150
sector <- attr(sp500, "sector")

# The hidden node with the largest sum of links, if there is one.
market_node <- function(stream) names(which.max(colSums(hidden_links(stream, signed = TRUE))))

# Each month's hidden series comes from the graph as it stood before that month.
cat("Streaming", nrow(sp500), "days of", length(sector), "stocks, a month at a time.\n\n")
stream <- graph_stream(names(sector))
market <- numeric()
for (month in split(sp500, format(sp500$date, "%Y-%m"))) {
  name <- market_node(stream)
  market <- c(market, if (is.null(name)) rep(NA, nrow(month)) else predict(stream, month)[, name])
  stream <- update(stream, month)
}

edges <- tidy(stream, std_error = FALSE)
edges$from_sector <- sector[edges$from]
edges$to_sector <- sector[edges$to]
cat("The strongest of", nrow(edges), "edges, as partial correlations:\n")
print(head(edges, 15), digits = 2, row.names = FALSE, right = FALSE)
within <- with(head(edges, 100), sum(from_sector == to_sector))
cat("\nOf the 100 strongest,", within, "stay within a sector. The estimator saw no sectors.\n")

days <- data.frame(date = sp500$date, market, mean = rowMeans(sp500[names(sector)]))
days <- days[!is.na(days$market), ]
correlation <- cor(days$market, days$mean)
name <- market_node(stream)
cat(sprintf(
  "Hidden node %s tracks the mean return with a correlation of %.2f (%d days, out of sample).\n",
  name, correlation, nrow(days)
))

draw_series <- function(values, title, colour) {
  plot(days$date, values, type = "n", axes = FALSE, ann = FALSE)
  years <- seq(as.Date("2019-01-01"), max(days$date), by = "year")
  abline(v = years, col = "grey88")
  lines(days$date, values, col = colour)
  mtext(format(years, "%Y"), side = 1, at = years, cex = 0.7, col = "grey35")
  mtext(title, side = 3, adj = 0, line = 0.1, cex = 0.8, font = 2, col = colour)
}

png(picture, width = 10, height = 8.2, units = "in", res = resolution)
layout(rbind(1, 2:3), heights = c(7, 1.2))
par(cex = 1)
plot(stream, groups = sector, main = "101 S&P 500 stocks: the sectors, beneath a hidden market")
par(mar = c(1.3, 0.6, 1.5, 0.6))
draw_series(days$market, paste("Hidden node", name, "by day, out of sample"), "#6A51A3")
draw_series(
  days$mean, sprintf("Mean return: correlation %.2f with %s", correlation, name), "grey25"
)
invisible(dev.off())
cat("\nSaved ", picture, "\n", sep = "")
