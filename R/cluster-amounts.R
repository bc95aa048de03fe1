# Interactions of any kind as one number per pair, for the methods that need a
# plain graph.

# `x` with the values of each layer replaced by `f(layer)`.
replace_layer_values <- function(x, f) {
  if (x$kind == "layered") {
    x$layers <- lapply(x$layers, replace_layer_values, f)
  } else {
    x["value"] <- list(f(x))
  }
  x
}

snapshots_in <- function(layer) {
  layer[["snapshots"]] %||% 1L
}

has_unobserved <- function(x) {
  any(vapply(layers_of(x), function(layer) anyNA(layer[["value"]]), NA))
}

# An unobserved entry takes the mean of the layer's observed ones, which favours
# no block, where a 0 would push its nodes apart.
imputed_amounts <- function(layer) {
  amount <- amounts(layer)
  if (!has_unobserved(layer)) {
    return(amount)
  }
  unseen <- is.na(layer$value)
  span <- if (is_temporal(layer)) layer$end - layer$start + 1 else 1
  entries <- all_pairs_count(layer$n) * snapshots_in(layer)
  observed <- max(entries - sum(unseen * span), 1)
  replace(amount, unseen, sum(amount * span) / observed)
}

# The pair set of pair_evidence(), with one `value` per pair: that of static
# data, else its total. It is NA for a pair that was never observed.
pair_summaries <- function(x) {
  if (x$kind == "static") {
    value <- x[["value"]] %||% amounts(x)
    return(list(n = x$n, from = x$from, to = x$to, value = value))
  }
  totals <- pair_totals(x)
  if (has_unobserved(x)) {
    gaps <- pair_totals(replace_layer_values(x, function(layer) {
      as.double(is.na(layer[["value"]] %||% amounts(layer)))
    }))
    entries <- sum(vapply(layers_of(x), snapshots_in, 0))
    totals$value[gaps$value == entries] <- NA
  }
  totals
}

# Do all pairs, the silent ones too, have the same `value`?
is_constant_over_pairs <- function(pairs, value, silent) {
  value <- c(value[!is.na(value)], if (has_silent_pairs(pairs)) silent)
  all(value == value[1L])
}
