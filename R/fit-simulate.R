#' Draw networks like the one that was fitted
#'
#' Each network has the data's nodes, layers and snapshots, and the fitted
#' labels as its blocks. It comes from the whole fitted model: every node keeps
#' its activity, and bursts, profiles and reciprocity are kept too. Every pair
#' is observed, even if it was `NA` in the data. Time and memory follow the size
#' of the result.
#'
#' @section Contacts over time:
#' Simulated contacts keep two more features of the data, which matter to a
#' model of an epidemic. Each is kept if a test finds it at the level 0.001, and
#' neither if the laws were given.
#' * **The shared rhythm.** A spell begins when some spell of the data began
#'   that was about as long. So nights, breaks and weekends stay quiet.
#' * **Each node's time of presence.** It reaches from the node's first contact
#'   to its last, and one mean gap between its contacts further each way.
#'   Absences in between are not kept. Two nodes that are not together for long
#'   enough exchange partners with another pair of their blocks. Contacts that
#'   still find no room are left out. They are few, unless pairs are in contact
#'   for most of their time together.
#'
#' With fewer `snapshots` than the data, the result is the beginning of a run.
#' With more, further runs follow at the same time of day, or of the week if the
#' data last a week, or of the fitted `period`. The nodes come and go again in
#' each run, any covariates repeat, and who meets whom is drawn afresh. If the
#' data are shorter than a day, [snapshot_times()] skips the hours that they
#' lack. Markov chains with neither feature simply go on.
#'
#' @param object An `sbm_fit`.
#' @param nsim Whole number of networks.
#' @param seed Whole number that seeds these draws alone, or `NULL` to use the
#'   session's random numbers.
#' @param ... Must be empty.
#' @param snapshots Whole number: the length of each layer that has time, or
#'   `NULL` for that of the data.
#' @return An `interactions` object, whose blocks [planted_labels()] gives; or
#'   a list of them if `nsim` is above 1. Its attribute `"seed"` is that of
#'   [stats::simulate()].
#' @seealso [sample_interactions()], which also draws new labels. There each
#'   node takes the activity of a fitted node of its new block.
#' @examples
#' set.seed(1)
#' fit <- fit_sbm(sim_layers, 2)
#' # A parametric bootstrap of the share of wrong labels.
#' sapply(simulate(fit, 3), function(x) {
#'   classification_error(cluster_sbm(x, 2), planted_labels(x))
#' })
#'
#' # Contacts for twice as long as they were recorded.
#' fit <- fit_sbm(sim_contacts, 2)
#' simulate(fit, snapshots = 2 * length(snapshot_times(fit$data)))
#' @export
simulate.sbm_fit <- function(object, nsim = 1L, seed = NULL, ...,
                             snapshots = NULL) {
  check_no_dots(...)
  fit <- check_whole_fit(object)
  nsim <- check_count(nsim)
  snapshots <- check_run_length(snapshots, fit$data)
  draw <- network_sampler(fit, as.integer(fit$labels), snapshots)
  simulate_with_seed(nsim, seed, draw)
}

# What sample_interactions() does with a fit.
sample_from_fit <- function(fit, labels) {
  fit <- check_whole_fit(fit, "model")
  outline <- model_outline(fit)
  labels <- if (is.null(labels)) {
    shuffled_labels(outline, block_sizes(outline))
  } else {
    check_model_labels(labels, outline)
  }
  blocks <- factor(labels, seq_len(fit$k))
  donors <- unsplit(Map(
    function(nodes, members) {
      members <- if (length(members) > 0L) members else nodes
      rep_len(members[sample.int(length(members))], length(nodes))
    },
    split(seq_along(labels), blocks), split(seq_along(labels), fit$labels)
  ), blocks)
  fit$model <- lapply(fit$model, lapply, part_on_nodes, donors)
  network_sampler(fit, as.integer(labels), donors = donors)()
}

# A function that draws the network. Each node is present when its donor was.
network_sampler <- function(fit, labels, snapshots = NULL,
                            donors = seq_along(labels)) {
  draw_layers <- layers_sampler(fit, labels, snapshots, donors)
  function() {
    layers <- draw_layers()
    x <- if (fit$data$kind == "layered") new_layered(layers) else layers[[1L]]
    x$replicates <- fit$data[["replicates"]]
    x$planted <- block_factor(labels, fit$k, x$nodes, renumber = FALSE)
    levels(x$planted) <- levels(fit$labels)
    x
  }
}

