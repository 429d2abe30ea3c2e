x <- with_clusters(driven_chain(1500))
late <- replace(x, row(x) <= 600 & col(x) > 6, NA)

# Over `late`, without its last two columns until they have values.
joined <- function(start, rows = 1500) {
  update(update(start, late[1:600, 1:6]), late[601:rows, 8:1], new_nodes = "add")
}

test_that("a series that joins is as if it had been missing from the start", {
  skip_on_cran()
  for (method in every_method) {
    for (extra in list(list(), list(volatility = TRUE, half_life = 300), list(window = 1000))) {
      start <- function(nodes) do.call(graph_stream, c(list(nodes, method), extra))
      grown <- joined(start(letters[1:6]))
      whole <- update(start(c(letters[1:6], "h", "g")), late)
      expect_lt(signed_error(grown, whole), 0.01)
      expect_equal(stream_covariance(grown), stream_covariance(whole))
      expect_identical(grown$missing, whole$missing)
    }
  }
})

test_that("old edges do not jump, and a newcomer's grow with its evidence", {
  skip_on_cran()
  for (nodes in c(8, 14, 26)) {
    whole <- late <- with_clusters(driven_chain(900, nodes))
    late[1:600, nodes - 0:1] <- NA
    old <- letters[seq_len(nodes - 2)]
    # Among few series, a convex method's floors give a newcomer full edges, which move the old.
    for (method in if (nodes == 26) every_method else "likelihood") {
      tracked <- function(rows) track_graph(rows, method = method, volatility = TRUE, every = 5)
      before <- tracked(late[1:600, old])
      track <- update(before, late[601:900, ], new_nodes = "add")
      without <- update(before, late[601:640, old])
      weights <- function(object, at = NULL) adjacency(object, at = at, signed = TRUE)
      apart <- function(object, at) {
        squared_error(weights(object, at)[old, old], weights(without, at))
      }
      first <- function(...) weights(update(before, ..., new_nodes = "add"))[old, old]
      expect_equal(first(late[601, ]), first(late[601, old]), tolerance = 1e-3)
      # A convex method's graph moves with its set of nodes, even if they have every row.
      allowed <- 0.03 + if (method == "likelihood") 0 else apart(tracked(whole[1:640, ]), 640)
      moves <- vapply(seq(605, 640, 5), apart, 0, object = track)
      expect_lt(max(moves), allowed, label = paste(method, nodes))
      strength <- function(at) sum(abs(weights(track, at)[nodes - 1, ]))
      expect_equal(strength(615), 0)
      if (method == "likelihood") expect_lte(strength(625), 0.5 * strength(900))
      if (nodes == 26) expect_lt(strength(625), 0.75 * strength(900), label = method)
    }
  }
})

test_that("newcomers do not drag the hidden node of a small graph", {
  old <- letters[1:12]
  for (seed in 3:4) {
    x <- with_clusters(driven_chain(625, 14, seed))
    before <- stream_over(x[1:600, old], volatility = TRUE)
    grown <- adjacency(update(before, x[601:625, ], new_nodes = "add"), signed = TRUE)
    expect_equal(grown[old, old], adjacency(before, signed = TRUE), tolerance = 0.1)
  }
})

test_that("a track's history stays as it was when nodes join", {
  before <- track_graph(late[1:600, 1:6], hidden = 1, volatility = TRUE, every = 100)
  track <- update(before, late[601:800, ], new_nodes = "add")
  expect_identical(tidy(track, at = 500), tidy(before, at = 500))
  expect_identical(
    hidden_links(track, at = 500)[1:6, , drop = FALSE], hidden_links(before, at = 500)
  )
  expect_identical(graph_covariance(track, at = 500), graph_covariance(before, at = 500))
  expect_identical(
    residuals(track, x[1:5, 1:6], at = 500), residuals(before, x[1:5, 1:6], at = 500)
  )
  expect_true(all(is.na(fitted(track, x[1:5, ], at = 500)[, 7:8])))
  expect_equal(colnames(graph_covariance(track)), letters[1:8])
})

test_that("known edges, a prior and the most hidden nodes carry over", {
  known <- data.frame(from = "a", to = "b", weight = 2)
  for (method in every_method) {
    grown <- joined(graph_stream(letters[1:6], method, known = known, cov = cov(x[, 1:6]), n = 300))
    expect_equal(stream_covariance(grown), unname(cor(x[, c(1:6, 8, 7)])), tolerance = 0.2)
    if (method != "likelihood") expect_equal(adjacency(grown, signed = TRUE)["a", "b"], 2)
  }
  most_hidden <- function(...) {
    update(graph_stream(c("a", "b"), ...), x[1:50, ], new_nodes = "add")$settings$max_hidden
  }
  expect_equal(c(most_hidden(), most_hidden(hidden = 1), most_hidden(hidden = FALSE)), c(2, 1, 0))
})

