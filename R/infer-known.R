# Known groups. Their nodes never move, and the criterion is the probability of
# the data given their labels.

#' The `labels` of fit_sbm()
#'
#' @return `NULL`, or a list: each node's `group` on its side, or `NA`; the
#'   `flags` of those that have one; and for each side the groups' `names`, and
#'   how many `groups` there are, but at least 1.
#' @noRd
check_known <- function(labels, x, proportions, predictors) {
  if (is.null(labels)) {
    return(NULL)
  }
  if (!is.null(proportions) || !is.null(predictors)) {
    raise_error(
      "argument", "`labels` cannot be combined with `proportions` or ",
      "`predictors`, which are a prior for labels that are not known.",
      remedy = "Leave one of them out."
    )
  }
  labels <- check_labelling(labels, "labels", may_lack = TRUE)
  labels <- unname(match_labelling(labels, x$nodes, x$n, "labels"))
  if (all(is.na(labels))) {
    raise_error(
      "argument", "`labels` is NA for every node.",
      remedy = "Label some nodes, or leave it out."
    )
  }
  sides <- if (is_bipartite(x)) {
    unname(by_side(labels, x$sides))
  } else {
    list(labels)
  }
  groups <- lapply(sides, \(side) distinct_labels(side[!is.na(side)]))
  list(
    group = unlist(Map(match, sides, groups)),
    flags = as.integer(!is.na(labels)),
    names = lapply(groups, as.character), groups = pmax(lengths(groups), 1L)
  )
}

# The numbers of blocks to try on each side: by default those of its groups.
known_block_counts <- function(k, known, x) {
  sizes <- unname(x[["sides"]]) %||% x$n
  open <- tapply(known$flags == 0L, owners(sizes), sum)
  Map(function(counts, groups, open) {
    if (groups > 0L && any(counts < groups | counts > groups + open)) {
      raise_error(
        "argument", "`k` is ", enumerate(format_count(counts), "or"),
        ", but `labels` has ", count_of(groups, "group"), " and leaves ",
        count_of(open, "node"), " for further blocks.",
        remedy = "Leave out `k`, or make the labels of more nodes NA."
      )
    }
    counts %||% if (groups > 0L) groups
  }, k, lengths(known$names), unname(open))
}

# A start whose first blocks on each side are the known groups: the blocks that
# overlap them most, with all their nodes.
with_known_labels <- function(problem, start) {
  known <- problem$known
  if (is.null(known)) {
    return(start)
  }
  side <- one_block(problem$frame)$labels
  before <- (cumsum(start$blocks) - start$blocks)[side]
  labels <- start$labels - before
  for (s in which(lengths(known$names) > 0L)) {
    k <- start$blocks[s]
    own <- which(side == s & known$flags == 1L)
    overlap <- class_histogram(labels[own], k, known$group[own], k)
    partner <- as.integer(clue::solve_LSAP(overlap, maximum = TRUE))
    labels[side == s] <- partner[labels[side == s]]
    labels[own] <- known$group[own]
  }
  list(labels = labels + before, blocks = start$blocks)
}

# Takes the probability of the known labels, and of their number, out of a run.
given_known_labels <- function(problem, run) {
  known <- problem$known
  if (is.null(known)) {
    return(run)
  }
  counts <- tabulate(run$labels[known$flags == 1L], sum(run$blocks))
  side <- owners(run$blocks)
  nodes <- sum_by_group(as.double(counts), side, max(side))[, 1L]
  rising <- \(x, n) lgamma(x + n) - lgamma(x)
  run$criterion <- run$criterion - sum(rising(share_concentration, counts)) +
    sum(rising(share_concentration * run$blocks, nodes)) +
    block_prior_odds(problem$frame, known$groups) -
    sum(lfactorial(run$blocks) - lfactorial(run$blocks - lengths(known$names)))
  shares <- sum(counts * run$log_shares)
  run[c("log_likelihood", "of_labels")] <- list(
    run$log_likelihood - shares, run$of_labels - shares
  )
  run$df <- run$df - sum((run$blocks - 1)[nodes == side_sizes(problem$frame)])
  run
}

# The blocks keep the groups' names. Further blocks are numbered, and a name
# that both sides have gets its side.
known_block_names <- function(known, blocks) {
  side <- owners(blocks)
  names <- unlist(Map(\(own, count) own[seq_len(count)], known$names, blocks))
  shared <- !is.na(names) & names %in% names[duplicated(names)]
  names[shared] <- paste(c("row", "column")[side], names)[shared]
  given <- !is.na(names)
  names[!given] <- which(!given)
  first <- order(!given)
  replace(names, first, make.unique(names[first]))
}
