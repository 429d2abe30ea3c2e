# Series that join a stream and leave it: on planted graphs for every method, and on the S&P 500
# with its late listings left in.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

weights_of <- function(object, nodes, ...) adjacency(object, signed = TRUE, ...)[nodes, nodes]

# 24 series for 1,000 rows; then 3 more for 1,000; then 500 without 3 of the first.
planted_case <- function(method, volatility) {
  x <- planted(27, 1, 2500, negative = if (method == "commutator") 0 else 0.3)$x
  nodes <- colnames(x) <- paste0("V", 1:27)
  old <- nodes[1:24]
  new <- nodes[25:27]
  x[1:1000, new] <- NA
  start <- function(rows) {
    suppressWarnings(classes = "hiddengraph_warning_idle", track_graph(
      rows, method = method, volatility = volatility, half_life = 500, every = 5
    ))
  }
  before <- start(x[1:1000, old])
  grown <- update(before, x[1001:2000, ], new_nodes = "add")
  without <- update(before, x[1001:1060, old])
  days <- seq(1005, 1060, 5)
  largest_step <- function(track) {
    max(vapply(days, function(at) {
      raw_error(weights_of(track, old, at = at), weights_of(track, old, at = at - 5))
    }, 0))
  }
  strength <- function(at) sum(abs(weights_of(grown, nodes, at = at)[new, ]))
  shrunk <- update(grown, x[2001:2500, -(1:3)], new_nodes = "add")
  c(
    apart = raw_error(weights_of(grown, nodes), weights_of(start(x[1:2000, ]), nodes)),
    step = largest_step(grown), usual_step = largest_step(without),
    vapply(c(after_25 = 1025, after_100 = 1100, after_250 = 1250, last = 2000), strength, 0),
    alarms = nrow(change_points(shrunk))
  )
}

planted_results <- function(method, volatility, draws = 8) {
  outcomes <- replicate(draws, planted_case(method, volatility))
  case <- paste0("planted, ", method, if (volatility) ", volatility")
  means <- rowMeans(outcomes)
  early <- startsWith(names(means), "after")
  means[early] <- means[early] / means["last"]
  measures <- c(
    apart = "raw error against NA from the start",
    step = "largest move of the old edges in 5 rows, as series join",
    usual_step = "the same with no newcomer",
    after_25 = "newcomers' strength after 25 rows, over that after 1,000",
    after_100 = "the same after 100 rows", after_250 = "the same after 250 rows",
    alarms = "alarms in 2,500 rows"
  )
  rbind(
    result(case, measures, means[names(measures)], draws),
    result(
      case, "largest raw error against NA from the start", max(outcomes["apart", ]),
      draws
    )
  )
}

# Each month's table has only the members listed by then. The data hold no delistings, so ten
# members drawn at random are cut off for the last half year.
returns <- member_returns("SP500_const")
returns <- returns[rownames(returns) >= "2012", ]
returns <- returns[, colSums(!is.na(returns)) > 0]
listed <- apply(!is.na(returns), 2, which.max)
late <- names(which(listed > 21))
delisted <- sample(names(which(listed == 1)), 10)
returns[rownames(returns) >= "2015-07", delisted] <- NA
months <- lapply(split(seq_len(nrow(returns)), substr(rownames(returns), 1, 7)), function(rows) {
  returns[rows, colSums(!is.na(returns[rows, ])) > 0]
})
start <- function(x) suppressWarnings(track_graph(x, volatility = TRUE, half_life = 250, every = 5))
market <- Reduce(
  function(track, month) suppressWarnings(update(track, month, new_nodes = "add")),
  months[-1], start(months[[1]])
)
nodes <- colnames(returns)
lasting <- setdiff(names(which(listed == 1)), delisted)
records <- seq(250, nrow(returns), 5)
graphs <- lapply(
  records, function(at) weights_of(market, lasting, at = at)[upper.tri(diag(length(lasting)))]
)
steps <- unlist(Map(raw_error, graphs[-1], graphs[-length(graphs)]))
joins <- vapply(
  records[-1], function(at) any(listed[late] + 20 > at - 5 & listed[late] + 20 <= at), TRUE
)
degree <- rowSums(weights_of(market, nodes) != 0)
rows_listed <- nrow(returns) - listed
correlation <- graph_covariance(market, "correlation")
case <- paste(length(nodes), "members of the S&P 500, 2012 to 2015")

report(
  "membership",
  do.call(rbind, unname(Map(
    planted_results, rep(c("likelihood", "adaptive", "commutator"), each = 2), c(FALSE, TRUE)
  ))),
  result(case, "late listings", length(late)),
  result(
    case, "raw error against NA from the start",
    raw_error(weights_of(market, nodes), weights_of(start(returns), nodes))
  ),
  result(case, "mean move of the old edges in a week with a newcomer", mean(steps[joins])),
  result(case, "the same in other weeks with a refresh", mean(steps[!joins & steps > 0])),
  result(case, "edges a node: listed throughout", mean(degree[lasting])),
  result(
    case, "edges a node: listed late, over a year ago", mean(degree[late][rows_listed[late] > 250])
  ),
  result(case, "edges a node: listed in the last year", mean(degree[rows_listed <= 250])),
  result(case, "edges a node: cut off", mean(degree[delisted])),
  result(case, "cut-off members in the covariance", sum(delisted %in% colnames(correlation))),
  result(
    case, "least eigenvalue of the correlation", min(eigen(correlation, TRUE, TRUE)$values)
  ),
  result(case, "alarms", nrow(change_points(market))),
  result(case, "alarms among the members listed throughout", nrow(change_points(
    track_graph(returns[, lasting], volatility = TRUE, half_life = 250, every = 250)
  )))
)
