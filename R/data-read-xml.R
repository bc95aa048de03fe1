# GraphML, and what it shares with GEXF. Elements are found by their local
# names, since writers disagree on the namespaces. igraph's reader ignores the
# direction that a single edge states.

read_graphml <- function(file, form) {
  graph <- xml_graph(file, form, "GraphML")
  if (length(xml_elements(graph, ".//*", "hyperedge")) > 0L) {
    reject_file(
      file, "holds a hypergraph", "Give a graph whose edges join two nodes."
    )
  }
  keys <- xml_elements(graph, "../*", "key")
  nodes <- graphml_items(graph, keys, "node")
  edges <- graphml_items(graph, keys, "edge")
  directed <- xml2::xml_attr(edges$items, "directed") %in% c("true", "1") |
    (!xml2::xml_has_attr(edges$items, "directed") &
       xml2::xml_attr(graph, "edgedefault") %in% "directed")
  list(graph = xml_linked_graph(file, nodes, edges, directed))
}

graphml_items <- function(graph, keys, kind) {
  found <- xml_items(graph, kind, "data", "..")
  keys <- keys[xml2::xml_attr(keys, "for", default = "all") %in% c(kind, "all")]
  # yEd keeps a node's label among its graphics, where it is the only text.
  drawn <- xml2::xml_attr(keys, "yfiles.type") %in% "nodegraphics"
  declared <- xml_declarations(keys, "attr.name", "attr.type")
  declared$name[drawn] <- "label"
  key <- xml2::xml_attr(found$parts, "key")
  value <- xml2::xml_text(found$parts)
  padded <- key %in% declared$id[drawn]
  value[padded] <- trimws(value[padded])
  found$columns <- declared_attributes(found, key, value, declared)
  found
}

# Entities can expand without bound, or name other files, so a document that
# declares any is refused before it is parsed.
xml_graph <- function(file, form, format) {
  check_installed("xml2", paste("read a", format, "file"))
  text <- paste(read_text_lines(file)$text, collapse = "\n")
  if (grepl("<!ENTITY", text, fixed = TRUE)) {
    reject_file(
      file, "declares XML entities, which are not expanded",
      "Write their text in place, and remove the DOCTYPE."
    )
  }
  # The text is UTF-8 by now, whatever it declares.
  text <- sub("^\\s*(<[?]xml[^>]*>)?", "", text, perl = TRUE, useBytes = TRUE)
  document <- parse_xml(text, file)
  graphs <- xml_elements(document, "/*/*", "graph")
  names <- xml2::xml_attr(graphs, "id")
  graphs[[choose_part(file, names, form$sheet, "graph")]]
}

# An unknown entity would vanish with only a warning. Other warnings are about
# namespaces.
parse_xml <- function(text, file) {
  faults <- character()
  note <- \(condition) faults <<- c(faults, conditionMessage(condition))
  document <- withCallingHandlers(
    tryCatch(
      xml2::read_xml(charToRaw(text), encoding = "UTF-8", options = "NONET"),
      error = note
    ),
    warning = function(warning) {
      if (startsWith(conditionMessage(warning), "Entity")) note(warning)
      invokeRestart("muffleWarning")
    }
  )
  if (length(faults) > 0L) {
    reject_file(
      file, paste("is not valid XML:", tidy_text(faults[1L])),
      "Check whether it is cut off."
    )
  }
  document
}

xml_elements <- function(node, path, name) {
  xml_search(node, sprintf("%s[local-name() = '%s']", path, name))
}

xml_search <- function(node, xpath) {
  xml2::xml_find_all(node, xpath, ns = character())
}

# The `items` of a `kind`, and their `parts`, each with the item that is its
# `owner`. `up` is the path from a part to its item.
xml_items <- function(graph, kind, part, up) {
  is_part <- paste0("local-name() = '", part, "'", collapse = " or ")
  found <- xml_search(graph, sprintf(
    "descendant::*[local-name() = '%s' or ((%s) and local-name(%s) = '%s')]",
    kind, is_part, up, kind
  ))
  is_item <- xml2::xml_name(found) == kind
  list(
    items = found[is_item], parts = found[!is_item],
    owner = cumsum(is_item)[!is_item]
  )
}

# The `id`, `name` and `default` of each attribute, and whether it is `text`.
xml_declarations <- function(keys, name, type) {
  id <- xml2::xml_attr(keys, "id")
  name <- xml2::xml_attr(keys, name)
  default <- \(key) xml2::xml_text(xml_elements(key, "*", "default"))[1L]
  list(
    id = id, name = ifelse(name %in% c("", NA), id, name),
    default = vapply(keys, default, ""),
    text = xml2::xml_attr(keys, type, default = "string") == "string"
  )
}

declared_names <- function(key, declared) {
  c(declared$name, key)[match(key, c(declared$id, key))]
}

# One column per name. networkx declares a name once for each type it meets.
declared_attributes <- function(found, key, value, declared) {
  name <- declared_names(key, declared)
  given <- !key %in% c("", NA)
  columns <- spread_attributes(
    found$owner[given], name[given], value[given], length(found$items)
  )
  for (i in which(!is.na(declared$default) & !is.na(declared$name))) {
    column <- columns[[declared$name[i]]] %||% rep(NA, length(found$items))
    columns[[declared$name[i]]] <- replace(
      column, is.na(column), declared$default[i]
    )
  }
  typed <- !names(columns) %in% declared$name[declared$text]
  replace(columns, typed, lapply(columns[typed], typed_attribute))
}

xml_linked_graph <- function(file, nodes, edges, directed) {
  end <- \(name) xml2::xml_attr(edges$items, name)
  linked_graph(
    file, xml2::xml_attr(nodes$items, "id"), nodes$columns, end("source"),
    end("target"), edges$columns, directed
  )
}
