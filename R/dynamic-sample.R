#' Draw labels that change over time
#'
#' Each node's label is a Markov chain over the model's snapshots. Give the
#' result to [sample_interactions()] as `labels` to draw a network on it: a tie
#' then arises or lasts by the law of its nodes' blocks in the later snapshot.
#'
#' @param model An [sbm_model()] with `snapshots`, and one kind of node. The
#'   first labels follow its `proportions`.
#' @param transition The law of a step. A number is the chance of staying, and a
#'   node that moves takes any other block alike. A K x K matrix holds the
#'   chances from its rows to its columns. A vector of numbers or a list has one
#'   element for each step from a snapshot to the next.
#' @return An integer matrix of blocks, with a row for each node and a column
#'   for each snapshot.
#' @seealso [sbm_dynamic_fit] for fits to such data.
#' @examples
#' model <- sbm_model(
#'   6, 2, law_markov(0.6, 0.8), law_markov(0.1, 0.3),
#'   snapshots = 5
#' )
#' labels <- sample_label_history(model, transition = 0.8)
#' labels
#' sample_interactions(model, labels)
#' @export
sample_label_history <- function(model, transition) {
  model <- check_changing_model(check_model(model))
  if (missing(transition)) {
    reject_missing("transition", "a probability or a matrix")
  }
  check_memory(
    12 * model$n * model$snapshots, "The table of labels",
    "Use fewer nodes or snapshots."
  )
  steps <- check_transitions(transition, model$k, model$snapshots - 1L)
  first <- as.integer(shuffled_labels(model, block_sizes(model)))
  matrix(
    c(first, moved_labels(first, steps)), model$n,
    dimnames = list(model$nodes, seq_len(model$snapshots))
  )
}

# Nodes by steps: where `labels` go, by one transition matrix after another.
moved_labels <- function(labels, steps) {
  vapply(steps, function(step) {
    k <- nrow(step)
    labels <<- as.integer(
      draw_by_group(labels, k, \(a, n) sample.int(k, n, TRUE, step[a, ]))
    )
  }, integer(length(labels)))
}

check_changing_model <- function(model) {
  plans <- plan_sample(model, block_sizes(model))
  if (is_bipartite(model) || !is.null(model[["reciprocity"]]) ||
        any(vapply(plans, \(plan) is.null(plan$snapshots), NA))) {
    raise_error(
      "argument", "Labels that change need a model whose layers are all over ",
      "time, with one kind of node and no `reciprocity`.",
      remedy = "Give sbm_model() `snapshots`, and laws such as law_markov()."
    )
  }
  model
}

# One K x K matrix per step.
check_transitions <- function(transition, k, steps) {
  given <- if (is.matrix(transition)) list(transition) else as.list(transition)
  matrices <- lapply(given, function(step) {
    if (is_number(step) && step >= 0 && step <= 1) {
      step <- if (k == 1L) {
        matrix(1)
      } else {
        ifelse(diag(k) == 1, step, (1 - step) / (k - 1))
      }
    }
    if (is.numeric(step) && are_rows_of_shares(unname(step) + 0, c(k, k))) step
  })
  if (!length(given) %in% c(1L, steps) || any(vapply(matrices, is.null, NA))) {
    reject_argument("transition", paste0(
      "a probability or a ", k, " x ", k, " matrix whose rows add up to 1, or ",
      "one of these for each of the ", count_of(steps, "step")
    ), transition)
  }
  rep_len(matrices, steps)
}

# What sample_interactions() does with a matrix of labels.
sample_on_history <- function(model, labels) {
  check_changing_model(model)
  if (!is.numeric(labels) || !all(labels %in% seq_len(model$k)) ||
        !all(dim(labels) == c(model$n, model$snapshots))) {
    reject_argument("labels", paste0(
      "a label per node, or a matrix of blocks from 1 to ", model$k,
      " with a row per node and a column per snapshot"
    ), labels)
  }
  rows <- stats::setNames(seq_len(model$n), rownames(labels))
  labels <- labels[match_labelling(rows, model$nodes, model$n, "labels"), ]
  storage.mode(labels) <- "integer"
  plans <- plan_sample(model, tabulate(labels[, 1L], model$k))
  check_sample_rows(sum(vapply(plans, \(plan) plan$size[["on"]], 0)))
  draw_changing(model, labels, lapply(plans, planned_epochs, model))
}

#' Draw a network on labels that change
#'
#' @param outline The `nodes`, their pairing and the number of blocks `k`.
#' @param layers For each layer, a function of a snapshot and its labels. That
#'   gives three functions: `fresh()` draws pairs as if all had been off,
#'   `ending(pairs)` gives their chances of turning off, or is `NULL` if the
#'   past does not matter, and `marks(pairs)` draws their values.
#' @param present Logical matrix like `labels`: who may have ties.
#' @noRd
draw_changing <- function(outline, labels, layers,
                          present = array(TRUE, dim(labels)), clock = NULL) {
  layers <- lapply(layers, function(snapshot) {
    rows <- draw_changing_rows(snapshot, labels, present)
    temporal_like(outline, rows, ncol(labels), clock)
  })
  x <- if (is.null(names(layers))) layers[[1L]] else new_layered(layers)
  x$planted <- block_factor(
    labels[, ncol(labels)], outline$k, outline$nodes, renumber = FALSE
  )
  x
}

