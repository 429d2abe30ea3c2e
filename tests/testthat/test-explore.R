skip_without_widgets()
skip_if_not_installed("shiny")

prices <- list.files(system.file("extdata", "prices", package = "hiddengraph"), full.names = TRUE)

long_table <- function(series, sector) {
  data.frame(
    date = series[[1]], ticker = rep(names(sector), each = nrow(series)),
    close = unlist(series[-1]), sector = rep(sector, each = nrow(series))
  )
}

read_matrix <- function(file) {
  as.matrix(utils::read.csv(file, row.names = 1, check.names = FALSE, encoding = "UTF-8"))
}

test_that("the code shown reproduces the view and the downloads", {
  skip_on_cran()
  stocks <- three_sectors()
  sector <- attr(sp500, "sector")
  shiny::testServer(explore_graph(stocks, sector, method = "adaptive", every = 20, clip = 4), {
    open_page(session)
    expect_equal(output$modelled, "FALSE")
    session$setInputs(graph_state = list(row = 180L, node = "CVX", weakest = 0.3, hidden = FALSE))
    session$setInputs(
      method = "likelihood", half_life = "60", hidden = "1", sparsity = "0.5", volatility = TRUE
    )
    expected <- track_graph(
      stocks,
      half_life = 60, hidden = 1, sparsity = 0.5, volatility = TRUE, every = 20, clip = 4
    )
    again <- run_script(output$code, list(stocks = stocks, sector = sector))
    expect_equal(tidy(again$track), tidy(expected))
    expect_equal(again$last, view_graph(expected, sector, at = 180, focus = "CVX", hidden = FALSE))
    expect_equal(again$last, result()$widget)
    expect_equal(again$edges, tidy(expected, at = 180, std_error = FALSE))
    expect_gt(nrow(again$edges), 0)
    expect_equal(utils::read.csv(output$download)[1:3], again$edges[1:3])
    expect_equal(again$covariance, graph_covariance(expected, at = 180))
    expect_equal(read_matrix(output$download_covariance), again$covariance)
    expect_equal(again$nodes, node_metrics(expected, at = 180, groups = sector))
    expect_equal(utils::read.csv(output$download_nodes)$bridge, again$nodes$bridge)

    session$setInputs(tab = "charts", chart_type = "weights")
    expect_match(output$code, "autoplot[(]track, \"weights\",\\s+focus = \"CVX\"[)]")
    expect_match(output$chart$src, "^data:image/png")
  })
})

test_that("the app opens on sp500 with its sectors, on loopback", {
  skip_on_cran()
  app <- explore_graph(method = "adaptive", every = 400, port = 8123)
  expect_equal(app$options[c("host", "port")], list(host = "127.0.0.1", port = 8123))
  shiny::testServer(app, {
    open_page(session)
    expect_match(output$code, "track_graph[(]sp500,\\s+method = \"adaptive\"")
    expect_match(output$code, "attr\\(sp500,\\s+\"sector\"\\)")
  })
})

test_that("two periods are tested against each other", {
  skip_on_cran()
  stocks <- three_sectors(1:640)
  dates <- format(stocks$date)
  ends <- list(
    first_from = dates[11], first_to = dates[300], second_from = dates[341], second_to = dates[640]
  )
  shiny::testServer(explore_graph(stocks, every = 320, clip = 4), {
    open_page(session, "likelihood")
    expect_match(output$periods$html, dates[321])
    session$setInputs(tab = "compare", ends = ends)
    expected <- compare_graphs(stocks[11:300, ], stocks[341:640, ], clip = 4)
    expect_equal(tidy(comparison()$test), tidy(expected))
    expect_equal(tidy(run_script(output$code, list(stocks = stocks))$comparison), tidy(expected))
    expect_equal(utils::read.csv(output$download_pairs), tidy(expected))
    expect_match(output$difference$src, "^data:image/png")

    title <- paste0("Before: ", dates[11], " to ", dates[300], ". After: ", dates[341], " to ")
    labels <- drawing(do.call(run_call, comparison()$picture))$text$label
    expect_match(labels, title, fixed = TRUE, all = FALSE)

    refusals <- c(
      overlap = dates[200], "no rows" = "2030-01-01", "no rows" = "",
      "he second period" = dates[640]
    )
    for (k in seq_along(refusals)) {
      session$setInputs(ends = ends)
      session$setInputs(ends = replace(ends, "second_from", refusals[[k]]))
      expect_match(output$notes$html, names(refusals)[k])
      expect_false(grepl("`[xy]`|compare_graphs[(]stocks", paste(output$notes$html, output$code)))
      expect_error(output$pairs, class = "shiny.silent.error")
    }
  })
})

