# Small graphs to draw, and a way to read back what was drawn.

awkward_names <- c("<script>alert(1)</script>", "=1+1", "a b", "Z\u00fcrich", "x\"); y(\"", "H1")

three_sectors <- function(rows = 400:640) sp500[rows, c(1, 2:6, 24:28, 35:39)]

sector_track <- function(data = three_sectors(), method = "adaptive", every = 20, ...) {
  track_graph(data, method = method, half_life = 100, every = every, ...)
}

# A likelihood fit whose edges are replaced. Positions past `nodes` are hidden nodes.
fit_with_edges <- function(nodes, from = integer(), to = integer(), weight = rep(1, length(to))) {
  hidden <- seq_len(max(0, to - length(nodes)))
  snapshot <- list(
    method = "likelihood", from = from, to = to, weight = abs(weight), hidden = hidden,
    sign = as.integer(sign(weight)), influence = numeric(length(nodes))
  )
  fit <- learn_graph(sp500[1:50, 2:3], hidden = FALSE)
  fit$settings$nodes <- nodes
  fit$snapshot[names(snapshot)] <- snapshot
  fit$snapshot$active <- seq_along(nodes)
  # The model is that of two series, so it has no loadings for these.
  if (length(hidden) > 0) fit$snapshot$model <- NULL
  fit
}

# The value of `code`, each string that it drew with its box in inches, its symbols' sizes and
# fills, its lines, its curves and the outlines of its marked groups.
drawing <- function(code, width = 7, height = 7) {
  grDevices::pdf(NULL, width, height)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  value <- code
  calls <- lapply(grDevices::recordPlot()[[1]], function(entry) as.list(entry[[2]]))
  calls_to <- function(name) Filter(function(call) identical(call[[1]]$name, name), calls)
  text <- do.call(rbind, lapply(calls_to("C_text"), function(call) {
    data.frame(label = call[[3]], x = call[[2]]$x, y = call[[2]]$y, cex = call[[8]])
  }))
  text$width <- graphics::strwidth(text$label, "inches") * text$cex
  text$height <- graphics::strheight(text$label, "inches") * text$cex
  lines <- do.call(rbind, lapply(calls_to("C_segments"), function(call) {
    data.frame(x = call[[2]], y = call[[3]], type = call$lty, width = call$lwd, colour = call$col)
  }))
  curves <- lapply(Filter(function(call) call[[3]] == "l", calls_to("C_plotXY")), function(call) {
    list(path = complex(real = call[[2]]$x, imaginary = call[[2]]$y), line = call[[5]])
  })
  list(
    value = value, text = text, lines = lines, marks = lapply(calls_to("C_xspline"), `[`, 2:3),
    symbols = unlist(lapply(calls_to("C_plotXY"), `[[`, 8)),
    fills = unlist(lapply(calls_to("C_plotXY"), `[[`, 7)), curves = curves
  )
}

# The `most` series that follow a hidden node, with their loadings.
top_loadings <- function(object, node, most = 3, at = NULL) {
  loadings <- hidden_loadings(object, at)[, node]
  utils::head(loadings[order(-abs(loadings))], most)
}

pair_names <- function(edges) paste(edges$from, edges$to)
