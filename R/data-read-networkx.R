# The edge lists of networkx, whose lines end in a Python dictionary such as
# {'weight': 4}, and its multiline adjacency lists.

networkx_edge <- "^(.+?)[\t ,;|]\"?\\{((?:['\"]\\w.*)?)\\}\"?$"

networkx_node <- "^(\\S+) (\\d+)$"

is_networkx <- function(rows) {
  rows <- rows[cumsum(!startsWith(rows, "#")) > 0L]
  edge <- grepl(networkx_edge, rows, perl = TRUE)
  any(edge) && all(edge | grepl(networkx_node, rows, perl = TRUE))
}

# In the multiline form, a node and its degree stand above its neighbours.
read_networkx <- function(file, form) {
  records <- uncommented_records(file, form)
  nodes <- capture(records$text, networkx_node)
  heading <- !is.na(nodes[, 1L])
  if (isTRUE(heading[1L])) {
    check_entry_count(file, sum(!heading), sum(as.double(nodes[heading, 2L])))
    records$text <- paste(nodes[heading, 1L][cumsum(heading)], records$text)
    records <- take_records(records, !heading)
  }
  parts <- capture(records$text, networkx_edge)
  check_words(file, records, !is.na(parts[, 1L]), "two nodes and a dictionary")
  records$text <- parts[, 1L]
  words <- split_words(records, form$sep %||% guess_separator(
    utils::head(records$text, layout_sample_size)
  ))
  check_word_counts(file, records, words, 2L)
  ends <- split(words$text, factor(words$position, 1:2, c("from", "to")))
  attributes <- with_unit_weights(dictionary_columns(parts[, 2L]))
  roles <- lapply(attribute_roles(names(attributes)), match, names(attributes))
  listed_table(
    file, c(ends, attributes), records$line, c(nodes[heading, 1L], words$text),
    lapply(roles, `+`, 2L)
  )
}

# NumPy's numbers print as np.float64(0.5).
dictionary_columns <- function(text) {
  string <- "'[^']*'|\"[^\"]*\""
  entry <- paste0(
    "(", string, "): *(", string, "|\\[[^]]*\\]|\\([^)]*\\)|\\{[^}]*\\}|[^,]*)"
  )
  entries <- regmatches(text, gregexpr(entry, text, perl = TRUE))
  parts <- capture(as.character(unlist(entries)), entry)
  parts[] <- sub("^np[.]\\w+[(](.*)[)]$", "\\1", parts)
  parts[] <- sub("^nan$", "NA", sub("^['\"](.*)['\"]$", "\\1", parts))
  owner <- rep.int(seq_along(text), lengths(entries))
  named <- nzchar(parts[, 1L])
  spread_attributes(
    owner[named], parts[named, 1L], parts[named, 2L], length(text)
  )
}
