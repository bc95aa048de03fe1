# The models on offer for a layer over epochs. Whether a pair meets is
# independent from epoch to epoch, or a Markov chain. If it meets, its weight
# has any of the laws of a static layer's, or one with a level per epoch.

epoch_options <- function(views, family, offer) {
  frame <- views$tie$frame
  tie <- views$tie$variable
  first <- c(col(frame$present) == 1L)
  offer <- tested_offer(views$tie, offer)
  arising <- \(...) arising_options(views$tie, offer, ...)
  carried <- tie$values$before == "on"
  chain <- if (any(views$tie$counts[carried] > 0)) {
    all_of(list(
      arising("first", "first", first), arising("onset", "off", !first),
      tie_coin(tie, "persistence", carried)
    ))
  }
  independent <- if (is.null(chain) || family$name != "markov") {
    arising("presence", unique(tie$values$before), TRUE)
  }
  all_of(list(
    one_of(list(independent, chain)),
    epoch_weight_options(views$value, family, offer)
  ))
}

#' What is worth fitting to a layer's ties
#'
#' A large frame gets `levels` only if its epochs differ in how many ties begin,
#' and `activity` only if the nodes of a block do.
#' @noRd
tested_offer <- function(view, offer) {
  frame <- view$frame
  offer$levels <- !isTRUE(offer$marginal)
  if (!offer$levels || !is_large(frame) || isTRUE(offer$activity)) {
    return(offer)
  }
  tie <- view$variable
  ends <- position_ends(frame, which(begins_tie(tie)))
  ends <- ends[c("from", "to")]
  if (!frame$directed) {
    ends <- list(c(ends$from, ends$to))
  }
  present <- frame$present
  begun <- lapply(ends, \(end) array(tabulate(end, frame$n), dim(present)))
  labelling <- view$labelling
  cell <- labelling$labels + sum(labelling$blocks) * (col(present) - 1L)
  uneven <- vapply(begun, function(counts) {
    sums <- sum_by_group(cbind(c(counts), c(present)) + 0, c(cell), max(cell))
    expected <- present * (sums[, 1L] / pmax(sums[, 2L], 1))[cell]
    exceeds_poisson(rowSums(counts), rowSums(expected))
  }, NA)
  if (!any(uneven)) {
    offer$activity <- FALSE
  }
  later <- colSums(begun[[1L]])[-1L] / (2 - frame$directed)
  pairs <- apply(present[, -1L, drop = FALSE], 2L, function(own) {
    present_pairs_count(as.matrix(own), frame$row_nodes)
  })
  offer$levels <- exceeds_poisson(later, sum(later) * weight_shares(pairs))
  offer
}

begins_tie <- function(tie) {
  (tie$values$met %in% 1 & tie$values$before != "on")[tie$index]
}

# Pearson's statistic, against the margin of has_uneven_nodes().
exceeds_poisson <- function(counts, expected) {
  ratios <- ((counts - expected)^2 / expected)[expected > 0]
  isTRUE(mean(ratios) > 1.1 + 3 * sqrt(2 / length(ratios)))
}

# One chance for the rows of the tie's table that are `read`. Silent pairs count
# if both their nodes are `exposed`.
tie_coin <- function(tie, role, read, exposed = NULL) {
  met <- tie$values$met * read
  component <- binomial_component(role, tie, met, read - met)
  component$terms[[1L]]$silent <- as.double(!is.null(exposed))
  component$terms[[1L]][c("sending", "receiving")] <- list(exposed)
  component$features <- as.matrix(replace(met, is.na(met), 0))
  component
}

#' The chance that a tie arises
#'
#' It is the same in all epochs; or each has its own level, so that a busy hour
#' is no block; or nodes have their own activity as well.
#'
#' @param before Character: the states of the pairs that it reads.
#' @param within Logical, per copy of a node: is it in their epochs?
#' @noRd
arising_options <- function(view, offer, role, before, within) {
  frame <- view$frame
  tie <- view$variable
  read <- tie$values$before %in% before
  exposed <- as.double(frame$present & within)
  coin <- tie_coin(tie, role, read, exposed)
  active <- !isFALSE(offer$activity)
  seen <- if (offer$levels || active) tie_observations(view, read, exposed)
  if (!any(seen$value == 1, na.rm = TRUE)) {
    return(one_of(list(coin)))
  }
  rated <- function(active) {
    seen$active <- active
    spec <- rate_spec(view, role, "bernoulli", seen)
    rate_component(view, spec, new_regression(seen, "presence"))
  }
  plain <- if (!isTRUE(offer$activity)) {
    list(coin, if (offer$levels) rated(FALSE))
  }
  one_of(plain, if (active) list(rated(TRUE)))
}

# The ties between `exposed` nodes. Those that are not `read` are unobserved.
tie_observations <- function(view, read, exposed) {
  frame <- view$frame
  tie <- view$variable
  ends <- position_ends(frame)
  seen <- observations(
    frame, tie, replace(tie$values$met, !read, NA)[tie$index],
    which(exposed[ends$from] * exposed[ends$to] > 0)
  )
  seen$pairs <- (1 + frame$directed) *
    present_pairs_count(matrix(exposed, ncol = frame$epochs), frame$row_nodes)
  seen[c("silent", "exposed")] <- list(frame$sparse, exposed)
  seen
}
