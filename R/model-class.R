#' A stochastic block model
#'
#' Nodes fall into `k` blocks, and pairs interact independently, by a law that
#' depends only on the blocks of their two nodes.
#'
#' @section Direction:
#' In a directed model the laws are those of an arc, and `kernel[[a, b]]` is the
#' law from a node of block `a` to one of block `b`. The two directions of a
#' pair are independent, unless `reciprocity` gives the share of arcs that are
#' returned. Each arc still follows its law: only whether the two ever interact
#' is drawn jointly, in each layer, and then their values and times apart.
#'
#' @section Sides:
#' `nodes = list(rows = , columns = )` makes a bipartite model, as does
#' `c(rows = , columns = )`. Its `kernel` has a row for each block of the rows,
#' and a column for each block of the columns. With `within` and `between`
#' instead, the sides' first blocks are within each other, as are their second,
#' and so on. `k` and `proportions` may be such lists too. In labels, the
#' columns' blocks are numbered on from the rows'.
#'
#' @param nodes Whole number of nodes, or a vector of their names; or one of
#'   these for each side.
#' @param k Whole number of blocks. It may be left out when `proportions` or
#'   `kernel` is given.
#' @param within,between Laws of a pair in one block, and in two different ones.
#' @param snapshots Whole number of snapshots, or `NULL` for a static network.
#'   [law_markov()] needs it. Under other laws the snapshots are independent.
#' @param proportions Numeric vector: the relative size of each block. By
#'   default they are equal.
#' @param kernel List-matrix of laws, one for each pair of blocks, in place of
#'   `within` and `between`. It is `k` x `k` and symmetric, unless the model is
#'   directed or bipartite.
#' @param directed Logical: do pairs have two directions?
#' @param reciprocity `NULL`, or probabilities: one for all arcs, two for those
#'   within and between blocks, or with a `kernel` a symmetric matrix of them.
#'   `NA` stands for independent directions.
#' @return An object of class `sbm_model`, with the fields `n`, `nodes`, `k`,
#'   `within`, `between`, `kernel`, `snapshots` and `proportions`, and where
#'   they apply `directed`, `reciprocity` and `sides`.
#' @seealso [sample_interactions()] to draw from it; [law_bernoulli()] and the
#'   other laws.
#' @examples
#' sbm_model(400, 2, law_poisson(2), law_poisson(1))
#' sbm_model(
#'   400, 2, law_markov(0.01, 0.6), law_markov(0.01, 0.3),
#'   snapshots = 20
#' )
#'
#' # A small core and its periphery.
#' kernel <- matrix(lapply(c(0.5, 0.1, 0.1, 0.01), law_bernoulli), 2, 2)
#' sbm_model(200, kernel = kernel, proportions = c(1, 4))
#'
#' # Blocks that differ only in how often an arc is returned.
#' arc <- law_bernoulli(0.05)
#' sbm_model(300, 2, arc, arc, directed = TRUE, reciprocity = c(0.6, 0.2))
#'
#' # Two kinds of customer and three kinds of product.
#' purchases <- matrix(lapply(c(2, 0.1, 0.1, 2, 1, 1), law_poisson), 2, 3)
#' sbm_model(c(rows = 100, columns = 60), kernel = purchases)
#' @export
sbm_model <- function(nodes, k, within = NULL, between = NULL, snapshots = NULL,
                      proportions = NULL, kernel = NULL, directed = FALSE,
                      reciprocity = NULL) {
  bipartite <- !missing(nodes) && gives_sides(nodes)
  if (check_flag(directed) && bipartite) {
    raise_error(
      "argument", "A model cannot be both directed and bipartite.",
      remedy = "Leave out `directed`: pairs go from a row to a column."
    )
  }
  if (!bipartite) {
    nodes <- check_nodes(nodes)
  }
  laws <- check_model_laws(within, between, kernel, directed, bipartite)
  k <- if (!missing(k)) k
  own <- if (bipartite) {
    bipartite_fields(nodes, k, within, between, proportions, kernel)
  } else {
    one_side_fields(nodes, k, within, between, proportions, kernel)
  }
  model <- new_model(own, check_law_snapshots(snapshots, laws), directed)
  if (!is.null(reciprocity)) {
    model$reciprocity <- check_reciprocity(reciprocity, model)
    lapply(plan_sample(model, numeric(model$k)), check_returnable, model)
  }
  model
}

# Only direction and sides need format 2, so earlier releases open the rest.
new_model <- function(own, snapshots, directed) {
  pairing <- new_pairing(directed, own[["sides"]])
  fields <- list(
    format = if (length(pairing) > 0L) 2L else 1L,
    n = length(own$nodes), nodes = own$nodes, k = own$k, within = own$within,
    between = own$between, kernel = unname(own$kernel), snapshots = snapshots,
    proportions = own$proportions
  )
  structure(c(fields, pairing), class = "sbm_model")
}

one_side_fields <- function(nodes, k, within, between, proportions, kernel) {
  implied <- nrow(kernel) %||% length(proportions)
  if (is.null(k) && implied == 0L) {
    reject_missing("k", "the number of blocks")
  }
  k <- check_block_count(k %||% implied, length(nodes))
  check_kernel_size(kernel, k)
  proportions <- proportions %||% rep(1, k)
  list(
    nodes = nodes, k = k, within = within, between = between, kernel = kernel,
    proportions = check_shares(proportions, k, relative = TRUE)
  )
}

