# Timestamps: clocks, offsets and counts, and whether a table holds daily bars.

# Each stamp's date, and its clock, which is empty if there is none.
split_stamps <- function(text) {
  gap <- "[ T_,]+\\d\\d?:\\d\\d"
  at <- regexpr(gap, text, perl = TRUE)
  odd <- which(at < 0)
  compact <- "^((?:19|20)\\d\\d[01]\\d[0-3]\\d)[ T]?(\\d\\d)(\\d\\d)(?:(\\d\\d)(?!\\d)|(?!\\d))"
  dotted <- paste0(
    "^(.{4,}\\d\\.?)(?:[ T_,]+(?:[a-z]{2,3}\\.? )?|(?<=^.{10})-)",
    "(\\d\\d?)[.h]([0-5]\\d)(?:\\.([0-5]\\d))?(?!\\d)"
  )
  either <- paste0("(?|", compact, "|", dotted, ")")
  spelled <- sub(either, "\\1 \\2:\\3:\\4", text[odd], perl = TRUE)
  text[odd] <- sub("(?<=:\\d\\d):(?!\\d)|(?<=^.{10})[-+]\\d\\d:\\d\\d$", "", spelled, perl = TRUE)
  at[odd] <- regexpr(paste0(gap, "|$"), text[odd], perl = TRUE)
  list(date = substr(text, 1, at - 1), clock = substring(text, at + 1))
}

dotted_clock <- "^([01]?\\d|2[0-4])[.h]([0-5]\\d)(\\.[0-5]\\d([.,]\\d+)?)?( ?[AaPp][Mm])?$"

# 18.05.10 could be a date, but not among cells such as 18.00.00 or 18.45.10.
is_dotted_clock <- function(cells) {
  all(matches(dotted_clock, cells)) && any(matches("^\\d+\\.(00|3[2-9]|[45]\\d)\\.", cells))
}

# Clocks such as 93000, 0930, 9.30 and 0.395833 gain their colons.
clock_text <- function(cells) {
  places <- first_places(cells)
  cells <- cells[places$first]
  fractions <- all(matches("^(0([.,]\\d+)?|1)?$", cells))
  if (fractions && any(matches("[.,](\\d|[6-9]\\d|\\d{3,})$", cells))) {
    seconds <- day_seconds(plain_numbers(cells))
    clocks <- sprintf("%.0f:%02.0f:%06.3f", seconds %/% 3600, seconds %/% 60 %% 60, seconds %% 60)
    return(ifelse(is.na(seconds), "", clocks)[places$index])
  }
  bare <- matches("^\\d+$", cells)
  clock <- as.integer(cells[bare])
  width <- max(0, nchar(cells[bare]))
  clock <- clock * if (width <= 2) 10000L else if (width <= 4) 100L else 1L
  cells[bare] <- sprintf("%d:%02d:%02d", clock %/% 10000L, clock %/% 100L %% 100L, clock %% 100L)
  cells <- sub("^(\\d+)[.h](\\d\\d)", "\\1:\\2", cells, perl = TRUE)
  sub("^(\\d+:\\d\\d)\\.(?=\\d\\d(\\D|$))", "\\1:", cells, perl = TRUE)[places$index]
}

# Seconds since midnight (NA if malformed), and the offset from UTC (NA if none is given).
parse_clocks <- function(text) {
  parts <- capture(paste0(
    "^[ ,]*(\\d{1,2}):([0-5]\\d)(?::([0-6]\\d(?:[.,]\\d+)?))?\\h*(?:([ap])\\.? ?m\\.?)?\\h*",
    "([a-z/_]*)\\h*(?:([-+]\\d\\d?):?(\\d\\d)?)?(?: [a-z]+| ?[[(].*)?$"
  ), fold_text(text))
  number <- function(k) as.double(sub("^$", "0", chartr(",", ".", parts[, k])))
  hour <- as.double(parts[, 1])
  hour[hour > 24] <- NA
  hour <- ifelse(parts[, 4] == "", hour, hour %% 12 + 12 * (parts[, 4] == "p"))
  zones <- c(
    z = 0, utc = 0, gmt = 0, bst = 1, cet = 1, cest = 2, mez = 1, mesz = 2, jst = 9, hkt = 8,
    est = -5, edt = -4, pst = -8, pdt = -7
  )
  written <- number(6) + ifelse(startsWith(parts[, 6], "-"), -1, 1) * number(7) / 60
  list(
    seconds = ifelse(text == "", 0, 3600 * hour + 60 * number(2) + number(3)),
    offset = 3600 * unname(ifelse(parts[, 6] == "", zones[parts[, 5]], written))
  )
}

