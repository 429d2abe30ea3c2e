skip_on_cran()
skip_if_not_installed("future.apply")

x <- with_seed(1, matrix(rnorm(3000), 300) + rnorm(300))
resample <- function(...) suppressWarnings(edge_stability(x, ..., resamples = 6, seed = 1))

# Sets one of future's plans, with two workers on this machine, until the test ends.
local_plan <- function(name, frame = parent.frame()) {
  if (name == "multicore") skip_if_not(future::supportsMulticore())
  workers <- if (name == "cluster") c("localhost", "localhost") else 2
  strategy <- getExportedValue("future", name)
  old <- future::plan(strategy, workers = workers)
  withr::defer(future::plan(old), frame)
}

# Without this file's variables, which a worker would have to be sent.
standalone <- function(work) rlang::set_env(work, baseenv())

for (name in c("multicore", "multisession", "cluster")) {
  test_that(paste("the", name, "plan gives the sequential answer, and reports a dead worker"), {
    withr::local_options(hiddengraph.kernels = "portable")
    sequential <- resample()
    threaded <- graph_control(threads = 2)
    local_plan(name)
    expect_identical(resample(), sequential)
    expect_identical(resample(control = threaded), sequential)
    expect_equal(for_workers(threaded)$threads, 1)

    report <- standalone(function(k) list(Sys.getpid(), getOption("hiddengraph.kernels")))
    seen <- on_workers(1:2, report)
    expect_length(setdiff(lapply(seen, `[[`, 1), Sys.getpid()), 2)
    expect_equal(lapply(seen, `[[`, 2), list("portable", "portable"))
    withr::local_options(hiddengraph.kernels = NULL)
    expect_null(on_workers(1:2, report)[[1]][[2]])

    die <- standalone(function(k, parent) {
      if (k == 2 && Sys.getpid() != parent) tools::pskill(Sys.getpid(), tools::SIGKILL)
    })
    expect_refusal(suppressWarnings(on_workers(1:2, die, Sys.getpid())), "worker", "fewer workers")
  })
}

test_that("a sequential plan keeps its threads, and batches for a progress bar change nothing", {
  expect_equal(for_workers(list(threads = 2))$threads, 2)
  quiet <- resample()
  rlang::local_interactive()
  expect_identical(resample(), quiet)
  expect_identical(on_workers(1:45, rep, 2), lapply(1:45, rep, 2))
})

test_that("data that future will not send are no dead worker", {
  said <- "Will not launch future due to the size of the globals 1.00 GiB exceeds 500.00 MiB."
  refuse <- function(k) stop(future::FutureError(said))
  expect_refusal(suppressWarnings(on_workers(1, refuse)), "size", "globals.maxSize.*1.00 GiB")
  said <- "The total size of the 3 globals is 1.00 GiB. This exceeds the maximum allowed size."
  expect_refusal(suppressWarnings(on_workers(1, refuse)), "size", "globals.maxSize.*1.00 GiB")
  said <- "Unexpected result for '{ options(future.globals.maxSize = 1) }': out of sync."
  expect_refusal(suppressWarnings(on_workers(1, refuse)), "worker", "set the plan again")
  fail <- function(k) rlang::abort("Its own.", "own")
  expect_error(suppressWarnings(on_workers(1, fail)), class = "own")
})

test_that("a forked child can fit after its parent has used threads", {
  skip_on_os("windows")
  wide <- with_seed(1, matrix(rnorm(600 * 400), 600))
  fit <- function() learn_graph(wide, hidden = FALSE, control = graph_control(threads = 2))$snapshot
  expected <- fit()
  child <- parallel::mcparallel(fit())
  result <- parallel::mccollect(child, wait = FALSE, timeout = 120)
  if (is.null(result)) tools::pskill(child$pid, tools::SIGKILL)
  expect_identical(result[[1]], expected)
})
