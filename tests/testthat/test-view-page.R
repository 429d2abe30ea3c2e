skip_without_browser()

user <- local_user(env = testthat::teardown_env())

facts_in <- function(part) {
  stats::setNames(user$texts(paste(part, "dd")), user$texts(paste(part, "dt")))
}

as_number <- function(text) as.double(sub("\u2212", "-", sub("%", "e-2", text)))

looks <- function() unlist(user$run("view().picture().looks"))

# A digest of the canvas's pixels.
pixels <- function() rlang::hash(user$get(".hg-view canvas", ".toDataURL()"))

stocks <- three_sectors()
names(stocks)[seq_along(hostile_names) + 1] <- hostile_names
fit <- fit_with_negatives(stocks)
nodes <- c(names(stocks)[-1], "H1")
groups <- rep(c("</script><b>", "Energy", NA), each = 5)
edges <- tidy(fit, hidden = TRUE)
fit_page <- local_saved(view_graph(fit, groups, weakest = 0), testthat::teardown_env())

neighbours <- function(node) {
  unique(unlist(edges[edges$from == node | edges$to == node, c("from", "to")]))
}

test_that("a saved page is one file that fetches nothing, and its names stay text", {
  user$open(fit_page)
  expect_equal(user$log$requests, fit_page)
  expect_equal(
    user$texts(".hg-legend li"),
    c("Positive", "Negative", "Hidden node", "Hidden share", groups[c(1, 6)], "Other")
  )
  for (k in seq_along(hostile_names)) {
    user$click(user$places()[k, ])
    user$hover(user$places()[k, ] + 1)
    expect_equal(user$texts(":is(.hg-tip, .hg-card) .hg-title"), rep(hostile_names[k], 2))
    expect_setequal(user$texts(".hg-edges button"), setdiff(neighbours(nodes[k]), nodes[k]))
    expect_null(user$texts(".hg-view :is(script, img, b)"))
  }
  expect_null(user$run("window.ran"))
})

test_that("hover gives a node's metrics, and an edge's weight, sign and standard error", {
  user$open(fit_page)
  places <- user$places()
  user$hover(places[12, ])
  metrics <- unlist(node_metrics(fit, groups = groups)[12, -1])
  expect_equal(
    as_number(facts_in(".hg-tip")),
    unname(c(signif(metrics[1:5], 3), round(metrics[6:7], 2), signif(metrics[8:9], 3)))
  )
  for (sign in c(-1, 1)) {
    edge <- edges[edges$sign == sign & !edges$hidden, ][1, ]
    user$hover(colMeans(places[match(c(edge$from, edge$to), nodes), ]))
    expect_equal(user$text(".hg-tip .hg-title"), paste(edge$from, "\u2013", edge$to))
    facts <- facts_in(".hg-tip")
    expect_equal(facts[["Sign"]], if (sign < 0) "negative" else "positive")
    expect_equal(as_number(facts[-2]), signif(c(edge$weight, edge$std.error), 3))
  }
})

test_that("a hidden node opens in focus, and is described by the series that follow it most", {
  user$open(local_saved(view_graph(fit, focus = "H1")))
  loadings <- top_loadings(fit, "H1", 5)
  facts <- facts_in(".hg-card .hg-followers")
  expect_equal(stats::setNames(as_number(facts), names(facts)), signif(loadings, 3))
  expect_setequal(nodes[looks() == "on"], c(neighbours("H1"), names(loadings)))
})

test_that("a node's card marks the edges that the slider hides", {
  own <- edges[!edges$hidden & edges$from == edges$from[!edges$hidden][1], ][1, ]
  user$open(local_saved(view_graph(fit, focus = own$from, weakest = 1.01 * own$weight)))
  expect_true(own$to %in% user$texts(".hg-undrawn button"))
  expect_equal(looks()[match(own$to, nodes)], "dim")
})

