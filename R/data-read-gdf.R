# GDF, of GUESS and Gephi: a table of nodes and one of edges, each under a line
# that lists its columns with their types and defaults.

read_gdf <- function(file, form) {
  records <- content_records(file, form)
  part <- cumsum(grepl("^edgedef>", fold_case(records$text)))
  nodes <- gdf_columns(take_records(records, part == 0L), 1L, file)
  edges <- gdf_columns(take_records(records, part > 0L), 2L, file)
  names(edges)[fold_case(names(edges)) == "directed"] <- "directed"
  directed <- edges[["directed"]] %in% TRUE
  edges$directed <- NULL
  list(graph = linked_graph(
    file, nodes[[1L]], nodes[-1L], edges[[1L]], edges[[2L]], edges[-(1:2)],
    directed
  ))
}

# The first columns, as many as `ids`, stay text.
gdf_columns <- function(records, ids, file) {
  fields <- field_rows(sub("^\\w+>", "", utils::head(records$text, 1L)), ",")
  heads <- capture(
    as.character(unlist(fields)),
    "(?i)^(\\S*)\\s*((?!default)\\w+)?(?:.*\\bdefault\\s+['\"]?([^'\"]*))?"
  )
  records <- take_records(records, -1L)
  records$text <- gsub(
    "(^|,) *'([^\"]*?)' *(?=,|$)", "\\1\"\\2\"", records$text,
    perl = TRUE
  )
  words <- split_words(records, ",")
  width <- max(ids, nrow(heads))
  check_word_counts(file, records, words, ids, width)
  columns <- lapply(seq_len(width), function(j) {
    own <- words$position == j
    text <- words$text[own][match(seq_along(records$line), words$row[own])]
    if (j > ids && nzchar(heads[j, 3L])) {
      text[text %in% c("", NA)] <- heads[j, 3L]
    }
    plain <- j <= ids || fold_case(heads[j, 2L]) == "varchar"
    if (plain) text else typed_attribute(text)
  })
  stats::setNames(columns, make.unique(c(heads[, 1L], "", "")[seq_len(width)]))
}
