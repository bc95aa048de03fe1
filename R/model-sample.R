#' Draw a network from a block model
#'
#' Pairs and snapshots without an interaction are skipped, so the time and
#' memory follow the size of the result. A sample that would not fit in memory
#' is refused at once. Draws use R's generator, so [set.seed()] repeats them.
#'
#' @param model,object A model from [sbm_model()]. `model` may also be a fit:
#'   see [simulate.sbm_fit()].
#' @param labels Vector or factor with each node's block, matched by name if it
#'   has names. By default the block sizes are as near the model's proportions
#'   as whole numbers allow, and the nodes are assigned in random order. For a
#'   bipartite model it may also be `list(rows = , columns = )`. A matrix of
#'   nodes by snapshots gives labels that change: see [sample_label_history()].
#' @param nsim Whole number of networks.
#' @param seed Whole number that seeds these draws alone, or `NULL` to use the
#'   session's random numbers.
#' @param ... Must be empty.
#' @return An `interactions` object, whose blocks [planted_labels()] gives. If
#'   `nsim` is above 1, `simulate()` gives a list of them. Its result has the
#'   attribute `"seed"` that [stats::simulate()] describes.
#' @examples
#' model <- sbm_model(100, 2, law_poisson(0.5), law_poisson(0.1))
#' x <- sample_interactions(model)
#' table(planted_labels(x))
#'
#' contacts <- sbm_model(
#'   100, 2, law_markov(0.02, 0.7), law_markov(0.02, 0.3),
#'   snapshots = 30
#' )
#' simulate(contacts, seed = 1)
#' @export
sample_interactions <- function(model, labels = NULL) {
  if (!missing(model) && inherits(model, "sbm_fit")) {
    return(sample_from_fit(model, labels))
  }
  model <- check_model(model)
  if (is.matrix(labels) && min(dim(labels)) > 1L) {
    return(sample_on_history(model, labels))
  }
  if (is.null(labels)) {
    sizes <- block_sizes(model)
  } else {
    labels <- check_model_labels(labels, model)
    sizes <- tabulate(labels, model$k)
  }
  plans <- plan_sample(model, sizes)
  check_sample_size(plans, is_directed(model))
  check_memory(
    24 * model$n, paste("A sample on", count_of(model$n, "node")),
    "Use fewer nodes."
  )
  labels <- labels %||% shuffled_labels(model, sizes)
  layers <- lapply(plans, draw_layer, model, labels)
  x <- if (is.null(names(plans))) layers[[1L]] else new_layered(layers)
  x$planted <- block_factor(labels, model$k, model$nodes, renumber = FALSE)
  x
}

#' @rdname sample_interactions
#' @export
simulate.sbm_model <- function(object, nsim = 1L, seed = NULL, ...,
                               labels = NULL) {
  check_no_dots(...)
  nsim <- check_count(nsim)
  object <- check_model(object)
  if (nsim > 1L) {
    check_sample_count(object, nsim)
  }
  simulate_with_seed(nsim, seed, \() sample_interactions(object, labels))
}

# Finished samples are smaller than one in the making, but all are kept.
check_sample_count <- function(model, nsim) {
  plans <- plan_sample(model, block_sizes(model))
  rows <- sum(vapply(plans, planned_rows, 0))
  check_memory(
    nsim * (1000 + 4 * model$n + 8 * rows), count_of(nsim, "sample"),
    "Draw them one at a time."
  )
}

block_sizes <- function(model) {
  unlist(lapply(model_sides(model), function(side) {
    apportion(length(side$nodes), model$proportions[side$blocks])
  }))
}

shuffled_labels <- function(model, sizes) {
  unlist(lapply(model_sides(model), function(side) {
    rep.int(side$blocks, sizes[side$blocks])[sample.int(length(side$nodes))]
  }))
}

# Whole numbers that sum to `n`, by largest remainders.
apportion <- function(n, proportions) {
  exact <- n * proportions
  sizes <- floor(exact)
  extra <- order(sizes - exact)[seq_len(n - sum(sizes))]
  replace(sizes, extra, sizes[extra] + 1)
}

draw_layer <- function(plan, model, labels) {
  index <- plan$index
  directed <- is_directed(model)
  sides <- model[["sides"]]
  pairs <- if (directed) {
    draw_arcs(plan, model, labels)
  } else {
    draw_pairs(plan$ever, plan, model, labels)
  }
  if (is.null(plan$snapshots)) {
    value <- if (!plan$binary) draw_marks(plan, pair_laws(pairs, labels, index))
    return(new_static(
      model$nodes, pairs$from, pairs$to, value, directed, sides
    ))
  }
  spells <- draw_spells(plan, pairs, pair_laws(pairs, labels, index))
  new_temporal(
    model$nodes, spells$from, spells$to, spells$start, spells$end,
    spells[["value"]], plan$snapshots, NULL, directed, sides
  )
}

# Chooses unordered pairs, each with the chance `prob` of its law.
draw_pairs <- function(prob, plan, model, labels) {
  index <- plan$index
  if (!is.null(index)) {
    prob <- array(replace(prob[index], is.na(index), 0), dim(index))
  }
  .Call(C_sample_pairs, labels, model$k, prob, plan$size[["ever"]])
}

# Which of the model's laws each pair follows.
pair_laws <- function(pairs, labels, index) {
  law_of_blocks(index, labels[pairs$from], labels[pairs$to])
}

draw_marks <- function(plan, law) {
  samplers <- plan$samplers
  draw_by_group(law, length(samplers), \(i, n) samplers[[i]]$draw(n))
}

draw_spells <- function(plan, pairs, law) {
  drawn <- .Call(
    C_sample_spells, plan$chains, law, plan$snapshots, plan$size[["spells"]]
  )
  spells <- c(lapply(pairs, rep.int, drawn$count), drawn[c("start", "end")])
  if (plan$binary || length(law) == 0L) {
    return(spells)
  }
  law <- rep.int(law, drawn$count)
  mark_spells(spells, \(spell) draw_marks(plan, law[spell]))
}

# Gives each active snapshot a value, and cuts the spells where it changes.
# `draw` gives one value for each spell number that it is given.
mark_spells <- function(spells, draw) {
  duration <- spells$end - spells$start + 1L
  spell <- owners(duration)
  value <- draw(spell)
  if (!is.numeric(value)) {
    raise_error(
      "argument", "Only numbers can be stored over snapshots, and the laws of ",
      "`model` give ", if (is.list(value)) "lists." else "named categories.",
      remedy = "Number the categories, or leave out `snapshots`."
    )
  }
  snapshot <- sequence(duration, spells$start)
  last <- which(c(diff(spell) != 0L | diff(value) != 0, TRUE))
  first <- c(1L, last[-length(last)] + 1L)
  kept <- value[first] != 0
  first <- first[kept]
  list(
    from = spells$from[spell[first]], to = spells$to[spell[first]],
    start = snapshot[first], end = snapshot[last[kept]], value = value[first]
  )
}