check_kernel_size <- function(kernel, k) {
  if (any(dim(kernel) != k)) {
    raise_error(
      "argument", "`kernel` is ", word_shape(dim(kernel)), ", but `k` is ",
      enumerate(k), ".",
      remedy = "Give one row and one column per block."
    )
  }
}

# Returns the laws as one list.
check_model_laws <- function(within, between, kernel, directed = FALSE,
                             bipartite = FALSE) {
  paired <- check_law_pair(within, between)
  if (paired == !is.null(kernel)) {
    raise_error(
      "argument", "The laws are ", if (paired) "given twice." else "missing.",
      remedy = "Give `within` and `between`, or else `kernel`."
    )
  }
  if (paired) {
    return(list(within, between))
  }
  check_kernel(kernel, square = !bipartite, symmetric = !directed && !bipartite)
}

check_kernel <- function(kernel, square = TRUE, symmetric = TRUE) {
  if (!is.list(kernel) || !is.matrix(kernel) || length(kernel) == 0L ||
        (square && nrow(kernel) != ncol(kernel))) {
    reject_argument(
      "kernel", paste0("a ", if (square) "square ", "list-matrix of laws"),
      kernel,
      remedy = paste(
        "Build it as matrix(list(...), k, k).",
        "A rectangle needs `nodes = list(rows = , columns = )`."
      )
    )
  }
  cell <- paste0("kernel[[", row(kernel), ", ", col(kernel), "]]")
  first <- !duplicated(c(kernel))
  laws <- Map(check_law, kernel[first], cell[first])
  same <- \(a, b) identical(a, b) || isTRUE(all.equal(a, b, tolerance = 1e-12))
  odd <- if (symmetric) match(FALSE, mapply(same, kernel, t(kernel))) else NA
  if (!is.na(odd)) {
    raise_error(
      "argument", "`kernel` is not symmetric: `", cell[odd], "` is ",
      format(kernel[[odd]]), ", and its mirror is ", format(t(kernel)[[odd]]),
      ".",
      remedy = "Give both the same law, or set `directed = TRUE`."
    )
  }
  check_same_layers(laws)
}

# The nodes are checked only by their number, as default names are lazy.
check_model <- function(model, name = deparse(substitute(model))) {
  if (missing(model)) {
    reject_missing(name, "a model from sbm_model()")
  }
  if (inherits(model, "sbm_fit")) {
    return(theory_model(model))
  }
  if (!inherits(model, "sbm_model")) {
    reject_argument(name, "a model from sbm_model()", model)
  }
  fields <- stored_fields(model, c("snapshots", "proportions"))
  rebuilt <- tryCatch(
    rebuild_model(fields),
    error = \(error) raise_damaged(paste0("`", name, "` is not a valid model"))
  )
  if (!are_node_names(fields[["nodes"]], rebuilt$n)) {
    raise_damaged(paste0("`", name, "` does not have one name per node"))
  }
  rebuilt$nodes <- fields$nodes
  rebuilt
}

rebuild_model <- function(fields) {
  check_stored_pairing(fields)
  sizes <- fields[c("n", "k", "proportions")]
  if (is_bipartite(fields)) {
    require_fields(
      k = length(fields$proportions) == fields$k,
      kernel = is.matrix(fields$kernel)
    )
    blocks <- side_blocks(fields)
    sizes <- list(
      fields$sides, lengths(blocks),
      lapply(blocks, \(own) fields$proportions[own])
    )
  }
  sbm_model(
    sizes[[1L]], sizes[[2L]] %||% NA, fields[["within"]], fields[["between"]],
    fields[["snapshots"]], sizes[[3L]], fields[["kernel"]],
    is_directed(fields), fields[["reciprocity"]]
  )
}

#' The model's laws, and which of them each pair of blocks follows
#'
#' @return A list of `laws`, named for display, and `index`: a K x K integer
#'   matrix, or `NULL` when the laws are the pair within and between. It is `NA`
#'   for two blocks of one side, which have no pairs.
#' @noRd
model_laws <- function(model) {
  if (is.null(model$kernel)) {
    return(list(laws = unclass(model)[c("within", "between")], index = NULL))
  }
  if (!is_symmetric(model)) {
    return(asymmetric_laws(model))
  }
  index <- matrix(0L, model$k, model$k)
  lower <- lower.tri(index, diag = TRUE)
  index[lower] <- seq_len(sum(lower))
  laws <- model$kernel[lower]
  names(laws) <- paste0(col(index)[lower], "-", row(index)[lower])
  list(laws = laws, index = pmax(index, t(index)))
}

# Every cell of the kernel is a law of its own.
asymmetric_laws <- function(model) {
  kernel <- model$kernel
  from <- c(row(kernel))
  to <- c(col(kernel)) + model$k - ncol(kernel)
  index <- matrix(NA_integer_, model$k, model$k)
  index[cbind(from, to)] <- seq_along(kernel)
  if (is_bipartite(model)) {
    index[cbind(to, from)] <- seq_along(kernel)
  }
  names <- paste0(from, if (is_directed(model)) "->" else "-", to)
  list(laws = stats::setNames(c(kernel), names), index = index)
}

# The law of a pair with one node in block `a` and the other in block `b`, as
# its place among those of model_laws().
law_of_blocks <- function(index, a, b) {
  if (is.null(index)) 1L + (a != b) else index[a + nrow(index) * (b - 1L)]
}
