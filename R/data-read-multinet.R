# The text format of the package multinet: sections such as "#ACTORS" and
# "#EDGES", of lines with commas, and comments that begin with "--".

# "#EDGES" alone may be a comment, unless two actors and a layer follow it.
is_multinet <- function(file, head) {
  first_edge <- head[match("#EDGES", head) + 1L]
  grepl("\\.mpx($|\\.)", file$base_name) ||
    any(grepl("^#(TYPE( +multi.*)?|LAYERS|ACTORS) *$", head)) ||
    (grepl("^[^,]+,[^,]+, *[A-Za-z][^,]*$", first_edge) &&
       !names_the_nodes(field_rows(first_edge, ",")[[1L]]))
}

multinet_table <- function(file) {
  sections <- multinet_sections(read_text_lines(file)$text)
  rows_of <- \(name) field_rows(as.character(sections[[name]]$text), ",")
  lines <- sections[["EDGES"]]$line
  edges <- rows_of("EDGES")
  if (any(grepl("multilayer", tolower(unlist(rows_of("TYPE")))))) {
    edges <- within_layer_edges(edges, lines, file)
  }
  layer <- nth_fields(edges, 3L)
  attributes <- lapply(stats::setNames(nm = unique(layer)), function(name) {
    own <- \(row) length(row) == 2L || identical(row[1L], name)
    declared <- Filter(own, rows_of("EDGE ATTRIBUTES"))
    tolower(vapply(declared, \(row) rev(row)[2L], ""))
  })
  at <- match(layer, names(attributes))
  widths <- 3L + lengths(attributes)[at]
  check_multinet_edges(lengths(edges), widths, lines, file)
  columns <- c(lapply(1:2, nth_fields, rows = edges), list(layer))
  weight <- 3L + vapply(attributes, match, 0L, x = "weight")[at]
  if (!all(is.na(weight))) {
    columns[[4L]] <- replace(nth_fields(edges, weight), is.na(weight), "1")
  }
  unused <- setdiff(unlist(attributes), "weight")
  table <- new_file_table(
    file, columns, c("from", "to", "layer", "weight")[seq_along(columns)],
    \(row) lines[row],
    if (length(unused) > 0L) paste("not used:", enumerate(quoted(unused)))
  )
  actors <- nth_fields(c(rows_of("ACTORS"), rows_of("VERTICES")), 1L)
  nodes <- setdiff(c(actors, columns[[1L]], columns[[2L]]), "")
  table$nodes <- nodes[order_ids(nodes)]
  table
}

# The records of each section. Lines before any heading are edges.
multinet_sections <- function(text) {
  text <- trimws(text)
  heading <- capture(text, "^# *([A-Za-z]+(?: [A-Z]+| attributes)?)")[, 1L]
  starts <- !is.na(heading)
  section <- c("EDGES", toupper(heading[starts]))[cumsum(starts) + 1L]
  section[section == "NODES"] <- "VERTICES"
  text[starts] <- sub("^# *[A-Za-z]+ *", "", text[starts])
  kept <- nzchar(text) & !startsWith(text, "--") & (!starts | section == "TYPE")
  records <- list(text = text, line = seq_along(text))
  lapply(split(which(kept), section[kept]), take_records, records = records)
}

nth_fields <- function(rows, position) {
  count <- lengths(rows)
  cells <- as.character(unlist(rows))[cumsum(count) - count + position]
  replace(cells, which(position > count), "")
}

# From "actor, layer, actor, layer" to "actor, actor, layer".
within_layer_edges <- function(edges, lines, file) {
  across <- which(nth_fields(edges, 2L) != nth_fields(edges, 4L))
  if (length(across) > 0L) {
    reject_line(
      file, lines[across[1L]], "is not an edge within one layer",
      "Remove the edges between layers."
    )
  }
  lapply(edges, `[`, -2L)
}

check_multinet_edges <- function(count, expected, lines, file) {
  row <- which(count != expected)[1L]
  if (!is.na(row)) {
    reject_line(
      file, lines[row],
      paste0("has ", count_of(count[row], "field"), ", not ", expected[row]),
      "Write an edge as two actors, a layer, and its declared attributes."
    )
  }
}
