# A user's script for what release 0.2.0 added. It passes on that release and must pass, unedited,
# on every later one. So it uses no helper and no internal function, and it allows what a later
# release may do: add arguments, columns and list elements at the end, add messages, warnings and
# classes, and estimate differently.

quietly <- function(code) suppressWarnings(suppressMessages(code))

expect_leading <- function(x, names) expect_identical(names(x)[seq_along(names)], names)

# Calls `f` with the arguments by name and by position, and gives the result, which must not differ.
both_ways <- function(f, ..., read = identity) {
  by_name <- quietly(do.call(f, list(...)))
  expect_equal(read(quietly(do.call(f, unname(list(...))))), read(by_name))
  by_name
}

# Other messages and warnings may come before or after the one that is expected.
expect_signal <- function(code, type, kind) {
  seen <- character()
  keep <- function(condition) {
    if (inherits(condition, paste0("hiddengraph_", type))) seen <<- c(seen, class(condition))
  }
  tryCatch(
    quietly(withCallingHandlers(code, condition = keep)),
    hiddengraph_error = function(error) if (type != "error") stop(error)
  )
  classes <- c(paste("hiddengraph", type, kind, sep = "_"), type)
  expect_identical(intersect(classes, seen), classes)
}

on_paper <- function(code) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  quietly(code)
}

text_file <- function(...) {
  path <- tempfile(fileext = ".csv")
  writeLines(c(...), path)
  path
}

# Ten series that follow a hidden hub. Beyond that, a and b move together, and c against d.
nodes <- letters[1:10]
truth <- matrix(0, 11, 11, dimnames = rep(list(c(nodes, "hub")), 2))
truth[nodes, "hub"] <- 0.5
truth[cbind(c("a", "c"), c("b", "d"))] <- c(1, -1)
truth <- truth + t(truth)
signals <- simulate_signals(3000, graph = truth, hidden = "hub", filter = "markov", seed = 1)
rows <- signals$x
dated <- data.frame(date = as.Date("2010-01-01") + 1:3000, rows)
early <- dated[1:600, ]
later <- dated[601:620, ]
groups <- stats::setNames(rep(c("left", "right"), each = 5), nodes)

fit <- quietly(learn_graph(dated, hidden = 1))
stream <- quietly(update(graph_stream(nodes, hidden = 1), early))
track <- quietly(track_graph(early, hidden = 1, volatility = TRUE, half_life = 300, every = 200))
edge_fields <- c("from", "to", "weight")
signed <- function(object, ...) quietly(adjacency(object, ..., signed = TRUE))

test_that("the exports and the data are there", {
  exports <- c("compare_graphs", "graph_covariance", "node_metrics", "view_graph")
  expect_identical(setdiff(exports, getNamespaceExports("hiddengraph")), character())
  expect_identical(dim(markets), c(2609L, 17L))
  expect_named(markets, c(
    "date", "SP500", "NASDAQ", "FTSE", "DAX", "CAC", "SMI", "NIKKEI", "HSI", "VIX", "GOLD", "OIL",
    "EUR_USD", "GBP_USD", "CHF_USD", "JPY_USD", "CAD_USD"
  ))
  expect_identical(range(markets$date), as.Date(c("2006-01-02", "2015-12-31")))
  expect_named(attr(markets, "asset_class"), names(markets)[-1])
  expect_identical(attr(markets, "asset_class")[["GOLD"]], "Commodity")
})

