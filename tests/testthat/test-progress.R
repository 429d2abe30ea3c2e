test_that("the spinner names its stage when interactive, and a script has none", {
  expect_null(rlang::with_interactive(core_progress(), FALSE))
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE, rlang_interactive = TRUE)
  long_fit <- function() {
    report <- core_progress()
    report("choosing the hidden nodes")
    cli::cli_progress_update(force = TRUE)
  }
  expect_match(capture_messages(long_fit()), "choosing the hidden nodes", all = FALSE)
  expect_equal(cli::cli_progress_num(), 0)
})
