# KONECT's files are tables `from to weight time` under a line such as
# "% sym positive", and perhaps one with the numbers of edges and of nodes.

konect_opening <- "^% *(sym|asym|bip)\\b\\s*(\\w*)"

with_konect_header <- function(table, lines, form) {
  lines <- content_head(lines, form)
  kind <- capture(lines[1L], konect_opening)
  if (anyNA(kind) || length(table$columns) < 2L) {
    return(table)
  }
  counts <- capture(lines[2L], "^% *(\\d+)\\s+(\\d+)(?:\\s+(\\d+))?$")
  table$stated <- list(
    directed = kind[1L] == "asym", two_way = kind[1L] == "sym",
    bipartite = kind[1L] == "bip",
    nodes = if (!anyNA(counts)) konect_nodes(table, counts, kind[1L] == "bip")
  )
  if (kind[2L] == "dynamic" && table$names[4L] %in% "time") {
    table <- konect_spells(table, kind[1L] == "sym")
  }
  table
}

# Nodes are numbered from 1, so the count shows those without an edge. In a log
# that is cut short, such a node would pass for silent at every time, and is
# left out.
konect_nodes <- function(table, counts, bipartite) {
  file <- list(name = table$source)
  short <- table$rows < as.double(counts[1L])
  if (short) {
    raise_warning(
      "file", "The file ", table$source, " is short: it has ",
      count_of(table$rows, "row"), ", but its header counts ",
      format_count(as.double(counts[1L])), ".",
      remedy = "If it was cut off by mistake, download it again."
    )
  }
  sizes <- if (bipartite) counts[2:3] else counts[c(2L, 2L)]
  numbered <- function(j) {
    ids <- numeric_values(code_distinct(written_column(table, j))$values)
    isTRUE(all(ids >= 1 & ids <= numeric_values(sizes[j]) & ids == trunc(ids)))
  }
  if (numbered(1L) && numbered(2L) && !(short && "time" %in% table$names)) {
    sizes <- lapply(sizes, stated_node_count, file)
    if (bipartite) stats::setNames(sizes, side_names) else sizes[[1L]]
  }
}

# The weight 1 adds a tie, and -1 removes it. A tie that is removed first was
# there from the start, and one that is never removed stays to the end.
konect_spells <- function(table, symmetric) {
  sign <- parse_values(table_column(table, 3L, list()))
  odd <- which(!sign %in% c(-1, 1))[1L]
  if (!is.na(odd)) {
    raise_error(
      "file", "The weight on ", table$place(odd), " is neither 1 nor -1.",
      remedy = "In a dynamic file, write 1 to add a tie and -1 to remove it."
    )
  }
  time <- parse_times(table_column(table, 4L, list()))
  ends <- lapply(1:2, \(j) id_text(written_column(table, j)))
  ends <- lapply(ends, match, unlist(ends))
  if (symmetric) {
    ends <- list(do.call(pmin, ends), do.call(pmax, ends))
  }
  pair <- data.table::frankv(ends, ties.method = "dense")
  rows <- order(pair, time, method = "radix")
  rows <- rows[!duplicated(data.table::rleid(pair[rows], sign[rows]))]
  added <- sign[rows] == 1
  last <- !duplicated(pair[rows], fromLast = TRUE)
  onset <- terminus <- time[rows]
  terminus[added] <- time[c(rows[-1L], NA)][added]
  terminus[added & last] <- max(time)
  onset[!added] <- min(time)
  kept <- added | (!duplicated(pair[rows]) & terminus > onset)
  table[c("columns", "names")] <- list(table$columns[1:2], table$names[1:2])
  table <- take_table_rows(
    table, rows[kept], list(onset = onset[kept], terminus = terminus[kept])
  )
  table$closed <- (added & last)[kept]
  table
}