test_that("simulate_signals() draws negative edges, and diffusion on a Laplacian", {
  drawn <- both_ways(
    simulate_signals,
    n = 20, nodes = 8, hidden = 2, graph = NULL, p = 0.6, filter = "markov", noise = 0,
    rewire_at = 10, rewire = 0.2, seed = 7, negative = 1, shift = "adjacency"
  )
  expect_identical(range(drawn$full), c(-1, 0))
  expect_identical(signed(drawn, at = 20), drawn$adjacency)
  expect_identical(adjacency(drawn, signed = FALSE), -drawn$adjacency)
  expect_identical(hidden_links(drawn, signed = TRUE), drawn$hidden_links)
  expect_identical(hidden_links(drawn, signed = FALSE), -drawn$hidden_links)
  expect_identical(signals$full, truth)

  heat <- simulate_signals(1000, 8, 0, p = 0.4, shift = "laplacian", seed = 1)
  expect_identical(names(heat)[10], "shift")
  expect_identical(heat$shift, "laplacian")
  diffused <- quietly(learn_graph(heat, hidden = FALSE, scale = FALSE, shift = "laplacian"))
  expect_identical(glance(diffused)$filter, "polynomial")
  expect_gte(min(signed(diffused)), 0)
  expect_gt(max(signed(diffused)), 0)
})

test_that("weights are strengths, and signs come beside them", {
  expect_identical(sign(signed(fit)[cbind(c("a", "c"), c("b", "d"))]), c(1, -1))
  for (object in list(fit, stream, track)) {
    at <- if (inherits(object, "hiddengraph_track")) 400
    weights <- signed(object, at)
    expect_identical(quietly(adjacency(object, at, signed = FALSE)), abs(weights))
    expect_identical(quietly(adjacency(object, at, signed = NULL)), abs(weights))
    edges <- quietly(tidy(object, at, std_error = FALSE))
    expect_equal(edges$weight * edges$sign, weights[cbind(edges$from, edges$to)])
    links <- quietly(hidden_links(object, at, signed = TRUE))
    expect_identical(quietly(hidden_links(object, at, signed = FALSE)), abs(links))
  }
  expect_leading(tidy(fit), c(edge_fields, "std.error", "sign"))
  expect_leading(tidy(track), c(edge_fields, "time", "sign"))
  expect_leading(
    tidy(track, 400, TRUE, TRUE), c(edge_fields, "std.error", "hidden", "time", "sign")
  )

  graph <- as.igraph(fit)
  expect_identical(igraph::edge_attr_names(graph)[1:3], c("weight", "sign", "distance"))
  expect_equal(igraph::E(graph)$distance, 1 / igraph::E(graph)$weight)
  expect_equal(graph_error(graph, signed(fit))$raw, 0)
  reversed <- graph_error(-signed(signals), signals)
  expect_equal(c(reversed$raw, reversed$shape, reversed$f_score), c(4, 1, 1))
})

test_that("tidy() ranks every pair", {
  pairs <- tidy(fit, pairs = "all")
  expect_leading(pairs, c(edge_fields, "std.error", "statistic", "sign"))
  expect_equal(nrow(pairs), choose(10, 2))
  expect_false(is.unsorted(-pairs$statistic))
  expect_gte(min(pairs$statistic), 0)
  expect_setequal(paste(pairs$from, pairs$to)[1:2], c("a b", "c d"))
  expect_equal(pairs$weight * pairs$sign, signed(fit)[cbind(pairs$from, pairs$to)])
  expect_identical(pairs$sign == 0, pairs$weight == 0)
  expect_leading(tidy(track, pairs = "all"), c(edge_fields, "statistic", "time", "sign"))
  expect_identical(tidy(fit, pairs = "edges"), tidy(fit))
})

test_that("fits, streams and tracks take the new arguments", {
  for (learn in list(learn_graph, track_graph)) {
    positive <- quietly(learn(
      early,
      signs = "positive", sparsity = 2, factors = NULL, volatility = TRUE, shift = "adjacency"
    ))
    expect_gte(min(signed(positive)), 0)
    expect_gt(signed(positive)["a", "b"], 0)
  }
  empty <- graph_stream(
    nodes,
    signs = "any", sparsity = 0.8, factors = "j", volatility = TRUE, shift = "adjacency"
  )
  expect_lt(signed(quietly(update(empty, early)))["c", "d"], 0)

  # A known driver touches every series, and explains itself.
  driven <- cbind(rows, hub = signals$hidden_series[, 1])
  known <- quietly(learn_graph(driven, hidden = FALSE, factors = "hub"))
  expect_gt(min(signed(known)[nodes, "hub"]), 0)
  expect_equal(quietly(fitted(known, driven))[, "hub"], driven[, "hub"])
})