test_that("periods without dates are named by their rows", {
  skip_on_cran()
  shiny::testServer(explore_graph(three_sectors()[2:6], every = 120), {
    ends <- list(first_from = "1", first_to = "100", second_from = "121", second_to = "240")
    session$setInputs(tab = "compare", ends = ends)
    expect_match(output$code, "Before: rows 1 to 100. After: rows 121 to 240", fixed = TRUE)
  })
})

test_that("a comparison marks the pairs that differ, and no others", {
  x <- withr::with_seed(1, matrix(stats::rnorm(4800), 1200, dimnames = list(NULL, letters[1:4])))
  x[601:1200, "b"] <- x[601:1200, "b"] + x[601:1200, "a"]
  test <- compare_graphs(x[1:600, ], x[601:1200, ], hidden = FALSE)
  html <- format(comparison_summary(test))
  expect_match(html, "<tr class=\"differs\">\\s*<td>a \u2013 b</td>")
  expect_equal(lengths(gregexpr("<tr class", html)), glance(test)$different)
  same <- format(comparison_summary(compare_graphs(x[1:600, ], x[1:600, ])))
  expect_false(grepl("<tr class", same))
})

test_that("a track without its data compares two dates", {
  skip_on_cran()
  track <- sector_track(as.matrix(three_sectors()[-1]))
  shiny::testServer(explore_graph(track), {
    open_page(session)
    expect_equal(output$origin, "graph")
    session$setInputs(tab = "compare", ends = list(first_to = "120", second_to = "200"))
    expect_match(output$code, "plot[(]track, at = 200,\\s+since = 120[)]")
    expect_match(output$difference$src, "^data:image/png")
    session$setInputs(ends = list(first_to = "1", second_to = "200"))
    expect_match(output$notes$html, "before the first record")
  })
})

test_that("a fit or a stream opens without dates", {
  skip_on_cran()
  fit <- learn_graph(three_sectors(), "adaptive")
  for (graph in list(fit, graph_stream(3))) {
    shiny::testServer(explore_graph(graph), {
      open_page(session)
      expect_match(output$periods$html, "needs a history")
      expect_equal(
        run_script(output$code, list(graph = graph))$edges, tidy(graph, std_error = FALSE)
      )
      session$setInputs(tab = "charts")
      expect_match(output$chart$src, "^data:image/png")
    })
  }
  expect_warning(explore_graph(fit, half_life = 3), class = "hiddengraph_warning_unused")
})

test_that("a download that fails says why in the page", {
  skip_on_cran()
  shiny::testServer(explore_graph(graph_stream(3, "adaptive")), {
    open_page(session)
    expect_error(output$download_covariance, class = "hiddengraph_error_download")
    session$flushReact()
    expect_match(output$notes$html, "likelihood")
  })
})

test_that("records are asked for by row where their times are ambiguous", {
  values <- as.matrix(three_sectors()[-1])
  for (every in c(7, 120, 121, 240)) {
    records <- track_records(sector_track(stats::ts(values, start = 30), every = every))
    expect_equal(records$at, unique(c(seq(every, 241, every), 241)))
  }
})

test_that("uploads keep their file names, and a bad one keeps the last result", {
  skip_on_cran()
  bad <- withr::local_tempfile(lines = c("no", "prices"), fileext = ".csv")
  shiny::testServer(explore_graph(three_sectors(), method = "adaptive", every = 20), {
    open_page(session)
    session$setInputs(files = as_upload(prices))
    expected <- suppressMessages(as_returns(read_series(prices)))
    expect_equal(result()$nodes, names(expected)[-1])
    again <- withr::with_dir(dirname(prices[1]), suppressMessages(run_script(output$code)))
    expect_equal(again$returns, expected)

    code <- output$code
    session$setInputs(files = as_upload(bad))
    message <- tryCatch(withr::with_dir(dirname(bad), read_series(basename(bad))), error = identity)
    expect_match(output$notes$html, conditionMessage(message), fixed = TRUE)
    expect_equal(output$code, code)

    session$setInputs(method = "likelihood", hidden = "50")
    expect_match(output$notes$html, "`hidden` must be")
    expect_equal(output$code, code)
  })
})

