# Calendar dates in any usual form. Days are counted from 1970-01-01.

iso_date <- "^[12]\\d{3}-\\d\\d-\\d\\d$"

# NA for a day that does not exist.
civil_days <- function(year, month, day) {
  year <- year + ifelse(year < 50, 2000, ifelse(year < 100, 1900, 0))
  as.double(as.Date(sprintf("%.0f-%.0f-%.0f", year, month, day), "%Y-%m-%d"))
}

# The month that the words of a date name: 0 if none, NA if a word does not belong in a date.
named_month <- function(words) {
  distinct <- unique(words)
  tokens <- strsplit(distinct, " ", fixed = TRUE)
  meaning <- word_meaning(unlist(tokens), c(1:12, "filler"))
  owner <- rep(seq_along(distinct), lengths(tokens))
  month <- numeric(length(distinct))
  named <- which(meaning != "filler")
  month[owner[named]] <- as.double(meaning[named])
  month[owner[is.na(meaning)]] <- NA
  month[match(words, distinct)]
}

# Japanese years count from the start of an era: H31.4.26 is in 2019.
spell_out_eras <- function(x) {
  letters <- c("m", "t", "s", "h", "r")
  names <- c("\u660e\u6cbb", "\u5927\u6b63", "\u662d\u548c", "\u5e73\u6210", "\u4ee4\u548c")
  year_zero <- c(1867, 1911, 1925, 1988, 2018)
  pattern <- "^([mtshr]|\\p{Han}{2})[ .]?(\\d\\d?|\u5143)(\u5e74.*|(?:[-./]\\d+){2}|\\.\\d+)$"
  parts <- capture(pattern, x)
  era <- (match(parts[, 1], c(letters, names)) - 1) %% 5 + 1
  found <- which(!is.na(era))
  year <- year_zero[era[found]] + as.double(sub("\u5143", "1", parts[found, 2], fixed = TRUE))
  x[found] <- paste0(year, chartr(".", "-", parts[found, 3]))
  x
}

# Rewrites compact dates and quarters with separators.
spell_out_dates <- function(x) {
  month <- "^(1[6-9]\\d\\d|2[01]\\d\\d)m?(0[1-9]|1[0-2])"
  x <- sub(paste0(month, "(\\d\\d)(\\.0+)?$"), "\\1-\\2-\\3", x, perl = TRUE)
  x <- sub(paste0(month, "(\\.0+)?$"), "\\1-\\2", x, perl = TRUE)
  x <- sub("^(\\d{4}) ?m(\\d)$", "\\1-\\2", x, perl = TRUE)
  x <- sub("^(\\d\\d)(\\d\\d)(\\d\\d|19\\d\\d|20\\d\\d)$", "\\1/\\2/\\3", x, perl = TRUE)
  quarter <- capture("^(?|(\\d{4})\\W?q([1-4])()|()q([1-4])\\W?(\\d{4}))$", x)
  found <- quarter[, 2] != ""
  first_month <- 3 * as.integer(quarter[found, 2]) - 2
  x[found] <- paste0(quarter[found, 1], quarter[found, 3], "-", first_month)
  x
}

# Up to three numbers of each date, the month if it is named, and the form:
#   "ymd" 2021-03-04, "any" 03/04/21, "xxy" 03/04/2021, "ym" 2021-03, "my" 03/2021, "y" 2021,
#   and with a named month "dy" 4 Mar 2021, "yd" 2021 Mar 4, "named" Mar 2021; NA if no date.
date_parts <- function(x) {
  month <- numeric(length(x))
  # Three numbers need no spelling out, and are nearly every date.
  odd <- which(!matches("^\\d+[-/.]\\d+[-/.]\\d+$", x))
  if (length(odd) > 0) {
    x[odd] <- spell_out_dates(spell_out_eras(fold_text(x[odd])))
    month[odd] <- named_month(trimws(gsub("[^\\p{L}]+", " ", x[odd], perl = TRUE)))
  }
  digits <- capture("^\\D*(\\d{1,4})(?:\\D+(\\d{1,4}))?(?:\\D+(\\d{1,4}))?\\D*$", x)
  widths <- matrix(c("", "s", "s", "x", "L")[nchar(digits) + 1], ncol = 3)
  shape <- paste0(widths[, 1], widths[, 2], widths[, 3])
  numbered <- c(Lss = "ymd", sss = "any", ssL = "xxy", Ls = "ym", sL = "my", L = "y")
  named <- c(numbered[1:3], ss = "dy", sL = "dy", Ls = "yd", s = "named", L = "named")
  form <- unname(ifelse(month > 0, named[shape], numbered[shape]))
  numbers <- matrix(as.double(digits), ncol = 3)
  year <- ifelse(form %in% "my", numbers[, 2], numbers[, 1])
  is_amount <- matches("^[-+(]|[%,\\p{Sc}]|^\\d{4}\\.\\d$", x)
  form[form %in% c("y", "ym", "my") & (year < 1600 | year > 2200 | is_amount)] <- NA
  form[matches("[;|\t]", x)] <- NA
  list(numbers = numbers, month = month, form = form)
}

