# What a layer says of new nodes, as a list of terms. A term is the evidence of
# one part about the pairs, or the arcs of one direction, between new nodes and
# fitted ones. It has rows of `from` (the new node), `to` and `value`, each seen
# so many `times`. A pair without a row was 0 `silent` times.

# `ways` has the layer from cross_layer() for each direction.
layer_terms <- function(layer, ways, fit, cross) {
  context <- list(layer = layer$name, cross = cross)
  if (!fit$estimated) {
    return(Map(given_term, ways, names(ways), layer$parts, list(context)))
  }
  ways <- lapply(ways, without_new_categories, layer)
  parts <- layer$parts
  if (has_spell_parts(parts)) {
    parts <- over_snapshots(parts, ways[[1L]]$snapshots / layer$data$snapshots)
  }
  terms <- c(
    if (is.null(parts[["path"]])) link_terms(parts, ways, layer$data),
    if (is_temporal(layer$data)) {
      do.call(c, unname(Map(
        time_terms, ways, names(ways), list(parts), list(layer$data)
      )))
    }
  )
  lapply(Filter(Negate(is.null), terms), within_support, context)
}

# `way` is "sending" if the new node is the pair's first, and else "receiving".
new_term <- function(part, way, rows, value, times = 1, silent = 0) {
  if (is.null(part)) {
    return(NULL)
  }
  count <- length(rows$from)
  list(
    part = part, way = way, n = rows$n, nodes = rows$nodes, from = rows$from,
    to = rows$to, value = if (is.list(value)) value else rep_len(value, count),
    times = rep_len(times, count), silent = silent
  )
}

# A term of `hits` and `misses` of an indicator.
trials_term <- function(part, way, rows, hits, misses, silent = 0) {
  rows[c("from", "to")] <- lapply(rows[c("from", "to")], rep.int, 2L)
  value <- rep(c(1, 0), each = length(hits))
  new_term(part, way, rows, value, c(hits, misses), silent)
}

# Ratings count as categories where they were fitted as such.
without_new_categories <- function(x, layer) {
  seen <- layer$data[["value"]]
  rated <- "category" %in% vapply(layer$parts, `[[`, "", "kind")
  strange <- if (is.character(seen) || rated) {
    which(!x$value %in% c(unique(seen), NA, if (is.numeric(seen)) 0))
  }
  if (length(strange) > 0L) {
    raise_warning(
      "data", "The fit has not seen the category ",
      quoted(x$value[strange[1L]]), ". Left out: ",
      count_of(length(strange), "pair"), " of `newdata`.",
      remedy = "To use them, fit again with the new nodes included."
    )
    value <- if (is.character(seen)) as.character(x$value) else x$value
    x$value <- replace(value, strange, NA)
  }
  x
}

# Over `stretch` times the fitted snapshots, spells go on at the same rate. The
# law of their number is then known only if it is Poisson.
over_snapshots <- function(parts, stretch) {
  if (stretch == 1) {
    return(parts)
  }
  parts$weights <- NULL
  for (role in intersect(c("mutual", "value", "presence"), names(parts))) {
    part <- parts[[role]]
    parts[[role]] <- NULL
    if (part$kind == "rate") {
      parts[[role]] <- replace(part, "rate", list(part$rate * stretch))
    } else if (part$kind == "laws") {
      log_zero <- stretch * vapply(part$laws, law_log_zero_prob, 0)
      laws <- lapply(abs(expm1(log_zero)), law_bernoulli)
      parts[[sub("value", "presence", role)]] <- new_laws_part(laws, part$class)
    }
  }
  parts
}

# The terms of a static layer's values, or of the numbers of spells.
link_terms <- function(parts, ways, fitted) {
  link <- link_part(parts)
  if (is_temporal(fitted)) {
    ways <- lapply(ways, \(x) spell_summaries(x)$spells)
  }
  mutual <- if (!is.null(parts[["mutual"]])) mutual_pairs(ways)
  # Where every fitted pair had a value, a new pair without one was not seen.
  complete <- !is_temporal(fitted) && never_zero(link) &&
    length(filled_rows(fitted)$from) == possible_pairs_count(fitted)
  terms <- lapply(names(ways), function(way) {
    x <- ways[[way]]
    value <- listed_values(x)
    linked <- replace(as.double(!is_zero_value(value)), is.na(value), NA)
    seen <- if (identical(link$role, "value")) value else linked
    seen[!mutual$value[mutual$rows[[way]]] %in% 0] <- NA
    list(
      new_term(link, way, x, seen, silent = as.double(!complete)),
      new_term(layer_part(parts, "weights"), way, x, value, linked %in% 1)
    )
  })
  c(do.call(c, terms), list(new_term(
    layer_part(parts, "mutual"), "sending", mutual, mutual$value,
    silent = 1
  )))
}

never_zero <- function(part) {
  identical(part$kind, "level") || (identical(part$role, "value") &&
    !is.null(part$laws) && all(vapply(part$laws, law_zero_prob, 0) == 0))
}

# The pairs with an arc in either of the two `ways`, and whether they have both.
mutual_pairs <- function(ways) {
  union <- pair_union(ways)
  names(union$rows) <- names(ways)
  linked <- Map(function(x, rows) {
    value <- listed_values(x)
    known <- replace(!is_zero_value(value), is.na(value), NA)
    replace(logical(length(union$from)), rows, known)
  }, ways, union$rows)
  c(union, list(value = as.double(linked[[1L]] & linked[[2L]])))
}

