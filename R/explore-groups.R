# Groups for the app's nodes, from a column of the data files or of a second file. A source keeps
# the `groupings` on offer, and its `groups` are the one whose name is `group_by`.

group_controls <- function() {
  shiny::tagList(
    file_control("group_file", "Groups file: series, group"), shiny::uiOutput("group_menu")
  )
}

# The columns of the uploaded files that sort `nodes` into groups, each as a vector named by node.
upload_groupings <- function(upload, nodes) {
  tables <- lapply(Map(node_cells, upload$datapath, upload$name, list(nodes)), function(cells) {
    if (!is.null(cells)) as.data.frame(cells[cells[, 1] %in% nodes, , drop = FALSE])
  })
  cells <- data.table::rbindlist(tables, fill = TRUE)
  columns <- lapply(as.list(cells)[-1], function(column) {
    filled <- which(nzchar(column, keepNA = TRUE))
    keys <- cells[[1]][filled]
    groups <- stats::setNames(column[filled][match(nodes, keys)], nodes)
    count <- length(unique(groups))
    # Prices vary within a series, and no two series share a full name.
    sorts <- sum(!is.na(groups)) > 1 && count > 1 && count < length(nodes)
    if (sorts && all(column[filled] == groups[keys])) groups
  })
  Filter(Negate(is.null), columns)
}

with_grouping <- function(source, name) {
  groups <- if (name %in% names(source$groupings)) source$groupings[[name]]
  if (anyNA(groups)) {
    inform("groups", "{.val {name}} has no group for {.val {names(which(is.na(groups)))}}.")
  }
  source$group_by <- if (!is.null(groups)) name
  source$groups <- if (!is.null(groups)) named_term("groups", vector_term(groups))
  source
}

# Offers the `found` groupings before any others, and takes the first.
with_groupings <- function(source, found) {
  source$groupings <- c(found, source$groupings[setdiff(names(source$groupings), names(found))])
  with_grouping(source, c(names(found), "")[1])
}

read_group_file <- function(upload, result) {
  found <- upload_groupings(upload, result$nodes)
  if (length(found) == 0) {
    abort(
      "file", "{.val {upload$name}} sorts no series into groups. Give a CSV file or a workbook ",
      "with a row for each series: its name, such as {.val {result$nodes[1]}}, and its group."
    )
  }
  with_groupings(result$source, found)
}

# New groups redraw the graph, with no refit.
serve_groups <- function(input, output, result, state, notes) {
  regroup <- function(source) {
    attempt <- with_notes(with_view(replace(result(), "source", list(source)), state()))
    notes(attempt$notes)
    if (!is.null(attempt$value)) result(attempt$value)
  }
  shiny::observeEvent(input$group_file, regroup(read_group_file(input$group_file, result())))
  shiny::observeEvent(input$group_by, {
    source <- result()$source
    if (input$group_by != (source$group_by %||% "")) regroup(with_grouping(source, input$group_by))
  })
  output$group_menu <- shiny::renderUI({
    source <- result()$source
    choices <- c(None = "", shiny::req(names(source$groupings)))
    plain_menu("group_by", "Group by", choices, source$group_by %||% "")
  })
}
