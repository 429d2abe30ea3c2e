# A user's script for release 0.1.0. It passes on that release and must pass, unedited, on every
# later one. So it uses no helper and no internal function, and it allows what a later release may
# do: add arguments and columns at the end, add messages and classes, and estimate better.

quietly <- function(code) suppressMessages(code)

expect_columns <- function(table, columns) {
  expect_s3_class(table, "data.frame")
  expect_identical(names(table)[seq_along(columns)], columns)
}

# Calls `f` with the arguments by name and by position, and gives the result, which must not differ.
both_ways <- function(f, ..., read = identity) {
  by_name <- quietly(do.call(f, list(...)))
  by_position <- quietly(do.call(f, unname(list(...))))
  expect_equal(read(by_position), read(by_name))
  by_name
}

# Other messages and warnings may come before the one that is expected.
expect_signal <- function(code, type, kind) {
  classes <- c(paste0("hiddengraph_", type, c(paste0("_", kind), "")), type, "condition")
  if (type == "message") classes <- c(classes, "simpleMessage")
  caught <- NULL
  keep <- function(condition) if (inherits(condition, classes[1])) caught <<- condition
  tryCatch(
    suppressWarnings(quietly(withCallingHandlers(code, message = keep, warning = keep))),
    hiddengraph_error = function(error) if (type == "error") caught <<- error else stop(error)
  )
  expect_identical(intersect(classes, class(caught)), classes)
  invisible(caught)
}

on_paper <- function(code) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  code
}

text_file <- function(...) {
  path <- tempfile(fileext = ".csv")
  writeLines(c(...), path)
  path
}

signals <- simulate_signals(3000, 12, 1, p = 0.25, filter = c(1, 0.4, 0.1), seed = 1)
nodes <- paste0("V", 1:11)
fit <- quietly(learn_graph(signals))
stocks <- sp500[400:700, c(1, 2:5, 24:27)]
tickers <- names(stocks)[-1]
sector <- attr(sp500, "sector")
track <- quietly(track_graph(stocks, half_life = 100, every = 50))
stream <- quietly(update(graph_stream(tickers), stocks))
edge_fields <- c("from", "to", "weight")

test_that("the exports and the data are there", {
  exports <- c(
    "adjacency", "as.igraph", "as_returns", "autoplot", "change_points", "edge_stability",
    "explore_graph", "glance", "graph_control", "graph_error", "graph_stream", "hidden_influence",
    "hidden_links", "learn_graph", "read_series", "simulate_signals", "tidy", "track_graph"
  )
  expect_identical(setdiff(exports, getNamespaceExports("hiddengraph")), character())
  expect_identical(dim(sp500), c(815L, 102L))
  expect_s3_class(sp500$date, "Date")
  expect_named(sector, names(sp500)[-1])
})

test_that("simulate_signals() gives the same draw for the same seed", {
  drawn <- both_ways(
    simulate_signals,
    n = 50, nodes = 8, hidden = 2, graph = NULL, p = 0.4, filter = "uniform", noise = 0.1,
    rewire_at = 20, rewire = 0.3, seed = 7
  )
  expect_s3_class(drawn, "hiddengraph_signals")
  expect_identical(names(drawn)[1:9], c(
    "x", "adjacency", "hidden_links", "hidden_series", "full", "filter", "covariance", "graphs",
    "first_rows"
  ))
  expect_equal(unname(drawn$x[c(1, 50), 1]), c(1.2898306, -5.6599021), tolerance = 1e-6)
  expect_identical(as.matrix(drawn), drawn$x)
  expect_identical(both_ways(adjacency, object = drawn, at = 20), drawn$graphs[[1]][1:6, 1:6])
  expect_identical(both_ways(hidden_links, object = drawn, at = 21), drawn$hidden_links)
  expect_output(expect_invisible(print(drawn)), "50 rows")

  star <- igraph::graph_from_literal(hub - a:b:c)
  own <- simulate_signals(10, graph = star, hidden = "hub", filter = "markov")
  expect_identical(hidden_links(own), matrix(1, 3, 1, dimnames = list(c("a", "b", "c"), "hub")))
})

test_that("learn_graph() takes its arguments, and finds a simulated graph", {
  expect_s3_class(fit, "hiddengraph_fit")
  expect_s3_class(fit, "hiddengraph")
  expect_lt(graph_error(fit, signals)$shape, 0.05)

  known <- data.frame(from = "V1", to = "V2", weight = 0)
  for (method in c("likelihood", "adaptive", "commutator")) {
    other <- both_ways(
      learn_graph,
      x = signals$x[1:500, ], method = method, hidden = FALSE, known = known, filter = "auto",
      center = FALSE, scale = TRUE, clip = 4, cov = NULL, n = NULL, control = graph_control(),
      read = function(fit) tidy(fit)[edge_fields]
    )
    expect_identical(glance(other)$method, method)
    expect_identical(quietly(adjacency(other))["V1", "V2"], 0)
  }
  from_covariance <- quietly(learn_graph(cov = cov(signals$x), n = 3000, filter = "markov"))
  expect_equal(glance(from_covariance)$n, 3000)
  expect_identical(glance(from_covariance)$filter, "markov")
})

