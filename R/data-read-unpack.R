# From a file as it is stored to plain text. Each step returns the `file` with
# its `path` moved to a copy in its `scratch` folder, where one is needed.

file_signatures <- c(
  gzip = "^1f8b", bzip2 = "^425a683[1-9](314159|177245)", xz = "^fd377a585a00",
  zip = "^504b0[357]0[468]", xls = "^d0cf11e0"
)

# The first bytes of a file, in hexadecimal.
file_signature <- function(path) {
  paste(readBin(path, "raw", 8L), collapse = "")
}

matching_name <- function(patterns, text) {
  names(Filter(\(pattern) grepl(pattern, text, perl = TRUE), patterns))[1L]
}

# An archive may hold a compressed file, but nesting ends somewhere.
unpack_file <- function(file, form, depth = 3L) {
  if (file.size(file$path) == 0) {
    reject_file(file, "is empty", "Check that it was saved or copied in full.")
  }
  kind <- matching_name(file_signatures, file_signature(file$path))
  if (is.na(kind) || depth == 0L) {
    return(file)
  }
  members <- if (kind == "zip") archive_members(file)
  if (kind == "xls" || "xl/workbook.xml" %in% members$Name) {
    file$workbook <- if (kind == "xls") "xls" else "xlsx"
    return(file)
  }
  copy <- tempfile(tmpdir = file$scratch)
  whole <- if (kind == "zip") {
    member <- choose_member(file, members, form$sheet)
    extract_member(file, member, copy)
  } else {
    decompress(file, kind, copy)
  }
  if (!isTRUE(whole)) {
    reject_damaged_archive(file)
  }
  file$path <- copy
  unpack_file(file, form, depth - 1L)
}

reject_damaged_archive <- function(file) {
  reject_file(
    file, "is an archive that is cut off or damaged",
    "Copy or download it again."
  )
}

# Calls `use` on each piece of what an open connection holds, and closes it.
read_chunks <- function(connection, use) {
  force(connection)
  on.exit(close(connection))
  repeat {
    chunk <- readBin(connection, "raw", 2^20)
    if (length(chunk) == 0L) {
      return(TRUE)
    }
    use(chunk)
  }
}

copy_connection <- function(connection, path) {
  output <- file(path, "wb")
  on.exit(close(output))
  read_chunks(connection, \(chunk) writeBin(chunk, output))
}

# R takes a stream that is cut off for one that has ended. So a second stream is
# appended, whose text comes out only if the first is whole.
decompress <- function(file, kind, copy) {
  open <- list(gzip = gzfile, bzip2 = bzfile, xz = xzfile)[[kind]]
  marker <- charToRaw("the end of the archive")
  marked <- tempfile(tmpdir = file$scratch)
  ending <- tempfile(tmpdir = file$scratch)
  connection <- open(ending, "wb")
  writeBin(marker, connection)
  close(connection)
  file.append(marked, c(file$path, ending))
  output <- file(copy, "wb")
  on.exit(close(output))
  held <- raw()
  guarded({
    read_chunks(open(marked, "rb"), function(chunk) {
      if (length(chunk) < length(marker)) {
        held <<- c(held, chunk)
      } else {
        writeBin(held, output)
        held <<- chunk
      }
    })
    writeBin(utils::head(held, -length(marker)), output)
    identical(utils::tail(held, length(marker)), marker)
  })
}

archive_members <- function(file) {
  guarded(utils::unzip(file$path, list = TRUE, unzip = "internal")) %||%
    reject_damaged_archive(file)
}

choose_member <- function(file, members, sheet) {
  clutter <- "(?i)/$|(^|/)(__MACOSX|\\.|readme|licen[cs]e)"
  data <- !grepl(clutter, members$Name, perl = TRUE, useBytes = TRUE)
  members <- members[data, ]
  members[choose_part(file, members$Name, sheet, "file"), ]
}

