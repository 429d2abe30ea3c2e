# Drives headless Chromium, for view.R and for the package's tests.

wait_until <- function(is_done, what, seconds = 120) {
  deadline <- Sys.time() + seconds
  while (!isTRUE(is_done())) {
    if (Sys.time() > deadline) stop("Timed out waiting for ", what)
    Sys.sleep(0.1)
  }
}

# A blank tab, in a browser that ends with `env`.
local_tab <- function(width = 1200, height = 800, env = parent.frame()) {
  withr::local_options(chromote.timeout = 60, .local_envir = env)
  flags <- c(
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
    paste0("--user-data-dir=", withr::local_tempdir(.local_envir = env)),
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  # Chromium does not start with a sanitizer's runtime preloaded.
  chrome <- withr::with_envvar(c(LD_PRELOAD = NA), chromote::Chrome$new(args = flags))
  withr::defer(chrome$get_process()$kill_tree(), env)
  browser <- chromote::Chromote$new(chrome)
  browser$default_timeout <- 120
  browser$new_session(width = width, height = height)
}

# The value of the JavaScript in `...`. A promise is waited for.
run_js <- function(tab, ...) {
  reply <- tab$Runtime$evaluate(paste0(...), returnByValue = TRUE, awaitPromise = TRUE)
  if (!is.null(reply$exceptionDetails)) stop(reply$exceptionDetails$exception$description)
  reply$result$value
}

# Goes to a page, and waits until it has drawn a graph. Its view is then `view()` in JavaScript.
open_view <- function(tab, address) {
  wait_until(function() is.null(tab$Page$navigate(address)$errorText), "the page")
  wait_until(function() run_js(tab, "!!document.querySelector('.hg-view canvas')"), "the graph")
  run_js(
    tab, "window.view = () => HTMLWidgets.find('.hiddengraph_view').view;",
    "window.drawn = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));",
    "drawn().then(drawn)"
  )
}
