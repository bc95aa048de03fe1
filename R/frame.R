# A frame is the data as the engine sees them: one set of unordered `pairs`, and
# for each layer its variables. A variable has an entry at each *position*: one
# per pair, or if the network is directed two, first the arc from the lower node
# and then the arc back. Pairs that are not stored are `silent`.

# Where more than this share of a layer's pairs interact, the silent ones carry
# too much of the evidence for a mean field. All pairs are then stored, if that
# is affordable, and the frame is not `sparse`.
dense_share <- 0.25
most_dense_pairs <- 2e7

#' @param layers List with, for each layer, its pair set `pairs`, and its
#'   `variables` with an entry per row of that.
#' @noRd
new_frame <- function(layers) {
  first <- layers[[1L]]$pairs
  sets <- lapply(layers, \(layer) unordered_pairs(layer$pairs))
  shares <- vapply(layers, \(x) stored_pairs_count(x$pairs), 0) /
    possible_pairs_count(first)
  thin <- length(layers) > 1L && isTRUE(max(shares) <= dense_share)
  stored <- frame_pairs(sets, first$n, first[["sides"]], thin)
  count <- stored_pairs_count(stored$pairs)
  frame <- list(
    n = first$n, pairs = stored$pairs, directed = is_directed(first),
    sides = first[["sides"]], row_nodes = first[["sides"]][["rows"]] %||% 0L,
    positions = count * (1 + is_directed(first)),
    cache = new.env(parent = emptyenv())
  )
  frame$silent <- possible_pairs_count(first) - frame$positions
  frame$sparse <- thin || frame$silent > 0
  frame$layers <- Map(function(layer, rows, name) {
    if (frame$directed) {
      rows <- 2L * rows - (layer$pairs$from < layer$pairs$to)
    }
    place_variables(layer$variables, rows, frame$positions, name)
  }, layers, stored$rows, seq_along(layers))
  frame
}

interactions_frame <- function(x) {
  new_frame(lapply(unname(layers_of(x)), layer_variables))
}

# Arcs give each pair up to twice, and out of order.
unordered_pairs <- function(pairs) {
  if (!is_directed(pairs)) {
    return(list(n = pairs$n, from = pairs$from, to = pairs$to))
  }
  list(
    n = pairs$n, from = pmin(pairs$from, pairs$to),
    to = pmax(pairs$from, pairs$to), repeats = TRUE
  )
}

# The pairs to store, and where each given set lies among them (`NULL` if it is
# all of them). The layers are `thin` if each alone would be sparse.
frame_pairs <- function(sets, n, sides, thin) {
  alone <- length(sets) == 1L && is.null(sets[[1L]]$repeats)
  union <- if (alone) sets[[1L]] else pair_union(sets)
  rows <- union$rows %||% list(NULL)
  every <- if (is.null(sides)) all_pairs_count(n) else prod(sides)
  stored <- stored_pairs_count(union)
  if (thin || stored == every || stored <= dense_share * every ||
        every > most_dense_pairs) {
    return(list(pairs = pair_set(union), rows = rows))
  }
  pairs <- list(n = n)
  position <- position_among_all(union)
  if (!is.null(sides)) {
    columns <- sides[["rows"]] + seq_len(sides[["columns"]])
    pairs$from <- rep(seq_len(sides[["rows"]]), each = length(columns))
    pairs$to <- rep.int(columns, sides[["rows"]])
    position <- (union$from - 1L) * length(columns) + union$to - sides[["rows"]]
  }
  position <- as.integer(position)
  rows <- lapply(rows, function(i) if (is.null(i)) position else position[i])
  list(pairs = pairs, rows = rows)
}

# Puts a layer's rows at their positions; the rest are silent. The variables of
# a layer share a `source`: pairs that agree on that agree on all of them.
place_variables <- function(variables, rows, positions, layer) {
  spread <- function(x, silent) {
    if (is.null(rows)) x else replace(rep.int(silent, positions), rows, x)
  }
  source <- list(key = paste("layer", layer))
  source$index <- spread(variables[[1L]]$index, 1L)
  Map(function(variable, name) {
    variable$layer <- layer
    if (!is.null(variable$owner)) {
      variable$owner <- (rows %||% seq_len(positions))[variable$owner]
      variable$source <- list(
        key = paste(source$key, name), index = seq_len(positions) + 1L
      )
      return(variable)
    }
    variable$source <- source
    variable$index <- if (name == names(variables)[1L]) {
      source$index
    } else {
      spread(variable$index, 1L)
    }
    variable$raw <- if (!is.null(variable$raw)) spread(variable$raw, 0)
    variable
  }, variables, names(variables))
}

# What depends on a variable and not on the labels is computed once.
remembered <- function(frame, variable, name, compute) {
  key <- paste(variable$layer, variable$name, name)
  if (is.null(frame$cache[[key]])) {
    frame$cache[[key]] <- compute()
  }
  frame$cache[[key]]
}

# The nodes at some positions, or at all of them.
position_ends <- function(frame, positions = NULL) {
  if (!frame$directed) {
    return(if (is.null(positions)) {
      explicit_pairs(frame$pairs)
    } else {
      pairs_at(frame$pairs, positions)
    })
  }
  positions <- positions %||% seq_len(frame$positions)
  pairs <- pairs_at(frame$pairs, (positions + 1L) %/% 2L)
  swap <- (pairs$to - pairs$from) * (positions %% 2L == 0L)
  list(from = pairs$from + swap, to = pairs$to - swap)
}

# In a directed frame, each position's, or each type's, opposite direction.
reversed <- function(count) {
  seq_len(count) + c(1L, -1L)
}