test_that("an upload's menus choose how its values become the table", {
  skip_on_cran()
  shiny::testServer(explore_graph(three_sectors(), method = "adaptive", every = 100), {
    open_page(session)
    table <- function() {
      again <- withr::with_dir(dirname(prices[1]), suppressMessages(run_script(output$code)))
      expect_equal(tidy(again$track), tidy(result()$graph$value))
      result()$source$data$value
    }
    series <- suppressMessages(read_series(prices))
    session$setInputs(files = as_upload(prices), type = "difference", period = "week")
    expect_equal(table(), as_returns(series, "difference", period = "week"))
    session$setInputs(type = "log", splits = "drop")
    expect_match(output$code, "splits = \"drop\"")
    session$setInputs(type = "none")
    expect_equal(table(), series)
  })
})

test_that("volatility starts on for returns, and a refit keeps what the reading said", {
  skip_on_cran()
  starts_on <- function(...) {
    shiny::testServer(explore_graph(..., method = "adaptive", every = 500), {
      assign("ticked", result()$choices$volatility, found)
    })
    found$ticked
  }
  found <- new.env()
  stocks <- three_sectors()
  expect_true(starts_on(stocks))
  expect_false(starts_on(stocks, volatility = FALSE))
  expect_false(starts_on(stocks[1:15, ]))
  expect_false(starts_on(abs(stocks[-1])))

  series <- suppressMessages(read_series(prices))
  series[-(1:100), 2] <- series[-(1:100), 2] / 2
  shiny::testServer(explore_graph(abs(stocks[-1]), method = "adaptive", every = 500), {
    open_page(session)
    session$setInputs(files = upload_table(series))
    expect_true(result()$choices$volatility)
    for (tick in c(TRUE, FALSE, TRUE)) {
      session$setInputs(volatility = tick)
      expect_equal(result()$choices$volatility, tick)
      expect_match(output$notes$html, "split")
    }
  })
})

test_that("groups come from a column of the data or from a second file", {
  skip_on_cran()
  series <- suppressMessages(read_series(prices))[1:5]
  tickers <- names(series)[-1]
  sector <- stats::setNames(c("a", "<b>", "a", "<b>"), tickers)
  long <- long_table(series, sector)
  upload <- upload_table(long)
  shiny::testServer(explore_graph(three_sectors(), method = "adaptive", every = 500), {
    open_page(session)
    session$setInputs(files = upload)
    expect_equal(result()$source$groupings, list(sector = sector))
    again <- withr::with_dir(dirname(upload$datapath), suppressMessages(run_script(output$code)))
    expect_equal(again$last, result()$widget)

    regions <- data.frame(name = letters[1:3], id = tickers[3:1], region = c("x", "x", "y"))
    session$setInputs(group_file = upload_table(regions))
    expect_equal(result()$source$groups$value, stats::setNames(c("y", "x", "x", NA), tickers))
    expect_match(output$notes$html, paste0("no group for \"", tickers[4]))
    session$setInputs(group_by = "sector")
    expect_equal(result()$widget$x$groups$label, c("<b>", "a"))
    session$setInputs(group_file = upload_table(data.frame(id = "nobody", group = "x")))
    expect_match(output$notes$html, "sorts no series")
    session$setInputs(group_by = "")
    expect_null(result()$source$groups)
  })

  one_each <- do.call(rbind, lapply(tickers, function(ticker) {
    upload_table(long[long$ticker == ticker, -2], paste0(ticker, ".csv"))
  }))
  expect_equal(upload_groupings(one_each, tickers), list(sector = sector))
  bare <- upload_lines(paste(tickers, c(10, 20, 10, 20), sep = ";"))
  expect_equal(unname(upload_groupings(bare, tickers)[["Column 2"]]), c("10", "20", "10", "20"))
  expect_length(upload_groupings(upload_table(series), tickers), 0)
})

test_that("groups are found among titles, blank lines and other series", {
  groups <- function(...) upload_groupings(upload_lines(c(...)), c("a", "b", "c"))
  sector <- list(sector = c(a = "x, y", b = "z", c = "z"))
  expect_equal(groups("id,sector", "a,\"x, y\"", "  ", "b,z", "c,z"), sector)
  others <- paste0("z;other", 1:200)
  expect_equal(groups("My list", "", "sector;id", others, "x, y;a", "z;b", "z;c"), sector)
  expect_length(groups("Prices", "date,a,b,c", "date,a,b,c", "2020-01-01,1,1,2"), 0)
})

