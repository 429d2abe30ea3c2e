# Work that follows the user's future::plan(), or stays in this process without future.apply.

has_future <- function() requireNamespace("future.apply", quietly = TRUE)

worker_count <- function() if (has_future()) future::nbrOfWorkers() else 1

# Workers already fill the cores, so threads in each would only compete.
for_workers <- function(settings) {
  if (worker_count() > 1) settings$threads <- 1
  settings
}

# lapply(items, work, ...). Progress shows between batches; each sends the data again, so a session
# that shows none has only one.
on_workers <- function(items, work, ..., label = "Resampling", most_batches = 20) {
  if (!shows_progress()) {
    return(run_batch(items, work, ...))
  }
  workers <- min(worker_count(), length(items))
  size <- workers * ceiling(length(items) / workers / most_batches)
  batches <- split(items, (seq_along(items) - 1) %/% size)
  results <- lapply(cli::cli_progress_along(batches, label), function(k) {
    run_batch(batches[[k]], work, ...)
  })
  unlist(results, recursive = FALSE)
}

run_batch <- function(items, work, ...) {
  if (!has_future()) {
    return(lapply(items, work, ...))
  }
  kernels <- getOption("hiddengraph.kernels")
  tryCatch(
    future.apply::future_lapply(items, with_kernels, work = work, kernels = kernels, ...),
    error = explain_future_error
  )
}

# future gives its refusal of large data no class of its own, and the class varies by version. Its
# option's name is no sign, since other errors quote code that has it.
explain_future_error <- function(error) {
  said <- conditionMessage(error)
  if (grepl("size of the .*global.* exceeds", said)) {
    abort(
      "size", "The data are larger than future will send to a worker. Raise its limit, as with ",
      "`options(future.globals.maxSize = Inf)`, or use `future::plan(\"sequential\")`. ",
      "future said: {said}"
    )
  }
  if (inherits(error, "FutureError")) {
    abort(
      "worker", "A parallel worker stopped or could not be reached. If it ran out of memory, ",
      "give future::plan() fewer workers; in any case set the plan again, to start new ones. ",
      "future said: {said}"
    )
  }
  stop(error)
}

# A worker that was not forked has options of its own.
with_kernels <- function(item, work, kernels, ...) {
  rlang::local_options(hiddengraph.kernels = kernels)
  work(item, ...)
}
