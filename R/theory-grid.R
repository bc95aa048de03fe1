# Laws of one value as a table of log masses, with one column per law. The rows
# are the atoms and the nodes of a quadrature rule, or else random draws.

# The mass that a table may leave out.
neglected_tail <- 1e-25

# With `order`, the rows also cover f^order g^(1 - order) for the two `laws`,
# and the result is NULL if its total is infinite.
grid_masses <- function(laws, order = NULL) {
  supports <- lapply(laws, law_support, neglected_tail)
  merged <- \(field) unique(unlist(lapply(supports, `[[`, field)))
  atoms <- atom_masses(laws, merged("atoms"), order)
  nodes <- node_masses(laws, sort(merged("breaks")), order)
  if (!is.null(atoms) && !is.null(nodes)) rbind(atoms, nodes)
}

has_grid <- function(laws) {
  !any(vapply(laws, \(law) is.null(law_support(law, tail = 0.5)), NA))
}

# The discrete or the continuous part of each law. An atom hides the density
# beneath it, so a node that falls on one is left out for all laws.
part_log_densities <- function(laws, x, discrete) {
  by_law <- \(f) matrix(unlist(lapply(laws, f, x)), length(x), length(laws))
  atom <- by_law(law_is_atom)
  hidden <- if (discrete) !atom else rep(rowSums(atom) > 0, length(laws))
  replace(by_law(law_log_density), hidden, -Inf)
}

atom_masses <- function(laws, atoms, order) {
  if (length(atoms) == 0L) {
    return(matrix(0, 0L, length(laws)))
  }
  numbers <- numeric_values(atoms)
  # Past 2^53 a double has no next whole number.
  whole <- sort(numbers[is_count_value(abs(numbers)) & abs(numbers) < 2^53])
  if (!is.null(order) && length(whole) > 0L) {
    gap <- diff(whole) > 1
    run_ends <- whole[c(TRUE, gap) | c(gap, TRUE)]
    cells <- locate_tilt(laws, order, run_ends, discrete = TRUE)
    if (is.null(cells)) {
      return(NULL)
    }
    more <- Map(whole_numbers, cells$from[cells$heavy], cells$to[cells$heavy])
    atoms <- c(atoms, setdiff(unlist(more), whole))
  }
  part_log_densities(laws, atoms, discrete = TRUE)
}

node_masses <- function(laws, breaks, order) {
  if (length(breaks) == 0L) {
    return(matrix(0, 0L, length(laws)))
  }
  cells <- if (is.null(order)) {
    cells_between(breaks)
  } else {
    locate_tilt(laws, order, breaks, discrete = FALSE)
  }
  if (!is.null(cells)) {
    weights <- outer(cells$to - cells$from, legendre_rule$weights)
    part_log_densities(laws, c(cell_nodes(cells)), FALSE) + log(c(weights))
  }
}

# Gauss-Legendre quadrature on (0, 1), by the method of Golub and Welsch.
legendre_rule <- local({
  degree <- seq_len(15L)
  jacobi <- matrix(0, 16L, 16L)
  jacobi[cbind(degree + 1L, degree)] <- degree / sqrt(4 * degree^2 - 1)
  spectrum <- eigen(jacobi, symmetric = TRUE)
  list(nodes = (1 - spectrum$values) / 2, weights = spectrum$vectors[1L, ]^2)
})

cells_between <- function(knots) {
  list(from = knots[-length(knots)], to = knots[-1L])
}

cell_nodes <- function(cells) {
  cells$from + outer(cells$to - cells$from, legendre_rule$nodes)
}

# f^order g^(1 - order) may peak between the two laws or far beyond both. Cells
# that reach far out are halved until it is gentle in each that may be `heavy`.
# Returns NULL if its total is infinite.
locate_tilt <- function(laws, order, knots, discrete) {
  ends <- range(knots)
  reach <- (diff(ends) + discrete) * 2^(0:30)
  cells <- cells_between(c(ends[1L] - rev(reach), knots, ends[2L] + reach))
  seen <- survey_cells(laws, order, cells, discrete)
  if (order >= 1 && has_infinite_tilt(seen)) {
    return(NULL)
  }
  for (halving in seq_len(60L)) {
    heavy <- seen$top + seen$spread > max(seen$top) - 50
    steep <- heavy & seen$spread > 6 & (!discrete | cells$to - cells$from > 16)
    if (!any(steep) || halving == 60L || length(steep) > 1e5) break
    cells <- halve_cells(cells, steep, discrete)
    seen <- survey_cells(laws, order, cells, discrete)
  }
  c(cells, list(heavy = heavy))
}

halve_cells <- function(cells, chosen, discrete) {
  middle <- (cells$from[chosen] + cells$to[chosen]) / 2
  added <- if (discrete) floor(middle) else middle
  cells_between(sort(c(cells$from[1L], cells$to, added)))
}

# For each cell: the `top` log mass that its nodes suggest, their `spread`, and
# how much of either may be `rounding`.
survey_cells <- function(laws, order, cells, discrete) {
  nodes <- cell_nodes(cells)
  x <- if (discrete) round(c(nodes)) else c(nodes)
  logs <- part_log_densities(laws, x, discrete)
  by_cell <- \(values) row_maxima(matrix(values, nrow(nodes)))
  tilt <- log_tilt(logs[, 1L], logs[, 2L], order)
  top <- by_cell(tilt)
  bottom <- -by_cell(replace(-tilt, tilt == -Inf, -Inf))
  size <- by_cell(replace(abs(logs[, 1L]), tilt == -Inf, 0))
  list(
    top = top + log(cells$to - cells$from),
    spread = replace(top - bottom, !is.finite(top), 0),
    rounding = 1e-14 * order * size
  )
}

# Either g is 0 where f is not, or the outermost cells do not grow lighter.
has_infinite_tilt <- function(seen) {
  last <- c(1L, length(seen$top))
  top <- seen$top[last]
  before <- seen$top[last + c(1L, -1L)]
  any(seen$top == Inf) || any(top > -Inf & top + seen$rounding[last] >= before)
}

# Importance sampling from all the laws at once, which bounds every weight.
# Returns the `log` masses, and the `source` law of each row; a law's silent
# share is not drawn but added exactly, as source 0.
sampled_masses <- function(laws, draws) {
  count <- ceiling(draws / length(laws))
  parts <- lapply(seq_along(laws), function(i) {
    sampler <- law_sampler(laws[[i]])
    active <- sampler$chain[[1L]]
    drawn <- if (active > 0) {
      drawn_shares(laws, i, sampler$draw(count)) + log(active / count)
    }
    silent <- if (active < 1) drawn_shares(laws, i, 0) + log1p(-active)
    list(
      log = rbind(drawn, silent),
      source = c(rep(i, NROW(drawn)), rep(0L, NROW(silent)))
    )
  })
  logs <- do.call(rbind, lapply(parts, `[[`, "log"))
  list(
    log = sweep(logs, 2L, apply(logs, 2L, log_total)),
    source = unlist(lapply(parts, `[[`, "source"))
  )
}

# Each law's log share of the density at `values`, which law `source` gave.
drawn_shares <- function(laws, source, values) {
  terms <- value_terms(values, laws, law_state_terms)
  wrong <- match(-Inf, terms[[source]])
  if (!is.na(wrong)) {
    raise_error(
      "argument", "The law ", format(laws[[source]]), " drew ",
      describe(values[[wrong]]), ", where its own density is 0.",
      remedy = "Make `log_density` and `sample` describe the same law."
    )
  }
  do.call(cbind, terms) - log_sum_terms(terms)
}
