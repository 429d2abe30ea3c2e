# The files that the app gives: each is the value of one of view_calls(), written out.

serve_downloads <- function(output, calls, result, notes) {
  offer <- function(name, part, write) {
    shiny::downloadHandler(name, function(file) {
      attempt <- with_notes({
        write(do.call(run_call, calls()[[part]])$value, file)
        TRUE
      })
      # A browser does not say why a download failed, so the page must.
      if (is.null(attempt$value)) {
        notes(attempt$notes)
        abort("download", "{.file {name}} could not be written. The page says why.")
      }
    })
  }
  output$download <- offer("edges.csv", "edges", write_table)
  output$download_nodes <- offer("nodes.csv", "nodes", write_table)
  output$download_graphml <- offer("graph.graphml", "network", function(graph, file) {
    write_graphml(graph, as_groups(result()$source$groups$value, result()$nodes, most = Inf), file)
  })
  output$download_covariance <- offer("covariance.csv", "covariance", write_matrix)
  output$download_page <- offer("graph.html", "view", function(view, file) {
    htmlwidgets::saveWidget(view, file, title = "hiddengraph")
  })
}

# Spreadsheets run a cell that starts with one of these signs, even after blanks or in full width.
as_inert <- function(text) {
  sub("^(\\s*[-=+@\uff0d\uff1d\uff0b\uff20]|[\t\r])", "'\\1", enc2utf8(text))
}

write_table <- function(table, file) {
  columns <- lapply(table, function(cells) if (is.character(cells)) as_inert(cells) else cells)
  data.table::fwrite(stats::setNames(columns, as_inert(names(table))), file, quote = TRUE)
}

write_matrix <- function(matrix, file) {
  write_table(c(list(node = rownames(matrix)), as.data.frame(matrix)), file)
}

# igraph escapes the markup in a name, but XML has no way to spell a control character.
write_graphml <- function(graph, groups, file) {
  texts <- list(name = igraph::vertex_attr(graph, "name"))
  hidden <- character(igraph::vcount(graph) - length(groups))
  if (!is.null(groups)) texts$group <- c(as.character(groups), hidden)
  for (part in names(texts)) {
    text <- gsub("[\u0001-\u001f]", " ", enc2utf8(texts[[part]]), perl = TRUE)
    graph <- igraph::set_vertex_attr(graph, part, value = text)
  }
  igraph::write_graph(graph, file, "graphml")
}