test_that("a Parquet file gives its series and its groups", {
  skip_on_cran()
  skip_if_not_installed("nanoparquet")
  series <- suppressMessages(read_series(prices))[1:4]
  sector <- stats::setNames(c("a", "b", "a"), names(series)[-1])
  upload <- upload_lines("", "prices.parquet")
  nanoparquet::write_parquet(long_table(series, sector), upload$datapath)
  shiny::testServer(explore_graph(three_sectors(), method = "adaptive", every = 500), {
    open_page(session)
    session$setInputs(files = upload)
    expect_equal(result()$source$groups$value, sector)
  })
})

test_that("lags give arrows and charts of spillovers", {
  skip_on_cran()
  stocks <- three_sectors()
  shiny::testServer(explore_graph(stocks, every = 80, volatility = FALSE), {
    open_page(session, "likelihood")
    session$setInputs(lags = "1", tab = "charts", chart_type = "total")
    track <- track_graph(stocks, half_life = 250, lags = 1, every = 80)
    again <- run_script(output$code, list(stocks = stocks))
    expect_true(again$view$x$start$lagged)
    expect_equal(again$last$data, glance(spillovers(track)))
    session$setInputs(method = "adaptive")
    expect_false(grepl("pillover", paste(output$chart_menu$html, output$code)))
  })
})

test_that("GraphML holds the graph, its groups and its names", {
  skip_on_cran()
  names <- c(hostile_names, "a\001b")
  fit <- learn_graph(stats::setNames(three_sectors()[2:10], names), hidden = 1)
  groups <- rep(c("]]>", "&", "\u00e9"), 3)
  shiny::testServer(explore_graph(fit, groups), {
    graph <- tryCatch(igraph::read_graph(output$download_graphml, "graphml"), error = identity)
    skip_if(inherits(graph, "error") && grepl("disabled", conditionMessage(graph)))
    expect_equal(igraph::vertex_attr(graph, "name"), c(hostile_names, "a b", "H1"))
    expect_equal(igraph::vertex_attr(graph, "group"), c(groups, ""))
    expect_equal(igraph::edge_attr(graph), igraph::edge_attr(as.igraph(fit, hidden = TRUE)))
  })
})

test_that("wrapped code parses to the same call", {
  code <- bquote(view <- f(x[1:9, ], "a, b", focus = .(awkward_names[5]), g(1, k = 2), `a t` = 2))
  lines <- wrap_code(code, width = 20)
  expect_gt(length(lines), 3)
  expect_equal(str2lang(paste(lines, collapse = "\n")), code)
})

test_that("awkward names stay text in the code and the downloads", {
  skip_on_cran()
  table <- stats::setNames(sp500[1:100, 24:29], awkward_names)
  inert <- replace(awkward_names, 2, "'=1+1")
  shiny::testServer(explore_graph(table, every = 50, hidden = FALSE), {
    for (name in awkward_names) {
      session$setInputs(graph_state = list(row = 100L, node = name))
      expect_equal(parse(text = output$code, encoding = "UTF-8")[[3]][[3]]$focus, name)
    }
    edges <- utils::read.csv(output$download, encoding = "UTF-8")
    expect_setequal(c(edges$from, edges$to), inert)
    expect_equal(dimnames(read_matrix(output$download_covariance)), list(inert, inert))
    expect_equal(utils::read.csv(output$download_nodes, encoding = "UTF-8")$node, inert)
  })

  file <- withr::local_tempfile()
  formulas <- c("+1", "-1", "@SUM(A1)", " =1", "\tx", "\uff1d1")
  write_table(data.frame(from = formulas, to = "a-b", sign = -1), file)
  expect_equal(
    utils::read.csv(file, encoding = "UTF-8"),
    data.frame(from = paste0("'", formulas), to = "a-b", sign = -1)
  )
})

test_that("data that came without code goes by its argument's name", {
  skip_on_cran()
  app <- do.call(
    explore_graph, list(three_sectors(), method = "adaptive", window = 50, every = 100)
  )
  shiny::testServer(app, {
    fit <- str2expression(output$code)[[2]][[3]]
    expect_equal(as.list(fit)[2:4], list(quote(x), method = "adaptive", half_life = Inf))
  })
})

test_that("bad arguments are refused before the app starts", {
  refuses <- function(pattern, ...) {
    expect_error(explore_graph(...), pattern, class = "hiddengraph_error")
  }
  refuses("`port`", port = 0)
  refuses("Name each", NULL, NULL, "adaptive")
  refuses("`method`", method = "magic")
  refuses("`x`", "prices.csv")
  refuses("`groups`", graph_stream(3), groups = 1:2)
})