test_that("a negative edge is dashed and a positive one is solid", {
  # The share of the line between two nodes that has ink on it.
  inked <- function(sign) {
    pair <- learn_graph(cbind(a = sp500$CVX, b = sp500$XOM), hidden = FALSE)
    pair$snapshot$sign <- sign
    user$open(local_saved(view_graph(pair)))
    mean(unlist(user$run(
      "(([a, b]) => Array.from({ length: 200 }, (_, k) => {
        const at = (axis) => a[axis] + (0.25 + k / 400) * (b[axis] - a[axis]);
        const context = document.querySelector('canvas').getContext('2d');
        return context.getImageData(at('x'), at('y'), 1, 1).data[3] > 0;
      }))(view().scene.places())"
    )))
  }
  expect_equal(inked(1L), 1)
  expect_equal(inked(-1L), 4 / 6, tolerance = 0.15)
})

test_that("the pointer chooses, drags, pans and zooms", {
  user$open(fit_page)
  start <- user$places()
  whole <- pixels()
  user$click(start[12, ])
  expect_setequal(nodes[looks() == "on"], neighbours(nodes[12]))
  expect_false(pixels() == whole)
  corner <- user$corner(".hg-canvas") + 8
  user$click(corner)
  expect_equal(pixels(), whole)

  user$drag(start[12, ], start[12, ] + c(-80, -40))
  moved <- user$places() - start
  expect_true(all(moved[-12, ] == 0) && all(moved[12, ] <= c(-40, -20)))
  start <- user$places()
  user$drag(corner, corner + 80)
  shift <- user$places() - start
  expect_true(min(shift) >= 40 && diff(range(shift)) < 1e-6)
  user$mouse("mouseWheel", corner, deltaX = 0, deltaY = -120)
  user$wait("view().scene.places()[0].x !== ", (start + shift)[1, 1] - corner[1] + 8)
  expect_gt(min(dist(user$places()) / dist(start)), 1.05)
})

test_that("every control works from the keyboard", {
  user$open(fit_page)
  start <- user$places()
  user$press("Tab")
  user$type("no such node")
  expect_equal(user$text(".hg-status"), "0 nodes found")
  user$press("Escape")
  user$type("z\u00fcr")
  expect_equal(nodes[looks() == "on"], "Z\u00fcrich")
  user$press("Enter")
  expect_equal(user$text(".hg-card .hg-title"), "Z\u00fcrich")
  user$press("Escape")
  expect_true(all(looks() == "on"))

  user$press("Tab", "End", rep("ArrowLeft", 8))
  weakest <- as.double(user$get(".hg-weakest", ".value"))
  weights <- signif(edges$weight[!edges$hidden], 3)
  counts <- paste(sum(weights >= weakest), "of", length(weights), "edges")
  expect_match(user$text(".hg-status"), paste(counts, ".", sum(edges$hidden), "hidden links"))
  user$press("Tab", " ")
  expect_equal(user$text(".hg-status"), counts)
  expect_equal(nodes[looks() == "off"], "H1")

  user$press("Tab", "Tab", "Tab", "Enter")
  expect_equal(c(dist(user$places()) / dist(start)), rep(1.4, choose(16, 2)))
  user$press(rep("Tab", 4), "0", "ArrowRight")
  expect_equal(user$places(), t(t(start) - c(60, 0)))
})

test_that("the table lists the nodes' metrics as text, sorts by any column and chooses a node", {
  user$open(fit_page)
  user$click(user$middle("[title='Table of nodes']"))
  metrics <- node_metrics(fit, groups = groups)
  column <- function(k) user$texts(paste0(".hg-table td:nth-child(", k, ")"))
  expect_equal(column(1), metrics$node)
  expect_equal(column(2), replace(groups, is.na(groups), "Other"))
  expect_null(user$texts(".hg-table :is(script, img, b)"))
  strength <- signif(metrics$strength, 3)
  user$click(user$middle(".hg-table th:nth-child(4) button"))
  expect_equal(column(1), metrics$node[order(-strength)])
  user$press("Enter")
  expect_equal(as_number(column(4)), sort(strength))
  expect_equal(user$text("[aria-sort=ascending]"), "Strength")
  user$click(user$middle(".hg-table td button"))
  expect_equal(user$text(".hg-card .hg-title"), metrics$node[which.min(strength)])
})

