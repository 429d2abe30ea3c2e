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

# What a wrong code page makes of a word: control codes, half-width kana, a run of accents and
# signs, a sign or a foreign capital inside it, or a change of script.
garbled_pattern <- paste(
  "[\\p{Co}\\p{Cn}\u0080-\u009f\uff61-\uff9f]", "[\u00a1-\u024f\u02c0-\u02ff\u2010-\u2122]{4}",
  "\\p{L}[\u00a1-\u00b3\u00b6\u00b8-\u00bf\u00d7\u00f7\u02c0-\u02ff\u201a-\u2122]+\\p{L}",
  "\\p{Ll}(?![A-Z])\\p{Lu}", "[a-z]\\p{Lo}|\\p{Lo}[a-z]", "\\p{Hangul}\\p{Han}|\\p{Han}\\p{Hangul}",
  "[A-Za-z][\\p{Cyrillic}\\p{Greek}]|[\\p{Cyrillic}\\p{Greek}][A-Za-z]",
  sep = "|"
)

# ICU weighs the code pages. It is made for prose and a header is short, so a reading loses weight
# for each garbled word, and one that spells a known label wins outright.
guess_code_page <- function(lines, file) {
  pieces <- unlist(strsplit(lines, "[,;\t\"]", useBytes = TRUE))
  pieces <- unique(pieces[grepl("[^ -~]", pieces, useBytes = TRUE)])
  # ICU gives no verdict on fewer than a dozen characters.
  sample <- rep(charToRaw(paste0(pieces, " ", collapse = "")), 12)
  verdict <- stringi::stri_enc_detect(sample)[[1]]
  pages <- unique(code_pages)
  readings <- lapply(pages, function(page) attempt(iconv(pieces, page, "UTF-8")))
  valid <- vapply(readings, function(text) is.character(text) && !anyNA(text), TRUE)
  # ICU's 0.1 stands for "possible". Most files without a mark are Western European.
  confidence <- pmax(verdict$Confidence[match(pages, code_pages[verdict$Encoding])], 0.1, na.rm = TRUE)
  confidence <- confidence * ifelse(pages == "CP1252", 2, 1)
  ranked <- intersect(order(-confidence), which(valid))
  ranked <- ranked[!duplicated(readings[ranked])]
  words <- lapply(readings[ranked], function(text) {
    words <- c(text, unlist(strsplit(text, "[-| ./0-9]")))
    unique(words[matches("[^ -~]", words)])
  })
  known <- vapply(words, function(x) {
    sum(word_key(x[matches("^[\\p{L} .%]{2,}$", x)]) %in% vocabulary()$key)
  }, 0)
  sound <- vapply(words, function(x) mean(!matches(garbled_pattern, x)), 0)
  weight <- confidence[ranked] * sound^4
  best <- order(-known, -weight)[1]
  page <- pages[ranked[best]]
  if (known[best] > 0 || (sound[best] > 0.8 && all(weight[best] >= 1.5 * weight[-best]))) {
    note_guess(file, "decoded the text as {page} (`encoding` overrides)")
  } else {
    warn(
      "encoding", "The encoding of {.file {file$path}} is in doubt. It was read as {page}, which ",
      "gives {.val {utils::head(readings[[ranked[best]]], 3)}}. If that is wrong, set `encoding`."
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