test_that("graph_control() and graph_error() take their arguments", {
  control <- both_ways(
    graph_control,
    mu = 1, mu_growth = 0.5, rho = 50, epsilon = 0.1, iterations = 5, steps = "printed",
    momentum = TRUE, tolerance = 1e-4, max_iterations = 100, threads = 1
  )
  expect_s3_class(control, "hiddengraph_control")
  expect_identical(control$rho, 50)

  errors <- both_ways(
    graph_error,
    estimate = 2 * adjacency(signals), truth = signals, threshold = 0.2, at = 10
  )
  expect_columns(errors, c("raw", "shape", "precision", "recall", "f_score"))
  expect_equal(unlist(errors[1:5], use.names = FALSE), c(1, 0, 1, 1, 1))
})

test_that("a stream takes rows, also after it was saved", {
  empty <- both_ways(
    graph_stream,
    nodes = nodes, method = "adaptive", hidden = TRUE, known = NULL, filter = "auto", center = TRUE,
    scale = FALSE, clip = Inf, cov = diag(11), n = 10, control = graph_control(iterations = 3)
  )
  expect_s3_class(empty, "hiddengraph_stream")
  expect_s3_class(empty, "hiddengraph")
  fed <- both_ways(update, object = empty, x = signals$x[1:100, ])
  path <- tempfile()
  saveRDS(fed, path)
  expect_equal(glance(quietly(update(readRDS(path), signals$x[101, ])))$rows, 101)
  expect_equal(glance(empty)$rows, 0)

  forgetful <- graph_stream(11, "commutator", half_life = 20, window = 60)
  expect_lt(glance(quietly(update(forgetful, signals$x[1:200, ])))$n, 61)
})

test_that("a track records its history, and takes more rows", {
  expect_s3_class(track, "hiddengraph_track")
  expect_s3_class(track, "hiddengraph")
  expect_identical(time(track), stocks$date[c(1:6 * 50, 301)])
  expect_identical(time(x = track), time(track))
  longer <- both_ways(update, object = track, x = sp500[701:749, names(stocks)], read = time)
  expect_identical(time(longer), sp500$date[399 + 1:7 * 50])
  by_row <- quietly(track_graph(x = signals$x[1:100, ], "adaptive", FALSE, every = 50))
  expect_equal(time(by_row), c(50, 100))
  expect_identical(glance(by_row)$method, "adaptive")
})

test_that("the matrices are named and never negative", {
  # Reversing a series must not make a weight negative.
  reversed <- quietly(learn_graph(replace(stocks, 2, -stocks[2])))
  for (object in list(reversed, stream, track)) {
    weights <- quietly(adjacency(object))
    expect_identical(dimnames(weights), list(tickers, tickers))
    expect_identical(weights, t(weights))
    expect_identical(unname(diag(weights)), numeric(8))
    links <- quietly(hidden_links(object))
    expect_identical(rownames(links), tickers)
    expect_named(hidden_influence(object), tickers)
    expect_gte(min(weights, links, hidden_influence(object), tidy(object)$weight), 0)
  }
  expect_identical(colnames(quietly(hidden_links(fit))), "H1")
  for (read in list(adjacency, hidden_links, hidden_influence)) {
    at_row <- both_ways(read, object = track, at = 200)
    expect_identical(quietly(read(track, stocks$date[200])), at_row)
    expect_identical(quietly(read(track, format(stocks$date[200]))), at_row)
  }
})

