# Lists of networks as sources: snapshots in time, or layers.

#' @rdname as_interactions
#' @export
as_interactions.list <- function(x, ..., nodes = NULL, along = NULL,
                                 step = NULL, drop_empty = FALSE,
                                 symmetrise = NULL, directed = NULL,
                                 bipartite = NULL) {
  along <- check_along(along)
  if (length(x) == 0L) {
    raise_error(
      "data", "`x` is an empty list.",
      remedy = "Give at least one matrix or graph."
    )
  }
  absent <- absent_parts(x)
  reading <- check_reading(symmetrise, directed, bipartite)
  given <- infer_direction(reading, function(reading) {
    read_parts(
      x, absent, ...,
      symmetrise = symmetrise, directed = reading$directed,
      bipartite = bipartite
    )
  })
  check_read_alike(replace(given, absent, given[!absent][1L]))
  labelled <- Find(\(part) !is.null(part[["planted"]]), given)
  parts <- lapply(given, `[<-`, c("planted", "node_data"), NULL)
  parts[!absent] <- on_common_nodes(parts[!absent], x[!absent])
  if (any(absent)) {
    parts[absent] <- list(unobserved_like(parts[!absent][[1L]]))
  }
  if (along == "time") {
    warn_of_disorder(names(x))
  }
  read <- if (along == "time") stack_in_time(parts) else stack_layers(parts)
  if (!is.null(labelled)) {
    origin <- match(node_keys(read), node_keys(labelled))
    read$planted <- stats::setNames(labelled$planted[origin], read$nodes)
  }
  reshape_interactions(gather_node_data(read, given), nodes, step, drop_empty)
}

# A bare NA among networks stands for one that was not observed.
absent_parts <- function(x) {
  is_absent <- \(part) is.atomic(part) && length(part) == 1L && is.na(part)
  absent <- vapply(x, is_absent, NA)
  absent & !all(absent)
}

# Errors say which element they are about, and each message is given once.
# Those that are `absent` are NULL.
read_parts <- function(x, absent, ...) {
  current <- 0L
  said <- character()
  speaker <- integer()
  parts <- withCallingHandlers(
    lapply(x, function(part) {
      current <<- current + 1L
      rowless <- is.data.frame(part) && nrow(part) == 0L
      if (!rowless && !absent[current]) as_interactions(part, ...)
    }),
    anysbm_message = function(note) {
      said[length(said) + 1L] <<- trimws(conditionMessage(note))
      speaker[length(said)] <<- current
      invokeRestart("muffleMessage")
    },
    anysbm_error = function(error) {
      raise_within(paste0("In element ", current, ": "), error)
    }
  )
  repeat_once(said, speaker)
  replace(parts, !absent, fill_rowless(parts[!absent]))
}

# A snapshot or layer on the nodes of `x`, in which no pair was observed.
unobserved_like <- function(x) {
  pairs <- every_pair(x)
  unknown <- rep(NA_real_, length(pairs$from))
  rebuild_layers(x, function(layer) {
    static_from_edges(x$nodes, pairs$from, pairs$to, unknown, layer)
  })
}

# Each pair that `x` can have. It is to be stored so many `times`.
every_pair <- function(x, times = 1) {
  check_memory(
    40 * times * possible_pairs_count(x), "Marking every pair as unobserved",
    "Leave out the snapshots that were not observed."
  )
  if (is_bipartite(x)) {
    cells <- listed_cells(x$sides)
    return(list(from = cells$from, to = cells$to + x$sides[["rows"]]))
  }
  listed_cells(c(x$n, x$n), if (is_directed(x)) "full" else "upper", FALSE)
}

# Among networks without time, an edge list without rows is a snapshot or layer
# in which nothing happened.
fill_rowless <- function(parts) {
  rowless <- lengths(parts) == 0L
  if (!any(rowless)) {
    return(parts)
  }
  kinds <- vapply(parts[!rowless], `[[`, "", "kind")
  if (!setequal(kinds, "static")) {
    raise_error(
      "data", "Element ", which(rowless)[1L], " has no rows.",
      remedy = "Remove it from the list."
    )
  }
  first <- parts[!rowless][[1L]]
  empty <- static_from_edges(first$nodes, integer(), integer(), NULL, first)
  replace(parts, rowless, list(empty))
}

# split() and list.files() put "10" before "2".
warn_of_disorder <- function(names) {
  times <- if (!is.null(names)) times_if_any(names)
  at <- which(diff(as.double(times)) < 0)[1L]
  if (!is.na(at)) {
    raise_warning(
      "data", "The snapshots are taken in list order, which puts ",
      quoted(names[at]), " before ", quoted(names[at + 1L]), ".",
      remedy = "Sort the list by time, or remove its names."
    )
  }
}

