# Which columns name the series of a long table. The rules take plain columns, from a file or not.

# Labels such as "subject", "PERMNO", "SC_CODE" and "Patient no".
is_identifier <- function(labels) {
  words <- c("identifier", "person")
  means(labels, c("lasting", words)) | mentions(labels, words, at = c(1, -1)) |
    (mentions(labels, "numbering", at = -1) & !means(labels, "numbering"))
}

# Text can name series, and so can whole numbers under a label that says so. A label over prices,
# such as KEY, is itself a ticker.
key_candidates <- function(labels, cells, is_text) {
  labelled <- which(means(labels, "ticker") | is_identifier(labels))
  coded <- Filter(function(j) any(nzchar(cells[, j])) && !has_fractions(cells[, j]), labelled)
  sort(union(coded, which(is_text)))
}

has_fractions <- function(cells) any(is_number(cells[matches("[.,]\\d*[1-9]", cells)]))

has_repeats <- function(x) anyDuplicated(utils::head(x, 1e5)) > 0 || anyDuplicated(x) > 0

count_distinct <- function(columns) data.table::uniqueN(data.table::setDT(unname(columns)))

# The positions of the `columns` that together name each row's series; none in a wide table. Rows
# that agree in all `values` are repeats, and need no telling apart.
series_key <- function(columns, time, values = list(seq_along(time))) {
  named <- means(names(columns), "ticker")
  repeats <- length(columns) > 0 && has_repeats(time)
  if (!repeats && !any(named)) {
    return(integer())
  }
  if (repeats && identical(named, TRUE)) {
    return(1L)
  }
  keys <- key_profile(columns, time)
  usable <- if (repeats) {
    named | (keys$filled & keys$pairs > keys$times & (keys$sizes < length(time) | keys$times == 1))
  } else {
    named & keys$filled & keys$worded &
      (keys$recurs | any(is_identifier(names(columns)) & keys$sizes == 1))
  }
  # Of columns that tell the rows apart equally well, the one with the fewest values changes least.
  rank <- word_rank(names(columns), "ticker")
  first <- order(!usable, -keys$pairs, !keys$filled, !named, keys$sizes, rank, !keys$worded)[1]
  key <- lasting_key(first, keys, names(columns), repeats)
  if (any(usable)) complete_key(key, keys, values) else integer()
}

# Each column as numbers, with its count of values, and of pairs of a value and a time.
key_profile <- function(columns, time) {
  places <- lapply(unname(columns), first_places)
  distinct <- Map(function(column, at) as.character(column[at$first]), unname(columns), places)
  codes <- lapply(places, `[[`, "index")
  time <- if (is.character(time)) first_places(time)$index else unclass(time)
  sizes <- lengths(distinct)
  list(
    codes = codes, time = time, sizes = sizes, times = data.table::uniqueN(time),
    pairs = vapply(codes, function(code) count_distinct(list(time, code)), 0),
    recurs = sizes <= max(1, length(time) / 2),
    filled = vapply(distinct, function(x) !any(x %in% c("", NA)), TRUE),
    worded = vapply(distinct, function(x) !all(matches("^\\d*$", x)), TRUE)
  )
}

# An identifier takes over from a name that changes under it or passes to another series. Where the
# two always agree, the name is easier to read.
lasting_key <- function(name, keys, labels, repeats) {
  rank <- word_rank(labels, "lasting")
  rivals <- is_identifier(labels) & keys$filled & keys$pairs == keys$pairs[name] &
    keys$sizes < length(keys$time) & (repeats | !is.na(rank) | keys$sizes == 1)
  for (id in intersect(order(rank, keys$sizes), which(rivals))) {
    sizes <- keys$sizes[c(name, id)]
    matched <- count_distinct(keys$codes[c(name, id)])
    # Changes are rare. A number that is dealt out anew each day pairs with every name.
    if (matched <= sum(sizes)) {
      return(if (matched > min(sizes)) id else name)
    }
  }
  name
}

# Adds columns for as long as one series has different values for one time.
complete_key <- function(key, keys, values) {
  count <- function(key, ...) count_distinct(c(list(keys$time), keys$codes[key], ...))
  pairs <- keys$pairs[key]
  while (pairs < length(keys$time) && pairs < count(key, values)) {
    gains <- vapply(seq_along(keys$codes), function(j) count(c(key, j)), 0)
    gains[!keys$recurs & keys$times > 1] <- 0
    if (max(gains) <= pairs) break
    key <- c(key, which.max(gains))
    pairs <- max(gains)
  }
  sort(key)
}

# The name of each row's series.
key_names <- function(columns) {
  if (length(columns) == 1) {
    return(as.character(columns[[1]]))
  }
  places <- first_places(data.table::frankv(unname(columns), ties.method = "dense"))
  parts <- lapply(unname(columns), function(column) as.character(column[places$first]))
  make.unique(Reduce(function(a, b) trimws(paste(a, b)), parts), " ")[places$index]
}

# The columns of a file's table that could name series, and the `key` among them that does.
table_key <- function(table, labels, kinds, stamps, file) {
  if (!is.null(file$ticker)) {
    at <- find_columns(file$ticker, labels, "ticker", file)
    return(list(at = at, key = seq_along(at)))
  }
  at <- setdiff(key_candidates(labels, table$sample, kinds == "text"), which(kinds == "date"))
  # With `duplicates` set, rows that conflict are versions of one value, not further series.
  values <- if (file$duplicates == "error") table$columns[setdiff(which(kinds == "number"), at)]
  key <- series_key(stats::setNames(table$columns[at], labels[at]), stamps, values)
  if (length(key) == 0 && file$layout == "long") {
    abort_file(file, "layout", "no column names the series. Name it in `ticker`.")
  }
  if (length(key) > 0) list(at = at, key = key)
}

# Files with the same columns are parts of one long table: a ticker may change between two of them.
share_key <- function(parts) {
  labels <- lapply(parts, function(part) names(part$keys))
  open <- which(lengths(labels) > 1)
  for (alike in split(open, match(labels[open], labels[open]))) {
    file <- parts[[alike[1]]]$file
    if (any(length(alike) == 1, !is.null(file$ticker), file$named)) next
    stack <- function(field) {
      as.list(data.table::rbindlist(lapply(parts[alike], field), use.names = FALSE))
    }
    rows <- stack(function(part) list(as.double(part$time), part$values))
    values <- if (file$duplicates == "error") rows[2]
    key <- series_key(stack(function(part) part$keys), rows[[1]], values)
    if (length(key) > 0) for (i in alike) parts[[i]]$key <- key
  }
  parts
}

# Silent when the key is the column with the best label.
note_key <- function(labels, key, file) {
  plain <- identical(key, order(word_rank(labels, "ticker"), na.last = NA)[1])
  if (!plain && is.null(file$ticker)) {
    note_guess(file, "took the series' names from {.val {labels[key]}} (`ticker` overrides)")
  }
}