# The dates, if those that leave it open are written in this order.
days_in_order <- function(parts, order) {
  numbers <- cbind(parts$numbers, parts$month, 1)
  open <- list(dmy = c(3, 2, 1), mdy = c(3, 1, 2), ymd = c(1, 2, 3))[[order]]
  places <- rbind(
    ymd = 1:3, any = open, xxy = if (order == "ymd") NA else open, ym = c(1, 2, 5),
    my = c(2, 1, 5), y = c(1, 5, 5), dy = c(2, 4, 1), yd = c(1, 4, 2), named = c(1, 4, 5)
  )
  place <- places[match(parts$form, rownames(places)), , drop = FALSE]
  if (order == "ymd") {
    short <- which(parts$form == "dy" & numbers[, 2] < 100)
    place[short, ] <- rep(places["yd", ], each = length(short))
  }
  pick <- function(k) numbers[cbind(seq_along(parts$form), place[, k])]
  civil_days(pick(1), pick(2), pick(3))
}

# `text` holds distinct dates, and `lines` the line where each first stands.
parse_dates <- function(text, lines, file) {
  days <- if (all(matches(iso_date, text))) as.double(as.Date(text, "%Y-%m-%d")) else NA
  if (!anyNA(days)) {
    return(days)
  }
  parts <- date_parts(first_of_split_years(text))
  if (!all(parts$form %in% "y")) parts$form[parts$form %in% "y"] <- NA
  if (file$date_order != "ymd") check_years(parts, text, lines, file)
  orders <- if (file$date_order != "auto") {
    file$date_order
  } else {
    c("dmy", if (any(parts$form %in% c("any", "xxy"))) "mdy", if ("any" %in% parts$form) "ymd")
  }
  readings <- lapply(stats::setNames(nm = orders), days_in_order, parts = parts)
  failures <- vapply(readings, function(days) sum(is.na(days)), 0)
  if (min(failures) > 0) {
    best <- which.min(failures)
    bad <- which(is.na(readings[[best]]))[1]
    abort_file(
      file, "date", "{.val {text[bad]}} in line {lines[bad]} is not a date",
      if (parts$form[bad] %in% c("any", "xxy")) " in the order {.val {orders[best]}}",
      ". Correct it, or ",
      if (file$date_order == "auto") "set `date = FALSE` to do without." else "change `date_order`."
    )
  }
  readings <- plausible_readings(readings[failures == 0], text, file)
  if (length(readings) > 1) {
    at <- which(readings[[1]] != readings[[2]])[1]
    abort_file(
      file, "ambiguous", "the dates are ambiguous: {.val {text[at]}} in line {lines[at]} could be ",
      "{format(.Date(readings[[1]][at]))} or {format(.Date(readings[[2]][at]))}. Set ",
      paste0("`date_order = \"", names(readings), "\"`", collapse = " or "), "."
    )
  }
  readings[[1]]
}

# Fiscal and school years, such as 2009-10, as their first years. Months would not all be the last
# digits of the year after.
first_of_split_years <- function(text) {
  years <- capture("^(\\d{4})[-/](\\d\\d)$", text)
  split <- all((as.double(years[, 1]) + 1) %% 100 == as.double(years[, 2])) && length(text) > 1
  if (isTRUE(split)) years[, 1] else text
}

# The number in 28-Mar or Nov-18 is a day or a year. From row to row a year outlasts its month, and
# a day does not. Nobody writes a year with one digit, or in front of every month of one year.
check_years <- function(parts, text, lines, file) {
  number <- parts$numbers[, 1]
  open <- which(parts$form %in% "named" & number < 100)
  same_number <- diff(number[open]) == 0
  same_month <- diff(parts$month[open]) == 0
  outlasts <- sum(same_number) > sum(same_month)
  years <- if (all(same_number)) matches("\\d$", text[open[1]]) else outlasts
  could_be_days <- length(open) > 0 && all(number[open] %in% 1:31)
  if (could_be_days && !(years && all(matches("\\d\\d", text[open])))) {
    hint <- " If the number is the year, set `date_order = \"ymd\"`."
    abort_yearless(text[open[1]], lines[open[1]], file, hint)
  }
}

abort_yearless <- function(cell, line, file, ...) {
  abort_file(
    file, "ambiguous", "dates such as {.val {cell}} in line {line} seem to have a day and a ",
    "month but no year. Add the year, or set `date = FALSE` to read the rows as they come.", ...
  )
}

plausible_readings <- function(readings, text, file) {
  readings <- readings[!duplicated(readings)]
  if ("dmy" %in% names(readings) && all(matches("^\\d+\\. ?\\d+\\. ?\\d+$", text))) {
    readings$mdy <- NULL # Dots go with the day first.
  }
  if (length(readings) > 1 && "ymd" %in% names(readings)) {
    span <- vapply(readings, function(days) diff(range(days)), 0)
    in_order <- vapply(readings, function(days) all(diff(days) > 0) || all(diff(days) < 0), TRUE)
    if (span[["ymd"]] >= min(span[names(span) != "ymd"])) {
      readings$ymd <- NULL
    } else if (identical(names(which(in_order)), "ymd")) {
      readings <- readings["ymd"]
    }
  }
  regular <- if (length(readings) > 1) Filter(is_regular, readings)
  if (length(regular) == 1) {
    note_guess(file, "took `date_order = {.val {names(regular)}}`, the only regular calendar")
    readings <- regular
  }
  readings
}

# Whether dates step evenly in days, in weekdays, or in months with a weekend's leeway.
is_regular <- function(days) {
  days <- sort(unique(days))
  steps <- diff(days)
  weekday <- (days + 3) %% 7
  all(abs(steps - steps[1]) <= if (all(steps > 25)) 6 else 0) ||
    all(weekday < 5, steps == ifelse(weekday[-1] == 0, 3, 1))
}