test_that("ranks, ordered factors, logical columns and long tables are data", {
  ranked <- quietly(learn_graph(rows[1:600, ], scale = "ranks"))
  expect_equal(signed(quietly(learn_graph(exp(rows[1:600, ]), scale = "ranks"))), signed(ranked))
  expect_identical(dim(quietly(graph_covariance(ranked, "correlation"))), c(10L, 10L))
  expect_error(graph_covariance(ranked), class = "hiddengraph_error")

  answers <- transform(early, a = cut(a, 5, ordered_result = TRUE), b = b > 0)
  coded <- transform(answers, a = as.integer(a), b = as.integer(b))
  expect_equal(signed(quietly(learn_graph(answers))), signed(quietly(learn_graph(coded))))

  long <- data.frame(date = early$date, name = rep(nodes, each = 600), value = c(rows[1:600, ]))
  expect_equal(signed(quietly(learn_graph(long))), signed(quietly(learn_graph(early))))
})

test_that("series join and leave a stream or a track", {
  arrivals <- data.frame(dated[601:700, names(dated) != "j"], k = rows[2001:2100, "j"])
  for (object in list(stream, track)) {
    expect_signal(update(object, arrivals, new_nodes = "refuse"), "error", "data")
    grown <- quietly(update(object, arrivals, new_nodes = "add"))
    expect_identical(colnames(signed(grown)), c(nodes, "k"))
    expect_identical(max(abs(signed(grown)["j", ])), 0)
    expect_identical(colnames(quietly(graph_covariance(grown))), c(nodes[-10], "k"))
  }
})

test_that("graph_covariance() gives a covariance, its correlation and its inverse", {
  for (object in list(fit, stream, track)) {
    read <- function(type) {
      both_ways(graph_covariance, object = object, type = type, at = NULL, horizon = 5)
    }
    covariance <- read("covariance")
    expect_identical(dimnames(covariance), list(nodes, nodes))
    expect_identical(c(covariance), c(t(covariance)))
    expect_gt(min(eigen(covariance)$values), 0)
    expect_equal(c(read("correlation")), c(stats::cov2cor(covariance)), tolerance = 1e-6)
    expect_equal(c(read("precision")), c(solve(covariance)), tolerance = 1e-6)
  }
  one_row <- c(quietly(graph_covariance(fit)))
  expect_equal(one_row, c(signals$covariance), tolerance = 0.25)
  expect_equal(c(quietly(graph_covariance(fit, horizon = Inf))), one_row)
  expect_equal(
    c(quietly(graph_covariance(track, at = early$date[400]))),
    c(quietly(graph_covariance(track, at = 400)))
  )
  expect_signal(graph_covariance(learn_graph(early, "adaptive")), "error", "method")
})

test_that("fitted() and residuals() add up to the rows, in their form", {
  for (object in list(fit, stream, track)) {
    explained <- both_ways(fitted, object = object, newdata = later, at = NULL)
    rest <- both_ways(residuals, object = object, newdata = later, at = NULL)
    expect_named(rest, names(later))
    expect_identical(explained$date, later$date)
    expect_equal(c(explained[-1] + rest[-1]), c(later[-1]))
  }
  gappy <- replace(rows[1:5, 10:1], 1, NA)
  expect_false(anyNA(quietly(fitted(track, gappy, 400))))
  expect_identical(is.na(quietly(residuals(track, gappy, 400))), is.na(gappy))
  expect_gt(cor(rowMeans(quietly(fitted(fit, rows))), signals$hidden_series[, 1]), 0.5)
})

