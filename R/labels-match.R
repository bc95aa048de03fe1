# The best one-to-one matching between the blocks of two labellings.

# The non-empty cells of the contingency table of two integer labellings.
overlap_cells <- function(a, b) {
  rows <- as.double(max(a))
  key <- a + rows * (b - 1)
  if (rows * max(b) <= length(a)) {
    count <- tabulate(key)
    cell <- which(count > 0L)
    count <- count[cell]
  } else {
    cell <- unique(key)
    count <- tabulate(match(key, cell))
  }
  list(
    a = as.integer((cell - 1) %% rows + 1),
    b = as.integer((cell - 1) %/% rows + 1),
    count = count
  )
}

# For each of the `k` blocks of `a`, its partner in `b`, or `NA`. Plain matches
# are settled first, so that the cubic solver sees only the contested blocks.
match_blocks <- function(cells, k) {
  partner <- rep(NA_integer_, k)
  cells <- lapply(cells, `[`, order(cells$count, decreasing = TRUE))
  while (length(cells$count) > 0L) {
    chosen <- dominant_cells(cells)
    if (length(chosen) == 0L) {
      chosen <- assigned_cells(cells)
    }
    partner[cells$a[chosen]] <- cells$b[chosen]
    open <- !cells$a %in% cells$a[chosen] & !cells$b %in% cells$b[chosen]
    cells <- lapply(cells, `[`, open)
  }
  partner
}

# A cell that outweighs its row's and its column's runners-up together is in an
# optimal matching. `cells` are sorted by falling count.
dominant_cells <- function(cells) {
  later_a <- duplicated(cells$a)
  later_b <- duplicated(cells$b)
  best <- which(!later_a & !later_b)
  runner_up <- function(block, later) {
    count <- cells$count[later][match(block[best], block[later])]
    replace(count, is.na(count), 0L)
  }
  rivals <- runner_up(cells$a, later_a) + runner_up(cells$b, later_b)
  best[cells$count[best] >= rivals]
}

assigned_cells <- function(cells) {
  row <- match(cells$a, unique(cells$a))
  column <- match(cells$b, unique(cells$b))
  size <- max(row, column)
  check_limit(size, "blocks")
  overlap <- matrix(0, size, size)
  overlap[cbind(row, column)] <- cells$count
  which(as.integer(clue::solve_LSAP(overlap, maximum = TRUE))[row] == column)
}
