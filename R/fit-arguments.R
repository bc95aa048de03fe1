# Checks of the arguments of fit_sbm(), but for `family`.

# The structures among which to choose.
check_structure <- function(structure, x) {
  if (identical(structure, "kernel")) {
    structure <- "full"
  }
  check_choice(structure, c("auto", stored_structures))
  if (!is_bipartite(x)) {
    return(if (structure == "auto") stored_structures else structure)
  }
  if (!structure %in% c("auto", "full")) {
    reject_argument(
      "structure", "\"auto\" or \"full\" for a bipartite network", structure,
      remedy = "No pair of a row and a column lies within a block."
    )
  }
  "full"
}

check_degree_correction <- function(degree_correction) {
  if (!identical(degree_correction, "auto") && !isTRUE(degree_correction) &&
        !isFALSE(degree_correction)) {
    reject_argument(
      "degree_correction", "TRUE, FALSE or \"auto\"", degree_correction
    )
  }
  degree_correction
}

# For each side, the numbers of blocks to try, rising; `NULL` leaves them open.
check_block_counts <- function(k, x, init, proportions) {
  sizes <- unname(x[["sides"]]) %||% x$n
  k <- counts_by_side(k, x)
  if (is.null(init) && is.null(proportions)) {
    return(Map(check_side_counts, k, sizes))
  }
  implied <- if (!is.null(proportions)) {
    list(length(proportions))
  } else {
    labels <- check_labelling(init, "init")
    sides <- if (length(labels) == x$n) owners(sizes) else 1L
    lapply(split(labels, sides), \(side) length(distinct_labels(side)))
  }
  k <- Map(check_side_counts, Map(`%||%`, k, implied), sizes)
  if (any(lengths(k) > 1L)) {
    raise_error(
      "argument", "`init` and `proportions` suit one value of `k` only.",
      remedy = "Give one `k`, or leave them out."
    )
  }
  k
}

counts_by_side <- function(k, x) {
  named <- length(k) > 0L && all(unclass(names(k)) %in% side_names) &&
    has_distinct_names(k)
  if (!is_bipartite(x)) {
    if (is.list(k)) {
      reject_argument(
        "k", "a whole number, several of them, or NULL", k,
        remedy = if (named) "For two sides, read `x` with `bipartite = TRUE`."
      )
    }
    return(list(k))
  }
  if (is.list(k) && !named) {
    reject_argument("k", "a list with the names \"rows\" and \"columns\"", k)
  }
  if (named) unname(as.list(k)[side_names]) else list(k, NULL)
}

check_side_counts <- function(k, n) {
  if (is.null(k)) {
    return(NULL)
  }
  if (!is.numeric(k) || length(k) == 0L) {
    reject_argument("k", "a whole number, several of them, or NULL", k)
  }
  sort(unique(vapply(k, check_k, 0L, n)))
}

block_range <- function(fewest, most = fewest, every_count = FALSE) {
  list(fewest = fewest, most = most, every_count = every_count)
}

# One range for each run of consecutive numbers, or each pair of runs.
block_ranges <- function(k, sizes) {
  runs <- Map(function(counts, n) {
    if (is.null(counts)) {
      return(list(c(1L, as.integer(min(n, size_limits[["blocks"]])))))
    }
    lapply(unname(split(counts, counts - seq_along(counts))), range)
  }, k, sizes)
  choices <- as.matrix(expand.grid(lapply(runs, seq_along)))
  lapply(asplit(choices, 1L), function(choice) {
    ends <- do.call(cbind, Map(`[[`, runs, choice))
    block_range(ends[1L, ], ends[2L, ], all(lengths(k) > 0L))
  })
}

check_init <- function(init, x, blocks) {
  if (!is_bipartite(x)) {
    return(list(labels = check_labels(init, x$nodes, blocks), blocks = blocks))
  }
  labels <- match_labelling(check_labelling(init, "init"), x$nodes, x$n, "init")
  sides <- Map(
    check_labels, by_side(labels, x$sides), by_side(x$nodes, x$sides), blocks
  )
  list(labels = c(sides$rows, sides$columns + blocks[1L]), blocks = blocks)
}

check_proportions <- function(proportions, blocks) {
  if (length(blocks) > 1L) {
    raise_error(
      "argument", "`proportions` does not apply to a bipartite network.",
      remedy = "Leave it out."
    )
  }
  pmax(check_shares(proportions, blocks), 1e-12)
}

check_nothing_to_estimate <- function(family, choices, x) {
  if (is_bipartite(x)) {
    raise_error(
      "argument", "`within` and `between` do not apply to a bipartite network.",
      remedy = "Leave them out, and name their `family` if you know it."
    )
  }
  asked <- c(
    family = !identical(family, "auto"),
    structure = !"homogeneous" %in% choices$structures,
    degree_correction = isTRUE(choices$degree_correction),
    period = !is.null(choices$period)
  )
  if (any(asked)) {
    raise_error(
      "argument", "`", names(which(asked))[1L], "` applies only when the ",
      "laws are estimated.",
      remedy = "Leave it out, or leave out `within` and `between`."
    )
  }
}