# The terms of the order, time and length of spells, and of their marks.
time_terms <- function(x, way, parts, fitted) {
  counts <- c(transition_counts(x), list(n = x$n, nodes = x$nodes))
  persistence <- layer_part(parts, "persistence")
  duration <- spell_summaries(x)$duration
  terms <- list(
    new_term(layer_part(parts, "duration"), way, duration, duration$value),
    profile_term(x, way, parts, fitted),
    new_term(
      layer_part(parts, "marks"), way, x, listed_values(x), x$end - x$start + 1
    )
  )
  if (!is.null(parts[["path"]])) {
    chain <- chain_indicators(parts$path)
    persistence <- chain$persistence
    terms <- c(terms, list(
      new_term(chain$initial, way, counts, as.double(counts$first), silent = 1),
      trials_term(
        chain$onset, way, counts, counts$n01, counts$n00, x$snapshots - 1
      )
    ))
  }
  c(terms, list(trials_term(persistence, way, counts, counts$n11, counts$n10)))
}

# A path as three indicators.
chain_indicators <- function(path) {
  chains <- vapply(path$laws, switching_probs, numeric(3L))
  probs <- list(
    initial = chains[1L, ], onset = chains[2L, ], persistence = 1 - chains[3L, ]
  )
  lapply(probs, function(prob) {
    laws <- lapply(prob, \(p) new_law("bernoulli", prob = p))
    layer_part(list(presence = new_laws_part(laws, path$class)), "presence")
  })
}

# An estimated histogram or ceiling knows only the range that it has seen, and
# an estimated unit its multiples. Other values must be possible as they are.
within_support <- function(term, context) {
  part <- term$part
  if (part$role %in% indicator_roles) {
    return(term)
  }
  seen <- which(!is.na(term$value) & term$times > 0)
  value <- term$value[seen]
  if (is.numeric(value)) {
    value <- ifelse(value == 0, 0, nearest_value(part, value))
    term$value[seen] <- value
  }
  wrong <- seen[match(FALSE, part_allows(part, value))]
  if (!is.na(wrong)) {
    what <- paste("the value", describe(term$value[[wrong]]))
    reject_impossible(term, term$nodes, wrong, what, context$layer)
  }
  term
}

nearest_value <- function(part, value) {
  if (is.null(part$laws)) {
    value <- pmin(value, (1 - 1e-6) * part[["ceiling"]] %||% Inf)
    rounds <- part$unit > 0 && (part$kind == "level" || part$unit != 1)
    return(if (rounds) nonzero_multiple(value, part$unit) else value)
  }
  law <- part$laws[[1L]]
  while (inherits(law, "law_sparse")) {
    law <- law$law
  }
  if (!inherits(law, "law_histogram")) {
    return(value)
  }
  ends <- bin_ends(law)
  value <- pmin(value, max(ends))
  replace(value, value <= ends[1L], ends[2L])
}

# Can some pair of blocks give each value?
part_allows <- function(part, value) {
  if (part$kind == "rate") {
    return(is_count_value(in_units(value, part$unit)))
  }
  if (part$kind == "level") {
    value <- numeric_values(value)
    return(!is.na(value) & (!part$logarithm | value >= 0))
  }
  allowed <- logical(length(value))
  for (law in part$laws) {
    allowed[!allowed] <- law_log_density(law, value[!allowed]) > -Inf
    if (all(allowed)) {
      break
    }
  }
  allowed
}

# Given laws are read as the fit reads them, and are the user's word on what is
# possible. The term has a `table` of log densities in place of values, with a
# column per law and a last row for silent pairs.
given_term <- function(x, way, part, context) {
  # Pairs of two new or two fitted nodes are not stored, and are no zeros. A law
  # that allows anything keeps them from being refused as such.
  anything <- law_custom(\(x) numeric(length(x)))
  scores <- pair_log_densities(x, c(part$laws, list(anything)))
  table <- rbind(scores$value, scores$silent)
  table <- table[, seq_along(part$laws), drop = FALSE]
  wrong <- match(-Inf, row_maxima(table))
  if (wrong %in% nrow(table)) {
    check_no_silence(scores, x, context)
    table[wrong, ] <- 0
  } else if (!is.na(wrong)) {
    what <- if (is_temporal(x)) {
      "a history"
    } else {
      paste("the value", describe(listed_values(x)[[wrong]]))
    }
    reject_impossible(scores, x$nodes, wrong, what, context$layer)
  }
  c(pair_set(scores), list(
    part = part, way = way, table = table - row_maxima(table)
  ))
}

check_no_silence <- function(pairs, x, context) {
  count <- length(context$cross$new)
  old <- length(context$cross$old)
  position <- c((pairs$from - 1) * old + pairs$to - count, Inf)
  gap <- match(TRUE, position != seq_along(position)) - 1
  if (gap < as.double(count) * old) {
    pair <- list(n = x$n, from = gap %/% old + 1, to = count + gap %% old + 1)
    reject_impossible(pair, x$nodes, 1L, "the value 0", context$layer)
  }
}
