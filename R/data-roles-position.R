# The roles of the columns beside the nodes, in a table with no header.

# The layouts of published edge lists: `t i j`, `i j weight`, `i j weight t`,
# `layer i j weight` and `i j start end`.
guess_by_position <- function(table, roles, free, seen) {
  nodes <- c(roles[["from"]], roles[["to"]])
  traits <- Filter(\(j) (j + 1L) %in% free && j > max(nodes), free)
  seen$samples[nodes] <- lapply(nodes, \(j) column_sample(table, j))
  for (j in traits) {
    if (describes_nodes(j + 0:1, list(sort(nodes)), seen$samples)) {
      free <- setdiff(free, j + 0:1)
    }
  }
  free <- free[seen$kinds[free] != "other"]
  for (j in free[order(seen$kinds[free] != "stamp")]) {
    possible <- possible_roles(table, roles, j, free, seen)
    possible <- setdiff(possible, names(roles))
    if (length(possible) > 1L) {
      settings <- paste0("`", possible, " = ", j, "`")
      reject_doubt(
        table,
        paste("column", j, "could be the", enumerate(possible, "or the")),
        paste0("Set ", enumerate(settings, "or"), ".")
      )
    }
    roles[possible] <- list(j)
  }
  if (identical(roles[["time"]], 1L) && 1L %in% free) {
    warn_of_index(table, seen$samples[[1L]])
  }
  check_all_explained(table, setdiff(free, unlist(roles)), seen)
  roles
}

# Numbers that the layout leaves over cast doubt on the nodes it was built on,
# unless they are all the same or count the rows.
check_all_explained <- function(table, left, seen) {
  telling <- vapply(seen$samples[left], function(x) {
    is.numeric(x) && length(unique(x)) > 1L && !counts_rows(x, table)
  }, NA)
  if (seen$nodes_guessed && any(telling)) {
    reject_doubt(
      table, paste("column", left[telling][1L], "has no clear role"),
      "Set `from` and `to`, and `time`, `layer` or `value` for the rest."
    )
  }
}

# `x` is a sample of a column, from its first row to its last.
counts_rows <- function(x, table) {
  x[1L] %in% 0:1 && isTRUE(x[length(x)] - x[1L] == table$rows - 1L)
}

possible_roles <- function(table, roles, j, free, seen) {
  kind <- seen$kinds[j]
  if (kind == "text") {
    layered <- repeats_pairs(table, roles) && !is_free_text(table, j)
    return(if (layered) "layer")
  }
  if (ends_spells(table, roles, j, seen)) {
    return(c("end", if (kind != "stamp") "value"))
  }
  if (kind == "stamp") {
    return("time")
  }
  if (j < roles[["from"]]) {
    return(leading_roles(table, seen$samples[[j]], any(free > roles[["to"]])))
  }
  trailing_roles(table, roles, j, free, seen)
}

# A number after the nodes is a weight, unless it may be what tells rows apart.
trailing_roles <- function(table, roles, j, free, seen) {
  followed <- any(seen$kinds[free[free > j]] %in% c("whole", "real"))
  values <- unique(seen$samples[[j]])
  timed <- length(values) > 1L &&
    (followed || all(values %in% 1900:2100) || repeats_pairs(table, roles))
  c(if (timed) "time", "value")
}

ends_spells <- function(table, roles, j, seen) {
  identical(roles[["time"]], j - 1L) &&
    isTRUE(all(seen$samples[[j]] >= column_sample(table, j - 1L)))
}

# `layer i j weight` numbers its layers from 1, as a few snapshots may be too.
# Collections of such files name them all `*_multiplex.edges`.
leading_roles <- function(table, values, weighted) {
  if (weighted && grepl("multiplex.edges", table$source, fixed = TRUE)) {
    return("layer")
  }
  numbered <- setequal(values, seq_len(min(max(values, 1, na.rm = TRUE), 50)))
  c("time", if (weighted && numbered) "layer")
}

# Does an ordered pair come twice, with nothing known to tell its rows apart?
repeats_pairs <- function(table, roles) {
  known <- stats::na.omit(unlist(roles[c("from", "to", "time", "layer")]))
  rows <- take_records(table$columns[known], seq_len(min(table$rows, 2e5)))
  any(do.call(repeats_row, lapply(rows, \(x) match(x, x))))
}
