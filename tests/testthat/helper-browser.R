# Opens saved pages, and apps served on loopback by a second R process, in headless Chromium.

source(system.file("benchmarks", "browser.R", package = "hiddengraph"), local = TRUE)

skip_without_widgets <- function() {
  for (package in c("htmlwidgets", "visNetwork", "withr")) testthat::skip_if_not_installed(package)
}

skip_without_pandoc <- function() {
  testthat::skip_if_not_installed("rmarkdown")
  testthat::skip_if_not(rmarkdown::pandoc_available(), "No pandoc was found")
}

skip_without_browser <- function() {
  testthat::skip_on_cran()
  skip_without_widgets()
  skip_without_pandoc()
  for (package in c("callr", "chromote", "shiny")) testthat::skip_if_not_installed(package)
  testthat::skip_if(is.null(suppressMessages(chromote::find_chrome())), "No Chromium was found")
}

# Runs the app that `make` gives, and gives the address that it announces.
local_app <- function(make, arguments, env = parent.frame()) {
  log <- withr::local_tempfile(.local_envir = env)
  serve <- function(make, arguments) {
    options(shiny.launch.browser = FALSE)
    print(do.call(make, arguments))
  }
  process <- callr::r_bg(serve, list(make, arguments), stdout = log, stderr = "2>&1")
  withr::defer(process$kill(), env)
  announced <- function() grep("^Listening on ", readLines(log, warn = FALSE), value = TRUE)
  wait_until(function() length(announced()) > 0 || !process$is_alive(), "the app")
  if (!process$is_alive()) process$get_result()
  sub("^Listening on ", "", announced())
}

local_saved <- function(view, env = parent.frame()) {
  file <- file.path(withr::local_tempdir(.local_envir = env), "view.html")
  htmlwidgets::saveWidget(view, file)
  paste0("file://", file)
}

key_codes <- c(
  Tab = 9, Enter = 13, Escape = 27, " " = 32, End = 35, Home = 36, ArrowLeft = 37, ArrowRight = 39,
  "0" = 48, "+" = 187
)

# What a user can do in a tab, and see there. Points are x and y in the window.
local_user <- function(..., env = parent.frame()) {
  tab <- local_tab(..., env = env)
  log <- new.env()
  tab$Runtime$exceptionThrown(callback_ = function(event) {
    log$errors <- c(log$errors, event$exceptionDetails$exception$description)
  })
  tab$Network$requestWillBeSent(callback_ = function(event) {
    log$requests <- c(log$requests, event$request$url)
  })
  run <- function(...) run_js(tab, ...)
  get <- function(selector, ...) run("document.querySelector(`", selector, "`)", ...)
  mouse <- function(type, point, ...) {
    tab$Input$dispatchMouseEvent(type = type, x = point[[1]], y = point[[2]], ...)
    run("drawn()")
  }
  # vis-network ignores where a press falls if it comes within 50 ms of the last.
  drag <- function(from, to) {
    Sys.sleep(0.06)
    mouse("mousePressed", from, button = "left", buttons = 1, clickCount = 1)
    for (share in if (any(from != to)) 1:4 / 4) {
      mouse("mouseMoved", from + share * (to - from), button = "left", buttons = 1)
    }
    mouse("mouseReleased", to, button = "left", clickCount = 1)
  }
  # vis-network takes a slow press for a hold, so a click waits for nothing in between.
  click <- function(point) {
    press <- list(x = point[[1]], y = point[[2]], button = "left", clickCount = 1, wait_ = FALSE)
    for (type in c("mousePressed", "mouseReleased")) {
      do.call(tab$Input$dispatchMouseEvent, c(type = type, press))
    }
    mouse("mouseMoved", point)
  }
  box <- function(selector) unlist(get(selector, ".getBoundingClientRect().toJSON()"))
  corner <- function(selector) unname(box(selector)[c("left", "top")])
  list(
    tab = tab, log = log, run = run, get = get, mouse = mouse, drag = drag, click = click,
    open = function(address) open_view(tab, address),
    wait = function(...) wait_until(function() run("!!(", ..., ")"), paste0(...)),
    text = function(selector) get(selector, ".textContent"),
    texts = function(selector) {
      unlist(run("Array.from(document.querySelectorAll(`", selector, "`), e => e.textContent)"))
    },
    hover = function(point) mouse("mouseMoved", point),
    middle = function(selector) corner(selector) + box(selector)[c("width", "height")] / 2,
    corner = corner,
    places = function() {
      places <- matrix(unlist(run("view().scene.places().map(p => [p.x, p.y])")), nrow = 2)
      t(places + corner(".hg-canvas"))
    },
    type = function(text) tab$Input$insertText(text),
    press = function(...) {
      for (key in c(...)) {
        text <- if (key == "Enter") "\r" else if (nchar(key) == 1) key else ""
        for (type in c("keyDown", "keyUp")) {
          tab$Input$dispatchKeyEvent(
            type = type, key = key, text = text, windowsVirtualKeyCode = key_codes[[key]]
          )
        }
      }
      run("drawn()")
    }
  )
}
