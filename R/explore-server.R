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
    serve_fits(input, session, result, state, notes)
    serve_groups(input, output, result, state, notes)
    serve_downloads(output, calls, result, notes)
    risk <- serve_risk(input, output, session, result, state, notes)
    chart <- serve_chart(input, output, result, state)
    comparison <- serve_comparison(input, output, result, notes)

    output$graph <- htmlwidgets::shinyRenderWidget(result()$widget, NULL, environment(), FALSE)
    output$notes <- shiny::renderUI({
      note_boxes(unique(c(notes(), result()$source$notes, result()$notes)))
    })
    output$code <- shiny::renderText({
      more <- switch(input$tab %||% "graph",
        risk = risk(),
        charts = chart(),
        compare = comparison()$code
      )
      view_script(result(), calls()[names(calls()) != "covariance" | modelled()], more)
    })
    # These tell the page which controls apply.
    output$origin <- shiny::renderText(if (has_table(result())) "table" else "graph")
    output$uploads <- shiny::renderText(NROW(input$files))
    output$modelled <- shiny::renderText(modelled())
    output$dated <- shiny::renderText(!is.null(result()$records))
    for (id in c("origin", "uploads", "modelled", "dated")) {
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

# Uploads and changes of method replace `result`, unless they fail. A result keeps the `notes` of
# its fit and its source those of its reading, so each is shown for as long as it holds.
serve_fits <- function(input, session, result, state, notes) {
  choices <- shiny::reactive({
    shiny::req(input$method, input$half_life, input$hidden, input$sparsity)
    hidden <- switch(input$hidden, "TRUE" = TRUE, "FALSE" = FALSE, as.double(input$hidden))
    list(
      method = input$method, half_life = as.double(input$half_life), hidden = hidden,
      sparsity = as.double(input$sparsity), volatility = isTRUE(input$volatility),
      lags = as.double(input$lags %||% 0)
    )
  })
  try_to <- function(what, code) {
    shiny::withProgress(with_notes(code, "The last result is still shown."), message = what)
  }
  refit <- function(source, chosen, kept) {
    attempt <- try_to("Learning the graph", analyse(source, chosen, kept))
    if (is.null(attempt$value)) {
      return(notes(c(source$notes, attempt$notes)))
    }
    notes(NULL)
    result(c(attempt$value, attempt["notes"]))
    state(kept)
  }
  shiny::observeEvent(choices(), {
    # The date and the node outlast a refit, but weights may change their scale.
    kept <- state()[setdiff(names(state()), "weakest")]
    is_shown <- isTRUE(all.equal(choices(), result()$choices))
    if (is_shown) notes(NULL) else refit(result()$source, choices(), kept)
  })
  shiny::observeEvent(list(shiny::req(input$files), upload_choices(input)), {
    old <- result()$source
    attempt <- try_to("Reading", {
      source <- read_upload(input$files, upload_choices(input), old$settings)
      nodes <- series_nodes(as_series(source$data$value))
      found <- lapply(list(input$group_file, input$files), upload_groupings, nodes)
      with_groupings(source, do.call(c, found))
    })
    if (is.null(attempt$value)) {
      return(notes(attempt$notes))
    }
    chosen <- choices()
    # The user's own tick stands for as long as the data are of the same kind.
    if (attempt$value$returns != old$returns) chosen$volatility <- attempt$value$returns
    refit(c(attempt$value, attempt["notes"]), chosen, list())
    if (identical(result()$choices, chosen)) {
      shiny::updateCheckboxInput(session, "volatility", value = chosen$volatility)
    }
  })
}
