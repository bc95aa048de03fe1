#' Name the blocks of a fit
#'
#' A fit numbers its blocks from the largest, unless it was given known groups.
#' Once you have seen who is in each block, give it a name. The labels, tables,
#' printed output, figures and report then use the names.
#'
#' [update.sbm_fit()] searches again, so the blocks that it finds are numbered.
#' The matrix of [label_history()] and the result of [as_communities()] hold
#' numbers, which are positions in `block_names(fit)`.
#'
#' @param fit An `sbm_fit`.
#' @param value Character vector with a different name for each block, in their
#'   order. A named vector, such as `c("2" = "nurses")`, renames only those
#'   blocks. `NULL` numbers the blocks again.
#' @return `block_names()`: a character vector. The assignment gives the fit.
#' @examples
#' set.seed(1)
#' fit <- fit_sbm(sim_weights, 3)
#' block_names(fit) <- c("north", "south", "coast")
#' block_names(fit) <- c(coast = "islands")
#' table(labels(fit))
#' mixing_matrix(fit)
#' @export
block_names <- function(fit) {
  if (missing(fit)) {
    reject_missing("fit", "a fit from fit_sbm()")
  }
  levels(check_fit(fit)$labels)
}

#' @rdname block_names
#' @export
`block_names<-` <- function(fit, value) {
  fit <- check_fit(fit, "fit")
  names <- check_block_names(value, levels(fit$labels))
  if (!is.null(fit[["predictors"]])) {
    colnames(fit$predictors$slopes) <- names
  }
  with_sparse_probabilities(with_block_names(fit, names))
}

# The names of all blocks, where `value` replaces some or all of the `old`.
check_block_names <- function(value, old) {
  if (is.null(value)) {
    return(as.character(seq_along(old)))
  }
  text <- if (is.character(value) || is.factor(value)) as.character(value)
  if (is.null(text) || anyNA(text) || !all(nzchar(text))) {
    reject_argument("value", "strings, none of them empty or NA", value)
  }
  names <- replace(old, renamed_blocks(value, old), text)
  if (anyDuplicated(names)) {
    raise_error(
      "argument", "Two blocks would be named ",
      quoted(names[anyDuplicated(names)]), ".",
      remedy = "Give each block its own name."
    )
  }
  names
}

renamed_blocks <- function(value, old) {
  if (is.null(names(value))) {
    if (length(value) != length(old)) {
      raise_error(
        "argument", "`value` has ", count_of(length(value), "name"), " for ",
        count_of(length(old), "block"), ".",
        remedy = "Name every block, or say which, as in c(\"2\" = \"nurses\")."
      )
    }
    return(seq_along(old))
  }
  at <- match(names(value), old)
  wrong <- which(is.na(at) | duplicated(at))
  if (length(wrong) > 0L) {
    raise_error(
      "argument", "`value` renames ", quoted(names(value)[wrong[1L]]),
      if (is.na(at[wrong[1L]])) ", which is not a block." else " twice.",
      remedy = paste0("The blocks are ", enumerate(quoted(old)), ".")
    )
  }
  at
}

# Are these more than the blocks' numbers?
are_own_names <- function(names) {
  !identical(names, as.character(seq_along(names)))
}

# The blocks with these numbers, as a factor with the fit's names.
named_blocks <- function(fit, blocks) {
  structure(as.integer(blocks), levels = levels(fit$labels), class = "factor")
}
