# Rates that vary in time. A `profile` is the law of when spells begin, given
# their number, so it multiplies any model of a temporal layer. All pairs share
# a rhythm over the fine bins, from which pairs of blocks depart in steps or
# by a wave.

# The one to start from comes first, since without blocks they are all alike.
profile_steps <- c(8L, 2L, 4L, 16L)

# The views of the layers that may have a profile.
onset_views <- function(x, problem) {
  frame <- problem$frame
  period <- problem$period
  layers <- unname(layers_of(x))
  tried <- vapply(problem$named, \(x) x$name == "auto" || !is.null(period), NA)
  variables <- lapply(
    unname(which(tried & vapply(layers, is_temporal, NA))),
    \(i) onset_variable(frame, i, layers[[i]], period)
  )
  lapply(Filter(Negate(is.null), variables), \(x) variable_view(frame, x, NULL))
}

# For each layer the component of highest evidence under a labelling, with that
# evidence's `gain` over the shared rhythm.
choose_profiles <- function(problem, labelling) {
  frame <- problem$frame
  chosen <- lapply(problem$onsets, function(view) {
    shapes <- profile_shapes(view)
    if (all(labelling$blocks == 1L)) {
      shapes <- shapes[1L]
    }
    # A shape can follow the nodes' hours in as many cosines as it is free.
    waves <- pmax(vapply(shapes, `[[`, 0L, "free"), most_degree)
    dispersion <- node_onsets(view, labelling, max(waves))$dispersion
    components <- Map(function(shape, waves) {
      profile_component(view, shape, max(utils::head(dispersion, waves)))
    }, shapes, waves)
    network <- term_network(frame, components, problem$structures)
    evidence <- \(labelling) component_evidence(components, network, labelling)
    gains <- evidence(labelling) - evidence(one_block(frame))
    best_by(Map(\(x, gain) c(x, gain = gain), components, gains), "gain")
  })
  # Layers that keep the same hours tell them only once.
  if (length(chosen) > 1L) {
    chosen <- Map(function(own, related) {
      replace(own, "dispersion", max(own$dispersion, related$dispersion))
    }, chosen, with_dispersion(frame, chosen, labelling))
  }
  anchor_components(frame, lapply(chosen, with_profile_part))
}

# Shapes as the empirical family has them, with their `free` parameters.
profile_shapes <- function(view) {
  counts <- view$counts[-1L]
  bins <- list(counts = counts, bin = seq_along(counts))
  stepped <- lapply(unique(lapply(profile_steps, even_steps, counts)), \(step) {
    c(stepped_shape(step, bins), free = max(step) - 1L)
  })
  c(stepped, wave_shape(view$variable$values[-1L], counts))
}

# One sinusoid of any phase on the log scale, fitted by its means. These are
# near normal only if no bin is an outlier, as the night is among office hours.
wave_shape <- function(bins, counts) {
  angle <- 2 * bins / time_bin_count
  basis <- orthonormal(cbind(cospi(angle), sinpi(angle)), counts)
  if (ncol(basis) < 2L || max(abs(basis)) > 3) {
    return(NULL)
  }
  list(list(
    name = "wave", kind = "location", free = 2L,
    statistics = list(cbind(1, basis[, 1L]), cbind(1, basis[, 2L])),
    weights = \(x) counts * exp(drop(basis %*% x[c(FALSE, TRUE)]))
  ))
}

# Joins bins into at most `steps` runs that have about the same count.
even_steps <- function(steps, counts) {
  if (length(counts) <= steps) {
    return(seq_along(counts))
  }
  data.table::rleid(ceiling(mid_ranks(counts) * steps))
}

# The shared rhythm adds to the log-likelihood. It costs as much in the
# criterion, since any model could have it and it says nothing of blocks.
profile_component <- function(view, shape, dispersion) {
  variable <- view$variable
  counts <- view$counts[-1L]
  rhythm <- sum(counts * log(weight_shares(counts) / variable$exposure))
  features <- rbind(0, time_features(counts)) *
    sqrt(possible_positions(view$frame) / sum(counts))
  # A time has no sign, so none of these is of the first degree.
  attr(features, "degree") <- rep(2L, ncol(features))
  component <- new_component(
    "profile", "profile", variable,
    lapply(shape$statistics, \(x) model_term(shape$kind, rbind(0, x))),
    laws_by_class(\(x) value_table_law(variable$values[-1L], shape$weights(x))),
    null = rhythm, cost = rhythm, df = length(counts) - 1 - shape$free,
    features = features
  )
  component$dispersion <- dispersion
  c(component, shape = shape$name)
}

with_profile_part <- function(component) {
  laws_part <- component$part
  fields <- c(
    component$variable[c("period", "correlation")], component["dispersion"]
  )
  component$part <- \(...) c(laws_part(...), fields)
  component
}

#' When the nodes are busy, beyond what their blocks explain
#'
#' Nodes keep hours of their own: they join late, or miss a day. A profile's
#' evidence is divided by the design effect of that, so it counts as chance.
#'
#' @param waves Integer: the most features of time.
#' @return `scores`, with a row per node, and each feature's `dispersion`. Arcs
#'   are taken all together, as sent and as received.
#' @noRd
node_onsets <- function(view, labelling, waves) {
  variable <- view$variable
  a <- labelling$labels[variable$from]
  b <- labelling$labels[variable$to]
  cell <- distinct_rows(
    if (view$frame$directed) list(a, b) else list(pmin(a, b), pmax(a, b))
  )$index
  features <- cbind(1, time_features(view$counts[-1L], waves))
  x <- features[variable$index - 1L, , drop = FALSE] * variable$times
  cells <- sum_by_group(x, cell, max(cell))
  means <- cbind(0, cells[, -1L, drop = FALSE] / cells[, 1L])
  x <- x - means[cell, , drop = FALSE] * variable$times
  ends <- lapply(variable[c("from", "to")], sum_by_group, x = x, view$frame$n)
  roles <- c(list(ends$from + ends$to), if (view$frame$directed) ends)
  list(
    scores = do.call(cbind, lapply(roles, function(sums) {
      sums[, -1L, drop = FALSE] / sqrt(sums[, 1L] + mean(sums[, 1L]))
    })),
    dispersion = do.call(pmax, lapply(roles, node_dispersion))
  )
}

# The variance of each feature's `sums` over that of chance, where it stands
# three standard errors above it. The first column counts the onsets.
node_dispersion <- function(sums) {
  count <- sums[, 1L]
  ratio <- colSums(sums[, -1L, drop = FALSE]^2) / sum(count)
  ifelse(ratio > 1 + 3 * sqrt(2 * sum(count^2)) / sum(count), ratio, 1)
}
