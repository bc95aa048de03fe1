#' Cluster a stream of contacts as it arrives
#'
#' `online_sbm()` makes an empty stream, and `update()` returns it with more
#' snapshots taken in. The method is that of [cluster_online()].
#'
#' A stream is a plain R value with its own random number generator. `update()`
#' changes neither its argument nor the session's generator, and a stream saved
#' with [saveRDS()] goes on exactly as it would have. For fixed nodes and a
#' fixed `step`, the result does not depend on how the data are cut into
#' batches.
#'
#' A stream stores 32 bytes for each pair that ever met, and the changes of its
#' labels. A snapshot takes time in proportion to the pairs that change, plus
#' nodes times blocks, plus the degrees of the nodes that move. Each call of
#' `update()` also copies the stored pairs, so large streams are best fed
#' several snapshots at a time.
#'
#' @section Refits:
#' Sweeps alone can settle on poor labels. With `refit = TRUE`, whenever the
#' number of times that a pair has turned on or off has grown by a quarter (and
#' by more while that is less than the number of nodes), the labels are also
#' fitted afresh, by the method of [fit_sbm()]. The fresh labels are kept, under
#' the old block numbers, unless sweeps from the old ones reach a higher
#' likelihood. Real contacts are burstier than a Markov chain, so if the laws
#' are learnt, a node that a refit places against the chain's evidence stays
#' there until that evidence has doubled (unless sweeps would move over a fifth
#' of the nodes, in which case they do).
#'
#' `refit = FALSE` is the paper's algorithm, but for its estimates: these pool
#' the transitions of all pairs, and add a half to each count.
#'
#' @section Time:
#' Data without times, such as matrices, arrays and plain edge lists, are
#' appended. The first data with times fix a grid, on which later data are
#' placed: a gap becomes empty snapshots, and a time in a snapshot that has been
#' taken is an error. Snapshots that were picked out by
#' [subset()][subset.interactions] or `drop_empty` are taken without their gaps.
#' Rows that repeat a contact within a snapshot are one contact.
#'
#' @section Nodes:
#' Nodes are matched by name, or by position for matrices without names. A node
#' that `newdata` does not mention has no contact in it; use `NA` to say that it
#' was not observed. A new node joins a random block, and counts as having had
#' no contact so far. A stream made from a number of nodes takes their names
#' from its first data, if these have as many.
#'
#' @param nodes Whole number of nodes, or a vector of their names.
#' @param k Whole number: the number of blocks.
#' @param within,between The laws of a pair within a block and between blocks:
#'   [law_markov()] without marks, or [law_bernoulli()]. If both are `NULL`,
#'   they are learnt from the data.
#' @param init The labels to start from: `"spectral"` to cluster the first
#'   snapshot, `"random"`, or a vector with a label for each node.
#' @param every Whole number. Counts are updated at every snapshot; laws and
#'   labels at the multiples of `every`, from the second snapshot on.
#' @param sweep String: `"sequential"` to move one node after another, as in the
#'   paper's pseudocode, or `"simultaneous"` to move all at once, as in its
#'   text. A tie keeps the current label. With learnt laws and no refits,
#'   sequential sweeps stay on poor labels more often than simultaneous ones.
#' @param refit Logical: fit afresh from time to time? See Refits.
#' @param step The length of a snapshot for data with times, as for
#'   [as_interactions()]. By default it is inferred from the first such data.
#' @param object A stream.
#' @param newdata One snapshot or many, with values 0, 1 or `NA` (unobserved):
#'   anything that [as_interactions()] takes.
#' @param ... Passed to [as_interactions()].
#' @return A stream: an object of class `sbm_stream`. See [sbm_stream] for its
#'   methods.
#' @references Avrachenkov, K., Dreveton, M. and Leskelä, L. (2022). Community
#'   recovery in non-binary and temporal stochastic block models.
#'   \doi{10.48550/arXiv.2008.04790}
#' @family online clustering
#' @examples
#' set.seed(1)
#' model <- sbm_model(
#'   60, 2, law_markov(0.1, 0.7), law_markov(0.05, 0.3),
#'   snapshots = 20
#' )
#' x <- sample_interactions(model)
#' stream <- online_sbm(60, 2)
#' stream <- update(stream, subset(x, snapshots = 1:15))
#' stream <- update(stream, subset(x, snapshots = 16:20))
#' table(labels(stream), planted_labels(x))
#'
#' # A log of contacts, with a gap and a newcomer.
#' log <- data.frame(
#'   from = c("Ada", "Cy", "Ada"), to = c("Bo", "Di", "Ed"),
#'   time = as.Date(c("2024-03-01", "2024-03-01", "2024-03-04"))
#' )
#' stream <- online_sbm(c("Ada", "Bo", "Cy", "Di"), 2, step = "1 day")
#' stream <- update(stream, log[1:2, ])
#' update(stream, log[3, ])
#' @export
online_sbm <- function(nodes, k, within = NULL, between = NULL,
                       init = "spectral", every = 1, sweep = "sequential",
                       refit = TRUE, step = NULL) {
  names <- check_nodes(nodes)
  stream <- new_stream(names, k, within, between, init, every, sweep, refit)
  stream$numbered <- is.numeric(nodes) && length(nodes) == 1L
  stream["step"] <- list(check_step(step))
  stream
}

#' @rdname online_sbm
#' @method update sbm_stream
#' @export
update.sbm_stream <- function(object, newdata, ...) {
  stream <- check_stream(object)
  if (missing(newdata)) {
    reject_missing("newdata", "one or more snapshots")
  }
  batch <- read_batch(newdata, stream, ...)
  if (batch$contacts$snapshots == 0L) {
    return(stream)
  }
  met <- meet_nodes(stream, batch$contacts, is_unnamed_cells(newdata))
  stream <- advance_stream(met$stream, met$contacts)
  stream["clock"] <- list(batch$clock)
  stream
}
