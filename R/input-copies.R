# Columns that repeat another, or a weighted sum of others. The core gives a list for each: its
# `column`, the `parts` and `weights` of its original, and its `record` over the rows so far.

copy_columns <- function(copies) vapply(copies, `[[`, 1L, "column")

blank_copies <- function(values, settings, varying) {
  copies <- core_copied_columns(values, settings$factors)
  if (length(copies) > 0) values[, copy_columns(copies)] <- NA
  # Ranks make a copy of any column that keeps another's order, such as its logarithm.
  if (settings$ranks) {
    ranks <- apply(values, 2, data.table::frankv, na.last = "keep") + 0
    copies <- c(copies, core_copied_columns(ranks, settings$factors))
    values[, copy_columns(copies)] <- NA
  }
  report_copies(copies, settings$nodes, varying, "x")
  values
}

# The settings with no variance left to the copies in their `cov`, so that those sit out.
screen_covariance <- function(settings) {
  if (settings$n >= telling_rows) {
    copies <- core_copied_variables(settings$cov, settings$n, settings$factors)
    report_copies(copies, settings$nodes, length(settings$nodes), "cov")
    settings$cov[copy_columns(copies), ] <- 0
    settings$cov[, copy_columns(copies)] <- 0
  }
  settings
}

report_copies <- function(copies, nodes, varying, arg) {
  if (varying - length(copies) < 2) {
    abort("data", "{.arg {arg}} needs at least 2 series that differ. {copy_text(copies, nodes)}")
  }
  warn_copies(copies, nodes, "Such a series stays a node without edges.")
}

copy_text <- function(copies, nodes) {
  told <- vapply(copies, function(copy) {
    relation <- if (length(copy$parts) == 1) "repeats" else "is a weighted sum of"
    format_text("{.val {nodes[copy$column]}} {relation} {first_few(quoted(nodes[copy$parts]))}")
  }, "")
  told <- paste(c(utils::head(told, 20), if (length(told) > 20) "and more"), collapse = "; ")
  format_text(
    "Found {counted(length(copies))} cop{?y/ies} of another series or of a sum of others, perhaps ",
    "in other units: {told}."
  )
}

warn_copies <- function(copies, nodes, outcome) {
  if (length(copies) > 0) {
    warn("copies", "{copy_text(copies, nodes)} {outcome} Remove it, or else what it repeats.")
  }
}

# A stream searches its rows as a table when a series has reached these ages. A sum shows once the
# rows outnumber the columns.
search_ages <- c(20, 40, 60, 80, 100, 200, 400, 600)

# A stream's `memory` holds the row before each series `joined`, the rows at which searches are
# `due`, the `recent` rows that those need, and the copies `found`. It keeps a copy's values, and
# only leaves the node out of its graph, so a verdict that later rows overturn has cost nothing.
# This also gives the `cells` of the new rows that are left out, and the `verdicts` for feed_rows().
watch_copies <- function(memory, stream, series) {
  values <- series$values
  before <- stream$rows
  rows <- dim(values)[1]
  memory <- note_joins(memory, values, before)
  searches <- memory$due[memory$due <= before + rows] - before
  if (length(searches) + length(memory$found) == 0) {
    return(list(memory = keep_rows(memory, values, before)))
  }
  out <- array(FALSE, dim(values))
  seen <- memory$found
  done <- 0
  for (end in unique(c(searches, rows))) {
    part <- values[(done + 1):end, , drop = FALSE]
    followed <- core_follow_copies(memory$found, part)
    out[(done + 1):end, copy_columns(memory$found)] <- followed$holds
    memory$found <- followed$copies
    memory <- keep_rows(memory, part, before + done)
    if (end %in% searches && !series$simulated) {
      searched <- search_again(memory, before + end, out[end, ], stream$settings$factors)
      memory$found <- searched$found
      out[end, ] <- searched$out
      seen <- c(searched$found, seen)
    }
    done <- end
  }
  memory$due <- memory$due[memory$due > before + rows]
  memory <- keep_rows(memory, values[0, , drop = FALSE], before + rows)
  warn_new_copies(seen, out, stream)
  list(memory = memory, cells = which(out), verdicts = list_verdicts(out, stream))
}

