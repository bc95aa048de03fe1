# Pajek's networks (.net) and projects (.paj). A line such as "*Vertices 5" or
# "*Arcs :2 "trust"" begins a section. igraph's reader drops relations and
# times, and gives arcs and edges one direction.

pajek_objects <- c(
  "network", "partition", "vector", "permutation", "cluster", "hierarchy"
)

# A list of times may stand anywhere after the node or the ends, but not within
# a label.
pajek_interval <- paste0(
  "\"[^\"]*\"(*SKIP)(*FAIL)|", "(?<=[\\s\"])\\[([-0-9*, ]+)\\](?!\\S)"
)

# "*Nodes" and "*Links" are Infomap's, and state no direction.
pajek_nodes <- c("vertices", "nodes")
pajek_edge_sections <- c(
  "arcs", "edges", "links", "arcslist", "edgeslist", "matrix"
)

read_pajek <- function(file, form) {
  records <- content_records(file, form, comment = "%")
  comment <- is.null(form$comment) & startsWith(records$text, "#")
  sections <- pajek_sections(take_records(records, !comment), file)
  keywords <- vapply(sections, `[[`, "", "keyword")
  objects <- unname(split(sections, cumsum(keywords %in% pajek_objects)))
  kinds <- vapply(objects, \(object) object[[1L]]$keyword, "")
  titles <- vapply(objects, \(object) unquote(object[[1L]]$rest), "")
  networks <- which(!kinds %in% pajek_objects[-1L])
  chosen <- networks[choose_part(file, titles[networks], form$sheet, "network")]
  graph <- pajek_graph(objects[[chosen]], file)
  traits <- kinds %in% c("partition", "vector")
  values <- lapply(objects[traits], function(object) {
    word_numbers(split_words(object[[length(object)]]$records), file)
  })
  names(values) <- make.unique(ifelse(nzchar(titles), titles, kinds)[traits])
  graph$node_data <- c(graph$node_data, values[lengths(values) == graph$n])
  list(graph = graph)
}

# What stands above the first section is a title.
pajek_sections <- function(records, file) {
  starts <- startsWith(records$text, "*")
  if (!any(starts)) {
    reject_file(file, "does not begin as Pajek files do", "Check `format`.")
  }
  section <- factor(cumsum(starts), seq_len(sum(starts)))
  lapply(unname(split(seq_along(starts), section)), function(rows) {
    heading <- capture(records$text[rows[1L]], "^[*]\\s*([A-Za-z]*)\\s*(.*)$")
    list(
      keyword = fold_case(heading[1L]), rest = heading[2L],
      line = records$line[rows[1L]], records = take_records(records, rows[-1L])
    )
  })
}

pajek_graph <- function(sections, file) {
  notes <- c("network", "description", "comment")
  sections <- Filter(\(section) !section$keyword %in% notes, sections)
  if (length(sections) == 0L || !sections[[1L]]$keyword %in% pajek_nodes) {
    reject_file(file, "lacks the line \"*Vertices\"", "Add it, with the count.")
  }
  odd <- Find(\(x) !x$keyword %in% pajek_edge_sections, sections[-1L])
  if (!is.null(odd)) {
    name <- quoted(paste0("*", tools::toTitleCase(odd$keyword)))
    reject_line(
      file, odd$line,
      paste0("begins the section ", name, ", which a network cannot have here"),
      paste(
        "Events, states and Infomap's layers are not read: export arcs or",
        "edges. Several networks each need a line \"*Network\"."
      )
    )
  }
  graph <- pajek_vertices(sections[[1L]], file)
  pieces <- lapply(sections[-1L], pajek_lines, graph, file)
  field <- \(name) unlist(lapply(pieces, `[[`, name), use.names = FALSE)
  graph$from <- as.integer(field("from"))
  graph$to <- as.integer(field("to"))
  graph$directed <- as.logical(field("directed"))
  graph$direction_unstated <- if ("links" %in% field("keyword")) TRUE
  weight <- field("weight")
  graph$attributes <- Filter(length, list(
    weight = if (any(field("weighted"))) weight,
    relation = pajek_relations(field("relation"), sections[-1L])
  ))
  graph$roles <- attribute_roles(names(graph$attributes))
  with_pajek_times(graph, field("times"), file)
}

# A second count is that of the rows of a two-mode network.
pajek_vertices <- function(section, file) {
  counts <- field_rows(section$rest, " ")[[1L]]
  n <- stated_node_count(counts[1L], file)
  rows <- numeric_values(counts[2L])
  section$records$text <- without_times(section$records$text)
  words <- split_words(section$records)
  first <- words_at(words, 1L)
  index <- word_indices(first, n, file)
  check_words(file, first, !duplicated(index), "a new node")
  named <- words$position == 2L
  graph <- list(
    n = n, nodes = seq_len(n), is_column = if (!is.na(rows)) seq_len(n) > rows
  )
  with_pajek_labels(
    graph, index[words$row[named]], decode_entities(words$text[named])
  )
}

