# From bytes to UTF-8 text.

# Unicode shows in a byte-order mark, or in the zero bytes of ASCII characters. Else NULL.
marked_encoding <- function(bytes) {
  marks <- list(
    `UTF-32LE` = c(0xff, 0xfe, 0, 0), `UTF-32BE` = c(0, 0, 0xfe, 0xff),
    `UTF-16LE` = c(0xff, 0xfe), `UTF-16BE` = c(0xfe, 0xff), `UTF-8` = c(0xef, 0xbb, 0xbf)
  )
  marked <- names(marks)[vapply(marks, starts_with_bytes, TRUE, bytes = bytes)]
  zero <- utils::head(bytes, 4096) == 0
  lead <- mean(zero[c(FALSE, TRUE)]) - mean(zero[c(TRUE, FALSE)])
  Find(nzchar, c(marked, c("UTF-16LE", "UTF-16BE")[which(c(lead, -lead) > 0.6)]))
}

check_text <- function(bytes, file) {
  start <- as.integer(utils::head(bytes, 4096))
  control <- start < 32 & !start %in% c(9:13, 26)
  if (any(start == 0) || mean(control) > 0.02 || starts_with_bytes(bytes, charToRaw("%PDF"))) {
    abort_file(file, "binary", "it is a binary file, not a table. Export it as CSV.")
  }
}

# iconv()'s name for each code page that tables come in, and ICU's. ICU tells a Windows page from
# its ISO sibling only by bytes that a few names may lack, so both are tried where they differ.
code_pages <- c(
  CP1252 = "1252|8859-1$", `ISO-8859-2` = "8859-2", CP1250 = "1250|8859-2", CP1254 = "1254|8859-9",
  CP1251 = "1251", `KOI8-R` = "KOI8", `ISO-8859-5` = "8859-5", `ISO-8859-7` = "8859-7",
  CP1253 = "1253|8859-7", CP1255 = "1255|8859-8", CP1256 = "1256", `ISO-8859-6` = "8859-6",
  GB18030 = "GB18030", CP932 = "Shift_JIS", `EUC-JP` = "EUC-JP", BIG5 = "Big5", CP949 = "EUC-KR",
  latin1 = "^$"
)

# What a wrong code page makes of a word.
garbled_pattern <- local({
  sign <- "[\u00a1-\u00b3\u00b5\u00b6\u00b8-\u00bf\u00d7\u00f7\u02c0-\u02ff\u201a-\u2122]"
  accent <- "[\u00c0-\u024f]"
  alphabet <- "[\\p{Cyrillic}\\p{Greek}]"
  beside <- function(a, b) paste0(a, b, "|", b, a)
  paste(
    rare = "[\\p{Co}\\p{Cn}\u0080-\u009f\u00d0\u00de\u00f0\u00fe\u0192\u2500-\u259f\uff61-\uff9f]",
    signs = paste0("\\p{L}", sign, "+\\p{L}|", beside(sign, paste0("(", sign, "|", accent, ")"))),
    accents = paste0(accent, "{4}|^", accent, "{2,}$"),
    case = paste0("\\p{Ll}(?![A-Z])\\p{Lu}|\\p{Lu}{2}(?=", alphabet, ")\\p{Ll}"),
    scripts = beside("[a-z]", "\\p{Lo}"), beside("\\p{Hangul}", "\\p{Han}"),
    beside("[A-Za-z]", alphabet), capitals = "^[\u00a6\u00a9\u00ac\u00ae\u00b6\u02c7\u2019]\\p{L}",
    polish = "[aeouy]\u0105|\u0105[aeiouy\u00ed]", western = "\u00ec\\p{L}|^\u00c8\\p{Ll}",
    czech = "\u0161[bdgwz\u017c]|[bdjkmstwz\u0142]\u0161[ckpt]",
    finals = "[\u03c2\u05da\u05dd\u05df\u05e3\u05e5\u0629]\\p{L}|\\p{L}[\u03c3\u05db\u05de\u05e0]$",
    unstressed = "^[\u03b0-\u03cb]{3,}$", pointed = "[\u0591-\u05c7\u064b-\u0652]",
    sep = "|"
  )
})

