# The meanings of column labels, month names and marks, the same in every locale.

# Full-width letters, digits and signs as their ASCII twins.
narrow_text <- function(x) {
  wide <- grepl("[^ -~]", x, perl = TRUE, useBytes = TRUE)
  if (any(wide)) x[wide] <- chartr("\uff01-\uff5e", "!-~", x[wide])
  x
}

# Lower case without accents. tolower() would depend on the locale.
fold_text <- function(x) {
  foreign <- which(grepl("[^ -~]", x, perl = TRUE, useBytes = TRUE))
  if (length(foreign) > 0) {
    apart <- stringi::stri_trans_tolower(stringi::stri_trans_nfkd(x[foreign]), "en")
    bare <- gsub("[\u0300-\u036f]", "", chartr("\u0142\u0131", "li", apart), perl = TRUE)
    x[foreign] <- stringi::stri_trans_nfc(bare)
  }
  chartr("A-Z", "a-z", x)
}

# "Adj. Close*", "<ADJCLOSE>" and "5. adj close (USD)" all give "adjclose".
word_key <- function(x) {
  bare <- gsub("^\\d[ab]?\\. |(?<=.)\\([^()]*\\)$", "", fold_text(x), perl = TRUE)
  gsub("[^\\p{L}\\p{N}%]", "", bare, perl = TRUE)
}

vocabulary <- local({
  words <- NULL
  function() {
    if (is.null(words)) {
      path <- system.file("reader", "vocabulary.txt", package = "hiddengraph", mustWork = TRUE)
      lines <- grep("^\\w+: ", readLines(path, encoding = "UTF-8"), value = TRUE, perl = TRUE)
      entries <- strsplit(sub("^\\w+: ", "", lines, perl = TRUE), " | ", fixed = TRUE)
      names(entries) <- sub(":.*", "", lines, perl = TRUE)
      entries <- c(entries, calendar_words())
      word <- unlist(entries, use.names = FALSE)
      meaning <- rep(names(entries), lengths(entries))
      words <<- list(word = word, key = word_key(word), meaning = meaning)
    }
    words
  }
})

# ICU's names of the months, by number, and of the weekdays, which add nothing to a date.
calendar_words <- function() {
  languages <- c("en", "de", "de_AT", "fr", "es", "pt", "it", "nl", "sv", "pl", "tr", "ru")
  forms <- expand.grid(languages, c("format", "standalone"), c("wide", "abbreviated"))
  symbols <- do.call(Map, c(stringi::stri_datetime_symbols, unname(lapply(forms, as.character))))
  months <- vapply(symbols, `[[`, character(12), "Month")
  months <- cbind(months, sub("^(?!jui)(...).*", "\\1", months, perl = TRUE)) # juin or juillet?
  weekdays <- unlist(lapply(symbols, `[[`, "Weekday"))
  c(split(months, row(months)), list(filler = sub("-feira", "", weekdays, fixed = TRUE)))
}

# Each label's place among the words with these meanings, or NA.
word_rank <- function(labels, meanings) {
  words <- vocabulary()
  wanted <- which(words$meaning %in% meanings)
  wanted[match(word_key(labels), words$key[wanted])]
}

word_meaning <- function(labels, meanings) vocabulary()$meaning[word_rank(labels, meanings)]

means <- function(labels, meanings) !is.na(word_rank(labels, meanings))

# The words of labels such as "trade_date" and "DlyPrc".
label_words <- function(labels) {
  spaced <- gsub("(?<=\\p{Ll})(?=\\p{Lu})", " ", labels, perl = TRUE)
  strsplit(trimws(gsub("[^\\p{L}\\p{N}]+", " ", spaced, perl = TRUE)), " ", fixed = TRUE)
}

# Whether a word of each label has one of the meanings. `at` is 1 for the first, -1 for the last.
mentions <- function(labels, meanings, at = NULL) {
  words <- label_words(labels)
  sizes <- lengths(words)
  place <- sequence(sizes)
  wanted <- is.null(at) | place %in% at | (place - rep(sizes, sizes) - 1) %in% at
  found <- wanted & means(as.character(unlist(words)), meanings)
  seq_along(labels) %in% rep(seq_along(labels), sizes)[found]
}

# Labels such as "StartDate" and "sasdate".
names_date <- function(labels) matches("(?i)^date|(?<!up|candi|man)date$", labels)

date_meanings <- c("date", "time", "year", "quarter", "month", "day")
price_meanings <- c("adjusted", "close", "value")
field_meanings <- c(price_meanings, "open", "high", "low", "volume", "other")

# The groups that a Perl pattern captures, one row an element; "" where there is none.
capture <- function(pattern, x) {
  found <- regexpr(pattern, x, perl = TRUE)
  start <- attr(found, "capture.start")
  matrix(substring(x, start, start + attr(found, "capture.length") - 1), length(x), ncol(start))
}

matches <- function(pattern, x) grepl(pattern, x, perl = TRUE)

matrix_columns <- function(cells) lapply(seq_len(ncol(cells)), function(j) cells[, j])

# The rows where each distinct element first stands, and each element's place among those. Text must
# be in one encoding, as all cells are.
first_places <- function(x) {
  if (is.character(x)) {
    return(core_first_places(x))
  }
  first <- which(!duplicated(x))
  list(first = first, index = match(x, x[first]))
}

# enc2utf8() would mangle UTF-8 that was typed in the C locale.
as_utf8 <- function(x) {
  unmarked <- Encoding(x) == "unknown" & validUTF8(x)
  if (any(unmarked)) Encoding(x[unmarked]) <- "UTF-8"
  enc2utf8(x)
}
