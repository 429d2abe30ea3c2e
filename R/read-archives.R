# From a compressed file to its plain content. R's connections read a damaged archive in part and
# in silence, so each format's own checksum is put to work here.

first_bytes <- list(
  xls = c(0xd0, 0xcf, 0x11, 0xe0), parquet = c(0x50, 0x41, 0x52, 0x31, 0x15),
  zip = c(0x50, 0x4b, 3, 4), gzfile = c(0x1f, 0x8b), bzfile = c(0x42, 0x5a, 0x68),
  xzfile = c(0xfd, 0x37, 0x7a, 0x58), text = NULL
)

# The path of the file's plain content (a scratch copy if it is compressed), and its type.
unpack <- function(file) {
  check_size(file.size(file$path), file)
  start <- or_refuse(read_bytes(file$path, 8), file, "it cannot be opened")
  type <- names(Filter(function(bytes) starts_with_bytes(start, bytes), first_bytes))[1]
  if (endsWith(type, "file")) {
    return(list(path = unpack_stream(get(type, baseenv()), file), type = "text"))
  }
  if (type == "zip") unpack_zip(file) else list(path = file$path, type = type)
}

abort_damaged <- function(file) {
  abort_file(file, "file", "the archive is damaged or cut short. Download it again.")
}

# Archives can be chained, and a decoder reaches a second one only if the first is whole. So a
# known ending is chained on, and must come out.
unpack_stream <- function(open, file) {
  ending <- charToRaw("the end of the archive")
  chained <- paste0(file$scratch, "-chained")
  on.exit(unlink(chained))
  stopifnot(file.copy(file$path, chained, copy.mode = FALSE))
  connection <- open(chained, "ab")
  writeBin(ending, connection)
  close(connection)
  size <- copy_unpacked(open(chained, "rb"), file(file$scratch, "wb"), file, length(ending))
  if (!identical(read_bytes(file$scratch, skip = size), ending)) abort_damaged(file)
  check_size(size, file)
  truncate_file(file$scratch, size)
  file$scratch
}

unpack_zip <- function(file) {
  members <- attempt(utils::unzip(file$path, list = TRUE))
  if (inherits(members, "condition")) abort_damaged(file)
  check_size(sum(members$Length), file)
  workbook <- any(startsWith(members$Name, "xl/"))
  tables <- matches(table_extensions, members$Name) & !matches("^__", members$Name)
  if (!workbook && sum(tables) != 1) {
    abort_file(file, "file", "the archive does not hold exactly one table. Unzip it first.")
  }
  bytes <- read_bytes(file$path)
  entries <- grepRaw(as.raw(c(0x50, 0x4b, 1, 2)), bytes, fixed = TRUE, all = TRUE)
  recorded <- lapply(entries, function(at) bytes[at + 16:19])
  for (member in members$Name[if (workbook) members$Length > 0 else tables]) {
    copy_unpacked(unz(file$path, member, "rb"), file(file$scratch, "wb"), file)
    if (!any(vapply(recorded, identical, TRUE, scratch_checksum(file)))) abort_damaged(file)
  }
  if (workbook) list(path = file$path, type = "xlsx") else list(path = file$scratch, type = "text")
}

# The CRC-32 that a zip archive records. R computes one only for the end of a gzip file.
scratch_checksum <- function(file) {
  stored <- paste0(file$scratch, "-stored")
  on.exit(unlink(stored))
  copy_unpacked(file(file$scratch, "rb", raw = TRUE), gzfile(stored, "wb", compression = 0), file)
  read_bytes(stored, 4, skip = file.size(stored) - 8)
}

# Copies and closes. Returns the size without the `extra` bytes at the end.
copy_unpacked <- function(input, output, file, extra = 0) {
  if (inherits(attempt(input), "condition")) abort_damaged(file)
  on.exit(close(input))
  force(output)
  on.exit(close(output), add = TRUE)
  size <- -extra
  repeat {
    chunk <- attempt(readBin(input, "raw", 2^20))
    if (!is.raw(chunk)) abort_damaged(file)
    if (length(chunk) == 0) break
    size <- size + length(chunk)
    if (size > 0) check_size(size, file)
    writeBin(chunk, output)
  }
  size
}