# Excel's day numbers, and seconds since 1970 or their thousandths, millionths or billionths.
is_count <- function(text) {
  compact_stamp <- "(19|20)\\d\\d[01]\\d[0-3]\\d[0-2]\\d[0-5]\\d([0-5]\\d)?$"
  count <- "(\\d{5}([.,]\\d+)?|\\d{9,19}(\\.\\d+)?|\\d\\.\\d+[eE]\\+?(09|1\\d))$"
  matches(paste0("^(?!", compact_stamp, ")", count), text)
}

# The day number of 1970-01-01 in Excel's usual count, from 1900.
excel_origin <- 25569

# The largest count gives the unit, as a time near 1970 is small in any. A source that changed its
# unit leaves a wide gap, and a unit too large puts round counts years apart.
count_stamps <- function(count, origin = NULL) {
  if (max(count) < 1e5 && min(count) >= 0) {
    return(list(local = day_seconds(count - origin %||% excel_origin), offset = count * NA))
  }
  units <- c(1, 1e3, 1e6, 1e9)[findInterval(abs(count), c(1e10, 1e13, 1e16)) + 1L]
  unit <- max(units)
  changed <- if (min(units) < unit) count > 1e8 & 100 * count < min(count[units == unit]) else FALSE
  first <- unique(utils::head(count, 100)) / unit
  if (length(first) > 2 && all(first %% 1000 == 0, abs(diff(first)) > 4e7)) unit <- 1000 * unit
  list(local = count / ifelse(changed, units, unit), offset = numeric(length(count)))
}

stamp_text <- function(seconds) {
  fractions <- sub("^0(\\.000)?", "", sprintf("%.3f", seconds %% 1))
  paste0(format(.POSIXct(floor(seconds), "UTC"), "%Y-%m-%d %H:%M:%S"), fractions)
}

# Days that were written with six decimals or fewer cannot tell fractions of a second.
day_seconds <- function(days) {
  coarse <- all(abs(days - round(days, 6)) < 1e-10, na.rm = TRUE)
  if (coarse) round(days * 86400) else round_seconds(days * 86400)
}

# Times that a spreadsheet has summed drift off the whole second. Real fractions are kept, to the
# millisecond.
round_seconds <- function(seconds) {
  whole <- round(seconds)
  fine <- round(seconds, 3)
  drift <- all(abs(fine - whole) < 0.05, na.rm = TRUE)
  if (drift && data.table::uniqueN(whole) == data.table::uniqueN(fine)) whole else fine
}

looks_like_stamp <- function(text) {
  distinct <- unique(c(text))
  # Most cells are plainly a date, or plainly an amount, which 03.2021 is not.
  plain <- matches(paste0(iso_date, "|^\\d\\d?[-/.]\\d\\d?[-/.]\\d{4}$"), distinct)
  amount <- matches("^-?\\d{1,3}([.,](?![12]\\d{3}$)\\d+)?$|^$", distinct)
  stamps <- distinct[plain]
  distinct <- distinct[!plain & !amount]
  distinct <- distinct[matches("\\d|\u5143", narrow_text(distinct)) & nchar(distinct, "bytes") < 80]
  if (length(distinct) > 0) {
    dates <- split_stamps(distinct)$date
    days <- unique(dates)
    distinct <- distinct[is_count(distinct) | dates %in% days[!is.na(date_parts(days)$form)]]
  }
  text %in% c(stamps, distinct)
}

