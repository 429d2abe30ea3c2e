x <- small_signals(230)$x
dates <- as.Date("2021-01-01") + 2 * (0:229)
dated <- data.frame(date = dates, x)
track <- track_graph(dated, method = "adaptive", every = 50)

test_that("each record is the stream over the rows so far", {
  for (method in every_method) {
    track <- track_graph(x, method = method, every = 50, half_life = 80)
    for (row in c(50, 200, 230)) {
      stream <- stream_over(x[seq_len(row), ], method, half_life = 80)
      expect_identical(adjacency(track, at = row), adjacency(stream))
      expect_identical(glance(track, at = row), glance(stream))
    }
  }
})

test_that("a record that shares the stream's own fit is what a question would get", {
  returns <- sp500[1:120, 1:31]
  for (lags in 0:1) {
    track <- track_graph(returns, every = 10, lags = lags)
    stream <- update(graph_stream(names(returns)[-1], lags = lags), returns)
    expect_gt(glance(stream)$hidden, 0)
    expect_identical(hidden_loadings(track), hidden_loadings(stream))
    expect_identical(adjacency(track, signed = TRUE), adjacency(stream, signed = TRUE))
    expect_identical(track$state, stream$state)
  }
})

test_that("a continued track is the same as one pass", {
  part <- track_graph(dated[1:70, ], method = "adaptive", every = 50)
  expect_identical(update(update(part, dated[71:99, ]), dated[100:230, ]), track)
  expect_identical(update(track, dated[0, ]), track)
})

test_that("`at` takes a row or a date, and never looks ahead", {
  expected <- adjacency(track, at = 100)
  for (at in list(149, dates[100], dates[150] - 1, format(dates[120]), as.POSIXct(dates[101]))) {
    expect_identical(adjacency(track, at = at), expected)
  }
  expect_identical(adjacency(track, at = "2030-01-01"), adjacency(track))
  expect_refusal(adjacency(track, at = 49), "argument", "before the first record")
  expect_refusal(adjacency(track, at = "1999-01-01"), "argument", "before the first record")
  expect_refusal(adjacency(track, at = 231), "argument", "from 1 to 230")
  expect_refusal(adjacency(track, at = "soon"), "argument", "or a date")
  expect_refusal(adjacency(learn_graph(x, "adaptive"), at = 1), "argument", "track_graph")
})

test_that("intraday times keep their zone, and a date stands for its whole day", {
  times <- as.POSIXct("2021-03-01 00:00", tz = "Asia/Tokyo") + 3600 * (0:229)
  track <- track_graph(data.frame(times, x), method = "adaptive", every = 1)
  expect_equal(time(track), times)
  expect_equal(glance(track, at = "2021-03-02")$rows, 48)
  expect_equal(glance(track, at = "2021-03-02 05:30:00")$rows, 30)
  expect_equal(glance(track, at = times[77])$rows, 77)
})

test_that("the times of a ts can be asked for", {
  track <- track_graph(ts(x, start = 2000, frequency = 12), method = "adaptive", every = 1)
  expect_equal(glance(track, at = 2010)$rows, 121)
  expect_equal(glance(track, at = 121)$time, 2010)
})

test_that("tidy() lists every record with its time", {
  edges <- tidy(track)
  expect_equal(time(track), dates[c(50, 100, 150, 200, 230)])
  expect_equal(unique(edges$time), time(track))
  expect_equal(edges[edges$time == dates[100], ], tidy(track, at = 100), ignore_attr = "row.names")
  expect_equal(
    unique(tidy(track_graph(x, method = "adaptive", every = 100))$time), c(100, 200, 230)
  )
  expect_output(print(track), "5 records, one every 50 rows")
})

test_that("the default `every` is round and gives at most 250 records", {
  expect_equal(sapply(c(0, 250, 251, 1257, 1e6), default_every), c(1, 1, 2, 10, 5000))
})

test_that("dates out of order, a change of form and an endless history are refused", {
  expect_refusal(track_graph(dated[c(1:9, 5), ]), "data", "row 10")
  expect_refusal(update(track, dated[1:3, ]), "data", "row 1 ")
  expect_refusal(update(track, x), "data", "no dates")
  expect_refusal(track_graph(x, every = 0), "argument", "`every`")
  expect_refusal(track_graph(x, metod = "adaptive"), "argument", "Did you mean `method`")
  expect_refusal(track_graph(matrix(0, 1e6, 2), every = 1), "size", "2 GB")
})

test_that("only an interactive run reports its progress", {
  run <- function(interactive) {
    withr::local_options(rlang_interactive = interactive, cli.progress_handlers_only = "logger")
    track_graph(small_signals(100), "adaptive", every = 50)
  }
  expect_output(run(TRUE), "100/100")
  expect_silent(run(FALSE))
})
