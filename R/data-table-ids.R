# The names of nodes and layers: kept as written, and sorted the same way in
# every locale.

# as.character() would write 100000 as "1e+05".
id_text <- function(ids) {
  if (!is.double(ids) || is.object(ids)) {
    return(as.character(ids))
  }
  text <- sprintf(ifelse(ids %% 1 %in% 0, "%.0f", "%.15g"), ids + 0)
  replace(text, is.na(ids), NA)
}

# As numbers if all are numbers. Those too long for a double tie, and then go by
# their digits.
order_ids <- function(ids) {
  numbers <- as_plain_number(ids)
  if (anyNA(numbers)) {
    order(ids, method = "radix")
  } else {
    order(numbers, ids, method = "radix")
  }
}

#' Number the names in some columns
#'
#' @param columns List of columns (see `table_column()`) that share their names.
#' @param what String: `"node"` or `"layer"`.
#' @return A list of the sorted distinct `ids`, and of `index`, which holds for
#'   each column the places of its values among them.
#' @noRd
index_ids <- function(columns, what) {
  values <- lapply(columns, checked_ids, what)
  if (all(vapply(values, \(x) is.integer(x) && !is.object(x), NA))) {
    return(index_integers(values))
  }
  distinct <- lapply(values, \(x) if (is.factor(x)) levels(x) else unique(x))
  text <- lapply(distinct, \(x) enc2utf8(id_text(x)))
  codes <- Map(match_distinct, values, distinct)
  used <- Map(\(x, code) x[tabulate(code, length(x)) > 0L], text, codes)
  ids <- unique(unlist(used, use.names = FALSE))
  if (anyNA(ids) || !all(nzchar(ids))) {
    lapply(columns, reject_missing_id, what)
  }
  ids <- ids[order_ids(ids)]
  list(ids = ids, index = Map(\(x, code) match(x, ids)[code], text, codes))
}

match_distinct <- function(values, distinct) {
  if (is.factor(values)) {
    as.integer(values)
  } else if (is.character(values)) {
    data.table::chmatch(values, distinct)
  } else {
    match(values, distinct)
  }
}

# A look-up table does without hashing wherever the integers are dense enough.
index_integers <- function(values) {
  low <- do.call(min, unname(values))
  span <- as.double(do.call(max, unname(values))) - min(low, 1L) + 1
  if (span > min(8 * sum(lengths(values)), 1e9)) {
    ids <- sort(unique(unlist(lapply(values, unique), use.names = FALSE)))
    return(list(ids = as.character(ids), index = lapply(values, match, ids)))
  }
  shift <- 0L
  if (low < 1L) {
    shift <- low
    values <- lapply(values, \(x) x - low + 1L)
  }
  used <- Reduce(`|`, lapply(values, tabulate, span), FALSE)
  place <- cumsum(used)
  list(
    ids = as.character(which(used) - (low < 1L) + shift),
    index = if (all(used)) values else lapply(values, \(x) place[x])
  )
}

checked_ids <- function(column, what) {
  ids <- column$values
  if (anyNA(ids)) {
    reject_missing_id(column, what)
  }
  if (!is.double(ids) || is.object(ids)) {
    return(unname(ids))
  }
  largest <- max(abs(range(ids)))
  if (largest >= 2^53) {
    row <- which.max(abs(ids))
    raise_error(
      "data", "The ", what, " ", describe(ids[row]), " in ", column$label,
      " on ", column$place(row), " is too large to be exact as a number.",
      remedy = "Read the column as text, as read_interactions() does."
    )
  }
  if (largest < 2^31 && is_whole(ids)) as.integer(ids) else unname(ids)
}

reject_missing_id <- function(column, what) {
  row <- which(id_text(column$values) %in% c("", NA))[1L]
  if (!is.na(row)) {
    raise_error(
      "data", "The ", what, " in ", column$label, " is missing on ",
      column$place(row), ".",
      remedy = "Fill it in, or remove the row."
    )
  }
}

# The node set of the result, and the place in it of each of the data's `ids`.
settle_nodes <- function(ids, nodes) {
  if (is.null(nodes)) {
    return(list(names = ids))
  }
  names <- check_model_nodes(nodes)
  position <- match(ids, names)
  if (anyNA(position)) {
    raise_error(
      "argument", "`nodes` lacks ",
      enumerate(quoted(ids[is.na(position)]), most = 3L), " of the data.",
      remedy = "List every node, and use subset() to drop some."
    )
  }
  list(names = names, position = position)
}

# One column written as 7 and the other as 7.0 would double the nodes unseen.
warn_of_twins <- function(ids) {
  padding <- "^\\h+|\\h+$|(?<=\\d)[.]0+$"
  ids <- ids[validUTF8(ids)]
  padded <- grep(padding, ids, perl = TRUE, value = TRUE)
  bare <- gsub(padding, "", padded, perl = TRUE)
  twin <- if (length(bare) > 0L) which(bare %in% ids)[1L] else NA
  if (!is.na(twin)) {
    raise_warning(
      "data", "The names ", quoted(bare[twin]), " and ", quoted(padded[twin]),
      " are read as two nodes.",
      remedy = "If they are one, write them alike."
    )
  }
}

# A word among numbered nodes is often a total, a unit or a missing value.
warn_of_strays <- function(ids, columns) {
  strays <- ids[is.na(as_plain_number(ids))]
  if (length(strays) == 0L || length(strays) > (length(ids) - 3) / 4) {
    return()
  }
  rows <- vapply(columns, \(x) match(strays[1L], id_text(x$values)), 0L)
  raise_warning(
    "data", "The nodes are numbers, except for ",
    enumerate(quoted(strays), most = 3L), " (see ",
    columns[[1L]]$place(min(rows, na.rm = TRUE)), ").",
    remedy = "If that is no node, correct or remove its rows."
  )
}
