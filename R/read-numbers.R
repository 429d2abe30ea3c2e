# Numbers as people write them: decimal commas, thousands marks, signs and missing-value marks.

is_missing_mark <- function(x, file) {
  missing <- is.na(x) | x == "" | x %in% file$na
  worded <- which(!missing & !matches("^[-+]?\\d[\\d.,]*$", x))
  folded <- sub("^(?|(:) ?@?[a-z]{1,3}|(#n/a) .*)$", "\\1", fold_text(x[worded]), perl = TRUE)
  missing[worded] <- folded %in% vocabulary()$word[vocabulary()$meaning == "missing"]
  missing
}

# Statisticians' marks after a value: 4.4 b, 7.2 ep, 5.0r, 5 (p), 5*. Letters that could scale it,
# as in 5 m, 5 bn and 5.0b, are none.
flag_pattern <- paste0(
  "(?:\\d\\K (?!bn)(?:[a-fijnprsuvxz]{1,3}|[AC-FPRS])|\\d[.,]\\d+\\K[eprEPR]|",
  "\\d\\K ?(?:[[(](?![kKmMBT])\\pL\\pL?[])]|[*\u2020\u2021]+))$"
)

currency_pattern <- paste0(
  "[A-Z]{0,3}\\p{Sc}|\\b(?:USD|EUR|GBP|GBp|GBX|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|BRL|MXN|",
  "PLN|SEK|NOK|DKK|CZK|HUF|RUB|TRY|ZAR|KRW|TL|Rs\\.?|Rp|Fr\\.|kr\\.?)(?![A-Za-z])|",
  "(?<=\\d)(?:USD|EUR|GBP|CHF|p$)|z\u0142|K\u010d|[\u5186\u5143\uc6d0%]"
)

# The digits and marks of each cell (NA if it is no number), and the factor that its sign and
# suffix stand for.
number_parts <- function(x) {
  factor <- rep(1, length(x))
  dressed <- which(!matches("^[-+]?[\\d.,]*\\d([eE][-+]?\\d+)?$", x))
  if (length(dressed) > 0) {
    bare <- sub(flag_pattern, "", narrow_text(x[dressed]), perl = TRUE)
    bare <- gsub(currency_pattern, "", bare, perl = TRUE)
    bare <- gsub("(?<=\\d)[\\h'\u2019](?=\\d{3}(?!\\d))", "", bare, perl = TRUE)
    bare <- gsub("\\h(?!\\d)|(?<!\\d)\\h", "", bare, perl = TRUE)
    bare <- gsub("[\u2212\u2013]", "-", bare, perl = TRUE)
    bare <- sub("^\\((.*)\\)$|^([\\d.,]+)-$", "-\\1\\2", bare, perl = TRUE)
    parts <- capture("^([-+]?[.,]?\\d[\\d.,]*(?:[eE][-+]?\\d+)?)([kKMBT]?)$", bare)
    suffixes <- c(k = 1e3, K = 1e3, M = 1e6, B = 1e9, T = 1e12)
    factor[dressed] <- ifelse(parts[, 2] == "", 1, suffixes[parts[, 2]])
    x[dressed] <- ifelse(parts[, 1] == "", NA, parts[, 1])
  }
  list(digits = x, factor = factor)
}

# Whether the digits are a well-formed number under this decimal mark. Indian groups have two.
fits_decimal <- function(digits, decimal) {
  group <- if (decimal == ".") "," else "\\."
  whole <- paste0("(\\d*|[1-9]\\d{0,2}(", group, "\\d{2,3})*", group, "\\d{3})")
  matches(paste0("^[-+]?", whole, "([", decimal, "]\\d*)?([eE][-+]?\\d+)?$"), digits)
}

is_number <- function(x) {
  digits <- number_parts(x)$digits
  fits_decimal(digits, ".") | fits_decimal(digits, ",")
}

plain_numbers <- function(cells) suppressWarnings(as.double(chartr(",", ".", cells)))

# The decimal marks that some cell proves, the most often proved first.
proven_decimals <- function(digits) {
  point <- fits_decimal(digits, ".")
  comma <- fits_decimal(digits, ",")
  proofs <- c(sum(point & !comma), sum(comma & !point))
  c(".", ",")[order(-proofs)][sort(proofs, decreasing = TRUE) > 0]
}

# A column's own cells decide, then the rest of the table, then the custom of its separator.
column_decimal <- function(digits, label, file) {
  marked <- digits[matches("[.,]", digits)]
  proven <- c(proven_decimals(utils::head(marked, 20)), if (length(marked) == 0) ".")
  if (length(proven) == 0) proven <- c(proven_decimals(marked), file$table_decimal)
  decimal <- c(proven, customary_decimal(marked, sum(!is.na(digits)) > length(marked), file$sep))[1]
  if (is.na(decimal)) {
    abort_file(
      file, "ambiguous", "{.val {marked[1]}} in column {.val {label}} could have a decimal ",
      "mark or a thousands mark. Set `decimal = \".\"` or `decimal = \",\"`."
    )
  }
  decimal
}

