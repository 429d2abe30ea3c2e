test_that("the app works in a browser", {
  skip_without_browser()
  stocks <- three_sectors(1:640)
  names(stocks)[seq_along(hostile_names) + 1] <- hostile_names
  track <- track_graph(stocks, half_life = 250, every = 40)
  address <- local_app(explore_graph, list(stocks, every = 40))
  expect_match(address, "^http://127[.]0[.]0[.]1:")
  user <- local_user(1400, 900)
  user$open(address)
  wait_for <- function(selector, text) {
    wait_until(function() grepl(text, user$text(selector), fixed = TRUE), text)
  }
  set_menu <- function(id, value) user$run("$('#", id, "').val('", value, "').change().length")
  download <- function(id) user$run("fetch($('#", id, "')[0].href).then(reply => reply.text())")
  upload <- function(paths) {
    input <- user$tab$DOM$querySelector(user$tab$DOM$getDocument()$root$nodeId, "#files")
    user$tab$DOM$setFileInputFiles(files = as.list(paths), nodeId = input$nodeId)
  }
  nodes <- function() unlist(user$run("$('.hg-view datalist option').get().map(o => o.value)"))

  # The code and the downloads follow the widget.
  date <- format(time(track)[15])
  user$get(".hg-date", ".focus()")
  user$press("ArrowLeft")
  user$click(user$places()[1, ])
  wait_for("#code", hostile_names[1])
  expect_match(user$text("#code"), date)
  edges <- utils::read.csv(text = download("download"))
  expect_equal(edges$weight, tidy(track, at = date)$weight)
  expect_match(download("download_covariance"), "^\"node\",\"<script>[^,]*,\"'=1[+]1\"")
  saved <- withr::local_tempfile(fileext = ".html")
  writeLines(download("download_page"), saved, useBytes = TRUE)

  # A refit keeps the date and the node.
  before <- user$text(".hg-card")
  set_menu("sparsity", "4")
  wait_for("#code", "sparsity = 4")
  wait_until(function() user$text(".hg-card") != before, "the new graph")
  expect_equal(user$texts(".hg-now, .hg-card .hg-title"), c(hostile_names[1], date))

  user$click(user$middle("a[data-value=compare]"))
  user$wait("$('#compare').length")
  user$click(user$middle("#compare"))
  user$wait("$('#difference img').length && $('#pairs td').length")
  expect_match(user$text("#code"), "compare_graphs(x[1:320, ", fixed = TRUE)
  user$wait("$('#download_pairs').attr('href')")
  expect_equal(nrow(utils::read.csv(text = download("download_pairs"))), choose(15, 2))
  expect_null(user$texts(":is(#code, #pairs) :is(script, img)"))
  user$click(user$middle("a[data-value=charts]"))
  user$wait("$('#chart img').length")
  user$click(user$middle("a[data-value=graph]"))

  upload(withr::local_tempfile(lines = c("no", "prices"), fileext = ".csv"))
  wait_for("#notes", "last result is still shown")
  expect_equal(nodes()[1:15], names(stocks)[-1])

  prices <- list.files(system.file("extdata", "prices", package = "hiddengraph"), full.names = TRUE)
  upload(prices)
  wait_for("#code", basename(prices[1]))
  wait_until(function() nodes()[1] == "AIRA", "the uploaded graph")
  user$click(user$middle(".hg-play"))
  user$wait("view().state.playing && view().state.record > 2")
  expect_equal(user$run("$('.shiny-output-error:visible').text()"), "")
  expect_true(all(grepl(paste0("^(data:|", address, ")"), user$log$requests)))

  user$open(paste0("file://", saved))
  expect_equal(user$texts(".hg-now, .hg-card .hg-title"), c(hostile_names[1], date))
  expect_null(user$log$errors)
})