test_that("a series that stops leaves the graph, stays in the history, and can come back", {
  skip_on_cran()
  for (method in every_method) {
    for (memory in list(list(), list(half_life = 200, volatility = TRUE), list(window = 500))) {
      track <- do.call(track_graph, c(list(x[1:600, ], method = method, every = 10), memory))
      without <- update(track, x[601:900, -8], new_nodes = "add")
      expect_identical(without, update(track, replace(x, col(x) == 8, NA)[601:900, ]))
      back <- update(without, x[901:1500, ])
      edges <- function(at) tidy(back, at = at, hidden = method == "likelihood")
      is_tied <- function(at) "h" %in% unlist(edges(at)[c("from", "to")])
      expect_equal(vapply(c(600, 630, 900, 1500), is_tied, NA), c(TRUE, FALSE, FALSE, TRUE))
      rest <- do.call(stream_over, c(list(x[1:900, -8], method), memory))
      expect_equal(stream_covariance(without), stream_covariance(rest), tolerance = 0.02)
      if (method != "likelihood") next
      expect_equal(colnames(graph_covariance(without)), letters[1:7])
      expect_equal(colnames(graph_covariance(back, at = 910)), letters[1:8])
    }
  }
})

test_that("regular long gaps and empty rows stop no series", {
  monthly <- replace(x, col(x) == 1 & row(x) %% 30 != 0, NA)
  monthly[1401:1500, ] <- NA
  track <- track_graph(monthly, method = "adaptive", every = 25)
  expect_true(all(vapply(track$history[20:60], function(record) length(record$active), 0) == 8))
})

test_that("a newcomer among many series leaves their covariance alone, and moves with them", {
  skip_on_cran()
  returns <- as.matrix(sp500[1:400, 2:82])
  returns[1:360, 81] <- NA
  covariance <- stream_covariance(raw_stream(returns))
  expect_equal(covariance[1:80, 1:80], stream_covariance(raw_stream(returns[, 1:80])))
  expect_gt(mean(cov2cor(covariance)[81, 1:80]), 0.5 * mean(cor(returns[361:400, ])[81, 1:80]))
})

test_that("a newcomer has the correlations of its own rows, be they calm or wild", {
  skip_on_cran()
  withr::local_seed(1)
  for (level in c(0.5, 1, 2)) {
    for (volatility in c(FALSE, TRUE)) {
      gaps <- replicate(5, {
        rows <- matrix(1.2 * rnorm(860) + rnorm(860 * 11), 860)
        colnames(rows) <- letters[1:11]
        old <- stream_over(rows[1:800, 1:10], volatility = volatility)
        stream <- update(old, level * rows[801:860, ], new_nodes = "add")
        mean((graph_covariance(stream, "correlation") - cor(rows[801:860, ]))[11, 1:10])
      })
      expect_lt(abs(mean(gaps)), 0.08, label = paste(level, volatility))
    }
  }
})

test_that("joining and leaving raise no alarm", {
  for (volatility in c(FALSE, TRUE)) {
    track <- track_graph(x[1:400, 1:6], method = "adaptive", volatility = volatility, every = 100)
    track <- update(track, x[401:800, ], new_nodes = "add")
    track <- update(track, x[801:1200, -3], new_nodes = "add")
    expect_equal(nrow(change_points(track)), 0)
  }
})

test_that("other columns are refused by default, and the error names the way out", {
  stream <- stream_over(x[1:50, 1:6], "adaptive")
  track <- track_graph(x[1:50, 1:6], method = "adaptive")
  for (object in list(stream, track)) {
    expect_refusal(update(object, x), "data", '"g" and "h".*new_nodes = "add"')
    expect_refusal(update(object, x[, 1:5]), "data", '"f".*new_nodes = "add"')
    expect_refusal(update(object, unname(x), new_nodes = "add"), "data", "8 columns")
    expect_refusal(update(object, x, new_nodes = TRUE), "argument", "`new_nodes`")
  }
  expect_refusal(update(graph_stream(3), x, new_nodes = "add"), "data", "no names")
  many <- matrix(0, 1, 5000, dimnames = list(NULL, paste0("s", 1:5000)))
  expect_refusal(update(stream, many, new_nodes = "add"), "size", "5,000")
})
