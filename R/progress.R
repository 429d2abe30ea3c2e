# A function that the core calls now and then with the stage of its work, or NULL in a script, where
# cli would write to the log. Its spinner lasts as long as the frame `env`.
core_progress <- function(env = parent.frame()) {
  if (!rlang::is_interactive()) {
    return(NULL)
  }
  force(env)
  bar <- NULL
  function(stage) {
    bar <<- bar %||% cli::cli_progress_bar(
      format = "{cli::pb_spin} Learning the graph: {cli::pb_status} [{cli::pb_elapsed}]",
      .envir = env
    )
    cli::cli_progress_update(status = stage, id = bar)
  }
}