note_joins <- function(memory, values, before) {
  memory <- memory %||% list(joined = numeric(), due = numeric(), found = list())
  joined <- memory$joined <- memory$joined[seq_len(dim(values)[2])]
  if (anyNA(joined)) {
    absent <- which(is.na(joined))
    new <- absent[colSums(!is.na(values[, absent, drop = FALSE])) > 0]
    for (j in new) memory$joined[j] <- before + match(FALSE, is.na(values[, j])) - 1
    due <- if (length(new) > 0) outer(unique(memory$joined[new]), search_ages, search_row)
    if (length(due) > 0) memory$due <- sort(unique(c(memory$due, due)))
  }
  memory
}

# Searches fall on every 20th row, so that series that join close together share them.
search_row <- function(joined, age) ceiling((joined + age) / telling_rows) * telling_rows

searched_until <- function(joined) search_row(joined, max(search_ages))

# Adds the `values` that follow row `before` to the rows since the oldest new series joined. Those
# are a list, so that adding one copies no other.
keep_rows <- function(memory, values, before) {
  if (length(memory$due) + length(memory$recent) == 0) {
    return(memory)
  }
  rows <- dim(values)[1]
  wanted <- before + rows - min(memory$joined[which(searched_until(memory$joined) > before)], Inf)
  recent <- memory$recent
  for (t in which(seq_len(rows) > rows - wanted)) {
    recent[[length(recent) + 1]] <- as.vector(values[t, ])
  }
  if (length(recent) > wanted) recent <- recent[seq_along(recent) > length(recent) - wanted]
  memory$recent <- if (length(recent) > 0) recent
  memory
}

# The copies `found` and the columns left `out` after a search at `row`. Its word on new series
# replaces the last one's. The rest have longer records than it can see.
search_again <- function(memory, row, out, drivers) {
  new <- which(searched_until(memory$joined) >= row & memory$joined < row)
  is_new <- function(copy) any(c(copy$column, copy$parts) %in% new)
  old <- Filter(Negate(is_new), memory$found)
  out <- out & seq_along(out) %in% copy_columns(old)
  # The older of two series is the fuller, though these rows may not show it.
  columns <- setdiff(order(memory$joined), which(out))
  table <- do.call(rbind, lapply(memory$recent, `[`, columns))
  fresh <- lapply(core_copied_columns(table, which(columns %in% drivers)), function(copy) {
    replace(copy, c("column", "parts"), list(columns[copy$column], columns[copy$parts]))
  })
  fresh <- Filter(is_new, fresh)
  out[copy_columns(fresh)] <- TRUE
  list(found = c(old[!copy_columns(old) %in% copy_columns(fresh)], fresh), out = out)
}

# Of a stream's rows only the last shows, but a track's history shows them all.
warn_new_copies <- function(copies, out, stream) {
  shown <- if (is.null(stream$every)) out[nrow(out), ] else colSums(out) > 0
  news <- setdiff(which(shown), stream$settings$copies)
  warn_copies(
    copies[match(news, copy_columns(copies))], stream$settings$nodes,
    "Such a series has no edges for as long as that holds."
  )
}

# Each change in the columns that are left `out`: the `row` that brings it, and the new `copies`.
list_verdicts <- function(out, stream) {
  earlier <- rbind(seq_len(ncol(out)) %in% stream$settings$copies, out[-nrow(out), , drop = FALSE])
  changes <- which(rowSums(out != earlier) > 0)
  if (length(changes) > 0) {
    lapply(changes, function(t) list(row = stream$rows + t, copies = which(out[t, ])))
  }
}

rows_to_verdict <- function(stream) (stream$verdicts[[1]]$row %||% Inf) - stream$rows - 1

# The stream as it must be for its next row, which then refreshes its graph.
heed_verdict <- function(stream) {
  if (rows_to_verdict(stream) == 0) {
    stream$settings$copies <- stream$verdicts[[1]]$copies
    stream$state$moments$movement <- Inf
    stream$verdicts <- if (length(stream$verdicts) > 1) stream$verdicts[-1]
  }
  stream
}
