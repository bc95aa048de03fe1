# A fitted layer is a list of parts, named by role: see docs/format.md. Methods
# read a part only through the functions here. Each takes `pairs`, a list of
# integer vectors: the nodes `from` and `to`, and their blocks `a` and `b`. A
# regression over time also reads their `snapshot`.

# These say whether something happens. Their value is 0 or 1.
indicator_roles <- c("mutual", "presence", "persistence")

# These describe a value that is known not to be 0.
nonzero_roles <- c("weights", "duration", "marks")

block_pairs <- function(from, to, a, b) {
  list(from = from, to = to, a = a, b = b)
}

labelled_pairs <- function(rows, labels) {
  pairs <- block_pairs(rows$from, rows$to, labels[rows$from], labels[rows$to])
  pairs$snapshot <- rows[["snapshot"]]
  pairs
}

reverse_pairs <- function(pairs) {
  block_pairs(pairs$to, pairs$from, pairs$b, pairs$a)
}

# The entry of a K x K matrix for each pair.
at_blocks <- function(table, pairs) {
  table[pairs$a + nrow(table) * (pairs$b - 1L)]
}

# The part in `role`, with the class on which the generics below dispatch.
layer_part <- function(parts, role) {
  part <- parts[[role]]
  if (!is.null(part)) {
    structure(c(part, role = role), class = paste0("part_", part$kind))
  }
}

# The first of `roles` that the layer has.
first_part <- function(parts, roles) {
  role <- intersect(roles, names(parts))
  if (length(role) > 0L) layer_part(parts, role[1L])
}

# The log mass or density of each `value`, which is never NA.
part_log_density <- function(part, pairs, value) UseMethod("part_log_density")

part_nonzero_prob <- function(part, pairs) UseMethod("part_nonzero_prob")

# The mean, given that the value is not 0. A category counts 1 and a list its
# length, as in pair_totals().
part_nonzero_mean <- function(part, pairs) UseMethod("part_nonzero_mean")

part_draw_nonzero <- function(part, pairs) UseMethod("part_draw_nonzero")

part_mean <- function(part, pairs) {
  part_nonzero_prob(part, pairs) * part_nonzero_mean(part, pairs)
}

# The mass or density of each non-zero `value`, given that it is not 0.
nonzero_mass <- function(part, pairs, value) {
  if (part$role %in% indicator_roles) {
    return(as.double(value == 1))
  }
  exp(part_log_density(part, pairs, value)) /
    pmax(part_nonzero_prob(part, pairs), .Machine$double.xmin)
}

# The fields of a part that have one number, or one row, per node.
node_fields <- function(part) {
  ends <- c("sending", "receiving")
  intersect(c(ends, paste0(ends, "_scale")), names(part))
}

# Do the nodes differ?
nodes_differ <- function(part) {
  any(vapply(part[node_fields(part)], \(x) any(x != x[1L]), NA))
}

# The part in which each node is like the one that `donors` gives it.
part_on_nodes <- function(part, donors) {
  fields <- node_fields(part)
  part[fields] <- lapply(part[fields], function(x) {
    if (is.matrix(x)) x[donors, , drop = FALSE] else x[donors]
  })
  part
}
