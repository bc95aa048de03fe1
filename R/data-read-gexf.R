# Gephi's GEXF, versions 1.0 to 1.3. An interval includes both its ends.

read_gexf <- function(file, form) {
  element <- xml_graph(file, form, "GEXF")
  nodes <- gexf_items(element, "node", "label")
  edges <- gexf_items(element, "edge", c("label", "kind", "weight"))
  if (!is.null(edges$columns[["weight"]])) {
    weight <- with_unit_weights(edges$columns)$weight
    edges$columns$weight <- typed_attribute(weight)
  }
  default <- xml2::xml_attr(element, "defaultedgetype")
  type <- xml2::xml_attr(edges$items, "type", default = default)
  graph <- xml_linked_graph(file, nodes, edges, fold_case(type) %in% "directed")
  if (!is.null(edges$columns[["kind"]])) {
    graph$attributes$kind[is.na(graph$attributes$kind)] <- "default"
    graph$roles$layer <- graph$roles$layer %||% "kind"
  }
  value <- form$value %||% "weight"
  list(graph = with_gexf_times(graph, element, edges, value, file, form))
}

# `own` are the attributes that the format itself gives such items. Values that
# hold only for a time are kept apart, as `changing`.
gexf_items <- function(element, kind, own) {
  found <- xml_items(element, kind, "attvalue", "../..")
  keys <- xml_search(element, sprintf(
    "*[local-name() = 'attributes' and @class = '%s']/*", kind
  ))
  declared <- xml_declarations(keys, "title", "type")
  declared$name[header_key(declared$name) == "weight"] <- "weight"
  key <- xml2::xml_attr(found$parts, "for")
  key[is.na(key)] <- xml2::xml_attr(found$parts[is.na(key)], "id")
  value <- xml2::xml_attr(found$parts, "value")
  bounds <- gexf_bounds(found$parts)
  timed <- !is.na(bounds$onset) | !is.na(bounds$terminus)
  name <- declared_names(key, declared)
  found$changing <- take_records(
    c(bounds, list(edge = found$owner, name = name, value = value)), timed
  )
  key[timed] <- NA
  columns <- declared_attributes(found, key, value, declared)
  own <- lapply(stats::setNames(nm = own), xml2::xml_attr, x = found$items)
  own <- Filter(\(column) !all(is.na(column)), own)
  found$columns <- c(own, columns[!names(columns) %in% names(own)])
  found
}

# As text, and NA where there is no bound.
gexf_bounds <- function(elements) {
  first_of <- function(...) {
    found <- lapply(c(...), \(name) xml2::xml_attr(elements, name))
    data.table::fcoalesce(found)
  }
  list(
    onset = first_of("start", "startopen", "timestamp"),
    terminus = first_of("end", "endopen", "timestamp"),
    closed = is.na(first_of("endopen"))
  )
}

# An edge lists its times in one of three ways, or else has a start and an end.
gexf_spells <- function(element, items) {
  found <- xml_items(element, "edge", c("spell", "slice"), "../..")
  stamps <- bracket_items(xml2::xml_attr(items, "timestamps"))
  times <- unlist(stamps$fields)
  spans <- bracket_items(xml2::xml_attr(items, "intervals"))
  listed <- Map(
    c, c(gexf_bounds(found$parts), list(edge = found$owner)),
    list(
      times, times, !logical(length(times)),
      rep.int(stamps$row, lengths(stamps$fields))
    ),
    list(
      nth_fields(spans$fields, 1L), nth_fields(spans$fields, 2L),
      spans$closed, spans$row
    )
  )
  whole <- c(gexf_bounds(items), list(edge = seq_along(items)))
  Map(c, listed, take_records(whole, !whole$edge %in% listed$edge))
}

with_gexf_times <- function(graph, element, edges, value, file, form) {
  spells <- gexf_spells(element, edges$items)
  changing <- take_records(edges$changing, edges$changing$name %in% value[1L])
  all <- Map(c, spells, changing[names(spells)])
  if (all(is.na(c(all$onset, all$terminus)))) {
    return(graph)
  }
  place <- \(row) paste("edge", format_count(all$edge[row]), "of", file$name)
  all[c("onset", "terminus")] <- parse_bounds(all, place, form)
  own <- seq_along(spells$edge)
  spells <- take_records(all, own)
  if (length(changing$edge) > 0L) {
    fixed <- graph$attributes[[value[1L]]] %||%
      rep(if (value[1L] == "weight") 1 else NA, length(graph$from))
    changing <- c(take_records(all, -own), changing["value"])
    plain <- take_records(spells, !spells$edge %in% changing$edge)
    plain$value <- id_text(fixed[plain$edge])
    spells <- Map(c, plain, overlap_spells(spells, changing)[names(plain)])
  }
  spells$closed <- spells$closed & !is_followed(spells)
  graph <- with_edge_spells(graph, spells)
  if (length(changing$edge) > 0L) {
    graph$attributes[[value[1L]]] <- typed_attribute(spells$value)
    graph$roles$value <- value[1L]
  }
  graph
}