test_that("tidy(), glance() and as.igraph() keep their columns", {
  expect_columns(tidy(fit), c(edge_fields, "std.error"))
  expect_columns(tidy(track), c(edge_fields, "time"))
  edges <- both_ways(tidy, x = track, at = 300, hidden = TRUE, std_error = TRUE)
  expect_columns(edges, c(edge_fields, "std.error", "hidden", "time"))
  expect_type(edges$from, "character")
  expect_false(is.unsorted(-edges$weight))
  edges <- tidy(fit, std_error = FALSE)
  expect_equal(edges$weight, quietly(adjacency(fit))[cbind(edges$from, edges$to)])

  row <- c(
    "method", "n", "edges", "hidden", "converged", "objective", "gap", "deviance", "fits", "df",
    "p.value", "filter", "rows", "missing"
  )
  expect_columns(glance(fit), row)
  expect_equal(glance(fit)$edges, nrow(edges))
  expect_columns(both_ways(glance, x = track, at = 200), c(row, "time"))

  graph <- both_ways(as.igraph, x = fit, at = NULL, hidden = TRUE, read = igraph::as_edgelist)
  expect_s3_class(graph, "igraph")
  expect_false(igraph::is_directed(graph))
  expect_identical(igraph::vertex_attr_names(graph)[1:3], c("name", "hidden", "influence"))
  expect_identical(igraph::V(graph)$name, c(nodes, "H1"))
  expect_identical(igraph::edge_attr_names(graph)[1], "weight")
  expect_equal(sort(igraph::E(as.igraph(fit))$weight), sort(edges$weight))
})

test_that("predict(), logLik(), summary() and print() work", {
  expected <- both_ways(predict, object = fit, newdata = signals$x, at = NULL)
  expect_identical(dimnames(expected), list(NULL, "H1"))
  expect_gt(cor(expected[, 1], signals$hidden_series[, 1]), 0.5)
  expect_identical(rownames(predict(track, stocks[1:2, ], 300)), format(stocks$date[1:2]))

  expect_s3_class(logLik(fit), "logLik")
  expect_true(is.finite(stats::BIC(fit)))
  held_out <- both_ways(logLik, object = track, newdata = stocks[251:300, ], at = 250)
  expect_equal(attr(held_out, "nobs"), 50)

  summary <- both_ways(summary, object = track, at = 200)
  expect_s3_class(summary, "hiddengraph_summary")
  parts <- c("outline", "glance", "edges", "nodes", "hidden_links", "anchor")
  expect_identical(names(summary)[1:6], parts)
  expect_columns(summary$edges, edge_fields)
  expect_columns(summary$nodes, c("node", "degree", "strength", "influence", "missing"))
  for (object in list(fit, stream, track, summary)) {
    expect_output(expect_invisible(print(object, digits = 2)), "nodes")
  }
})

test_that("plot() and autoplot() draw", {
  drawn <- on_paper(both_ways(
    plot,
    x = track, at = 300, groups = sector, hidden = FALSE, since = 150, strongest = 2,
    focus = tickers[1], layout = "history", main = "Title"
  ))
  expect_identical(dimnames(drawn$layout), list(tickers, c("x", "y")))
  expect_columns(drawn$edges, c(edge_fields, "hidden", "change", "panel"))
  drawn <- on_paper(plot(fit, vertex.label = NA, edge.curved = 0.2, mark.groups = list(1:3)))
  expect_columns(drawn$edges, c(edge_fields, "hidden", "panel"))

  data <- function(chart) chart$data
  heat <- both_ways(
    autoplot,
    object = track, type = "adjacency", at = 200, groups = sector, read = data
  )
  expect_columns(heat$data, c("from", "to", "row", "column", "weight"))
  weights <- both_ways(
    autoplot,
    object = track, type = "weights", at = NULL, groups = NULL, focus = tickers[5], top = 2,
    alarms = FALSE, read = data
  )
  expect_columns(weights$data, c("from", "to", "rank", "time", "weight"))
  others <- lapply(c("density", "turnover", "influence", "convergence"), autoplot, object = track)
  for (chart in c(list(heat, weights, autoplot(fit, "convergence")), others)) {
    expect_s3_class(chart, "ggplot")
    expect_s3_class(on_paper(ggplot2::ggplotGrob(chart)), "gtable")
  }
})

test_that("change_points() finds a rewiring", {
  moving <- simulate_signals(2000, rewire_at = 1000, rewire = 0.5, seed = 1)
  moved <- quietly(track_graph(moving, method = "adaptive", half_life = 350, every = 100))
  changes <- both_ways(change_points, track = moved, threshold = 16)
  expect_s3_class(changes, "hiddengraph_changes")
  expect_columns(
    changes, c("time", "row", "onset", "strength", "n_gained", "n_lost", "gained", "lost")
  )
  expect_true(any(changes$row > 1000 & changes$row < 1400))
  expect_columns(changes$gained[[1]], edge_fields)
  expect_columns(changes$lost[[1]], edge_fields)
  expect_output(expect_invisible(print(changes, 2)), "onset")
})

