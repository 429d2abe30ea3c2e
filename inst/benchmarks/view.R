# The size of view_graph()'s saved page, and how fast it plays in headless Chromium with no GPU.
# Frames a second need an idle machine. The main thread's CPU time does not.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))
source(file.path(dirname(script), "browser.R"))

# Presses play, and counts the dates that the page shows until it stops.
play <- "new Promise(done => {
  const [slider, button] = ['.hg-date', '.hg-play'].map(name => document.querySelector(name));
  const shown = new Set();
  const start = performance.now();
  button.click();
  (function watch() {
    shown.add(slider.value);
    if (button.title === 'Pause') requestAnimationFrame(watch);
    else done({ frames: shown.size - 1, seconds: (performance.now() - start) / 1000 });
  })();
})"

find_first_node <- "(() => {
  const box = document.querySelector('.hg-search');
  box.value = box.list.options[0].value;
  box.dispatchEvent(new Event('input'));
  return drawn();
})()"

# The value of `code`, and the CPU seconds that the page's main thread spent meanwhile.
with_main_thread <- function(tab, code) {
  spent <- function() {
    Find(function(metric) metric$name == "TaskDuration", tab$Performance$getMetrics()$metrics)$value
  }
  before <- spent()
  list(value = code, seconds = spent() - before)
}

measure <- function(case, returns, sector, ...) {
  track <- track_graph(returns, half_life = 250, ...)
  building <- seconds(view <- view_graph(track, sector))
  file <- file.path(withr::local_tempdir(), "view.html")
  htmlwidgets::saveWidget(view, file)

  tab <- local_tab()
  requests <- 0
  tab$Network$requestWillBeSent(callback_ = function(event) requests <<- requests + 1)
  opening <- seconds(open_view(tab, paste0("file://", file)))
  tab$Performance$enable(timeDomain = "threadTicks")
  playing <- with_main_thread(tab, run_js(tab, play))
  choosing <- with_main_thread(tab, run_js(tab, find_first_node))
  frames <- playing$value$frames
  rbind(
    result(case, "records in the track", length(time(track))),
    result(case, "records on the page", frames + 1),
    result(case, "edges in the last record", glance(track)$edges),
    result(case, "seconds in view_graph()", building),
    result(case, "saved page, MB", file.size(file) / 1e6),
    result(case, "requests beyond the page itself", requests - 1),
    result(case, "seconds to open", opening),
    result(case, "frames a second, of 25", frames / playing$value$seconds),
    result(case, "main thread, ms a frame", 1000 * playing$seconds / frames),
    result(case, "main thread, ms to choose a node", 1000 * choosing$seconds)
  )
}

returns <- stock_returns()
sector <- attr(returns, "sector")
panel <- returns[, sample(ncol(returns), 100)]
report(
  "view",
  measure("100 stocks, five years", panel, sector),
  measure("100 stocks, five years, weekly", panel, sector, every = 5),
  measure("100 stocks, five years, daily", panel, sector, every = 1),
  measure("452 stocks, five years", returns, sector)
)
