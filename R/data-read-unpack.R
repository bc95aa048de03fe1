# From a file as it is stored to plain text, by way of copies in its `scratch`
# folder.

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
  if (file.size(file$path) %in% 0) {
    reject_file(file, "is empty", "Check that it was saved or copied in full.")
  }
  signature <- guarded(file_signature(file$path)) %||% reject_unreadable(file)
  kind <- matching_name(file_signatures, signature)
  if (is.na(kind) || depth == 0L) {
    return(file)
  }
  members <- if (kind == "zip") archive_members(file)
  if (kind == "xls" || "xl/workbook.xml" %in% members$Name) {
    return(as_workbook(file, members))
  }
  file$path <- if (kind == "zip") {
    member <- choose_member(file, members, form$sheet)
    extract_member(file, member)
  } else {
    decompress(file, kind)
  }
  unpack_file(file, form, depth - 1L)
}

# readxl would read a damaged member as far as it goes, and takes a cell such as
# "#DIV/0!" for an empty one.
as_workbook <- function(file, members) {
  file$failed_cells <- 0L
  for (i in which(members$Length > 0)) {
    copy <- extract_member(file, members[i, ])
    if (startsWith(members$Name[i], "xl/worksheets/")) {
      xml <- readBin(copy, "raw", members$Length[i])
      failed <- grepRaw(" t=\"e\"", xml, fixed = TRUE, all = TRUE)
      file$failed_cells <- file$failed_cells + length(failed)
    }
    unlink(copy)
  }
  file$workbook <- if (is.null(members)) "xls" else "xlsx"
  file
}

reject_damaged_archive <- function(file) {
  reject_file(
    file, "is an archive that is cut off or damaged",
    "Copy or download it again. If it has a password, unpack it first."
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

# R takes a stream that is cut off for one that has ended. So a second stream is
# appended, whose text comes out only if the first is whole.
decompress <- function(file, kind) {
  open <- list(gzip = gzfile, bzip2 = bzfile, xz = xzfile)[[kind]]
  marker <- charToRaw("the end of the archive")
  marked <- tempfile(tmpdir = file$scratch)
  ending <- tempfile(tmpdir = file$scratch)
  connection <- open(ending, "wb")
  writeBin(marker, connection)
  close(connection)
  file.append(marked, c(file$path, ending))
  copy <- tempfile(tmpdir = file$scratch)
  output <- file(copy, "wb")
  on.exit(close(output))
  held <- raw()
  whole <- guarded({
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
  if (isTRUE(whole)) copy else reject_damaged_archive(file)
}

last_bytes <- function(path, count) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, max(0, file.size(path) - count))
  readBin(connection, "raw", count)
}

# The directory at the end of an archive lists the checksums of its members,
# which R neither shows nor tests. The package zip does both, but it refuses
# bzip2, and its version 2.2.2 crashes on an archive that it cannot open.
archive_members <- function(file) {
  members <- guarded(
    utils::unzip(file$path, list = TRUE, unzip = "internal")
  ) %||% reject_damaged_archive(file)
  ending <- last_bytes(file$path, 2^18 + 2^10 * nrow(members))
  entries <- grepRaw("PK\001\002", ending, fixed = TRUE, all = TRUE)
  sums <- vapply(entries, \(at) paste(ending[at + 19:16], collapse = ""), "")
  members$Checksum <- rev(rev(sums)[seq_len(nrow(members))])
  members
}

choose_member <- function(file, members, sheet) {
  clutter <- "(?i)/$|(^|/)(__MACOSX|\\.|readme|l[iI]cen[cs]e)"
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
extract_member <- function(file, member) {
  copy <- tempfile(tmpdir = file$scratch)
  output <- file(copy, "wb")
  read <- guarded(read_chunks(
    unz(file$path, member$Name, "rb"), \(chunk) writeBin(chunk, output)
  ))
  close(output)
  # Some versions of digest leave out leading zeros.
  found <- sub("^0+", "", digest::digest(file = copy, algo = "crc32"))
  whole <- isTRUE(read) && identical(found, sub("^0+", "", member$Checksum))
  if (whole) copy else reject_damaged_archive(file)
}
