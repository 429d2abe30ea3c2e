# The meanings of column labels, month names and marks, the same in every locale.

# Full-width letters, digits and signs as their ASCII twins.
narrow_text <- function(x) {
  wide <- grepl("[^ -~]", x, perl = TRUE, useBytes = TRUE)
  if (any(wide)) x[wide] <- chartr("\uff01-\uff5e", "!-~", x[wide])
  x
}

# Lower case without accents. tolower() would depend on the locale.
fold_text <- function(x) {
  x <- chartr("A-Z", "a-z", narrow_text(x))
  foreign <- which(grepl("[^ -~]", x, perl = TRUE, useBytes = TRUE))
  if (length(foreign) == 0) {
    return(x)
  }
  accented <- list(
    a = c(0xc0:0xc5, 0xe0:0xe5, 0x104, 0x105), c = c(0xc7, 0xe7, 0x106, 0x107),
    e = c(0xc8:0xcb, 0xe8:0xeb, 0x118, 0x119), g = c(0x11e, 0x11f),
    i = c(0xcc:0xcf, 0xec:0xef, 0x130, 0x131), l = c(0x141, 0x142),
    n = c(0xd1, 0xf1, 0x143, 0x144), o = c(0xd2:0xd6, 0xf2:0xf6), s = c(0x15a, 0x15b, 0x15e, 0x15f),
    u = c(0xd9:0xdc, 0xf9:0xfc), z = 0x179:0x17c
  )
  cyrillic <- 0x410:0x42f
  from <- c(unlist(accented), cyrillic, 0x401, 0x451)
  plain <- rep(vapply(names(accented), utf8ToInt, 0L), lengths(accented))
  to <- c(plain, cyrillic + 32, 0x435, 0x435)
  unmarked <- gsub("\\p{Mn}", "", x[foreign], perl = TRUE)
  x[foreign] <- chartr(intToUtf8(from), intToUtf8(to), unmarked)
  x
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
      word <- unlist(entries)
      meaning <- rep(sub(":.*", "", lines, perl = TRUE), lengths(entries))
      words <<- list(word = word, key = word_key(word), meaning = meaning)
    }
    words
  }
})

words_for <- function(meanings) vocabulary()$word[vocabulary()$meaning %in% meanings]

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
