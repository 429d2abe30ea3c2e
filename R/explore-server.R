# The app's reactions. `first` is the result of analyse() that each session opens on.

explore_server <- function(first) {
  function(input, output, session) {
    result <- shiny::reactiveVal(first)
    state <- shiny::reactiveVal(first$state)
    notes <- shiny::reactiveVal()
    # JSON has one kind of number, and the code would show a whole one as 0L.
    shiny::observeEvent(input$graph_state, {
      state(rapply(input$graph_state, as.double, "integer", how = "replace"))
    })
    calls <- shiny::reactive(view_calls(result(), state()))
    modelled <- shiny::reactive(has_covariance(result(), state()))
    serve_fits(input, result, state, notes)
    serve_downloads(output, calls, notes)
    chart <- serve_chart(input, output, result, state)
    comparison <- serve_comparison(input, output, result, notes)

    output$graph <- htmlwidgets::shinyRenderWidget(result()$widget, NULL, environment(), FALSE)
    output$notes <- shiny::renderUI(note_boxes(notes()))
    output$code <- shiny::renderText({
      more <- switch(input$tab %||% "graph",
        charts = do.call(call_code, chart()),
        compare = comparison()$code
      )
      view_script(result(), calls()[c("view", "edges", if (modelled()) "covariance")], more)
    })
    # These tell the page which controls apply.
    output$origin <- shiny::renderText(if (has_table(result())) "table" else "graph")
    output$uploads <- shiny::renderText(NROW(input$files))
    output$modelled <- shiny::renderText(modelled())
    for (id in c("origin", "uploads", "modelled")) {
      shiny::outputOptions(output, id, suspendWhenHidden = FALSE)
    }
  }
}

# Gives the `value` of `code`, NULL after an error, and all that it had to say as `notes`.
with_notes <- function(code, on_failure = NULL) {
  notes <- list()
  note <- function(level, condition, ending = NULL) {
    # An upload's temporary folder means nothing to the user.
    text <- gsub("[^\"]*upload[0-9a-f]+/[0-9]+/", "", trimws(conditionMessage(condition)))
    notes <<- c(notes, list(list(level = level, text = paste(c(text, ending), collapse = "\n"))))
    NULL
  }
  value <- tryCatch(
    withCallingHandlers(
      code,
      message = function(condition) {
        note("info", condition)
        invokeRestart("muffleMessage")
      },
      warning = function(condition) {
        note("warning", condition)
        invokeRestart("muffleWarning")
      }
    ),
    error = function(condition) note("danger", condition, on_failure)
  )
  list(value = value, notes = notes)
}

# Uploads and changes of method replace `result`, unless they fail.
serve_fits <- function(input, result, state, notes) {
  choices <- shiny::reactive({
    shiny::req(input$method, input$half_life, input$hidden, input$sparsity)
    hidden <- switch(input$hidden, "TRUE" = TRUE, "FALSE" = FALSE, as.double(input$hidden))
    list(
      method = input$method, half_life = as.double(input$half_life), hidden = hidden,
      sparsity = as.double(input$sparsity), volatility = isTRUE(input$volatility)
    )
  })
  # `source` is lazy, so an error in reading it becomes a note too.
  refit <- function(source, kept) {
    chosen <- choices()
    attempt <- shiny::withProgress(
      with_notes(analyse(source, chosen, kept), "The last result is still shown."),
      message = "Learning the graph"
    )
    notes(attempt$notes)
    if (!is.null(attempt$value)) {
      result(attempt$value)
      state(kept)
    }
  }
  shiny::observeEvent(choices(), {
    # The date and the node outlast a refit, but weights may change their scale.
    kept <- state()[setdiff(names(state()), "weakest")]
    is_shown <- isTRUE(all.equal(choices(), result()$choices))
    if (is_shown) notes(NULL) else refit(result()$source, kept)
  })
  shiny::observeEvent(list(shiny::req(input$files), upload_choices(input)), {
    refit(read_upload(input$files, upload_choices(input), result()$source$settings), list())
  })
}

chart_types <- c(
  "Edge weights over time" = "weights", "Density over time" = "density",
  "Turnover over time" = "turnover", "Hidden influence over time" = "influence",
  "Heat map on the graph's date" = "adjacency"
)

# Gives the call that draws the chart.
serve_chart <- function(input, output, result, state) {
  chart <- shiny::reactive(chart_call(result(), state(), input$chart_type %||% "weights"))
  output$chart_menu <- shiny::renderUI({
    shiny::req(result()$records)
    plain_menu("chart_type", "Chart", chart_types, shiny::isolate(input$chart_type))
  })
  output$chart <- shiny::renderPlot(res = 96, alt = "The chart", {
    shiny::req(identical(input$tab, "charts"))
    do.call(run_call, chart())$value
  })
  chart
}