# A pair that is off turns on if it is among those drawn afresh.
draw_changing_rows <- function(snapshot, labels, present) {
  key <- \(pairs) pair_keys(pairs, nrow(labels))
  none <- list(from = integer(), to = integer())
  step <- function(before, t) {
    draw <- if (any(present[, t])) snapshot(t, labels[, t])
    if (is.null(draw)) {
      return(none)
    }
    pairs <- draw$fresh()[c("from", "to")]
    if (!is.null(draw$ending)) {
      lasting <- stats::runif(length(before$from)) >= draw$ending(before)
      arising <- !key(pairs) %in% key(before)
      pairs <- Map(
        c, take_records(before[1:2], lasting), take_records(pairs, arising)
      )
    }
    pairs <- take_records(pairs, present[pairs$from, t] & present[pairs$to, t])
    count <- length(pairs$from)
    c(pairs, list(
      start = rep.int(t, count), value = if (count > 0L) draw$marks(pairs)
    ))
  }
  drawn <- Reduce(step, seq_len(ncol(labels)), none, accumulate = TRUE)
  rows <- lapply(
    stats::setNames(nm = c("from", "to", "start", "value")),
    \(name) unlist(lapply(drawn, `[[`, name))
  )
  c(rows, list(end = rows$start))
}

# The snapshots of a model's layer, as draw_changing() takes them.
planned_epochs <- function(plan, model) {
  function(t, labels) {
    class <- \(pairs) pair_laws(pairs, labels, plan$index)
    chances <- plan$chains[min(t, 2L), ]
    list(
      fresh = \() draw_snapshot_pairs(chances, plan, model, labels),
      ending = \(pairs) plan$chains[3L, class(pairs)],
      marks = \(pairs) if (!plan$binary) draw_marks(plan, class(pairs))
    )
  }
}

# The same for a fit's layer. Each snapshot is `like` one that was fitted.
fitted_epochs <- function(parts, outline, like) {
  function(t, labels) {
    own <- epoch_parts(parts, outline$n, like[t], first = t == 1L)
    lasting <- layer_part(own, "persistence")
    blocks <- \(pairs) labelled_pairs(pairs, labels)
    list(
      fresh = link_sampler(outline, own, labels, outline$k),
      ending = if (!is.null(lasting)) {
        \(pairs) 1 - part_nonzero_prob(lasting, blocks(pairs))
      },
      marks = \(pairs) part_draw_nonzero(size_part(own), blocks(pairs))
    )
  }
}

#' @rdname sbm_dynamic_methods
#' @param nsim Whole number of networks to draw.
#' @param seed Whole number for [set.seed()], or `NULL`.
#' @param snapshots Whole number of snapshots, or `NULL` for those fitted.
#' @export
simulate.sbm_dynamic_fit <- function(object, nsim = 1L, seed = NULL, ...,
                                     snapshots = NULL) {
  check_no_dots(...)
  fit <- by_epoch(check_dynamic_fit(object))
  nsim <- check_count(nsim)
  draw <- changing_sampler(fit, snapshots, object$data[["replicates"]])
  simulate_with_seed(nsim, seed, draw)
}

# A function that draws a network, for a fit that is read `by_epoch()`.
changing_sampler <- function(fit, snapshots = NULL, replicates = NULL) {
  window <- snapshot_epochs(fit)
  span <- length(window)
  snapshots <- check_count(snapshots %||% span)
  outline <- c(model_outline(fit), kind = "static")
  spells <- sum(lengths(lapply(layers_of(fit$data), `[[`, "from")))
  check_sample_rows((spells / span + outline$n) * snapshots)
  like <- rep_len(seq_len(span), snapshots)
  layers <- lapply(fit$model, fitted_epochs, outline, like)
  present <- fit$dynamics$present[, window[like], drop = FALSE]
  fitted <- epoch_labels(fit)
  epoch <- window[like] + ncol(fitted) * ((seq_along(like) - 1L) %/% span)
  later <- rep(list(common_transition(fit)), max(epoch - ncol(fitted), 0L))
  clock <- layers_of(fit$data)[[1L]]$clock
  if (!is.null(clock$kept) && snapshots != span) {
    clock <- NULL
  }
  function() {
    labels <- cbind(fitted, moved_labels(fitted[, ncol(fitted)], later))
    x <- draw_changing(
      outline, labels[, epoch, drop = FALSE], layers, present, clock
    )
    x$replicates <- replicates
    levels(x$planted) <- levels(fit$labels)
    x
  }
}

# The pairs or arcs of one snapshot, each with the chance `prob` of its law.
draw_snapshot_pairs <- function(prob, plan, model, labels) {
  plan$ever <- prob
  plan$size[["ever"]] <- sum(
    prob * pairs_per_law(tabulate(labels, model$k), model)
  )
  if (is_directed(model)) {
    draw_arcs(plan, model, labels)
  } else {
    draw_pairs(prob, plan, model, labels)
  }
}
