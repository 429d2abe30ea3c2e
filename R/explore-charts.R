# The app's tab of charts.

# Those that suit the result, named as the menu words them.
chart_types <- function(result) {
  moves <- !is.null(result$records)
  modelled <- result$graph$value$settings$method == "likelihood"
  c(
    if (moves) {
      c(
        "Edge weights over time" = "weights", "Density over time" = "density",
        "Turnover over time" = "turnover", "Hidden influence over time" = "influence"
      )
    },
    if (moves && modelled) c("Total spillover over time" = "total"),
    "Heat map on the graph's date" = "adjacency",
    if (modelled) c("Spillovers on the graph's date" = "nodes")
  )
}

# The chart, as a term.
draw_chart <- function(result, state, type) {
  types <- chart_types(result)
  if (!isTRUE(type %in% types)) type <- types[[1]]
  at <- if (type %in% c("adjacency", "nodes")) record_at(result, state)
  if (type %in% c("total", "nodes")) {
    return(run_call("autoplot", run_call("spillovers", result$graph, at = at), type))
  }
  nodes <- c(result$nodes, hidden_so_far(result$graph$value))
  run_call(
    "autoplot", result$graph, type,
    at = at, focus = if (type == "weights" && isTRUE(state$node %in% nodes)) state$node,
    groups = if (type %in% c("adjacency", "influence")) result$source$groups
  )
}

# Gives the code of the chart on show.
serve_chart <- function(input, output, result, state) {
  chart <- shiny::reactive({
    shiny::req(identical(input$tab, "charts"))
    with_notes(draw_chart(result(), state(), input$chart_type))
  })
  output$chart_menu <- shiny::renderUI({
    plain_menu("chart_type", "Chart", chart_types(result()), shiny::isolate(input$chart_type))
  })
  output$chart_notes <- shiny::renderUI(note_boxes(chart()$notes))
  output$chart <- shiny::renderPlot(shiny::req(chart()$value)$value, res = 96, alt = "The chart")
  shiny::reactive(chart()$value$code)
}
