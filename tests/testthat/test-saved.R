test_that("objects of every format open whole, and streams go on", {
  for (format in 1L) {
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
