test_that("objects of every format open whole, and streams go on", {
  for (format in seq_len(learn_graph(small_signals())$format)) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    for (name in names(saved$objects)) {
      object <- saved$objects[[name]]
      edges <- saved$edges[[name]]
      # Format 2 gave two weights that cannot be identified an error, which was rounding noise.
      for (row in which(edges$std.error > 0.5)) edges$std.error[row] <- NA
      before <- saved$glances[[name]]
      expect_equal(tidy(object)[names(edges)], edges, tolerance = 1e-5, label = name)
      expect_equal(glance(object)[names(before)], before, tolerance = 1e-5, label = name)
      if (!inherits(object, "hiddengraph_fit")) {
        after <- update(object, saved$later_rows)
        expect_equal(glance(after)$rows, before$rows + nrow(saved$later_rows), label = name)
        # An older Markov graph gives way to that of today's estimator.
        start <- object
        if (is_markov(snapshot_at(object))) start <- update(object, saved$later_rows[1, ])
        expect_gt(cor(c(signed_weights(after)), c(signed_weights(start))), 0.3, label = name)
      }
    }
  }
})

test_that("objects of formats 1 and 2 show what release 0.2.0 showed of them", {
  shown <- readRDS(test_path("fixtures", "format-2-views.rds"))
  for (format in 1:2) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    for (name in names(saved$objects)) {
      views <- Filter(Negate(is.null), shown[[format]][[name]])
      for (view in names(views)) {
        now <- saved_views[[view]](saved$objects[[name]], saved$later_rows)
        if (is.data.frame(now)) now <- now[names(views[[view]])]
        if (view == "summary") now <- now[!grepl("^H\\d+ is followed most by", now)]
        expect_equal(now, views[[view]], tolerance = 1e-6, label = paste(format, name, view))
      }
    }
  }
})

test_that("an old Markov stream carries on with all its rows", {
  saved <- readRDS(test_path("fixtures", "format-2.rds"))
  for (name in c("young_stream", "markov_stream", "volatile_stream")) {
    old <- saved$objects[[name]]
    expect_identical(tidy(update(old, saved$later_rows[0, ])), tidy(old))
    after <- update(old, saved$later_rows[1, ])
    expect_equal(stream_covariance(after), stream_covariance(upgrade(old)), tolerance = 0.15)
    expect_equal(glance(after)$n, glance(old)$n + 1, tolerance = 0.005)
    expect_false(anyNA(tidy(after, pairs = "all")$probability))
  }
})

test_that("every view upgrades an old object before it reads it", {
  skip_on_cran()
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