layers_sampler <- function(fit, labels, snapshots, donors) {
  if (shares_kernel(fit)) {
    return(subject_sampler(fit, labels))
  }
  samplers <- lapply(
    fit_layers(fit), sized_sampler, fit, labels, snapshots, donors
  )
  \() lapply(samplers, \(draw) draw())
}

# A function that draws a layer, with so many `snapshots` if it has time.
sized_sampler <- function(layer, fit, labels, snapshots, donors) {
  data <- layer$data
  parts <- layer$parts
  schedule <- if (fit$estimated && has_spells(parts)) {
    layer_schedule(data, parts, donors)
  }
  sampler <- function(data) {
    if (!fit$estimated) {
      return(given_layer_sampler(data, layer$laws, fit, labels))
    }
    layer_sampler(data, parts, labels, fit$k, fit[["closure"]]$rate, schedule)
  }
  if (is.null(snapshots) || !is_temporal(data)) {
    return(sampler(data))
  }
  periods <- lapply(unname(fit$model), \(own) own[["profile"]][["period"]])
  plan <- plan_runs(data, snapshots, unlist(periods)[1L])
  is_chain <- is.null(schedule) & "path" %in% names(parts)
  if (fit$estimated && !is_chain) {
    return(runs_sampler(sampler(data), data, snapshots, plan))
  }
  sampler(replace(data, c("snapshots", "clock"), list(snapshots, plan$clock)))
}

# Given laws may be custom ones, whose zeros only their own sampler knows.
given_layer_sampler <- function(data, laws, fit, labels) {
  if (!is_temporal(data)) {
    laws <- lapply(laws, first_snapshot_law)
  }
  model <- model_with_laws(fit, laws, data[["snapshots"]])
  plans <- plan_sample(model, tabulate(labels, fit$k))
  check_sample_size(plans, is_directed(model))
  function() {
    x <- draw_layer(plans[[1L]], model, labels)
    if (is_temporal(data)) replace(x, "clock", list(data$clock)) else x
  }
}

layer_sampler <- function(data, parts, labels, k, closure = NULL,
                          schedule = NULL) {
  if (is_panel(parts)) {
    return(panel_sampler(data, parts, labels))
  }
  if (identical(parts$value$kind, "joint")) {
    return(joint_sampler(data, parts$value, labels))
  }
  draw_links <- link_sampler(data, parts, labels, k)
  directed <- is_directed(data)
  function() {
    pairs <- draw_links()
    if (!is.null(closure)) {
      pairs <- close_triads(pairs, closure, labels, directed)
    }
    if (!is_temporal(data)) {
      value <- if (length(pairs$a) > 0L) {
        part_draw_nonzero(size_part(parts), pairs)
      }
      return(new_static(
        data$nodes, pairs$from, pairs$to, value, directed, data[["sides"]]
      ))
    }
    spells <- draw_marked_spells(parts, pairs, data, schedule)
    new_temporal(
      data$nodes, spells$from, spells$to, spells$start, spells$end,
      spells[["value"]], data$snapshots, data$clock, directed, data[["sides"]]
    )
  }
}

draw_marked_spells <- function(parts, pairs, data, schedule) {
  snapshots <- data$snapshots
  check_sample_rows(sum(spells_of_links(parts, pairs, snapshots)))
  drawn <- draw_pair_spells(parts, pairs, snapshots)
  pairs <- if (is.null(schedule) || length(pairs$a) == 0L) {
    c(lapply(pairs, rep.int, drawn$count), drawn[c("start", "end")])
  } else {
    schedule_spells(drawn, pairs, schedule, data)
  }
  spells <- pairs[c("from", "to", "start", "end")]
  marks <- layer_part(parts, "marks")
  if (is.null(marks) || length(pairs$a) == 0L) {
    return(spells)
  }
  check_sample_rows(sum(spells$end - spells$start + 1))
  mark_spells(spells, \(i) part_draw_nonzero(marks, take_records(pairs, i)))
}

# A row takes about this many bytes with its working copies.
check_sample_rows <- function(rows) {
  check_memory(
    96 * rows,
    paste("A sample of about", count_of(signif(rows, 3L), "interaction")),
    "Fit fewer nodes or snapshots."
  )
  check_limit(rows, "pairs")
}
