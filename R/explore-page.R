# The app's page. Users' text enters it only as the child of a tag, which Shiny escapes.

page_style <- "
  body { color: #1a1a1a; font-family: system-ui, sans-serif; font-size: 13px; }
  h1 { font-size: 20px; font-weight: bold; margin: 14px 0 10px; }
  h2 { font-size: 13px; font-weight: bold; margin: 14px 0 6px; }
  .form-control, .btn { font-size: 13px; }
  .form-group { margin-bottom: 10px; }
  .form-control { padding: 4px 8px; }
  .form-group:has([type=file]) { margin-bottom: 0; }
  .progress { height: 10px; margin-bottom: 2px; }
  .progress-bar { font-size: 8px; line-height: 10px; }
  .input-group .form-control { height: 32px; }
  .alert { padding: 6px 12px; margin: 8px 0 0; white-space: pre-line; overflow-wrap: anywhere; }
  .btn-primary { background: #6A51A3; border-color: #6A51A3; }
  .nav-tabs { margin: 10px 0; }
  .menus { display: grid; grid-template-columns: 1fr 1fr; column-gap: 10px; }
  .menus > * { align-self: end; min-width: 0; }
  .downloads, .periods { display: flex; flex-wrap: wrap; align-items: flex-end; gap: 0 8px; }
  .downloads .btn, .periods > * { margin-bottom: 10px; }
  .results { display: flex; flex-direction: column; height: 100vh; min-height: 600px; }
  .results > .tabbable { display: flex; flex: 1; flex-direction: column; min-height: 0; }
  .tab-content { flex: 1; min-height: 0; margin-bottom: 10px; }
  .tab-pane { height: 100%; }
  #notes { flex: none; max-height: 25%; overflow-y: auto; }
  #chart_menu { max-width: 320px; }
  .periods input { font-weight: normal; }
  .differs { font-weight: bold; }
  td { overflow-wrap: anywhere; }
  .table { margin-bottom: 10px; }
  .risk { display: grid; grid-template-columns: 220px minmax(0, 1fr); gap: 20px; height: 100%; }
  .risk > div { overflow-y: auto; }
  .risk h2 { margin-top: 4px; }
  #code { font-size: 11px; white-space: pre-wrap; word-break: normal; max-height: 45vh; }
"

plain_menu <- function(id, label, choices, selected = NULL) {
  shiny::selectInput(id, label, choices, selected, selectize = FALSE, width = "100%")
}

file_control <- function(id, label, multiple = FALSE) {
  shiny::fileInput(id, label, multiple = multiple, placeholder = "", width = "100%")
}

# A table of the named `columns`, with numbers to three digits. `classes` are its rows'.
text_table <- function(columns, classes = NULL) {
  tags <- shiny::tags
  cells <- lapply(unname(columns), function(x) paste(if (is.numeric(x)) signif(x, 3) else x))
  rows <- lapply(seq_along(columns[[1]]), function(k) {
    tags$tr(class = classes[[k]], lapply(cells, function(column) tags$td(column[k])))
  })
  tags$table(
    class = "table table-condensed",
    tags$thead(tags$tr(lapply(names(columns), tags$th))), tags$tbody(rows)
  )
}

explore_page <- function(choices) {
  tags <- shiny::tags
  shiny::fluidPage(
    title = "hiddengraph", lang = "en", tags$head(tags$style(shiny::HTML(page_style))),
    shiny::fluidRow(
      shiny::column(
        3, tags$h1("hiddengraph"), fit_controls(choices), tags$h2("Download"), download_buttons(),
        tags$h2("R code for this view"), shiny::verbatimTextOutput("code")
      ),
      shiny::column(9, class = "results", shiny::uiOutput("notes", role = "status"), page_tabs())
    )
  )
}

page_tabs <- function() {
  picture <- function(id) shiny::plotOutput(id, height = "calc(100vh - 190px)")
  graph <- htmlwidgets::shinyWidgetOutput(
    "graph", "hiddengraph_view", "100%", "100%", "hiddengraph"
  )
  shiny::tabsetPanel(
    id = "tab", shiny::tabPanel("Graph", graph, value = "graph"),
    shiny::tabPanel("Risk", risk_tab(), value = "risk"),
    shiny::tabPanel(
      "Compare periods", shiny::uiOutput("periods"),
      shiny::fluidRow(
        shiny::column(8, picture("difference")), shiny::column(4, shiny::uiOutput("pairs"))
      ),
      value = "compare"
    ),
    shiny::tabPanel(
      "Charts", shiny::uiOutput("chart_menu"), shiny::uiOutput("chart_notes"), picture("chart"),
      value = "charts"
    )
  )
}

fit_controls <- function(choices) {
  # A menu of the `usual` values and of the one that the app was started with.
  menu <- function(id, label, usual, words = NULL) {
    start <- choices[[id]]
    numbers <- sort(unique(c(usual, if (is.numeric(start) && !start %in% words) start)))
    labels <- sub("Inf", "Never forget", numbers)
    plain_menu(id, label, c(words, stats::setNames(numbers, labels)), as.character(start))
  }
  shiny::tagList(
    upload_controls(), group_controls(),
    shiny::conditionalPanel(
      "output.origin === 'table'",
      shiny::div(
        class = "menus",
        plain_menu("method", "Method", c("likelihood", "adaptive", "commutator"), choices$method),
        menu("half_life", "Half-life, in rows", c(30, 60, 120, 250, 500, 1000, Inf)),
        menu("hidden", "Hidden nodes", 1:5, c(Detect = "TRUE", None = "FALSE")),
        menu("sparsity", "Sparsity", c(0.25, 0.5, 0.75, 1, 1.5, 2, 4)),
        menu("lags", "Lags", 1:5, c(None = "0")),
        shiny::checkboxInput("volatility", "Adjust for volatility", choices$volatility, "100%")
      )
    )
  )
}

download_buttons <- function() {
  button <- function(id, label) shiny::downloadButton(id, label, icon = NULL)
  shiny::div(
    class = "downloads", button("download", "Edges"), button("download_nodes", "Nodes"),
    shiny::conditionalPanel(
      "output.modelled === 'TRUE'",
      button("download_covariance", "Covariance")
    ),
    button("download_graphml", "GraphML"), button("download_page", "Page")
  )
}

note_boxes <- function(notes) {
  shiny::tagList(lapply(notes, function(note) {
    shiny::div(class = paste0("alert alert-", note$level), note$text)
  }))
}
