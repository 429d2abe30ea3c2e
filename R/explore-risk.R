# The app's risk tab. Each of its views gives a `summary`, a function that draws its `picture`, any
# `details`, and the `code` of them all.

risk_tab <- function() {
  lines <- function(id, label, hint, rows) {
    shiny::textAreaInput(id, label, width = "100%", rows = rows, placeholder = hint)
  }
  views <- c("By asset and source" = "sources", "History" = "history", "A shock" = "shock")
  shiny::div(
    class = "risk",
    shiny::div(
      shiny::radioButtons("risk_view", "Show", views),
      lines("weights", "Weights", "A line for each series: its name, then its weight", 6),
      file_control("weight_file", "Weights file: series, weight"),
      shiny::conditionalPanel(
        "input.risk_view === 'shock'",
        lines("moves", "Moves", "A name, then a move such as -10%", 2)
      ),
      shiny::conditionalPanel("input.risk_view !== 'shock'", shiny::div(
        class = "menus", plain_menu("horizon", "Rows ahead", c(1, 5, 10, 21, 63)),
        plain_menu("level", "Level", c("95%" = 0.95, "97.5%" = 0.975, "99%" = 0.99))
      )),
      shiny::conditionalPanel(
        "input.risk_view !== 'history' && output.dated === 'TRUE'",
        shiny::textInput("risk_at", "Date or row", width = "100%", placeholder = "The graph's")
      )
    ),
    shiny::div(
      class = "risk-answer", shiny::uiOutput("risk_notes", role = "status"),
      shiny::uiOutput("risk_summary"), shiny::plotOutput("risk_picture", height = "480px"),
      shiny::uiOutput("risk_details")
    )
  )
}

# What the tab's controls ask, as the arguments of the three views.
risk_question <- function(result, state, input) {
  typed <- if (!is.null(result$records)) trimws(input$risk_at %||% "") else ""
  at <- if (grepl("^[0-9]+$", typed)) as.double(typed) else if (nzchar(typed)) typed
  at <- at %||% record_at(result, state)
  snapshot <- modelled_snapshot(result$graph$value, at, "Risk")
  list(
    at = at, snapshot = snapshot, equal = !grepl("\\S", input$weights %||% ""),
    weights = named_term("weights", weights_term(input$weights, snapshot, result$nodes)),
    horizon = as.double(input$horizon %||% 1), level = as.double(input$level %||% 0.95)
  )
}

risk_by_source <- function(result, asked) {
  risk <- named_term("risk", run_call(
    "portfolio_risk", result$graph, asked$weights,
    horizon = asked$horizon, level = asked$level, at = asked$at
  ))
  chart <- run_call("autoplot", risk)
  totals <- glance(risk$value)
  sources <- tidy(risk$value, by = "source")
  list(
    summary = shiny::tagList(
      shiny::h2(risk_heading(totals)), weights_note(asked),
      text_table(list(
        Deviation = totals$deviation, "Value at risk" = totals$value_at_risk,
        "Mean loss beyond it" = totals$shortfall
      )),
      text_table(list(
        Source = sources$source,
        "Followed most by" = vapply(risk$value$followers[sources$source], name_followers, ""),
        Contribution = sources$contribution, "Share, %" = 100 * sources$share
      ))
    ),
    picture = function() chart$value,
    code = c(risk$line, quote(glance(risk)), quote(tidy(risk, by = "source")), chart$code)
  )
}

weights_note <- function(asked) {
  shiny::p(
    if (asked$equal) "With equal weights.",
    "Figures are in the data's units times the weights: for returns, 0.02 is 2%."
  )
}

risk_history <- function(result, asked) {
  if (!has_table(result)) {
    abort("argument", "A history of risk needs the rows. Upload files, or open the table.")
  }
  settings <- utils::modifyList(result$source$settings, result$choices)
  if (settings$lags > 0) inform("lags", "This history is of the same model without its lags.")
  test <- named_term("backtest", do.call(run_call, c(
    list("backtest_risk", result$source$data, asked$weights),
    settings[names(settings) != "lags"], asked[c("horizon", "level")]
  )))
  chart <- run_call("autoplot", test)
  scores <- glance(test$value)
  list(
    summary = shiny::tagList(
      shiny::h2("Each forecast, made from the rows before it"), weights_note(asked),
      text_table(list(
        Forecast = scores$forecast, "Return over deviation; 1 is right" = scores$bias,
        "Losses past the value at risk, %" = 100 * scores$breaches
      ))
    ),
    picture = function() chart$value, code = c(test$line, quote(glance(backtest)), chart$code)
  )
}

risk_shock <- function(result, asked, text) {
  names <- all_names(asked$snapshot, result$nodes)
  moves <- parse_named_numbers(text, "moves", names)
  if (is.null(moves) && length(names) == length(result$nodes)) {
    abort("argument", "Type a move, such as {.val {paste(names[1], '-10%')}}.")
  }
  moves <- moves %||% stats::setNames(-3, names[length(result$nodes) + 1])
  moves <- named_term("moves", vector_term(moves))
  moved <- named_term("moved", run_call("shock", result$graph, moves, at = asked$at))
  risk <- run_call("portfolio_risk", result$graph, asked$weights, at = asked$at)
  held <- merge(tidy(risk$value), moved$value)
  # The widget's layout, so that the nodes stand where they do there.
  layout <- if (!is.null(result$records)) "history"
  picture <- list("plot", result$graph, at = asked$at, layout = layout, moves = moves)
  table <- moved$value[order(moved$value$move), ]
  list(
    summary = shiny::tagList(
      shiny::h2(paste("The portfolio's expected move:", signif(sum(held$weight * held$move), 3))),
      weights_note(asked), shiny::p("A hidden node's move is in its standard deviations.")
    ),
    picture = function() do.call(run_call, picture),
    details = text_table(
      list(Series = table$node, "Expected move" = table$move, Deviation = table$deviation)
    ),
    code = c(
      moves$line, moved$line, call("<-", quote(risk), risk$code),
      quote(held <- merge(tidy(risk), moved)), quote(sum(held$weight * held$move)),
      do.call(call_code, picture)
    )
  )
}

# Gives the code of the view on show.
serve_risk <- function(input, output, session, result, state, notes) {
  shiny::observeEvent(input$weight_file, {
    attempt <- with_notes(weights_text(input$weight_file, result()$nodes))
    notes(attempt$notes)
    shiny::updateTextAreaInput(session, "weights", value = attempt$value)
  })
  attempt <- shiny::reactive(shiny::withProgress(message = "Measuring risk", with_notes({
    asked <- risk_question(result(), state(), input)
    view <- switch(input$risk_view %||% "sources",
      sources = risk_by_source(result(), asked),
      history = risk_history(result(), asked),
      shock = risk_shock(result(), asked, input$moves)
    )
    replace(view, "code", list(c(asked$weights$line, view$code)))
  })))
  # Nothing is computed while another tab is open.
  answer <- shiny::reactive(if (identical(input$tab, "risk")) attempt())
  output$risk_notes <- shiny::renderUI(note_boxes(unique(answer()$notes)))
  output$risk_summary <- shiny::renderUI(answer()$value$summary)
  output$risk_details <- shiny::renderUI(answer()$value$details)
  output$risk_picture <- shiny::renderPlot(res = 96, execOnResize = TRUE, alt = "The risk", {
    suppressMessages(shiny::req(answer()$value)$picture())
  })
  shiny::reactive(answer()$value$code)
}
