# Covariates that are columns of the data frame that is fitted.

# The names in a term that may be columns. Those in same() and its like are
# attributes of nodes.
column_names <- function(code) {
  if (is.name(code)) {
    return(as.character(code))
  }
  kind <- called_name(code)
  if (is.call(code) && !kind %in% node_functions) {
    arguments <- if (kind %in% c("$", "@")) code[2L] else code[-1L]
    unlist(lapply(as.list(arguments), column_names))
  }
}

#' Read a data frame whose columns a formula names
#'
#' Those columns are set aside first, so that none is taken for the value,
#' unless an argument or its header gives it a role.
#' @param arguments List of the arguments of [as_interactions()].
#' @return The interactions `x`, and their `table` from [table_pairs()].
#' @noRd
read_with_columns <- function(x, formula, law, arguments) {
  columns <- as.list(x)[intersect(column_names(formula), names(x))]
  given <- names(arguments) %in% role_names
  arguments[given] <- lapply(arguments[given], function(column) {
    if (is.numeric(column) && all(column %in% seq_along(x))) {
      names(x)[column]
    } else {
      column
    }
  })
  roles <- setdiff(role_names, c("value", names(arguments)))
  headed <- unlist(lapply(roles, headed_columns, names = names(x)))
  named <- as.character(unlist(Filter(is.character, arguments[given])))
  aside <- setdiff(names(columns), names(x)[headed])
  aside <- aside[!header_key(aside) %in% header_key(named)]
  x <- as.data.frame(x)[!names(x) %in% aside]
  read <- \(...) as_interactions_for(x, law, ...)
  data <- do.call(read, arguments, quote = TRUE)
  arguments$unobserved <- NULL
  pairs <- suppressWarnings(suppressMessages(table_pairs(
    with_profile(data_frame_table(x)),
    do.call(table_settings, arguments, quote = TRUE), data
  )))
  list(x = data, table = c(pairs, list(columns = lapply(columns, unlabelled))))
}

#' Where the rows of a table went in the interactions `x`
#'
#' @return For each row the nodes `from` and `to`, and if there are any its
#'   `layer` and the grid cells from `start` to `end`.
#' @noRd
table_pairs <- function(table, settings, x) {
  if (choose_reading(table, settings)$shape != "edges") {
    raise_error(
      "argument", "`covariates` names a column of `x`, whose rows are not ",
      "pairs.",
      remedy = "Give a row for each pair, or the covariate as a matrix."
    )
  }
  roles <- table_roles(table, settings)
  roles$value <- NULL
  rows <- close_spells(mixed_table_rows(table, roles, settings))
  rows <- rows_on_clock(rows, Find(is_temporal, layers_of(x))$clock)
  ends <- Map(
    \(index, nodes) nodes[match_names(rows$ids, x$nodes[nodes])][index],
    rows[c("from", "to")], matrix_axes(x)
  )
  layer <- if (!is.null(rows[["layer"]])) {
    match(rows$layers, names(x$layers))[rows$layer]
  }
  c(ends, list(layer = layer, start = rows[["start"]], end = rows[["end"]]))
}

# The terms of a `value` for each row of the `table`.
column_terms <- function(value, name, x, table) {
  if (!is.atomic(value) || is.complex(value) ||
        length(value) != length(table$from)) {
    reject_term(
      name, paste("needs a value for each row of `x`, not", describe(value)),
      "Give it as one column of numbers or categories."
    )
  }
  columns <- attribute_columns(value, name)
  unname(Map(function(values, name) {
    rows <- Filter(length, c(table[names(table) != "columns"], list(
      value = values
    )))
    rows <- take_records(rows, which(rows$from != rows$to))
    invalid <- which(is_invalid(rows$value))
    if (length(invalid) > 0L) {
      ends <- take_records(rows, invalid[1L])
      reject_invalid(name, paste(
        "in", paste0(count_of(length(invalid), "row"), ", such as that of"),
        word_pair(x$nodes, ends$from, ends$to)
      ))
    }
    new_pair_term(column_by_layer(rows, name, x), name, x)
  }, columns, names(columns)))
}

# A column that is the same in all the rows of a pair holds for that pair in
# every layer and snapshot. Otherwise it holds only where it has a row.
column_by_layer <- function(rows, name, x) {
  common <- cell_values(rows, x)
  if (!is.null(common)) {
    return(common)
  }
  layers <- unname(layers_of(x))
  lapply(seq_along(layers), function(i) {
    layer <- layers[[i]]
    by_time <- \(rows) if (is_temporal(layer)) cell_values(rows, layer, TRUE)
    own <- take_records(rows, rows[["layer"]] %||% i == i)
    cell_values(own, layer) %||% by_time(own) %||% reject_term(
      name, paste0(
        "differs between rows of the same pair",
        if (is_temporal(layer)) " and snapshot"
      ), paste0(
        "Give each pair one value",
        if (is_symmetric(x)) ", or read the table with `directed = TRUE`", "."
      ), "data"
    )
  })
}

# The values of the `rows` in the shape of `x`, with `NA` where there is no row;
# or `NULL` if two rows of one cell differ.
cell_values <- function(rows, x, timed = FALSE) {
  shape <- c(lengths(matrix_axes(x), FALSE), if (timed) x$snapshots)
  check_memory(
    16 * prod(shape), "A covariate with a value for each pair",
    "Use attributes of the nodes, in same(), absdiff(), sender() or receiver()."
  )
  snapshot <- NULL
  if (timed) {
    span <- rows$end - rows$start + 1L
    snapshot <- match(sequence(span, rows$start), grid_cells(x))
    rows <- take_records(rows, owners(span)[!is.na(snapshot)])
    snapshot <- snapshot[!is.na(snapshot)]
  }
  cells <- rbind(
    cbind(rows$from, rows$to - (x$n - shape[2L]), snapshot),
    if (is_symmetric(x)) cbind(rows$to, rows$from, snapshot)
  )
  given <- rep_len(rows$value, nrow(cells))
  values <- replace(array(NA_real_, shape), cells, given)
  kept <- values[cells]
  agree <- is.na(kept) == is.na(given) &
    (is.na(kept) | abs(kept - given) <= 1e-8 * abs(given))
  if (all(agree)) values
}