#' Neighbour lists on which pairs that agree on some variables are of one type
#'
#' @return The `graph`, and each type's `frequency` and `example` position.
#' @noRd
type_layout <- function(frame, variables) {
  sources <- lapply(variables, `[[`, "source")
  keys <- vapply(sources, `[[`, "", "key")
  name <- toString(sort(unique(keys), method = "radix"))
  caches <- Filter(is.environment, lapply(sources, `[[`, "cache"))
  cache <- c(caches, frame$cache)[[1L]]
  if (is.null(cache[[name]])) {
    columns <- lapply(unname(sources[!duplicated(keys)]), `[[`, "index")
    layout <- build_layout(frame, columns)
    layout$frequency <- type_frequencies(layout$graph)
    cache[[name]] <- layout
  }
  cache[[name]]
}

# The source of a variable that holds for one fit of some effects. Its layouts
# are kept with it, and so are freed with it.
new_source <- function(frame, index) {
  frame$cache$sources <- sum(frame$cache$sources, 1L)
  list(
    key = paste("source", frame$cache$sources), index = index,
    cache = new.env(parent = emptyenv())
  )
}

# A pair in which all the `columns` are silent is left out.
build_layout <- function(frame, columns) {
  if (frame$directed) {
    back <- 2L * seq_len(length(columns[[1L]]) %/% 2L)
    columns <- c(lapply(columns, `[`, back - 1L), lapply(columns, `[`, back))
  }
  pairs <- frame$pairs
  kept <- if (frame$sparse && is.null(frame$epochs)) {
    which(do.call(pmax.int, columns) > 1L)
  }
  if (length(kept) == stored_pairs_count(pairs)) {
    kept <- NULL
  } else if (!is.null(kept)) {
    pairs[c("from", "to")] <- pairs_at(pairs, kept)[c("from", "to")]
    columns <- lapply(columns, `[`, kept)
  }
  types <- distinct_rows(columns)
  graph <- pair_graph(pairs, types$index)
  example <- kept[types$example] %||% types$example
  if (!frame$directed) {
    return(list(graph = graph, example = example))
  }
  owner <- rep.int(seq_len(frame$n) - 1L, diff(graph$offset))
  graph$type <- 2L * (graph$type %||% 0L) + (owner > graph$neighbour)
  graph$types <- 2L * graph$types
  list(graph = graph, example = 2L * rep(example, each = 2L) - 1:0)
}

# The slots of each type: two for each of its pairs, or one for each arc.
type_frequencies <- function(graph) {
  if (graph$types < 2L) {
    return(rep_len(length(graph$neighbour), graph$types))
  }
  later <- tabulate(graph$type, graph$types - 1L)
  c(length(graph$type) - sum(later), later)
}

# How often each row of a variable's table was seen, whatever the blocks.
pooled_counts <- function(frame, variable) {
  rows <- NROW(variable$values)
  if (!is.null(variable$owner)) {
    counts <- sum_by_group(variable$times, variable$index, rows)[, 1L]
    counts[1L] <- counts[1L] + frame$silent * frame$replicates %||% 0
    return(counts)
  }
  counts <- as.double(tabulate(variable$index, rows))
  counts[1L] <- counts[1L] + frame$silent
  counts / (1 + isTRUE(variable$symmetric))
}

# The nodes on each side; one number unless the network is bipartite.
side_sizes <- function(frame) {
  unname(frame$sides) %||% frame$n
}

# A labelling is a list of the `labels` and the number of `blocks` on each side.
one_block <- function(frame) {
  sizes <- side_sizes(frame) / frame[["epochs"]] %||% 1L
  list(
    labels = rep_len(owners(sizes), frame$n),
    blocks = rep(1L, length(sizes))
  )
}

# Closes the gaps in any integer labels. No block spans both sides.
as_labelling <- function(frame, labels) {
  sides <- split(labels, one_block(frame)$labels)
  sides <- lapply(unname(sides), \(side) match(side, unique(side)))
  blocks <- vapply(sides, max, 0L)
  labels <- unlist(Map(`+`, sides, cumsum(blocks) - blocks))
  list(labels = labels, blocks = blocks)
}

# Which ordered pairs of blocks hold pairs of nodes.
labelled_cells <- function(blocks) {
  if (length(blocks) == 1L) {
    return(matrix(TRUE, blocks, blocks))
  }
  side <- owners(blocks)
  outer(side, side, "!=")
}

# Numbers the cells that share a law under a `structure`, which may also be
# "pooled". The others are `NA`.
block_classes <- function(blocks, structure, directed) {
  cells <- labelled_cells(blocks)
  if (identical(structure %||% "full", "full")) {
    return(full_classes(cells, directed))
  }
  if (length(blocks) > 1L || structure == "pooled") {
    return(replace(cells + 0L, !cells, NA))
  }
  # In the order of their first cells.
  class <- array(2L, dim(cells))
  own <- seq_len(blocks)
  diag(class) <- if (structure == "homogeneous") 1L else own + (own > 1L)
  class
}

# Column by column, and without direction from the diagonal down.
full_classes <- function(cells, directed) {
  k <- nrow(cells)
  first <- if (directed) rep.int(1L, k) else seq_len(k)
  own <- sequence(k - first + 1L, (seq_len(k) - 1L) * k + first)
  listed <- cells[own]
  number <- replace(cumsum(listed), !listed, NA)
  class <- array(NA_integer_, dim(cells))
  class[own] <- number
  if (!directed) {
    class[sequence(k - first + 1L, (first - 1L) * k + first, k)] <- number
  }
  class
}

# A cell of each class.
class_examples <- function(class) {
  example <- integer(max(class, na.rm = TRUE) + 1L)
  if (anyNA(class)) {
    class[is.na(class)] <- length(example)
  }
  example[class] <- seq_along(class)
  example[-length(example)]
}
