# The tree above a fit's blocks: the merges that lose the least evidence.

# For a fit that was stored without one.
block_tree <- function(fit) {
  merge_trees(stored_model(fit)$model$network, stored_labelling(fit))
}

# For each side, the merges in the form of hclust(), and what each loses. Empty
# blocks join first, at no loss. The other side keeps its blocks, as it does
# when the tree is cut: against a single one, most blocks would look alike.
merge_trees <- function(network, labelling) {
  blocks <- labelling$blocks
  side <- owners(blocks)
  filled <- tabulate(labelling$labels, sum(blocks)) > 0L
  lapply(seq_along(blocks), function(s) {
    empty <- which(side == s & !filled)
    first <- rep(match(TRUE, side == s & filled), length(empty))
    own <- cbind(
      rbind(empty, first, numeric(length(empty))),
      if (blocks[s] > 1L) {
        .Call(C_merge_side, network, labelling$labels, blocks, s)
      }
    )
    name <- sum(side < s) - seq_along(side)
    merge <- matrix(0L, ncol(own), 2L)
    for (step in seq_len(ncol(own))) {
      merge[step, ] <- name[own[2:1, step]]
      name[own[2L, step]] <- step
    }
    list(merge = merge, loss = -unname(own[3L, ]))
  })
}