test_that("a node's area shows the chosen metric", {
  user$open(local_saved(view_graph(fit, size = "strength")))
  areas <- function() unlist(user$run("view().picture().scales"))^2
  metrics <- node_metrics(fit)
  expect_equal(cor(areas(), signif(metrics$strength, 3)), 1)
  before <- pixels()
  user$get(".hg-size", ".focus()")
  user$press("Home", "ArrowRight")
  expect_equal(cor(areas(), metrics$degree), 1)
  expect_match(user$text(".hg-status"), paste("size shows degree, up to", max(metrics$degree)))
  expect_false(pixels() == before)
})

test_that("the picture is saved as a PNG, on white and with its key", {
  user$open(fit_page)
  user$run("HTMLAnchorElement.prototype.click = function () { window.saved = this.href; }; 0")
  user$click(user$middle("[title='Save as PNG']"))
  user$wait("window.saved")
  expect_match(user$run("saved"), "^data:image/png;base64,")
  colours <- user$run(
    "(async () => {
      const image = Object.assign(new Image(), { src: saved });
      await image.decode();
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const key = { x: document.querySelector('canvas').width + 10, y: 12 + 20 * 5.5 };
      return [{ x: 1, y: 1 }, view().scene.places()[5], key]
        .map(({ x, y }) => [...context.getImageData(x, y, 1, 1).data]);
    })()"
  )
  expected <- grDevices::col2rgb(c("white", group_colours[c(2, 2)]), alpha = TRUE)
  expect_equal(unlist(colours), c(expected))
})

test_that("a track plays through every date with its nodes in place, and shows its alarms", {
  track <- rewired_track()
  alarms <- change_points(track)
  user$open(local_saved(view_graph(track, weakest = 0)))
  start <- user$places()
  user$get(".hg-date", ".focus()")
  user$press("End", "ArrowLeft", "ArrowLeft")
  expect_equal(user$text(".hg-now"), "row 1,100")
  expect_equal(user$text(".hg-status"), paste(glance(track, at = 1100)$edges, "edges"))

  user$click(user$middle(".hg-date"))
  middle <- as.double(user$get(".hg-date", ".value"))
  expect_true(middle %in% 11:12)
  user$run(
    "window.dates = new Set(); const now = document.querySelector('.hg-now');
    new MutationObserver(() => dates.add(now.textContent)).observe(now, { childList: true })"
  )
  user$get(".hg-play", ".focus()")
  user$press("Enter")
  user$wait("dates.has('row 1,200')")
  expect_equal(user$run("dates.size"), 24 - middle)
  expect_equal(user$get(".hg-play", ".title"), "Play")
  expect_equal(user$places(), start)

  user$click(user$middle(".hg-alarm"))
  expect_equal(facts_in(".hg-card")[-1], c(
    "Graph before" = paste(alarms$since[1]), "Graph after" = paste(alarms$until[1]),
    "Edges gained" = paste(alarms$n_gained[1]), "Edges lost" = paste(alarms$n_lost[1])
  ))
  expect_match(user$text(".hg-status"), paste("between", alarms$since[1], "and", alarms$until[1]))
  kinds <- c(edges = "^The edges changed", hidden = "^The hidden", both = "^The edges and")
  expect_match(user$text(".hg-card .hg-note"), kinds[[alarms$kind[1]]])
  changed <- rbind(alarms$gained[[1]], alarms$lost[[1]])
  expect_equal(user$texts(".hg-edges li > :first-child"), paste(changed$from, "\u2013", changed$to))
  expect_equal(
    unlist(user$run("view().picture().front.map(edge => edge.change)")),
    rep(c("gained", "lost"), c(alarms$n_gained[1], alarms$n_lost[1]))
  )
  user$press("Enter")
  expect_true(user$get(".hg-panel", ".hidden"))
})

test_that("a date without standard errors gives the nearest date's, and says so", {
  track <- sector_track(method = "likelihood", hidden = FALSE)
  view <- view_graph(track, at = 240)
  view$x$records[[12]]$edges$error <- NULL
  view$x$records[[11]]$edges$error <- NULL
  user$open(local_saved(view))
  edge <- tidy(track, at = 241)[1, ]
  user$hover(colMeans(user$places()[match(c(edge$from, edge$to), view$x$names), ]))
  shown <- strsplit(facts_in(".hg-tip")[["Standard error"]], " on ")[[1]]
  expect_equal(as_number(shown[1]), signif(edge$std.error, 3))
  expect_equal(shown[2], format(edge$time))
})

