positive_models <- list(
  list(method = "commutator"), list(filter = "polynomial"),
  list(method = "adaptive", shift = "laplacian")
)

# The messages about negative edges that `code` gives.
notes_of <- function(code) {
  notes <- character()
  withCallingHandlers(code, hiddengraph_message_negative_edges = function(note) {
    notes <<- c(notes, conditionMessage(note))
    invokeRestart("muffleMessage")
  })
  notes
}

with_a_hedge <- function() {
  x <- as.matrix(sp500[1:300, 2:7])
  cbind(x[, -1], hedge = -x[, 1])
}

test_that("a model without negative edges says once that the data need them", {
  skip_on_cran()
  x <- with_a_hedge()
  for (model in positive_models) {
    call <- function(f, ...) do.call(f, c(list(...), model))
    expect_match(notes_of(fit <- call(learn_graph, x)), "need negative edges.*\"hedge\"")
    expect_gte(min(adjacency(fit, signed = TRUE)), 0)
    expect_length(notes_of(call(learn_graph, cov = cov(x), n = 300)), 1)
    expect_length(notes_of(update(call(track_graph, x, every = 10), x)), 1)
    by_row <- function(stream, row) update(stream, x[row, ])
    expect_length(notes_of(Reduce(by_row, 1:140, call(graph_stream, colnames(x)))), 1)
    expect_length(notes_of(call(learn_graph, x, signs = "positive")), 0)
    expect_refusal(call(learn_graph, x, signs = "any"), "argument", "negative")
    expect_refusal(call(graph_stream, 5, signs = "any"), "argument", "negative")
  }
  expect_length(notes_of(learn_graph(x, "adaptive")), 0)
  expect_length(notes_of(learn_graph(x)), 0)
})

test_that("data that follow the model, or no model, draw no such message", {
  skip_on_cran()
  for (filter in list("uniform", c(1, -0.25), c(1.6, -1.5, 0.5))) {
    signals <- simulate_signals(1000, filter = filter, seed = 1)
    expect_length(notes_of(learn_graph(signals, "commutator")), 0)
    expect_length(notes_of(learn_graph(signals, filter = "polynomial")), 0)
    expect_length(notes_of(track_graph(signals, "commutator")), 0)
  }
  noise <- withr::with_seed(1, matrix(rnorm(400), 20))
  expect_length(notes_of(learn_graph(noise, "commutator")), 0)
})

test_that("a polynomial stream has no negative edge in its first rows either", {
  x <- with_a_hedge()[1:25, ]
  early <- function(...) adjacency(suppressMessages(stream_over(x, ...)), signed = TRUE)
  expect_gte(min(early(filter = "polynomial")), 0)
  expect_lt(min(early()), 0)
})

test_that("sparsity multiplies the price of an edge", {
  skip_on_cran()
  signals <- simulate_signals(300, 16, p = 0.25, filter = c(1, 0.2), seed = 1)
  for (method in c("adaptive", "commutator")) {
    defaults <- default_control(method, "adjacency")
    control <- graph_control(mu = defaults$mu / 4, rho = defaults$rho / 4)
    for (learn in c(learn_graph, stream_over)) {
      dearer <- adjacency(learn(signals, method, sparsity = 4), signed = TRUE)
      expect_equal(dearer, adjacency(learn(signals, method, control = control), signed = TRUE))
      expect_lt(sum(dearer != 0), 2 * glance(learn(signals, method, sparsity = 0.1))$edges)
    }
  }
  edges <- sapply(c(0.2, 1, 4), function(sparsity) {
    glance(learn_graph(signals, filter = "polynomial", sparsity = sparsity))$edges
  })
  expect_true(all(diff(edges) < 0))
})