# The clock reading in seconds since 1970, and its offset from UTC.
parse_stamps <- function(text, lines, file) {
  counted <- !grepl(":", text, fixed = TRUE)
  counted[counted] <- is_count(text[counted])
  counts <- if (any(counted)) count_stamps(plain_numbers(text[counted]), file$origin)
  written <- if (!all(counted)) written_stamps(text[!counted], lines[!counted], file)
  mixed <- any(counted) && !all(counted)
  if (mixed) Map(function(...) unsplit(list(...), counted), written, counts) else c(written, counts)
}

written_stamps <- function(text, lines, file) {
  parts <- split_stamps(text)
  dates <- first_places(parts$date)
  days <- parse_dates(parts$date[dates$first], lines[dates$first], file)
  clocks <- first_places(parts$clock)
  clock <- parse_clocks(parts$clock[clocks$first])
  bad <- clocks$first[is.na(clock$seconds)][1]
  if (!is.na(bad)) {
    abort_file(file, "date", "{.val {text[bad]}} in line {lines[bad]} has a bad time. Correct it.")
  }
  list(
    local = 86400 * days[dates$index] + clock$seconds[clocks$index],
    offset = clock$offset[clocks$index]
  )
}

# A Date for each row if no series has two times on one day, else a POSIXct. `series` names the
# rows' series in a long table.
table_times <- function(column, series, lines, file) {
  if (inherits(column, c("Date", "POSIXct"))) {
    return(column)
  }
  index <- seq_along(column)
  if (!is.null(series)) {
    # A long table repeats each stamp, and one parse of it will do.
    places <- first_places(column)
    index <- places$index
    column <- column[places$first]
    lines <- lines[places$first]
  }
  stamps <- if (is.character(column)) parse_stamps(column, lines, file) else count_stamps(column)
  if (is_daily(stamps$local, index, series)) {
    return(.Date(bar_days(stamps, file)[index]))
  }
  naive <- is.na(stamps$offset)
  instants <- stamps$local - replace(stamps$offset, naive, 0)
  if (!is.null(file$tz)) instants[naive] <- zone_instants(instants[naive], file$tz)
  .POSIXct(instants[index], file$tz %||% "UTC")
}

one_time_a_day <- function(local) !anyDuplicated(unique(local) %/% 86400)

is_daily <- function(local, index, series) {
  # The first rows settle most intraday tables.
  shared <- one_time_a_day(utils::head(local, 100)) && one_time_a_day(local)
  count <- function(time) count_distinct(list(series, time[index]))
  days <- diff(range(local) %/% 86400)
  shared || (!is.null(series) && days > 0 && count(local) == count(local %/% 86400))
}

# A bar keeps the date that is written. Only a stamp in UTC may hide another local date.
bar_days <- function(stamps, file) {
  day <- stamps$local %/% 86400
  utc <- stamps$offset %in% 0
  if (!is.null(file$tz)) {
    day[utc] <- as.double(as.Date(as.POSIXlt(.POSIXct(stamps$local[utc], file$tz))))
  } else if (all(utc) && is_eastern_midnight(stamps$local)) {
    note_guess(file, "took the stamps in UTC for the next day's local midnight (`tz` overrides)")
    day <- day + 1
  }
  day
}

# Weekday bars stamped at midnight east of Greenwich fall late on Sunday to Thursday in UTC.
is_eastern_midnight <- function(seconds) {
  weekday <- (seconds %/% 86400 + 4) %% 7
  all(seconds %% 86400 >= 11 * 3600, seconds %% 1800 == 0, weekday <= 4) && any(weekday == 0)
}

# Offsets change only on the half hour, so few times need looking up.
zone_instants <- function(local, tz) {
  halves <- first_places(local %/% 1800)
  start <- local[halves$first] %/% 1800 * 1800
  shift <- as.double(as.POSIXct(stamp_text(start), tz, format = "%Y-%m-%d %H:%M")) - start
  local + shift[halves$index]
}
