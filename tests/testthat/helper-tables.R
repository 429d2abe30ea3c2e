chain_truth <- 0.4 * (abs(outer(1:12, 1:12, "-")) == 1)

chain_rows <- function(n = 1000, seed = 1) {
  white <- withr::with_seed(seed, matrix(stats::rnorm(n * 12), n))
  `colnames<-`(white %*% chol(solve(diag(12) - chain_truth)), paste0("v", 1:12))
}

chain_ratings <- function() apply(chain_rows(), 2, findInterval, c(-1.5, -0.5, 0.5, 1.5)) + 1

chain_prices <- function(n = 1000) 100 * exp(apply(chain_rows(n) / 100, 2, cumsum))

false_chain_edges <- function(fit) {
  sum(adjacency(fit, signed = FALSE) > 0 & chain_truth == 0) / 2
}

# The `value` of some code, and the `kinds` and `text` of the warnings and messages that it raised.
heard <- function(code) {
  said <- list()
  listen <- function(condition) {
    said[[length(said) + 1]] <<- condition
    invokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  value <- withCallingHandlers(code, warning = listen, message = listen)
  kinds <- vapply(said, function(one) sub("^hiddengraph_[a-z]+_", "", class(one)[1]), "")
  list(value = value, kinds = kinds, text = paste(lapply(said, conditionMessage), collapse = " "))
}

row_by_row <- function(stream, x) {
  Reduce(function(stream, row) update(stream, x[row, , drop = FALSE]), seq_len(nrow(x)), stream)
}

# What is heard on each way in for a table. Both streams must end in the same state.
heard_everywhere <- function(x, nodes = paste0("v", 1:12), method = "adaptive") {
  start <- graph_stream(nodes, method)
  ways <- list(
    fit = heard(learn_graph(x, method)), stream = heard(update(start, x)),
    singly = heard(row_by_row(start, x)), track = heard(track_graph(x, method, every = 100))
  )
  testthat::expect_identical(ways$singly$value, ways$stream$value)
  ways
}
