# The log-likelihood of new nodes in each block. A term's scorer is a function
# of the block. It gives the log-likelihood of each `cell` of the links; of a
# `silent` pair, for each block of the partner; and the rest for each `node`.

# What cannot happen counts as the least likely thing that a double can hold, so
# that one such pair does not wipe out the evidence of the others.
least_log_density <- log(.Machine$double.xmin)

bounded <- function(log_density) {
  replace(log_density, !log_density > -Inf, least_log_density)
}

#' The stored pairs of a new node and a fitted one
#'
#' @return The `count` of new nodes, and their `peers`. The number in the fit
#'   (`old`) of each fitted node that is present, the `likely` blocks of each
#'   with their shares, and all those `blocks`. For each pair its `new` node and
#'   its `partner` among those present; the pairs of each term's `rows`; and the
#'   `cells`, one for each pair and likely block of its partner.
#' @noRd
cross_links <- function(fit, cross, union) {
  count <- length(cross$new)
  beliefs <- unname(fit$probabilities)[cross$old, , drop = FALSE]
  partner <- union$to - count
  likely <- which(t(beliefs) > 1e-9, arr.ind = TRUE)
  likely <- list(node = likely[, 2L], block = likely[, 1L])
  likely$share <- beliefs[cbind(likely$node, likely$block)]
  cells <- join_runs(partner, likely$node, nrow(beliefs))
  list(
    count = count, old = cross$old, likely = likely,
    blocks = sort(unique(likely$block)), new = union$from, partner = partner,
    rows = union$rows, peers = cross$peers,
    cells = list(
      pair = cells$left, block = likely$block[cells$right],
      share = likely$share[cells$right]
    )
  )
}

# Every position in `left` with every position in the sorted `right` that has
# the same key, from 1 to `keys`.
join_runs <- function(left, right, keys) {
  sizes <- tabulate(right, keys)
  list(
    left = rep.int(seq_along(left), sizes[left]),
    right = sequence(sizes[left], (cumsum(sizes) - sizes)[left] + 1L)
  )
}

# A partner's block is summed out of all the terms together.
block_scores <- function(block, links, scorers) {
  scores <- lapply(scorers, \(score) score(block))
  total <- \(field) Reduce(`+`, lapply(scores, \(x) x[[field]] %||% 0), 0)
  cells <- links$cells
  joint <- log(cells$share) + total("cell")
  stored <- log_sums_by(joint, cells$pair, links$new)
  likely <- links$likely
  silent <- rep_len(total("silent"), length(links$blocks))
  silent <- log(likely$share) + silent[match(likely$block, links$blocks)]
  silent <- log_sums_by(silent, likely$node, links$old)
  total("node") + sum(silent) +
    sums_by(stored - silent[links$partner], links$new, seq_len(links$count))
}

# The sums of `x` by `group`, one for each element of `along`.
sums_by <- function(x, group, along) {
  if (length(x) == 0L) {
    return(numeric(length(along)))
  }
  sum_by_group(as.double(x), group, length(along))[, 1L]
}

# The same for numbers that are given, and wanted, as logarithms.
log_sums_by <- function(x, group, along) {
  rising <- order(x)
  top <- replace(numeric(length(along)), group[rising], x[rising])
  top + log(sums_by(exp(x - top[group]), group, along))
}

# Pairs of a `new` node in `block` and an `old` one, in the term's direction.
oriented_pairs <- function(term, new, old, block, old_block) {
  pairs <- block_pairs(new, old, rep(block, length(old_block)), old_block)
  if (term$way == "sending") pairs else reverse_pairs(pairs)
}

# `rows` has the link of each of the term's rows.
term_scorer <- function(term, rows, links) {
  if (!is.null(term[["table"]])) {
    return(table_scorer(term, rows, links))
  }
  seen <- which(!is.na(term$value) & term$times > 0)
  joined <- join_runs(rows[seen], links$cells$pair, length(links$new))
  row <- seen[joined$left]
  cell <- joined$right
  pair <- links$cells$pair[cell]
  observed <- list(
    cell = cell, value = term$value[row], times = term$times[row],
    new = links$new[pair], old = links$old[links$partner[pair]],
    block = links$cells$block[cell], share = links$cells$share[cell]
  )
  listed <- links$cells$pair %in% rows
  make <- if (term$part$kind == "category") {
    preference_scorer
  } else if (nodes_differ(term$part)) {
    activity_scorer
  } else {
    plain_scorer
  }
  make(term, observed, listed, links)
}

table_scorer <- function(term, rows, links) {
  table <- bounded(term$table)
  row <- replace(rep(nrow(table), length(links$new)), rows, seq_along(rows))
  class <- function(block, others) {
    at_blocks(term$part$class, oriented_pairs(term, 1L, 1L, block, others))
  }
  function(block) {
    cells <- links$cells
    list(
      cell = table[cbind(row[cells$pair], class(block, cells$block))],
      silent = table[nrow(table), class(block, links$blocks)]
    )
  }
}

# For a part in which all nodes are alike, so that any stands for a new one.
# `listed` says which cells are of pairs with a row.
plain_scorer <- function(term, observed, listed, links) {
  density <- function(block, others, value) {
    any <- rep(1L, length(others))
    pairs <- oriented_pairs(term, any, any, block, others)
    bounded(part_log_density(term$part, pairs, value))
  }
  function(block) {
    silent <- numeric(length(links$blocks))
    if (term$silent > 0) {
      silent <- term$silent * density(block, links$blocks, silent)
    }
    seen <- observed$times * density(block, observed$block, observed$value)
    list(
      cell = sums_by(seen, observed$cell, listed) +
        silent[match(links$cells$block, links$blocks)] * !listed,
      silent = silent
    )
  }
}