# Messages that differ only in their counts are one message.
repeat_once <- function(said, speaker) {
  topic <- gsub("[0-9,]+ [a-z-]+", "", said)
  for (same in split(seq_along(said), match(topic, topic))) {
    others <- length(same) - 1L
    inform(
      "In element ", speaker[same[1L]],
      if (others > 0L) paste(", and likewise in", format_count(others), "more"),
      ": ", said[same[1L]]
    )
  }
}

# Nodes come in the order of their first appearance.
on_common_nodes <- function(parts, sources) {
  if (is_bipartite(parts[[1L]])) {
    return(on_common_sides(parts, sources))
  }
  names <- lapply(parts, `[[`, "nodes")
  if (all(vapply(names, identical, NA, names[[1L]]))) {
    return(parts)
  }
  nodes <- union_names(names)
  warn_of_twins(nodes)
  numbered <- vapply(names, is_counter, NA, from = 1L) &
    !vapply(sources, names_its_nodes, NA)
  shared <- intersect(unlist(names[numbered]), unlist(names[!numbered]))
  if (any(numbered) && length(shared) == 0L) {
    first <- which(numbered)[1L]
    other <- Position(\(own) !identical(own, names[[first]]), names)
    raise_error(
      "data", "Element ", first, " has ", count_of(parts[[first]]$n, "node"),
      " without names, which cannot be matched to the ",
      count_of(parts[[other]]$n, "node"), " of element ", other, ".",
      remedy = "Name the nodes of every element."
    )
  }
  lapply(parts, \(x) move_nodes(x, match_names(x$nodes, nodes), nodes))
}

names_its_nodes <- function(source) {
  if (inherits(source, "igraph")) {
    graph <- name_vertices(igraph_graph(source), fallback_name_keys)
    return(!is.null(graph$nodes))
  }
  names <- if (!inherits(source, "interactions")) dimnames(source)
  length(unlist(names[1:2])) > 0L
}

stack_layers <- function(parts) {
  names(parts) <- layer_labels(parts)
  if ("layered" %in% lapply(parts, `[[`, "kind")) {
    raise_error(
      "data", "A layer cannot have layers of its own.",
      remedy = "Give one flat list of layers."
    )
  }
  check_layer_names(names(parts), "data")
  new_layered(parts)
}

# A static part is one snapshot, and a temporal part brings all of its own.
stack_in_time <- function(parts) {
  if ("layered" %in% lapply(parts, `[[`, "kind")) {
    return(stack_layers_in_time(parts))
  }
  rows <- lapply(unname(parts), filled_rows)
  sizes <- vapply(rows, \(part) length(part$from), 0L)
  spans <- vapply(rows, \(part) part[["snapshots"]] %||% 1, 0)
  check_limit(sum(spans), "snapshots")
  spells <- stack_records(rows, sizes, setdiff(row_fields, "layer"), 1L)
  before <- rep.int(cumsum(spans) - spans, sizes)
  spells$start <- spells$start + before
  spells$end <- spells$end + before
  x <- temporal_like(parts[[1L]], spells, sum(spans), joint_clock(parts))
  notes <- lapply(unname(parts), `[[`, "notes")
  element <- rep.int(seq_along(notes), lengths(notes))
  add_notes(x, sprintf("%s in element %d", unlist(notes), element))
}

stack_layers_in_time <- function(parts) {
  names <- lapply(parts, \(part) names(part[["layers"]]))
  odd <- which(!vapply(names, setequal, NA, names[[1L]]))
  if (length(odd) > 0L) {
    raise_error(
      "data", "Elements 1 and ", odd[1L], " do not have the same layers.",
      remedy = "Give every snapshot the same layers."
    )
  }
  layers <- lapply(stats::setNames(nm = names[[1L]]), function(name) {
    stack_in_time(lapply(parts, \(part) part$layers[[name]]))
  })
  new_layered(layers)
}

# Pieces cut from one time grid, and joined in order, keep their times.
joint_clock <- function(parts) {
  clocks <- lapply(unname(parts), `[[`, "clock")
  if (all(lengths(clocks) == 0L)) {
    return(NULL)
  }
  if (length(unique(lapply(clocks, `[`, c("origin", "step")))) == 1L) {
    kept <- unlist(lapply(parts, grid_cells), use.names = FALSE)
    if (!is.unsorted(kept, strictly = TRUE)) {
      return(keep_cells(clocks[[1L]], kept))
    }
  }
  inform(
    "The elements do not follow one another on one clock, so their snapshots ",
    "are joined in list order, without their times."
  )
  NULL
}