test_that("node_metrics() and summary() describe the nodes", {
  columns <- c(
    "node", "degree", "strength", "betweenness", "closeness", "cluster", "explained", "hidden_share"
  )
  metrics <- quietly(node_metrics(fit))
  expect_s3_class(metrics, "data.frame")
  expect_leading(metrics, columns)
  expect_identical(metrics$node, nodes)
  expect_equal(metrics$degree, unname(rowSums(signed(fit) != 0)))
  expect_equal(metrics$strength, unname(rowSums(abs(signed(fit)))))
  expect_identical(metrics$cluster[1], metrics$cluster[2])
  shares <- c(metrics$explained, metrics$hidden_share)
  expect_true(all(shares >= 0 & shares <= 1))
  expect_true(all(is.na(quietly(node_metrics(learn_graph(early, "adaptive")))$explained)))

  history <- quietly(node_metrics(track))
  expect_leading(history, c(columns, "time", "warm_up"))
  expect_identical(history$time, rep(time(track), each = 10))
  expect_type(history$warm_up, "logical")
  expect_identical(both_ways(node_metrics, object = track, at = 400)$time, rep(early$date[400], 10))

  summary <- quietly(summary(fit))
  expect_identical(
    names(summary)[7:10], c("volatility_clusters", "link_signs", "hidden_share", "close_counts")
  )
  expect_type(summary$volatility_clusters, "logical")
  expect_equal(summary$hidden_links * summary$link_signs, quietly(hidden_links(fit, signed = TRUE)))
  expect_true(summary$hidden_share > 0 && summary$hidden_share < 1)
})

test_that("compare_graphs() finds an edge that changed its sign, and draws it", {
  flipped <- replace(truth, cbind(c("a", "b"), c("b", "a")), -1)
  other <- simulate_signals(2000, graph = flipped, hidden = "hub", filter = "markov", seed = 2)$x
  comparison <- quietly(compare_graphs(x = rows, y = other, hidden = 1, block = 5))
  expect_equal(tidy(quietly(compare_graphs(rows, other, hidden = 1, block = 5))), tidy(comparison))
  expect_s3_class(comparison, "hiddengraph_comparison")
  expect_s3_class(comparison, "data.frame")
  for (table in list(tidy(comparison), comparison[1:3, ])) {
    expect_false(inherits(table, "hiddengraph_comparison"))
    expect_leading(
      table, c("from", "to", "before", "after", "difference", "p.value", "p.adjusted", "change")
    )
  }
  expect_false(is.unsorted(comparison$p.value))
  expect_equal(comparison$difference, comparison$after - comparison$before)
  expect_equal(comparison$p.adjusted, stats::p.adjust(comparison$p.value, "BH"))
  changed <- comparison[comparison$from == "a" & comparison$to == "b", ]
  expect_identical(changed$change, "reversed")
  expect_lt(changed$p.adjusted, 0.01)

  whole <- both_ways(glance, x = comparison, level = 0.2)
  expect_leading(whole, c(
    "statistic", "df", "p.value", "pairs", "different", "hidden", "rows_before", "rows_after"
  ))
  expect_lt(whole$p.value, 0.01)
  expect_equal(whole$different, sum(comparison$p.adjusted <= 0.2))
  expect_equal(c(whole$pairs, whole$rows_before, whole$rows_after), c(45, 3000, 2000))
  expect_output(expect_invisible(print(comparison, 0.2, digits = 3)))
  expect_output(print(x = comparison, level = 0.2))

  drawn <- on_paper(both_ways(plot, x = comparison, level = 0.2, groups = groups, main = "Title"))
  expect_leading(drawn, c("layout", "edges"))
  expect_identical(dim(drawn$layout), c(10L, 2L))
  chart <- both_ways(
    autoplot,
    object = comparison, level = 0.2, groups = groups, read = function(chart) chart$data
  )
  expect_s3_class(on_paper(ggplot2::ggplotGrob(chart)), "gtable")
  for (edges in list(drawn$edges, chart$data)) {
    expect_leading(edges, c(edge_fields, "hidden", "change", "sign"))
  }
  expect_signal(compare_graphs(fit, fit), "error", "argument")
  expect_signal(compare_graphs(rows, other, method = "adaptive"), "message", "method")
})