# For cells such as 1,234. Whole numbers beside them hint that the mark groups thousands.
customary_decimal <- function(marked, beside_whole, sep) {
  if (grepl(",", marked[1], fixed = TRUE)) {
    if (sep == ";" && !beside_whole) "," else if (sep == "," && beside_whole) "." else NA
  } else {
    if (sep == "," || (sep != ";" && !beside_whole)) "." else NA
  }
}

parse_numbers <- function(column, label, lines, file) {
  if (is.character(column)) column <- parse_number_text(column, label, lines, file)
  values <- as.double(column)
  if (length(file$sentinels) > 0) values[values %in% file$sentinels] <- NA
  if (anyNA(values)) values[is.nan(values)] <- NA
  values
}

parse_number_text <- function(column, label, lines, file) {
  distinct <- unique(column)
  distinct <- distinct[!is_missing_mark(distinct, file)]
  parts <- number_parts(distinct)
  decimal <- if (file$decimal == "auto") column_decimal(parts$digits, label, file) else file$decimal
  infinite <- is.na(parts$digits)
  infinite[infinite] <- matches("(?i)^[-+]?inf(inity)?$", distinct[infinite])
  bad <- distinct[!fits_decimal(parts$digits, decimal) & !infinite]
  if (length(bad) > 0) {
    marks <- utils::head(bad[!matches("\\d", bad)], 10)
    other <- all(fits_decimal(parts$digits, setdiff(c(".", ","), decimal)))
    abort_file(
      file, "number", "{.val {bad[1]}} in line {lines[match(bad[1], column)]}, column ",
      "{.val {label}}, is not a number with the decimal mark {.val {decimal}}. Correct it",
      if (other) ", or change `decimal`", ".",
      if (bad[1] %in% marks) " `na` lists marks for missing: `na = {deparse1(c(file$na, marks))}`."
    )
  }
  if (any(matches(flag_pattern, distinct))) note_guess(file, "dropped the flags after values")
  digits <- gsub(if (decimal == ".") "," else ".", "", parts$digits, fixed = TRUE)
  if (decimal == ",") digits <- sub(",", ".", digits, fixed = TRUE)
  digits[infinite] <- distinct[infinite]
  (as.double(digits) * parts$factor)[data.table::chmatch(column, distinct)]
}

# Numbers that mean missing: those in `na`, and those that a title line declares.
missing_sentinels <- function(titles, file) {
  notes <- titles[matches("(?i)\\bmissing\\b", titles)]
  declared <- unlist(regmatches(notes, gregexpr("-9{2,}(\\.9+)?", notes)))
  as.double(c(declared, file$na[matches("^-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?$", file$na)]))
}

# The values that look like codes for missing: round or all nines, and further from a series' other
# values than those are from each other, or of a sign that the others never have.
missing_codes <- function(values, depth = 3) {
  ends <- core_extremes(values)
  code <- c(ends[1, ], ends[4, ])
  nearest <- c(ends[2, ], ends[3, ])
  gap <- abs(code - nearest)
  spread <- rep(ends[3, ] - ends[2, ], 2)
  distance <- ifelse(spread > 0, gap / spread, 0)
  suspect <- which(distance > 1 | (distance > 0 & code < 0 & nearest >= 0 & gap > 1))
  negative <- (code <= -9 | code == -1) & (distance > 2 | nearest >= 0)
  whole <- code == round(code) & (negative | distance > 20)
  codes <- code[suspect][is_nines(code[suspect]) | whole[suspect]]
  # One code can hide behind another, as -888 does behind -999.
  stacked <- which(nearest == round(nearest) & code == round(code) & depth > 1)
  for (k in stacked[is_nines(code[stacked]) | is_nines(nearest[stacked])]) {
    column <- values[[(k - 1) %% length(values) + 1]]
    inner <- missing_codes(list(column[column != code[k]]), depth - 1)
    if (nearest[k] %in% inner) codes <- c(codes, code[k], inner)
  }
  setdiff(codes, 0)
}

is_nines <- function(x) matches("^-?9+(\\.9+)?$", as.character(x))

note_missing_codes <- function(values, file) {
  for (value in missing_codes(values)) {
    counts <- vapply(values, function(column) sum(column == value, na.rm = TRUE), 0)
    if (sum(counts) < 2) next
    note_guess(
      file, "{value} stands {counted(sum(counts))} times in {.val {names(values)[counts > 0]}}, ",
      "far from the other values, and is likely a code for missing (if so, set ",
      "`na = {deparse1(c(file$na, as.character(value)))}`)"
    )
  }
}
