# The app's comparison of two periods. A track that came without its data compares two dates.

# What the pickers choose among: each row's date or, without dates, its number.
row_clock <- function(track) if (inherits(track$times, "Date")) track$times else seq_len(track$rows)

period_pickers <- function(result) {
  if (is.null(result$records)) {
    return(shiny::p("A comparison needs a history. Upload files, or open a table or a track."))
  }
  clock <- row_clock(result$graph$value)
  last <- length(clock)
  picker <- function(name, label, row) {
    shiny::tags$label(label, shiny::tags$input(
      name = name, type = if (is.numeric(clock)) "number" else "date", class = "form-control",
      value = paste(clock[row]), min = paste(clock[1]), max = paste(clock[last]), required = NA
    ))
  }
  send <- "Shiny.setInputValue('ends', Object.fromEntries(new FormData(this)), {priority: 'event'})"
  shiny::tags$form(
    class = "periods", onsubmit = paste0(send, "; return false"),
    if (has_table(result)) picker("first_from", "First period, from", 1),
    picker("first_to", if (has_table(result)) "to" else "Changes since", last %/% 2),
    if (has_table(result)) picker("second_from", "Second period, from", last %/% 2 + 1),
    picker("second_to", "to", last),
    # With `type = "submit"`, Shiny would hold back every other input until it is pressed.
    shiny::tags$button(id = "compare", class = "btn btn-primary", "Compare"),
    if (!has_table(result)) shiny::p("A track keeps no rows to test. For a test, open its table.")
  )
}

# The rows from one picker's text to another's, as a term.
period_rows <- function(clock, from, to, which) {
  read <- if (is.numeric(clock)) as.double else function(text) as.Date(text, "%Y-%m-%d")
  rows <- as.double(which(clock >= read(from) & clock <= read(to)))
  if (length(rows) == 0) abort("argument", "The {which} period has no rows. Check its two ends.")
  term(rows, call(":", rows[1], rows[length(rows)]))
}

table_rows <- function(data, rows) {
  if (inherits(data$value, "hiddengraph_signals")) {
    data <- term(data$value$x, call("$", data$code, quote(x)))
  }
  term(data$value[rows$value, ], bquote(.(data$code)[.(rows$code), ]))
}

# Gives the `picture` as arguments of run_call(), any `test`, and the `code` of both.
compare_periods <- function(result, ends) {
  source <- result$source
  clock <- row_clock(result$graph$value)
  if (!has_table(result)) {
    at <- lapply(ends[c("first_to", "second_to")], if (is.numeric(clock)) as.double else identity)
    # Refuses a bad date now, and not in the picture.
    for (end in at) snapshot_at(result$graph$value, end)
    picture <- list("plot", result$graph, at = at[[2]], since = at[[1]], groups = source$groups)
    return(list(picture = picture, code = do.call(call_code, picture)))
  }
  periods <- list(
    period_rows(clock, ends$first_from, ends$first_to, "first"),
    period_rows(clock, ends$second_from, ends$second_to, "second")
  )
  if (any(periods[[1]]$value %in% periods[[2]]$value)) {
    abort("argument", "The periods overlap, which the test does not allow. Set them apart.")
  }
  settings <- utils::modifyList(source$settings, result$choices)
  settings <- settings[!names(settings) %in% c("half_life", "window", "every", "cov", "n")]
  tables <- lapply(periods, table_rows, data = source$data)
  test <- do.call(run_call, c("compare_graphs", tables, settings))
  test <- named_term("comparison", test)
  # The picture names the periods itself where they have dates.
  spans <- vapply(periods, function(rows) paste(range(rows$value), collapse = " to "), "")
  title <- if (is.numeric(clock)) paste0("Before: rows ", spans[1], ". After: rows ", spans[2])
  picture <- list("plot", test, groups = source$groups, main = title)
  list(picture = picture, test = test$value, code = c(test$line, do.call(call_code, picture)))
}

comparison_summary <- function(test, most = 12) {
  tags <- shiny::tags
  whole <- glance(test)
  pairs <- utils::head(tidy(test), most)
  cells <- list(
    Pair = paste(pairs$from, "\u2013", pairs$to), Before = sprintf("%.2f", pairs$partial_before),
    After = sprintf("%.2f", pairs$partial_after), "Adjusted p" = sprintf("%.2g", pairs$p.adjusted)
  )
  classes <- lapply(seq_len(nrow(pairs)), function(k) if (k <= whole$different) "differs")
  shiny::tagList(
    tags$h2(paste("Test that no pair differs: p-value", format.pval(whole$p.value, 2))),
    tags$p(pull_text(whole)),
    tags$p(
      "The partial correlations of the pairs with the smallest p-values.",
      if (whole$different > 0) "Those in bold differ" else "None by itself differs",
      "by more than chance allows."
    ),
    text_table(cells, classes),
    shiny::downloadButton("download_pairs", "Download every pair", icon = NULL)
  )
}

# The page has two periods where compare_graphs() has `x` and `y`.
about_periods <- function(note) {
  text <- gsub("`y`", "the second period", gsub("`x`", "the first period", note$text))
  replace(note, "text", gsub("(^|[.] )the (first|second) ", "\\1The \\2 ", text))
}

# Gives the last comparison asked of this result, or NULL if it failed.
serve_comparison <- function(input, output, result, notes) {
  comparison <- shiny::reactiveVal()
  shiny::observeEvent(result(), comparison(NULL))
  # A reactive value ignores a repeat, so the chosen periods outlast a refit of the same data.
  pickers <- shiny::reactiveVal()
  shiny::observe(pickers(period_pickers(result())))
  shiny::observeEvent(input$ends, {
    attempt <- shiny::withProgress(
      with_notes(compare_periods(result(), input$ends)),
      message = "Comparing the periods"
    )
    notes(lapply(attempt$notes, about_periods))
    comparison(attempt$value)
  })
  output$periods <- shiny::renderUI(pickers())
  output$difference <- shiny::renderPlot(res = 96, execOnResize = TRUE, alt = "What changed", {
    do.call(run_call, shiny::req(comparison())$picture)
  })
  output$pairs <- shiny::renderUI(comparison_summary(shiny::req(comparison()$test)))
  output$download_pairs <- shiny::downloadHandler("comparison.csv", function(file) {
    write_table(tidy(comparison()$test), file)
  })
  comparison
}