test_that("alarms have a kind and a flat table, and resampled edges a sign", {
  moving <- simulate_signals(2000, rewire_at = 1000, rewire = 0.5, seed = 1)
  changes <- quietly(change_points(track_graph(moving, "adaptive", half_life = 350, every = 100)))
  expect_identical(names(changes)[9], "kind")
  expect_true(all(changes$kind %in% c("hidden", "edges", "both")))
  expect_leading(changes$gained[[1]], c(edge_fields, "sign"))
  expect_leading(changes$lost[[1]], c(edge_fields, "sign"))
  flat <- tidy(x = changes)
  expect_leading(flat, c("time", "row", "kind", "change", edge_fields, "sign"))
  expect_equal(sum(flat$change == "gained"), sum(changes$n_gained))
  expect_equal(sum(flat$change == "lost"), sum(changes$n_lost))

  stability <- quietly(edge_stability(early, hidden = 1, resamples = 4, seed = 1))
  expect_identical(names(stability)[8], "sign")
  expect_equal(stability$sign[stability$from == "c" & stability$to == "d"], -1)
})

test_that("plots are styled by name, show signs and chart the metrics", {
  drawn <- on_paper(plot(
    fit,
    mark.groups = c("a", "b"), vertex.color = c(a = "red"), edge.width = c("a|b" = 8),
    edge.lty = function(graph) ifelse(igraph::E(graph)$sign < 0, 3, 1)
  ))
  expect_leading(drawn$edges, c(edge_fields, "hidden", "panel", "sign"))
  drawn <- on_paper(plot(track, since = 200))
  expect_leading(drawn$edges, c(edge_fields, "hidden", "change", "panel", "sign"))

  data <- function(...) quietly(autoplot(track, ...))$data
  expect_leading(data("adjacency"), c("from", "to", "row", "column", "weight", "sign"))
  expect_leading(data("weights"), c("from", "to", "rank", "time", "weight", "sign"))
  for (type in c("degree", "strength", "betweenness", "closeness", "explained", "hidden_share")) {
    expect_leading(data(type, top = 2), c("node", "rank", "time", "value"))
  }
  chart <- quietly(autoplot(track, "strength", focus = "a"))
  expect_identical(unique(as.character(chart$data$node)), "a")
  expect_s3_class(on_paper(ggplot2::ggplotGrob(chart)), "gtable")
})

test_that("view_graph() gives a widget, or names the packages that it needs", {
  view <- function(...) {
    tryCatch(view_graph(...), hiddengraph_error_package = function(error) {
      skip(conditionMessage(error))
    })
  }
  expect_s3_class(quietly(view(fit, groups)), "htmlwidget")
  widget <- quietly(view(
    object = track, groups = groups, at = 400, focus = "a", weakest = 0.1, hidden = FALSE,
    std_error = FALSE, megabytes = Inf, width = "100%", height = 500
  ))
  expect_s3_class(widget, "hiddengraph_view")
  expect_equal(list(widget$width, widget$height), list("100%", 500))
  long <- quietly(track_graph(sp500[1:200, 1:61], "adaptive", every = 1))
  expect_signal(view(long, megabytes = 1), "message", "size")
})