# The `labels` of the vertices `at` are their names if they tell apart those of
# each side. The others, which may be millions, keep their numbers.
with_pajek_labels <- function(graph, at, labels) {
  if (length(at) == 0L) {
    return(graph)
  }
  number <- numeric_values(labels[grepl("^[1-9]\\d*$", labels)])
  rivals <- as.integer(setdiff(number[number <= graph$n], at))
  keys <- paste(graph$is_column[c(at, rivals)], c(labels, rivals))
  distinct <- all(nzchar(labels)) && !anyDuplicated(keys)
  text <- replace(as.character(graph$nodes), at, labels)
  if (distinct) graph$nodes <- text else graph$node_data$label <- text
  graph
}

without_times <- function(text) {
  sub(pajek_interval, "", text, perl = TRUE)
}

# The edges of one section, each with its `relation` number and its `times`.
pajek_lines <- function(section, graph, file) {
  records <- section$records
  times <- capture(records$text, pajek_interval)[, 1L]
  relation <- capture(records$text, "^(\\d+):")[, 1L]
  relation[is.na(relation)] <- capture(section$rest, "^:\\s*(\\d+)")[1L]
  records$text <- sub("^\\d+:\\s*", "", without_times(records$text))
  words <- split_words(records)
  edges <- switch(section$keyword,
    arcs = ,
    links = ,
    edges = pajek_pairs(records, words, graph$n, file),
    arcslist = ,
    edgeslist = pajek_lists(words, graph$n, file),
    matrix = pajek_matrix(words, graph, file)
  )
  count <- length(edges$from)
  directed <- edges$directed %||% !startsWith(section$keyword, "edges")
  list(
    from = edges$from, to = edges$to, directed = rep(directed, count),
    weight = edges$weight %||% rep(1, count), weighted = !is.null(edges$weight),
    relation = relation[edges$row], times = times[edges$row],
    keyword = section$keyword
  )
}

# After the two ends may come a value, and then words on how to draw the line.
pajek_pairs <- function(records, words, n, file) {
  check_word_counts(file, records, words, 2L, Inf)
  third <- words_at(words, 3L)
  numeric <- grepl("^([^a-z]|(na|nan|inf)$)", fold_case(third$text))
  valued <- take_records(third, numeric)
  row <- seq_along(records$line)
  list(
    from = word_indices(words_at(words, 1L), n, file),
    to = word_indices(words_at(words, 2L), n, file), row = row,
    weight = if (length(valued$row) > 0L) row_weights(valued, row, file)
  )
}

# igraph ignores a minus sign before a node, which some files mean as the sign
# of the link.
pajek_lists <- function(words, n, file) {
  signed <- grep("^-\\d", words$text)
  if (length(signed) > 0L) {
    raise_warning(
      "file", "Line ", format_count(words$line[signed[1L]]), " of ", file$name,
      " lists a node with a minus sign, which is ignored.",
      remedy = "For a negative link, write it under *Arcs with the value -1."
    )
    words$text[signed] <- substring(words$text[signed], 2L)
  }
  neighbour_pairs(words, word_indices(words, n, file))
}

# A symmetric matrix is taken for edges, and any other for arcs.
pajek_matrix <- function(words, graph, file) {
  columns <- if (is.null(graph$is_column)) graph$n else sum(graph$is_column)
  if (length(words$text) == graph$n^2) {
    columns <- graph$n
  }
  offset <- graph$n - columns
  extent <- c(if (offset > 0L) offset else graph$n, columns)
  check_entry_count(file, length(words$text), listed_cell_count(extent))
  cells <- listed_cells(extent)
  value <- word_numbers(words, file)
  square <- matrix(value, columns)
  directed <- offset == 0L && !identical(square, t(square))
  to <- cells$to + offset
  kept <- !value %in% 0 & (directed | cells$from <= to)
  list(
    from = cells$from[kept], to = to[kept], weight = value[kept],
    row = words$row[kept], directed = directed
  )
}

# The relation of each edge by its name, or NULL if none has one. Those without
# a number are of relation 0.
pajek_relations <- function(numbers, sections) {
  if (all(is.na(numbers))) {
    return(NULL)
  }
  headings <- vapply(sections, `[[`, "", "rest")
  headings <- capture(headings, "^:\\s*(\\d+)\\s*(.+)?$")
  numbers[is.na(numbers)] <- "0"
  all <- unique(c(stats::na.omit(headings[, 1L]), numbers))
  named <- headings[!headings[, 2L] %in% c("", NA), , drop = FALSE]
  names <- unquote(named[match(all, named[, 1L]), 2L])
  factor(numbers, all, ifelse(names %in% c("", NA), all, names))
}

# "[1-3,7,9-*]" is the times 1 to 3, 7, and 9 on. No such list means always.
with_pajek_times <- function(graph, times, file) {
  if (all(is.na(times))) {
    return(graph)
  }
  times <- strsplit(gsub(" ", "", replace(times, is.na(times), "*-*")), ",")
  bounds <- capture(unlist(times), "^(\\d+|[*])(?:-(\\d+|[*]))?$")
  if (anyNA(bounds) || any(lengths(times) == 0L)) {
    reject_file(
      file, "has a faulty list of times", "Write them as in [1-3,7,9-*]."
    )
  }
  last <- ifelse(nzchar(bounds[, 2L]), bounds[, 2L], bounds[, 1L])
  graph$step <- 1
  with_edge_spells(graph, list(
    edge = owners(lengths(times)),
    onset = as.double(sub("*", "-Inf", bounds[, 1L], fixed = TRUE)),
    terminus = as.double(sub("*", "Inf", last, fixed = TRUE)), closed = TRUE
  ))
}