test_that("edge_stability() gives a row an edge", {
  resample <- function(...) {
    quietly(edge_stability(..., resamples = 4, block = 2, level = 0.8, seed = 1))
  }
  stability <- resample(x = stocks, method = "adaptive")
  expect_equal(resample(stocks, "adaptive"), stability)
  expect_s3_class(stability, "hiddengraph_stability")
  expect_columns(stability, c("from", "to", "hidden", "weight", "frequency", "lower", "upper"))
  expect_gte(min(stability$weight), 0)
  expect_equal(c(attr(stability, "resamples"), attr(stability, "failed")), c(4, 0))
  expect_output(expect_invisible(print(stability, 2)), "frequency")
})

test_that("read_series() and as_returns() turn a file into returns", {
  path <- text_file(
    "A title", "day;name;last", "01/02/2024;A;10,0", "02/02/2024;A;11,0", "05/02/2024;A;12,1",
    "01/02/2024;B;20,0", "02/02/2024;B;19,0", "05/02/2024;B;gone"
  )
  prices <- both_ways(
    read_series,
    files = path, value = "last", date = "day", ticker = "name", layout = "long",
    date_order = "dmy", tz = NULL, decimal = ",", sep = ";", encoding = "UTF-8", na = "gone",
    skip = 1, table = NULL, sheet = NULL, duplicates = "last", max_size = 1e6
  )
  days <- as.Date("2024-02-01") + c(0, 1, 4)
  expect_columns(prices, c("date", "A", "B"))
  expect_equal(c(prices), list(date = days, A = c(10, 11, 12.1), B = c(20, 19, NA)))

  returns <- both_ways(as_returns, x = prices, type = "simple", align = "none", splits = "keep")
  expect_equal(c(returns), list(date = days[-1], A = c(0.1, 0.1), B = c(-0.05, NA)))
  expect_equal(c(quietly(as_returns(cbind(a = c(10, 11, 12.1))))), rep(log(1.1), 2))
})

test_that("explore_graph() gives an app, or names the packages that it needs", {
  explore <- function(...) {
    tryCatch(quietly(explore_graph(...)), hiddengraph_error_package = function(error) {
      skip(conditionMessage(error))
    })
  }
  expect_s3_class(explore(track, sector), "shiny.appobj")
  app <- explore(x = stocks, groups = sector, method = "adaptive", every = 100, port = 8765)
  expect_s3_class(app, "shiny.appobj")
  expect_equal(app$options$port, 8765)
})

test_that("errors keep their classes, and point at the user's call", {
  error <- expect_signal(learn_graph(stocks, method = "magic"), "error", "argument")
  expect_identical(conditionCall(error), quote(learn_graph(stocks, method = "magic")))
  expect_match(conditionMessage(error), "`method`", fixed = TRUE)
  expect_signal(learn_graph(stocks, methd = "adaptive"), "error", "argument")
  expect_signal(update(fit, signals), "error", "argument")
  expect_signal(adjacency(fit, at = 1), "error", "argument")
  for (read in list(adjacency, hidden_links, hidden_influence)) {
    expect_signal(read("graph"), "error", "argument")
  }
  expect_signal(update(stream, cbind(stocks, NEW = 1)), "error", "data")
  expect_signal(update(track, stocks), "error", "data")
  expect_signal(learn_graph(cov = matrix(c(1, 2, 2, 1), 2), n = 10), "error", "data")
  expect_signal(hidden_links(learn_graph(stocks, "adaptive")), "error", "method")
  expect_signal(simulate_signals(1e9), "error", "size")
  expect_signal(read_series(tempfile()), "error", "file")
  twice <- text_file("date,A,B", "2024-01-02,1,2", "2024-01-02,3,4", "2024-01-03,5,6")
  expect_signal(read_series(twice), "error", "duplicate")
})

test_that("warnings and messages keep their classes", {
  expect_signal(learn_graph(stocks, "adaptive", filter = "markov"), "warning", "unused")
  hasty <- graph_control(max_iterations = 1)
  expect_signal(learn_graph(stocks, "commutator", control = hasty), "warning", "convergence")
  expect_signal(update(stream, sp500[1:5, names(stocks)]), "warning", "order")
  expect_signal(graph_error(diag(3), diag(3)), "warning", "data")
  expect_signal(as_returns(stocks), "warning", "already_returns")

  prices <- 100 * exp(apply(as.matrix(sp500[1:300, 2:5]) / 200, 2, cumsum))
  expect_signal(learn_graph(prices, "adaptive"), "message", "price_levels")
  expect_signal(as_returns(replace(prices, 5, 0)), "warning", "non_positive")
  halved <- replace(prices, 151:300, prices[151:300] / 2)
  expect_signal(as_returns(halved), "warning", "splits")
  expect_signal(as_returns(halved, splits = "drop"), "message", "splits")
  expect_signal(as_returns(replace(prices, 5, NA), align = "common"), "message", "aligned")
})
