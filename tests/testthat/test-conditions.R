# Each would be evaluated, restyled, squeezed or broken if a message took it for a template.
marked_up <- c(
  "{stop('run')}", "{.val {1 + 1}}", "a{b", "c}}", "item{?s}", "two  spaces", "line\nbreak",
  "\033[31mred", strrep("a long name", 12)
)

# The text of every condition that `code` signals.
condition_text <- function(code) {
  text <- character()
  keep <- function(condition) text <<- c(text, conditionMessage(condition))
  tryCatch(
    suppressWarnings(suppressMessages(withCallingHandlers(code, message = keep, warning = keep))),
    hiddengraph_error = keep
  )
  paste(text, collapse = " ")
}

test_that("a name stays text in every message, whatever the console can show", {
  skip_on_cran()
  withr::local_options(cli.num_colors = 256, cli.hyperlink = TRUE, cli.width = 30, width = 30)
  for (name in marked_up) {
    nodes <- c(name, "b", "c")
    x <- matrix(small_signals(40)$x[, 1:3], 40, dimnames = list(NULL, nodes))
    plain <- `colnames<-`(x, c("a", "b", "c"))
    prices <- 100 * exp(x / 1000)
    fit <- fit_with_edges(nodes, 1L, 2L)
    calls <- alist(
      learn_graph(x, method = name),
      learn_graph(plain, factors = name),
      learn_graph(replace(x, 1:40, 1), "adaptive"),
      learn_graph(replace(x, 1, Inf)),
      learn_graph(x[, c(1, 1, 2)]),
      learn_graph(replace(as.data.frame(x), name, "text")),
      learn_graph(x, known = data.frame(from = name, to = name)),
      learn_graph(plain, known = data.frame(from = name, to = "b")),
      learn_graph(cov = cov(x) * (1:3 > 1) * rep(1:3 > 1, each = 3), n = 40),
      do.call(graph_control, stats::setNames(list(1), name)),
      update(graph_stream(c("b", "c")), x),
      update(graph_stream(nodes), plain[, -1]),
      graph_error(cov(x), cov(plain)),
      simulate_signals(graph = 1 - diag(3), hidden = name),
      as_returns(replace(prices, 5, 0)),
      as_returns(replace(prices, 21:40, 50)),
      read_series(name),
      plot(fit, focus = "nobody"),
      plot(fit, groups = c(b = 1, c = 1)),
      drawing(plot(fit_with_edges(c("b", "c")), mark.groups = name))
    )
    for (call in calls) {
      text <- condition_text(eval(call))
      expect_match(text, encodeString(name), fixed = TRUE, info = deparse1(call))
      expect_false(grepl("[\n\033]", text), label = text)
    }
  }
})

test_that("a file's name and its columns' names stay text in the reader's messages", {
  skip_on_cran()
  folder <- withr::local_tempdir()
  for (name in marked_up[1:6][!grepl("[?]", marked_up[1:6])]) {
    path <- file.path(folder, paste0(name, ".csv"))
    says <- function(lines, ...) {
      writeLines(lines, path)
      expect_match(condition_text(read_series(path, ...)), name, fixed = TRUE)
    }
    says("no table here")
    says(c("date,A,B", "2024-01-02,1,2", "2024-01-03,2,3"), value = "C")
    path <- file.path(folder, "plain.csv")
    says(c("date,A,B", "2024-01-02,1,2", "2024-01-03,2,3"), value = name)
    says(c(paste0("date,", name, ",B"), "2024-01-02,1,2", "2024-01-02,3,2"))
  }
})

test_that("a name stays text in every print", {
  withr::local_options(width = 300)
  for (name in marked_up) {
    fit <- fit_with_edges(c(name, "b", "c"), c(1L, 1L), c(2L, 4L))
    fit$missing <- numeric(3)
    fit$snapshot$anchor <- 1:2
    lines <- utils::capture.output(summary(fit))
    for (start in c("^Anchor", "^H1", "^ .* b +1 +1$")) {
      expect_match(grep(start, lines, value = TRUE)[1], encodeString(name), fixed = TRUE)
    }
  }
})

test_that("a condition points at the call that the user typed", {
  stream <- graph_stream(3)
  x <- small_signals(50)$x
  signals <- simulate_signals(5, negative = 1, seed = 1)
  calls <- alist(
    update(stream, "text"), tidy(stream, at = 1), plot(stream, main = 1), adjacency(signals),
    track_graph(x, half_life = 0), learn_graph(x, "adaptive", filter = "markov")
  )
  for (call in calls) expect_identical(rlang::catch_cnd(eval(call))$call, call)
  inner <- rlang::catch_cnd(adjacency(learn_graph(x, clip = -1)))
  expect_identical(conditionCall(inner), quote(learn_graph(x, clip = -1)))
})

test_that("counts are grouped and take their plurals, and values are not rounded", {
  edges <- vapply(c(0, 1, 1e5), function(n) format_text("{counted(n)} edge{?s}"), "")
  expect_equal(edges, c("0 edges", "1 edge", "100,000 edges"))
  expect_refusal(graph_control(mu = -0.001), "argument", "not -0.001[.]$")
  expect_refusal(graph_control(mu = 1:2), "argument", "not a <integer> of length 2[.]$")
  expect_equal(format_text("{.val {'a\u00a0b'}}"), '"a\\u00a0b"')
})
