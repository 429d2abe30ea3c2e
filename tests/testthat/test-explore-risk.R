skip_without_widgets()
skip_if_not_installed("shiny")

stocks <- three_sectors()[1:9]
names(stocks)[2:6] <- awkward_names[1:5]
nodes <- names(stocks)[-1]
track <- track_graph(stocks, half_life = 250, hidden = 1, volatility = TRUE, every = 40)

test_that("weights are read from lines of text, whatever the names", {
  names <- c(hostile_names, "EUR=", "7203", "a, 1")
  weights <- stats::setNames(seq_along(names) / 4 - 1, names)
  for (separator in c(" ", ", ", ";", "\t", " = ")) {
    lines <- paste0(names, separator, weights, collapse = "\r\n")
    expect_equal(parse_named_numbers(lines, "weights", names), weights)
  }
  expect_equal(parse_named_numbers("\"a\",-10%\n\n b: 1e3", "", c("a", "b")), c(a = -0.1, b = 1000))
  expect_null(parse_named_numbers(" \n", "weights", "a"))
  for (text in c("a", "0.5", "a 1\nb half")) {
    expect_error(parse_named_numbers(text, "weights", "a"), class = "hiddengraph_error_argument")
  }
})

test_that("a file of weights loses its header and nothing else", {
  text <- function(...) weights_text(upload_lines(c(...)), c("a", "b"))
  expect_equal(text("Fund,Weight", "a,0.6", "b,-40%"), "a, 0.6\nb, -40%")
  expect_equal(text("a;0,125", "b;1,5", "c;1,000"), "a, 0.125\nb, 1.5\nc, 1,000")
  expect_equal(text("b,1", "a", "c,2"), "b, 1\na, \nc, 2")
  expect_error(text("a,1,2", "b,1", "c,1"), "two columns", class = "hiddengraph_error_file")
  expect_error(text(""), "two columns", class = "hiddengraph_error_file")
})

test_that("weights are found in a file as a spreadsheet or a broker saves it", {
  text <- function(...) weights_text(upload_lines(c(...)), c("a", "b c"))
  layouts <- list(
    swapped = c("weight,fund", "0.6,a", "0.4,b c"),
    padded = c("fund, weight,", "a, 0.6,", "   ", ",,", "\"b c\", 0.4,"),
    titled = c("My funds", "", "Fund;Name;Share", "a;Alpha, Inc.;0,6", "b c;Beta;0,4", "Total;;1"),
    labelled = c("sep=|", "Fund|Price|Target weight", "a|101.5|0.6", "b c|20|0.4")
  )
  for (lines in layouts) expect_equal(text(lines), "a, 0.6\nb c, 0.4")
  expect_equal(text("z,0.1", "a,0.9"), "z, 0.1\na, 0.9")
  expect_equal(text("a 1"), "a, 1")
  expect_equal(text("a;(2,5 %)", "b c;$300", "z;2K"), "a, -2.5%\nb c, 300\nz, 2K")
  expect_error(text("Fund,Price,Units", "a,1,2"), "several", class = "hiddengraph_error_file")
  expect_error(text("z,1"), "no column", class = "hiddengraph_error_file")

  wide <- upload_lines("")
  writeBin(iconv("a\t0.6\r\nb c\t0.4", "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]], wide$datapath)
  expect_equal(weights_text(wide, c("a", "b c")), "a, 0.6\nb c, 0.4")
})

test_that("the risk tab's code gives what each of its views shows", {
  skip_on_cran()
  weights <- stats::setNames(c(0.6, -0.2, 0.5), nodes[c(1, 4, 5)])
  date <- format(stocks$date[170])
  shows <- function(html, numbers) {
    for (cell in paste0("<td>", signif(numbers, 3), "</td>")) expect_match(html, cell, fixed = TRUE)
  }
  shiny::testServer(explore_graph(stocks, hidden = 1, every = 40), {
    again <- function() run_script(output$code, list(stocks = stocks))
    session$setInputs(tab = "risk", graph_state = list(row = 200L))
    expect_equal(again()$risk, portfolio_risk(track, rep(1 / 8, 8), at = 200))

    session$setInputs(
      weights = paste(names(weights), weights, collapse = "\n"), horizon = "5", level = "0.99",
      risk_at = date
    )
    risk <- portfolio_risk(track, weights, 5, 0.99, date)
    expect_equal(again()$risk, risk)
    shows(output$risk_summary$html, c(unlist(glance(risk)[1:3]), tidy(risk, "source")$contribution))

    session$setInputs(risk_view = "shock", moves = "=1+1 -150%")
    moved <- shock(track, c("=1+1" = -1.5), date)
    expect_equal(again()$moved, moved)
    shows(output$risk_details$html, moved$move)
    total <- sum(weights * moved$move[c(1, 4, 5)])
    expect_match(output$risk_summary$html, paste("expected move:", signif(total, 3)))
    expect_match(output$risk_picture$src, "^data:image/png")

    session$setInputs(risk_view = "history")
    test <- backtest_risk(
      stocks, weights,
      half_life = 250, hidden = 1, volatility = TRUE, horizon = 5, level = 0.99, every = 40
    )
    expect_equal(again()$backtest, test)
    shows(output$risk_summary$html, glance(test)$bias)
  })
})

test_that("a question with no answer says why, and leaves no old figures", {
  skip_on_cran()
  shiny::testServer(explore_graph(track), {
    asked <- list(
      "is not in the graph" = list(weights = "nobody 1"), "then a number" = list(weights = "CVX"),
      "`at`" = list(risk_at = "soon"), "needs the rows" = list(risk_view = "history"),
      "`moves`" = list(risk_view = "shock", moves = "H9 1")
    )
    for (reason in names(asked)) {
      session$setInputs(tab = "risk", risk_view = "sources", weights = "", risk_at = "")
      expect_match(output$risk_summary$html, "equal weights")
      do.call(session$setInputs, asked[[reason]])
      expect_match(output$risk_notes$html, reason, fixed = TRUE)
      expect_null(output$risk_summary)
      expect_false(grepl("weights", output$code))
    }
  })
  shiny::testServer(explore_graph(graph_stream(3, "adaptive")), {
    session$setInputs(tab = "risk")
    expect_match(output$risk_notes$html, "likelihood")
  })
})

test_that("equal weights leave out a series that has not started", {
  skip_on_cran()
  late <- stocks
  late[1:200, 9] <- NA
  shiny::testServer(explore_graph(track_graph(late, every = 40)), {
    session$setInputs(tab = "risk", risk_at = "160")
    again <- run_script(output$code, list(late = late))
    expect_equal(again$weights, stats::setNames(rep(1 / 7, 7), nodes[1:7]))
  })
})
