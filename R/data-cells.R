# Reads the cells of a square matrix, or of an N x N x T array as snapshots.

matrix_sides <- c("both", "upper", "lower")

read_cells <- function(x, symmetrise) {
  nodes <- matrix_nodes(x)
  snapshots <- if (!is.matrix(x)) dim(x)[3L]
  if (!is.numeric(x) && !is.logical(x)) {
    return(read_listed_cells(other_cells(x), nodes, snapshots, symmetrise))
  }
  if (!is.null(nodes$column_node)) {
    columns <- order(nodes$column_node)
    x <- if (is.matrix(x)) {
      x[, columns, drop = FALSE]
    } else {
      x[, columns, , drop = FALSE]
    }
  }
  read_number_cells(x, nodes$names, snapshots, symmetrise)
}

# The node names of a matrix or array, and for each column its node, if the
# columns come in another order than the rows.
matrix_nodes <- function(x) {
  if (nrow(x) != ncol(x)) {
    raise_error(
      "data", "`x` is a ", word_shape(dim(x)), " matrix, not a square one.",
      remedy = "If its rows are edges, give `from` and `to`, or a data frame."
    )
  }
  rows <- rownames(x) %||% colnames(x)
  columns <- colnames(x) %||% rows
  names <- source_node_names(rows, nrow(x))
  if (identical(rows, columns)) {
    return(list(names = names))
  }
  position <- match(columns, names)
  if (anyNA(position)) {
    # read.csv() rewrites the header, but not the row names.
    position <- match(columns, make.names(names, unique = TRUE))
  }
  if (anyNA(position) || anyDuplicated(position)) {
    raise_error(
      "data", "The row ", quoted(setdiff(names, columns)[1L]),
      " of the matrix has no column of that name.",
      remedy = twin_remedy(
        c(names, columns),
        "Name rows and columns alike, or remove the column names."
      )
    )
  }
  list(names = names, column_node = position)
}

read_number_cells <- function(x, nodes, snapshots, symmetrise) {
  survey <- .Call(C_survey_cells, x)
  if (any(survey$unobserved > 0) || survey$largest == Inf) {
    check_finite_cells(x, nodes)
  }
  plan <- plan_reading(survey, length(nodes), snapshots, symmetrise)
  side <- match(plan$side, matrix_sides)
  # Sorting a list of cells is the quicker way only when few are filled.
  read <- if (is.matrix(x) && sum(survey$filled) > length(x) / 16) {
    rule <- match(plan$rule, direction_rules)
    folded <- .Call(C_fold_cells, x, side, rule, survey$largest)
    reject_conflict(nodes, folded$conflict, timed = FALSE)
    new_static(nodes, NULL, NULL, folded$value)
  } else {
    build_from_cells(.Call(C_list_cells, x, side), nodes, snapshots, plan$rule)
  }
  note_loops(read, survey$loops)
}

check_finite_cells <- function(x, nodes) {
  at <- if (is.double(x)) .Call(C_tally_values, x, nrow(x))$invalid else 0
  if (at > 0) {
    cell <- arrayInd(at, dim(x))
    reject_non_finite(
      word_pair(nodes, min(cell[1:2]), max(cell[1:2])), x[at],
      if (!is.matrix(x)) cell[3L]
    )
  }
}

# Which `side` of the diagonal to read, and by which direction `rule`. The
# survey counts the `filled` and `unobserved` cells above it and below it.
plan_reading <- function(survey, n, snapshots, symmetrise) {
  rule <- direction_rule(symmetrise, "mirrored")
  blank <- survey$unobserved == all_pairs_count(n) * (snapshots %||% 1)
  if (!any(blank) && is.null(symmetrise)) {
    blank <- survey$filled == 0
  }
  if (sum(blank) != 1L) {
    return(list(side = "both", rule = rule))
  }
  side <- matrix_sides[-1L][!blank]
  inform("Only the ", side, " triangle is filled: read as undirected.")
  list(side = side, rule = "listed")
}

build_from_cells <- function(cells, nodes, snapshots, rule) {
  if (is.null(snapshots)) {
    return(static_from_rows(nodes, cells[c("from", "to", "value")], rule))
  }
  cells$end <- cells$start
  temporal_from_rows(nodes, cells, rule, snapshots)
}

# The filled cells of a matrix or array that does not hold numbers.
other_cells <- function(x) {
  if (is.character(x)) {
    # A dash on the diagonal must not turn numbers into categories.
    node <- seq_len(nrow(x))
    column <- seq_len(length(x) / nrow(x))
    diagonal <- (column - 1) * nrow(x) + node
    x[diagonal[!x[diagonal] %in% c("0", "", NA)]] <- "1"
  }
  value <- read_values(x)
  filled <- filled_positions(value)
  cell <- arrayInd(filled, dim(x))
  list(
    from = cell[, 1L], to = cell[, 2L], start = if (!is.matrix(x)) cell[, 3L],
    value = value[filled]
  )
}

read_sparse_cells <- function(x, symmetrise) {
  nodes <- matrix_nodes(x)
  mirrored <- methods::is(x, "symmetricMatrix") && is.null(symmetrise)
  x <- methods::as(methods::as(x, "CsparseMatrix"), "dMatrix")
  if (!mirrored) {
    x <- methods::as(x, "generalMatrix")
  }
  x <- Matrix::drop0(x)
  cells <- list(
    from = x@i + 1L, to = rep.int(seq_len(ncol(x)), diff(x@p)), value = x@x
  )
  if (mirrored) {
    return(static_from_rows(nodes$names, cells, "listed"))
  }
  read_listed_cells(cells, nodes, NULL, symmetrise)
}

read_listed_cells <- function(cells, nodes, snapshots, symmetrise) {
  if (!is.null(nodes$column_node)) {
    cells$to <- nodes$column_node[cells$to]
  }
  sides <- list(upper = cells$from < cells$to, lower = cells$from > cells$to)
  unobserved <- which(is.na(cells$value))
  survey <- list(
    filled = vapply(sides, sum, 0),
    unobserved = vapply(sides, \(side) sum(side[unobserved]), 0)
  )
  plan <- plan_reading(survey, length(nodes$names), snapshots, symmetrise)
  if (plan$side != "both") {
    cells <- lapply(cells, `[`, !sides[[setdiff(names(sides), plan$side)]])
  }
  build_from_cells(cells, nodes$names, snapshots, plan$rule)
}
