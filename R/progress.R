# In a script cli would write to the log. In a running Shiny app it draws in the current session,
# and fails where there is none, as in global.R.
shows_progress <- function() {
  sessionless <- isNamespaceLoaded("shiny") && shiny::isRunning() &&
    is.null(shiny::getDefaultReactiveDomain())
  rlang::is_interactive() && !sessionless
}

# seq_along(items), with a bar for as long as the frame `env` lasts.
progress_along <- function(items, label, env = parent.frame()) {
  if (shows_progress()) cli::cli_progress_along(items, label, .envir = env) else seq_along(items)
}

# A function that the core calls now and then with the stage of its work, or NULL. Its spinner lasts
# as long as the frame `env`.
core_progress <- function(env = parent.frame()) {
  if (!shows_progress()) {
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
