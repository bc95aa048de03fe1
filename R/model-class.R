#' A stochastic block model
#'
#' Nodes fall into `k` blocks, and pairs interact independently, by a law that
#' depends only on the blocks of their two nodes.
#'
#' @param nodes Whole number of nodes, or a vector of their names.
#' @param k Whole number of blocks. It may be left out when `proportions` or
#'   `kernel` is given.
#' @param within,between Laws of a pair in one block, and in two different ones.
#' @param snapshots Whole number of snapshots, or `NULL` for a static network.
#'   [law_markov()] needs it. Under other laws the snapshots are independent.
#' @param proportions Numeric vector: the relative size of each block. By
#'   default they are equal.
#' @param kernel Symmetric `k` x `k` list-matrix of laws, one for each pair of
#'   blocks, in place of `within` and `between`.
#' @return An object of class `sbm_model`, with the fields `n`, `nodes`, `k`,
#'   `within`, `between`, `kernel`, `snapshots` and `proportions`.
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
#' @export
sbm_model <- function(nodes, k, within = NULL, between = NULL, snapshots = NULL,
                      proportions = NULL, kernel = NULL) {
  nodes <- check_nodes(nodes)
  laws <- check_model_laws(within, between, kernel)
  implied <- nrow(kernel) %||% length(proportions)
  if (missing(k) && implied == 0L) {
    reject_missing("k", "the number of blocks")
  }
  k <- check_block_count(if (missing(k)) implied else k, length(nodes))
  if (!is.null(kernel) && nrow(kernel) != k) {
    raise_error(
      "argument", "`kernel` is ", nrow(kernel), " x ", nrow(kernel),
      ", but `k` is ", k, ".",
      remedy = "Give one row and one column per block."
    )
  }
  proportions <- proportions %||% rep(1, k)
  new_object(
    "sbm_model",
    n = length(nodes), nodes = nodes, k = k, within = within, between = between,
    kernel = unname(kernel), snapshots = check_law_snapshots(snapshots, laws),
    proportions = check_shares(proportions, k, relative = TRUE)
  )
}

# Returns the laws as one list.
check_model_laws <- function(within, between, kernel) {
  paired <- check_law_pair(within, between)
  if (paired == !is.null(kernel)) {
    raise_error(
      "argument", "The laws are ", if (paired) "given twice." else "missing.",
      remedy = "Give `within` and `between`, or else `kernel`."
    )
  }
  if (paired) list(within, between) else check_kernel(kernel)
}

check_kernel <- function(kernel) {
  k <- nrow(kernel)
  if (!is.list(kernel) || !is.matrix(kernel) || k != ncol(kernel) || k == 0L) {
    reject_argument(
      "kernel", "a square list-matrix of laws", kernel,
      remedy = "Build it as matrix(list(...), k, k)."
    )
  }
  cell <- paste0("kernel[[", row(kernel), ", ", col(kernel), "]]")
  first <- !duplicated(c(kernel))
  laws <- Map(check_law, kernel[first], cell[first])
  same <- \(a, b) identical(a, b) || isTRUE(all.equal(a, b, tolerance = 1e-12))
  odd <- match(FALSE, mapply(same, kernel, t(kernel)))
  if (!is.na(odd)) {
    raise_error(
      "argument", "`kernel` is not symmetric: `", cell[odd], "` is ",
      format(kernel[[odd]]), ", and its mirror is ", format(t(kernel)[[odd]]),
      ".",
      remedy = "Pairs have no direction, so give both the same law."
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
    return(as_sbm_model(model))
  }
  if (!inherits(model, "sbm_model")) {
    reject_argument(name, "a model from sbm_model()", model)
  }
  fields <- stored_fields(model, c("snapshots", "proportions"))
  rebuilt <- tryCatch(
    sbm_model(
      fields[["n"]], fields[["k"]], fields[["within"]], fields[["between"]],
      fields[["snapshots"]], fields[["proportions"]], fields[["kernel"]]
    ),
    error = \(error) raise_damaged(paste0("`", name, "` is not a valid model"))
  )
  if (!are_node_names(fields[["nodes"]], rebuilt$n)) {
    raise_damaged(paste0("`", name, "` does not have one name per node"))
  }
  rebuilt$nodes <- fields$nodes
  rebuilt
}

#' The model's laws, and which of them each pair of blocks follows
#'
#' @return A list of `laws`, named for display, and `index`: a K x K integer
#'   matrix, or `NULL` when the laws are the pair within and between.
#' @noRd
model_laws <- function(model) {
  if (is.null(model$kernel)) {
    return(list(laws = unclass(model)[c("within", "between")], index = NULL))
  }
  index <- matrix(0L, model$k, model$k)
  lower <- lower.tri(index, diag = TRUE)
  index[lower] <- seq_len(sum(lower))
  laws <- model$kernel[lower]
  names(laws) <- paste0(col(index)[lower], "-", row(index)[lower])
  list(laws = laws, index = pmax(index, t(index)))
}

# The law of a pair with one node in block `a` and the other in block `b`, as
# its place among those of model_laws().
law_of_blocks <- function(index, a, b) {
  if (is.null(index)) 1L + (a != b) else index[a + nrow(index) * (b - 1L)]
}
