# From bytes to UTF-8 text.

# UTF-16 and UTF-32 show in a byte-order mark, or in the zero bytes of ASCII characters.
wide_encoding <- function(bytes) {
  marks <- list(
    `UTF-32LE` = c(0xff, 0xfe, 0, 0), `UTF-32BE` = c(0, 0, 0xfe, 0xff),
    `UTF-16LE` = c(0xff, 0xfe), `UTF-16BE` = c(0xfe, 0xff)
  )
  marked <- names(marks)[vapply(marks, starts_with_bytes, TRUE, bytes = bytes)]
  zero <- utils::head(bytes, 4096) == 0
  odd <- mean(zero[c(TRUE, FALSE)])
  even <- mean(zero[c(FALSE, TRUE)])
  c(marked, c("UTF-16LE", "UTF-16BE")[which(c(even - odd, odd - even) > 0.6)], NA)[1]
}

check_text <- function(bytes, file) {
  start <- as.integer(utils::head(bytes, 4096))
  control <- start < 32 & !start %in% c(9:13, 26)
  if (any(start == 0) || mean(control) > 0.02 || starts_with_bytes(bytes, charToRaw("%PDF"))) {
    abort_file(file, "binary", "it is a binary file, not a table. Export it as CSV.")
  }
}

# ICU's names for the code pages that tables come in, and iconv()'s for their Windows forms.
code_pages <- c(
  `windows-1252` = "CP1252", `ISO-8859-1` = "CP1252", `windows-1250` = "CP1250",
  `ISO-8859-2` = "CP1250", `windows-1254` = "CP1254", `ISO-8859-9` = "CP1254",
  `windows-1251` = "CP1251", `KOI8-R` = "KOI8-R", `windows-1253` = "CP1253",
  `ISO-8859-7` = "CP1253", GB18030 = "GB18030", Shift_JIS = "CP932", `EUC-JP` = "EUC-JP",
  Big5 = "BIG5", `EUC-KR` = "CP949", other = "latin1"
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
    beside("[A-Za-z]", alphabet),
    sep = "|"
  )
})

# The distinct readings of the pieces, named by code page, with ICU's confidence in each.
icu_readings <- function(pieces) {
  # ICU gives no verdict on fewer than a dozen characters.
  verdict <- stringi::stri_enc_detect(rep(charToRaw(paste0(pieces, " ", collapse = "")), 12))[[1]]
  pages <- stats::setNames(nm = unique(code_pages))
  # It gives 0.1 to a page that is merely possible; one that it omits gets half of that.
  confidence <- verdict$Confidence[match(pages, code_pages[verdict$Encoding])]
  confidence <- pmax(confidence, 0.05, na.rm = TRUE)
  text <- lapply(pages, function(page) attempt(iconv(pieces, page, "UTF-8")))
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
  share <- function(pattern) {
    vapply(words, function(x) sum(matches(pattern, x)), 0) / pmax(1, lengths(words))
  }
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
  wide <- wide_encoding(bytes)
  if (!is.na(wide)) {
    return(wide)
  }
  check_text(bytes, file)
  if (starts_with_bytes(bytes, c(0xef, 0xbb, 0xbf))) {
    return("UTF-8")
  }
  if (!is.null(file$encoding)) {
    return(file$encoding)
  }
  text <- rawToChar(if (whole) bytes[bytes != 0] else whole_lines(bytes[bytes != 0]))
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
  ends <- which(bytes == 10 | bytes == 13)
  if (length(ends) > 0) bytes[seq_len(max(ends))] else bytes
}

decode_text <- function(bytes, encoding, file) {
  text <- attempt(iconv(list(bytes), encoding, "UTF-8"))
  if (!is.character(text) || is.na(text) || !validUTF8(text)) {
    abort_file(file, "encoding", "it is not valid {encoding} text. Set `encoding`.")
  }
  text
}

split_lines <- function(text) {
  text <- gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  gsub("[\ufeff\u200b\u200e\u200f\u001a]", "", lines, perl = TRUE)
}
