# Subjects share one kernel and one set of node effects, so the frame has a
# single layer, in which a pair has an observation from each subject. A
# subject's departure from the kernel is the same for all pairs of a cell. It
# therefore leaves them exchangeable, and the search need not estimate it.

# Over time a subject's data are no single value, and lists have no family.
can_share_kernel <- function(x) {
  has_replicates(x) &&
    !any(vapply(x$layers, \(own) is_temporal(own) || is.list(own$value), NA))
}

#' The frame of the stacked networks of some `subjects`
#'
#' Like marks, its one variable has entries with an `owner` and `times`: each
#' distinct value of a stored pair, 0 among them, and how many subjects had it.
#' @noRd
replicate_frame <- function(stack, subjects) {
  pairs <- pair_union(list(stack[c("n", "from", "to")]))
  count <- stored_pairs_count(pairs)
  frame <- new_frame(list(list(
    pairs = c(pair_set(pairs)[c("n", "from", "to")], pairing(stack)),
    variables = list(row = list(index = seq_len(count) + 1L))
  )))
  position <- match(seq_len(count) + 1L, frame$layers[[1L]]$row$index)
  owner <- position[pairs$rows[[1L]]]
  zeros <- subjects - tabulate(owner, frame$positions)
  variable <- value_variable(stack$value)
  # Values that were merged into bins keep an entry each.
  entries <- distinct_rows(list(
    owner, if (is.null(variable$raw)) variable$index else seq_along(owner)
  ))
  first <- entries$example
  empty <- which(zeros > 0L)
  variable$index <- c(variable$index[first], rep.int(1L, length(empty)))
  variable$raw <- if (!is.null(variable$raw)) {
    c(variable$raw[first], numeric(length(empty)))
  }
  frame$layers <- list(list(value = c(variable, list(
    layer = 1L, owner = c(owner[first], empty),
    times = as.double(c(tabulate(entries$index, length(first)), zeros[empty])),
    source = list(key = "layer 1", index = seq_len(frame$positions) + 1L)
  ))))
  frame$replicates <- subjects
  frame
}

# How many observations each silent pair stands for; 0 if there are none.
silent_times <- function(frame) {
  frame$sparse * frame$replicates %||% 1
}

# A pair's features are sums over its subjects, who may be correlated. Starts
# need them with variance 1, and centred where all pairs are stored.
standard_sums <- function(sums, frame, layout) {
  share <- layout$frequency / (2 - frame$directed) / possible_positions(frame)
  if (!frame$sparse) {
    sums <- sweep(sums, 2L, colSums(sums * share))
  }
  sweep(sums, 2L, sqrt(pmax(colSums(sums^2 * share), 1e-100)), "/")
}

#' How much more a pair's total over the subjects varies than it would if they
#' were independent
#'
#' This is the design effect of pairs that are alike in all subjects. As for
#' marks, it counts if it stands three standard errors above 1.
#' @noRd
subject_dispersion <- function(frame, component, labelling) {
  variable <- component$variable
  term <- if (component$active) {
    component$terms[[1L]]
  } else {
    read <- read_by(component, sub("presence", "value", component$role))
    model_term("location", read * cbind(1, leading_feature(component)))
  }
  # An entry's residual is its second statistic less a multiple of its first.
  table <- term$statistics[variable$index, 1:2, drop = FALSE]
  class <- block_classes(labelling$blocks, "full", frame$directed)
  stored <- labelled_pairs(position_ends(frame), labelling$labels)
  by_class <- function(x, own) {
    sum_by_group(x, own, max(class, na.rm = TRUE))
  }
  # The sum of a power of the first statistic over the silent pairs of a class.
  silent <- function(power) {
    ends <- lapply(c(from = "sending", to = "receiving"), function(end) {
      rep_len(term[[end]] %||% 1, frame$n)^power
    })
    sums <- sum_by_group(
      cbind(ends$from, ends$to, ends$from * ends$to), labelling$labels,
      nrow(class)
    )
    all <- outer(sums[, 1L], sums[, 2L]) - diag(sums[, 3L], nrow(class))
    all <- by_class(all[!is.na(class)], class[!is.na(class)])
    listed <- ends$from[stored$from] * ends$to[stored$to]
    silent_times(frame) * term$silent^power *
      (all / (2 - frame$directed) - by_class(listed, at_blocks(class, stored)))
  }
  own <- at_blocks(class, stored)[variable$owner]
  sums <- by_class(table * variable$times, own)
  mean <- sums[, 2L] / pmax(sums[, 1L] + c(silent(1)), 1e-100)
  residual <- table[, 2L] - mean[own] * table[, 1L]
  zeros <- sum(mean^2 * silent(2)) * c(1, frame$replicates)
  cluster_effect(residual, variable$owner, variable$times, zeros)
}
