# Lists of networks as sources: snapshots in time, layers or replicates.

#' @rdname as_interactions
#' @export
as_interactions.list <- function(x, ..., nodes = NULL, along = NULL,
                                 step = NULL, drop_empty = FALSE,
                                 symmetrise = NULL, directed = NULL,
                                 bipartite = NULL, absent = NULL) {
  in_time <- check_along(along) == "time"
  check_absent(absent)
  if (length(x) == 0L) {
    raise_error(
      "data", "`x` is an empty list.",
      remedy = "Give at least one matrix or graph."
    )
  }
  # A bare NA among networks stands for one that was not observed.
  unseen <- vapply(x, \(y) is.atomic(y) && length(y) == 1L && is.na(y), NA)
  unseen <- unseen & !all(unseen)
  reading <- check_reading(symmetrise, directed, bipartite)
  given <- infer_direction(reading, function(reading) {
    read_parts(
      x, unseen, ...,
      symmetrise = symmetrise, directed = reading$directed,
      bipartite = bipartite
    )
  })
  check_read_alike(replace(given, unseen, given[!unseen][1L]))
  labelled <- Find(\(part) !is.null(part[["planted"]]), given)
  parts <- lapply(given, `[<-`, c("planted", "node_data"), NULL)
  parts[!unseen] <- on_common_nodes(parts[!unseen], x[!unseen], absent)
  if (any(unseen)) {
    parts[unseen] <- list(unobserved_like(parts[!unseen][[1L]]))
  }
  read <- if (in_time) stack_in_time(parts) else stack_layers(parts)
  if (!is.null(labelled)) {
    origin <- match(node_keys(read), node_keys(labelled))
    read$planted <- stats::setNames(labelled$planted[origin], read$nodes)
  }
  read <- gather_node_data(read, given)
  read <- with_along(reshape_interactions(read, nodes, absent = absent), along)
  with_slice_times(read, if (in_time) names(x), along, step, drop_empty)
}

# Errors say which element they are about, and each message is given once.
# Those that are `unseen` are NULL.
read_parts <- function(x, unseen, ...) {
  current <- 0L
  said <- character()
  speaker <- integer()
  parts <- withCallingHandlers(
    lapply(x, function(part) {
      current <<- current + 1L
      rowless <- is.data.frame(part) && nrow(part) == 0L
      if (!rowless && !unseen[current]) {
        within_source(paste("element", current), as_interactions(part, ...))
      }
    }),
    anysbm_message = function(note) {
      said[length(said) + 1L] <<- trimws(conditionMessage(note))
      speaker[length(said)] <<- current
      invokeRestart("muffleMessage")
    }
  )
  repeat_once(said, speaker)
  replace(parts, !unseen, fill_rowless(parts[!unseen]))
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

# On each side, nodes come in the order of their first appearance. A list of
# edges names only the nodes that interact, but a matrix or graph that lacks a
# node may not have observed it.
on_common_nodes <- function(parts, sources, absent) {
  names <- lapply(unname(parts), names_by_side)
  if (all(vapply(names, identical, NA, names[[1L]]))) {
    return(parts)
  }
  all <- lapply(do.call(Map, c(list(c), names)), union_names)
  lapply(all, warn_of_twins)
  check_matchable(parts, sources)
  short <- vapply(parts, `[[`, 0L, "n") < sum(lengths(all)) &
    !vapply(sources, is.data.frame, NA)
  if (is.null(absent) && any(short)) {
    lacking <- unlist(Map(setdiff, all, names[short][[1L]]))
    raise_warning(
      "data", "Not every element has every node, such as ", quoted(lacking[1L]),
      ". Where a node is missing, its pairs are read as 0.",
      remedy = "Set `absent` to \"unobserved\" for NA, or to \"zero\"."
    )
  }
  lapply(parts, \(x) unobserve_added(place_nodes(x, all), x, absent))
}

# Numbers that only count the nodes of one element say nothing of another's.
check_matchable <- function(parts, sources) {
  names <- lapply(parts, `[[`, "nodes")
  sided <- is_bipartite(parts[[1L]])
  counted <- vapply(names, is_counter, NA, from = 1L)
  numbered <- !vapply(sources, names_its_nodes, NA) &
    if (sided) vapply(sources, is.array, NA) else counted
  shared <- intersect(unlist(names[numbered]), unlist(names[!numbered]))
  if (any(numbered) && (sided || length(shared) == 0L)) {
    first <- which(numbered)[1L]
    other <- Position(\(own) !identical(own, names[[first]]), names)
    raise_error(
      "data", "Element ", first, " has ", count_of(parts[[first]]$n, "node"),
      " without names, which cannot be matched to the ",
      count_of(parts[[other]]$n, "node"), " of element ", other, ".",
      remedy = "Name the nodes of every element."
    )
  }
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
  element <- owners(lengths(notes))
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