test_that("as_returns() gives differences, weeks and months, and finds stale prices", {
  yields <- data.frame(date = as.Date("2024-01-01") + 0:90, a = (0:90)^2 / 100 - 1, b = sin(0:90))
  weekly <- both_ways(
    as_returns,
    x = yields, type = "difference", align = "none", splits = "keep", period = "week",
    stale = "keep"
  )
  sundays <- 1:13 * 7
  expect_equal(weekly$date, yields$date[sundays[-1]])
  expect_equal(weekly$a, diff(yields$a[sundays]))
  monthly <- quietly(as_returns(yields, "difference", period = "month"))
  expect_equal(monthly$b, diff(yields$b[c(31, 60, 91)]))
  expect_equal(quietly(as_returns(yields, "difference", period = "row"))$b, diff(yields$b))

  halted <- 100 * exp(apply(rows[1:300, 1:3] / 100, 2, cumsum))
  halted[101:140, "a"] <- halted[100, "a"]
  expect_signal(as_returns(halted), "warning", "stale")
  expect_true(all(is.na(quietly(as_returns(halted, stale = "drop"))[100:139, "a"])))
  expect_true(all(quietly(as_returns(halted, stale = "keep"))[100:139, "a"] == 0))

  long <- data.frame(
    date = 20240701 + 0:2, symbol = rep(c("A", "B"), each = 3), open = 1:6 + 0.5,
    close = c(10, 11, 12.1, 20, 19, 19.95)
  )
  expect_signal(as_returns(long), "message", "long")
  expect_equal(c(quietly(as_returns(long, "simple"))[-1]), list(A = c(0.1, 0.1), B = c(-1, 1) / 20))

  mixed <- data.frame(date = yields$date[1:28], halted[1:28, ])
  mixed[format(mixed$date, "%u") > "5", c("a", "b")] <- NA
  expect_signal(as_returns(mixed, align = "none"), "message", "weekends")
})

test_that("read_series() reads undated tables, dates across, and names in two columns", {
  read <- function(...) c(quietly(read_series(...)))
  undated <- text_file("x,y", "1.5,4.5", "3.5,2.5", "2.5,6.5")
  expect_equal(read(undated, date = FALSE), list(x = c(1.5, 3.5, 2.5), y = c(4.5, 2.5, 6.5)))
  expect_equal(read(undated), read(undated, date = FALSE))
  expect_signal(read_series(c(undated, undated)), "error", "layout")
  coded <- text_file("plot,x,y", paste0(2001:2006, ",", 1:6 + 0.5, ",", c(7.25, 3.5)))
  expect_signal(read_series(coded), "warning", "date")

  expect_equal(
    read(text_file("Name,1960,1961,1962", "A,1,2,3", "B,4,,6")),
    list(date = as.Date(paste0(1960:1962, "-01-01")), A = c(1, 2, 3), B = c(4, NA, 6))
  )
  long <- text_file(
    "date,firm,share,close",
    paste0(rep(c("2024-01-02", "2024-01-03"), each = 3), c(",X,A,", ",X,B,", ",Y,A,"), 1:6)
  )
  expect_equal(
    read(long, ticker = c("firm", "share"))[-1],
    list(`X A` = c(1, 4), `X B` = c(2, 5), `Y A` = c(3, 6))
  )
})

test_that("the new warnings and messages keep their classes", {
  learn <- function(x) learn_graph(x, "adaptive")
  expect_signal(learn(early[c(1, 1:600), ]), "warning", "repeated_dates")
  expect_signal(learn(transform(early, a = replace(a, 101:140, 1))), "warning", "stale")
  expect_signal(learn(transform(early, a = 1)), "warning", "idle")
  expect_signal(learn(transform(early, a = 2 * b + 1)), "warning", "copies")
  expect_signal(learn(transform(early, a = a * (1:600 %% 10 == 0))), "warning", "ties")
  expect_signal(learn(cor(rows)), "warning", "covariance")
  expect_signal(learn(cbind(subject = rep(1:60, 10), rows[1:600, ])), "warning", "time_column")
  expect_signal(learn(data.frame(year = 1901:2000, rows[1:100, ])), "message", "time_column")
  expect_signal(adjacency(fit), "message", "signs")
  opposed <- transform(early, a = -a)
  expect_signal(learn_graph(opposed, "commutator"), "message", "negative_edges")
  expect_signal(learn_graph(opposed, "commutator", signs = "any"), "error", "argument")
})
