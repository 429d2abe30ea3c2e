# From a Parquet file to a table. Its layout is found as in text, and its numbers stay as stored.

parquet_tables <- function(file) {
  check_installed("nanoparquet", "Reading a Parquet file")
  info <- or_refuse(nanoparquet::read_parquet_info(file$path), file, "it is damaged")
  check_result_size(info$num_rows, info$num_cols, file$max_size)
  frame <- or_refuse(nanoparquet::read_parquet(file$path), file, "it cannot be read")
  labels <- trim_cells(sub("^__index_level_\\d+__$", "", names(frame)))
  schema <- nanoparquet::read_parquet_schema(file$path)
  in_utc <- vapply(schema$logical_type, function(type) isTRUE(type$is_adjusted_to_utc), TRUE)
  zones <- ifelse(names(frame) %in% schema$name[in_utc], "Z", "")
  grid_of <- function(rows) {
    cells <- rbind(labels, do.call(cbind, Map(parquet_text, rows, zones)))
    find_grid(unname(cells), ",", file) %||% abort_no_table(file)
  }
  grid <- grid_of(utils::head(frame, 300))
  tables <- if (!isTRUE(grid$rearranged) && nrow(frame) > 300) grid_tables(grid, file)
  if (length(tables) != 1 || !identical(tables[[1]]$lines, 2:301)) {
    return(grid_tables(grid_of(frame), file))
  }
  table <- tables[[1]]
  stored <- vapply(frame, is.numeric, TRUE) & !is_identifier(labels) & !means(labels, "ticker")
  stored[stats::na.omit(c(table$date, clock_column(table, labels)))] <- FALSE
  table$columns <- unname(as.list(frame))
  table$columns[!stored] <- Map(parquet_text, frame[!stored], zones[!stored])
  table$lines <- seq_len(nrow(frame)) + 1L
  list(table)
}

parquet_text <- function(column, zone) {
  places <- first_places(if (is.character(column)) enc2utf8(column) else column)
  distinct <- column[places$first]
  text <- if (inherits(column, "POSIXct")) {
    paste0(stamp_text(round(as.double(distinct), 3)), zone)
  } else if (inherits(column, "difftime")) {
    substring(stamp_text(as.double(distinct, units = "secs")), 12)
  } else if (is.numeric(column)) {
    exact_text(as.double(distinct))
  } else {
    trim_cells(as.character(distinct))
  }
  replace(text, is.na(distinct), "")[places$index]
}