test_that("it draws in R Markdown, twice on a page, and with no edges", {
  folder <- withr::local_tempdir()
  source <- file.path(folder, "report.Rmd")
  writeLines(c("```{r}", "view_graph(fit, groups)", "view_graph(graph_stream(2))", "```"), source)
  format <- rmarkdown::html_document(mathjax = NULL, pandoc_args = "--metadata=title:Report")
  user$open(paste0("file://", rmarkdown::render(source, format, quiet = TRUE)))
  expect_equal(user$texts(".hg-status") == "0 edges \u00b7 still warming up", c(FALSE, TRUE))
  user$hover(user$places()[1, ])
  expect_equal(user$text(".hg-tip .hg-title"), hostile_names[1])
})

test_that("it draws in shiny's renderUI()", {
  make <- function(fit) {
    shiny::shinyApp(shiny::fluidPage(shiny::uiOutput("graph")), function(input, output) {
      output$graph <- shiny::renderUI(hiddengraph::view_graph(fit))
    })
  }
  environment(make) <- globalenv()
  user$open(local_app(make, list(fit)))
  user$hover(user$places()[1, ])
  expect_equal(user$text(".hg-tip .hg-title"), hostile_names[1])
})

test_that("lagged edges are arrows, with a switch, a key and cards whose names stay text", {
  user$open(fit_page)
  expect_null(user$texts(".hg-lagged"))

  names <- hostile_names[c(1, 7, 6)]
  leads <- fit_with_arrows(1:2, 2:1, c(0.5, -0.3), 1:2, names)
  user$open(local_saved(view_graph(leads, std_error = FALSE)))
  expect_equal(user$text(".hg-status"), "1 edge \u00b7 2 lagged edges")
  expect_equal(user$texts(".hg-legend li"), c("Positive", "Negative", "Leads", "Leads, negative"))
  hover_middle <- function(from, to, lag) {
    path <- sprintf("hiddengraph.edgePath({ from: %d, to: %d, lag: %d }", from - 1, to - 1, lag)
    user$hover(unlist(user$run(path, ", view().scene.places())[12]")) + user$corner(".hg-canvas"))
    user$text(".hg-tip .hg-title")
  }
  expect_equal(hover_middle(1, 2, 1), paste(names[1], "\u2192", names[2]))
  expect_equal(hover_middle(2, 1, 2), paste(names[2], "\u2192", names[1]))
  expect_equal(unname(facts_in(".hg-tip")), c("0.300", "negative", "2 rows", "0.900"))
  user$hover(colMeans(user$places()[1:2, ]))
  expect_equal(user$text(".hg-tip .hg-title"), paste(names[1], "\u2013", names[2]))
  user$click(user$places()[1, ])
  expect_equal(user$texts(".hg-heading"), c("Leads", "Follows", "Neighbours"))
  expect_equal(user$texts(".hg-edges button"), rep(names[2], 3))
  expect_null(user$texts(".hg-view :is(script, img)"))

  shown <- pixels()
  user$click(user$middle(".hg-lagged"))
  expect_false(pixels() == shown)
  expect_equal(user$text(".hg-status"), "1 edge")
  expect_equal(user$texts(".hg-legend li"), c("Positive", "Negative"))
  expect_equal(user$texts(".hg-heading"), "Neighbours")
})

test_that("arrows follow a track's records", {
  user$open(local_saved(view_graph(leading_track(), at = 200, lagged = FALSE)))
  expect_false(user$get(".hg-lagged", ".checked"))
  user$click(user$middle(".hg-lagged"))
  expect_match(user$text(".hg-status"), "0 lagged edges")
  user$get(".hg-date", ".focus()")
  user$press("End")
  expect_match(user$text(".hg-status"), "1 lagged edge")
})

test_that("no page raised an error", {
  expect_null(user$log$errors)
})
