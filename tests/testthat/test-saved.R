test_that("objects of every format open whole, and streams go on", {
  for (format in seq_len(learn_graph(small_signals())$format)) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    for (name in names(saved$objects)) {
      object <- saved$objects[[name]]
      edges <- saved$edges[[name]]
      before <- saved$glances[[name]]
      expect_equal(tidy(object)[names(edges)], edges, tolerance = 1e-5, label = name)
      expect_equal(glance(object)[names(before)], before, tolerance = 1e-5, label = name)
      if (!inherits(object, "hiddengraph_fit")) {
        after <- update(object, saved$later_rows)
        expect_equal(glance(after)$rows, before$rows + nrow(saved$later_rows), label = name)
        expect_gt(cor(c(adjacency(after)), c(adjacency(object))), 0.3, label = name)
      }
    }
  }
})

test_that("every view upgrades an old object before it reads it", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  views <- list(
    adjacency, hidden_influence, tidy, glance, summary, node_metrics,
    function(x) igraph::as_data_frame(as.igraph(x)),
    function(x) utils::capture.output(print(x)),
    function(x) drawing(plot(x))$value,
    function(x) autoplot(x)$data
  )
  of_likelihood <- list(hidden_links, logLik, function(x) predict(x, saved$later_rows))
  for (object in saved$objects) {
    is_likelihood <- glance(object)$method == "likelihood"
    is_track <- inherits(object, "hiddengraph_track")
    for (view in c(views, if (is_likelihood) of_likelihood, if (is_track) c(time, change_points))) {
      expect_identical(view(object), view(upgrade(object)))
      expect_refusal(view(replace(object, "format", 99L)), "format", "newer")
    }
  }
})
