# The text format of the package multinet: sections such as "#ACTORS" and
# "#EDGES", of lines with commas, and comments that begin with "--".

# "#EDGES" alone may be a comment, unless two actors and a layer follow it.
is_multinet <- function(file, head) {
  first_edge <- head[match("#EDGES", head) + 1L]
  heading <- "^#(TYPE( +multi.*)?|LAYERS|ACTORS|(ACTOR|EDGE) ATTRIBUTES)$"
  grepl("\\.mpx($|\\.)", file$base_name) || any(grepl(heading, head)) ||
    (grepl("^[^,]+,[^,]+, *[A-Za-z][^,]*$", first_edge) &&
       !names_the_nodes(field_rows(first_edge, ",")[[1L]]))
}

read_multinet <- function(file, form) {
  sections <- multinet_sections(trimws(read_text_lines(file)$text))
  rows_of <- \(name) field_rows(as.character(sections[[name]]$text), ",")
  lines <- sections[["EDGES"]]$line
  edges <- rows_of("EDGES")
  if (any(grepl("multilayer", fold_case(unlist(rows_of("TYPE")))))) {
    edges <- within_layer_edges(edges, lines, file)
  }
  columns <- lapply(c(from = 1L, to = 2L, layer = 3L), nth_fields, rows = edges)
  declared <- rows_of("EDGE ATTRIBUTES")
  attributes <- multinet_attributes(edges, declared, lines, file)
  weighted <- "weight" %in% names(attributes)
  actors <- nth_fields(c(rows_of("ACTORS"), rows_of("VERTICES")), 1L)
  table <- listed_table(
    file, c(columns, attributes), lines, c(actors, columns$from, columns$to),
    list(layer = 3L, value = if (weighted) 4L else NA)
  )
  layers <- rows_of("LAYERS")
  directed <- vapply(layers, \(row) "directed" %in% fold_case(row[-1L]), NA)
  table$stated$directed <- any(directed)
  table$stated$two_way <- nth_fields(layers[!directed], 1L)
  table$stated$node_data <- multinet_actors(
    rows_of("ACTORS"), rows_of("ACTOR ATTRIBUTES"), table$stated$nodes
  )
  table
}

# An edge lists the attributes of its own layer, and then those of all layers.
# The weight comes first in the result, and is 1 in a layer that has none.
multinet_attributes <- function(edges, declared, lines, file) {
  layer <- nth_fields(edges, 3L)
  declared <- declared[lengths(declared) > 1L]
  name <- nth_fields(declared, lengths(declared) - 1L)
  name[fold_case(name) == "weight"] <- "weight"
  local <- lengths(declared) > 2L
  keys <- lapply(unique(layer), function(own) {
    c(name[local & nth_fields(declared, 1L) == own], name[!local])
  })[match(layer, unique(layer))]
  check_field_counts(
    file, lines, lengths(edges), 3L + lengths(keys),
    remedy =
      "Write an edge as two actors, a layer, and its declared attributes."
  )
  values <- as.character(unlist(edges))[sequence(lengths(edges)) > 3L]
  columns <- spread_attributes(
    owners(lengths(keys)), as.character(unlist(keys)), values,
    length(edges)
  )
  with_unit_weights(columns)[order(names(columns) != "weight")]
}

multinet_actors <- function(actors, declared, nodes) {
  row <- match_names(nodes, nth_fields(actors, 1L))
  columns <- lapply(seq_along(declared), function(j) {
    text <- nth_fields(actors, j + 1L)[row]
    if (fold_case(declared[[j]][2L]) %in% "string") {
      replace(text, text %in% c("", "NA"), NA)
    } else {
      typed_attribute(text)
    }
  })
  names <- make.unique(nth_fields(declared, 1L))
  stats::setNames(columns, names)[nzchar(names)]
}

# The records of each section. Lines before any heading are edges, and "#tag" is
# an actor.
multinet_sections <- function(text) {
  records <- numbered_lines(text, skip = 0L)
  pattern <- paste0(
    "^# *(?|(type|version)(?:\\s+([^,]*))?|",
    "((?:actor|node|vertex|edge|layer) attributes|",
    "layers|actors|nodes|vertices|edges))$"
  )
  parts <- capture(fold_case(text), pattern)
  starts <- !is.na(parts[, 1L])
  headings <- sub("^nodes$", "vertices", parts[starts, 1L])
  section <- chartr("a-z", "A-Z", c("edges", headings))[cumsum(starts) + 1L]
  records$text[starts] <- parts[starts, 2L]
  kept <- !grepl("^(--|#\\s|$)", records$text)
  lapply(split(which(kept), section[kept]), take_records, records = records)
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