# The distinct readings of the pieces, named by code page, with ICU's confidence in each.
icu_readings <- function(pieces) {
  # ICU gives no verdict on fewer than a dozen characters.
  verdict <- stringi::stri_enc_detect(rep(charToRaw(paste0(pieces, " ", collapse = "")), 12))[[1]]
  # It gives 0.1 to a page that is merely possible; one that it omits gets half of that.
  rate <- function(page) max(0.05, verdict$Confidence[matches(page, verdict$Encoding)])
  confidence <- vapply(code_pages, rate, 0)
  text <- Map(function(page) attempt(to_utf8(lapply(pieces, charToRaw), page)), names(code_pages))
  kept <- vapply(text, function(x) is.character(x) && !anyNA(x), TRUE) & !duplicated(text)
  best <- tapply(confidence, match(text, text), max)
  list(text = text[kept], confidence = best[as.character(which(kept))])
}

# ICU is made for prose and a header is short, so the words of each reading are weighed too: a known
# label settles it, garbled words count against, and capitalised names outside Latin count for.
guess_code_page <- function(lines, file) {
  pieces <- unlist(strsplit(lines, "[,;\t\"]", useBytes = TRUE))
  readings <- icu_readings(unique(pieces[grepl("[^ -~]", pieces, useBytes = TRUE)]))
  words <- lapply(readings$text, function(text) {
    grep("[^ -~]", unique(unlist(strsplit(text, "[-| ./0-9]"))), perl = TRUE, value = TRUE)
  })
  share <- function(form) vapply(words, function(x) sum(matches(form, x)) / max(1, length(x)), 0)
  known <- mapply(function(...) {
    labels <- grep("^[\\p{L} .%]{2,}$", c(...), perl = TRUE, value = TRUE)
    sum(word_key(labels) %in% vocabulary()$key)
  }, words, readings$text)
  sound <- (1 - share(garbled_pattern))^4
  proper <- share("^(?=\\P{Latin})\\p{Lu}\\p{Ll}{3}") > 0.5
  weight <- readings$confidence * sound * ifelse(proper, 8, 1)
  # Most files are Western European, so that reading stands unless it is far behind. Any other must
  # be well ahead, and the only one that makes good words.
  western <- names(words) == "CP1252"
  best <- order(-known, -weight * ifelse(western, 4, 1))[1]
  rivals <- ifelse((western | proper > proper[best]) & sound > 0.1, Inf, 2 * weight)
  if (western[best]) rivals <- weight
  page <- names(words)[best]
  if (known[best] > 0 || (sound[best] > 0.5 && all(weight[best] >= rivals[-best]))) {
    note_guess(file, "decoded the text as {page} (`encoding` overrides)")
  } else {
    warn(
      "encoding", "The encoding of {.val {file$path}} is in doubt. It was read as {page}, which ",
      "gives {.val {utils::head(readings$text[[best]], 3)}}. If that is wrong, set `encoding`."
    )
  }
  page
}

# The encoding of a file that starts with these bytes.
detect_encoding <- function(bytes, file, whole) {
  marked <- marked_encoding(bytes)
  if (is.null(marked)) check_text(bytes, file)
  marked %||% file$encoding %||% guess_encoding(if (whole) bytes else whole_lines(bytes), file)
}

guess_encoding <- function(bytes, file) {
  text <- rawToChar(bytes[bytes != 0])
  if (validUTF8(text)) {
    return("UTF-8")
  }
  lines <- strsplit(text, "[\r\n]+", useBytes = TRUE)[[1]]
  lines <- lines[grepl("[^\t -~]", lines, useBytes = TRUE)]
  if (mean(validUTF8(lines)) > 0.5) {
    abort_file(file, "encoding", "it mixes UTF-8 with another encoding. Save it again as UTF-8.")
  }
  guess_code_page(utils::head(lines[!validUTF8(lines)], 500), file)
}

whole_lines <- function(bytes) {
  ends <- which(bytes == as.raw(10) | bytes == as.raw(13))
  if (length(ends) > 0) bytes[seq_len(max(ends))] else bytes
}

# iconv() holds back the last letter of Hebrew, which a vowel might follow.
to_utf8 <- function(pieces, encoding) {
  if (encoding == "CP1255") pieces <- lapply(pieces, c, charToRaw(" "))
  iconv(pieces, encoding, "UTF-8")
}

decode_text <- function(bytes, encoding, file) {
  text <- attempt(to_utf8(list(bytes), encoding))
  if (!is.character(text) || is.na(text) || !validUTF8(text)) {
    abort_file(file, "encoding", "it is not valid {encoding} text. Set `encoding`.")
  }
  text
}

split_lines <- function(text) {
  text <- gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  gsub(unseen_pattern, "", lines, perl = TRUE)
}