# The position of `sheet` among the `names` of the parts of a file; by default
# that of the only `likely` part.
choose_part <- function(file, names, sheet, what, likely = seq_along(names)) {
  listed <- enumerate(quoted(names), "or")
  if (!is.null(sheet)) {
    at <- match(sheet, if (is.numeric(sheet)) seq_along(names) else names)
    if (length(at) != 1L || is.na(at)) {
      reject_argument("sheet", listed, sheet)
    }
    return(at)
  }
  if (length(likely) == 0L) {
    reject_file(file, "holds no data", "Check that it is the right file.")
  }
  if (length(likely) > 1L) {
    reject_file(
      file, paste("holds", count_of(length(names), what)),
      paste0("Set `sheet` to ", listed, ".")
    )
  }
  likely
}

# The member's name never becomes a path.
extract_member <- function(file, member, copy) {
  guarded(
    copy_connection(unz(file$path, member$Name, "rb"), copy) &&
      file.size(copy) == member$Length
  )
}

wide_encodings <- c(
  "UTF-32LE" = "^fffe0000", "UTF-32BE" = "^0000feff",
  "UTF-16LE" = "^fffe|^([0-7].00){4}", "UTF-16BE" = "^feff|^(00[0-7].){4}"
)

# Adds `bytes`, the count of each byte value in the text.
decode_file <- function(file, form) {
  signature <- file_signature(file$path)
  wide <- matching_name(wide_encodings, signature)
  encoding <- form$encoding %||% if (!is.na(wide)) wide
  if (!is.null(encoding) && !grepl("^0+$", signature)) {
    file$path <- transcode(file, encoding)
  }
  file$bytes <- .Call(C_count_bytes, file$path) %||% reject_unreadable(file)
  check_is_text(file)
  file
}

transcode <- function(file, encoding) {
  bytes <- readBin(file$path, "raw", file.size(file$path))
  text <- guarded(iconv(list(bytes), encoding, "UTF-8"))
  if (!is_string(text)) {
    reject_file(
      file, paste("is not text in", encoding, "or is cut off"),
      "Set `encoding`, or save it again as UTF-8."
    )
  }
  copy <- tempfile(tmpdir = file$scratch)
  writeBin(charToRaw(text), copy)
  copy
}

count_in_file <- function(file, characters) {
  sum(file$bytes[utf8ToInt(characters) + 1L])
}

check_is_text <- function(file) {
  controls <- c(0:8, 14:31)
  if (sum(file$bytes[controls + 1L]) == 0) {
    return()
  }
  line <- 1
  read_chunks(file(file$path, "rb", raw = TRUE), function(chunk) {
    at <- which(as.integer(chunk) %in% controls)[1L]
    before <- if (is.na(at)) chunk else chunk[seq_len(at)]
    line <<- line + sum(before == charToRaw("\n"))
    if (!is.na(at)) {
      reject_file(
        file, paste0(
          "is binary, not text: line ", format_count(line),
          " holds the byte 0x", chunk[at]
        ),
        "Export the data as CSV. For a saved R object, use readRDS() or load()."
      )
    }
  })
}

# The first `count` lines as UTF-8, with the `encoding` that had to be assumed.
read_text_lines <- function(file, count = -1L) {
  connection <- file(file$path, "r", raw = TRUE, encoding = "native.enc")
  on.exit(close(connection))
  text <- readLines(connection, count, warn = FALSE, encoding = "UTF-8")
  valid <- validUTF8(text)
  if (all(valid)) {
    marked <- startsWith(text, "\ufeff")
    text[marked] <- substring(text[marked], 2L, nchar(text[marked]))
    return(list(text = text))
  }
  mixed <- anyNA(iconv(text[valid], "UTF-8", "ASCII"))
  text <- iconv(text, "CP1252", "UTF-8")
  # Western words seldom have three such letters in a row; other scripts do.
  foreign <- is.na(text) | grepl("[^[:ascii:]]{3}", text, perl = TRUE)
  if (mixed || any(foreign)) {
    reject_line(
      file, which(if (mixed) !valid else foreign)[1L],
      "is not valid UTF-8, and the file does not look like Windows-1252",
      "Set `encoding`, or correct that line."
    )
  }
  list(text = text, encoding = "Windows-1252")
}
