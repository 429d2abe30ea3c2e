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

# This handler prints a line as soon as a bar is made.
bar_log <- function(code) {
  withr::with_options(list(cli.progress_handlers_only = "logger"), utils::capture.output(code))
}

test_that("a Shiny app has no bar before it has a session", {
  skip_if_not_installed("shiny")
  rlang::local_interactive()
  start <- function() {
    expect_null(core_progress())
    expect_length(bar_log(track <- track_graph(chain_rows(100), every = 100)), 0)
    expect_true(shiny::withReactiveDomain(shiny::MockShinySession$new(), shows_progress()))
    rlang::abort("No server is needed.", "started")
  }
  app <- shiny::shinyApp(shiny::div(), function(input, output) NULL, onStart = start)
  expect_error(suppressMessages(shiny::runApp(app)), class = "started")
})

test_that("a view writes no bar to a script's log", {
  skip_if_not_installed("visNetwork")
  track <- track_graph(chain_rows(200), every = 100)
  expect_length(rlang::with_interactive(bar_log(view <- view_graph(track)), FALSE), 0)
  expect_gt(length(rlang::with_interactive(bar_log(view <- view_graph(track)))), 0)
})
