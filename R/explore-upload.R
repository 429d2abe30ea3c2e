# From uploaded files to the table that the app fits.

upload_controls <- function() {
  values <- c(Prices = "log", "Yields or levels" = "difference", "Use as they are" = "none")
  periods <- c("A row" = "row", "A week" = "week", "A month" = "month")
  orders <- c(Detect = "auto", "Day first" = "dmy", "Month first" = "mdy")
  splits <- c(Warn = "warn", Drop = "drop", Keep = "keep")
  changes_only <- function(...) shiny::conditionalPanel("input.type !== 'none'", ...)
  shiny::tagList(
    file_control("files", "Data files", multiple = TRUE),
    shiny::conditionalPanel("output.uploads > 0", shiny::div(
      class = "menus",
      plain_menu("type", "Values", values), plain_menu("date_order", "Dates", orders),
      changes_only(plain_menu("period", "Change over", periods)),
      changes_only(plain_menu("splits", "Likely splits", splits))
    ))
  )
}

# What those menus say, without the defaults, which the code need not show.
upload_choices <- function(input) {
  defaults <- c(type = "log", date_order = "auto", period = "row", splits = "warn")
  sapply(names(defaults), simplify = FALSE, function(id) {
    if (!identical(input[[id]], defaults[[id]])) input[[id]]
  })
}

# Shiny stores uploads under names of its own, but the reader names series by their files.
read_upload <- function(upload, choices, settings) {
  folder <- tempfile("upload")
  on.exit(unlink(folder, recursive = TRUE))
  names <- basename(upload$name)
  paths <- file.path(folder, seq_along(names), names)
  for (path in paths) dir.create(dirname(path), recursive = TRUE)
  file.copy(upload$datapath, paths)
  series <- run_call("read_series", term(paths, names), date_order = choices$date_order)
  data <- named_term("series", series)
  setup <- list(data$line)
  if (!identical(choices$type, "none")) {
    returns <- run_call(
      "as_returns", data,
      type = choices$type, splits = choices$splits, period = choices$period
    )
    data <- named_term("returns", returns)
    setup <- c(setup, data$line)
  }
  # These settings describe the nodes of the first table.
  settings <- settings[!names(settings) %in% c("known", "cov", "n", "factors")]
  list(data = data, setup = setup, settings = settings, returns = holds_returns(data$value))
}

# Whether most series are returns, with enough rows to forecast their volatility.
holds_returns <- function(table) {
  if (inherits(table, c("hiddengraph", "hiddengraph_signals"))) {
    return(FALSE)
  }
  values <- suppressMessages(suppressWarnings(as_series(table)))$values
  nrow(values) > 1 &&
    isTRUE(mean(apply(values, 2, looks_like_returns) & !too_short_for_volatility(values)) > 0.5)
}
