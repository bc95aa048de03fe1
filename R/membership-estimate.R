# Estimating mixed membership for a given number of blocks.

membership_start <- function(x, blocks, quiet = TRUE) {
  k <- if (is_bipartite(x)) as.list(stats::setNames(blocks, side_names))
  suppressWarnings(
    fit_sbm(x, k %||% blocks),
    classes = if (quiet) "anysbm_warning_no_signal" else character()
  )
}

# Hard labels often spend a block on the overlap of two others, and a free
# kernel keeps it so. A kernel without events between blocks cannot, but it
# suits only communities, so a short chain of each kind is tried.
estimate_membership <- function(x, binary, hard, sweeps) {
  blocks <- hard$sides %||% hard$k
  run <- \(...) sample_membership(x, binary, blocks, ...)
  labels <- as.integer(hard$labels)
  faint <- hard$evidence <= 0
  if (!faint && !is_bipartite(x) && hard$k > 1L && sweeps >= 100L) {
    pilots <- lapply(c(FALSE, TRUE), function(assortative) {
      run(labels, min(sweeps %/% 4L, 500L), assortative)
    })
    if (diff(vapply(pilots, membership_log_likelihood, 0, x)) > 0) {
      labels <- likeliest_blocks(pilots[[2L]]$shares)
    }
  }
  run(labels, sweeps, faint)
}

# The fields of the fit that hold its estimates, with each side's largest block
# first. A thinned Poisson count is Poisson, so thinning keeps the model.
sample_membership <- function(x, binary, blocks, labels, sweeps,
                              assortative = FALSE) {
  layers <- Map(function(layer, binary) {
    rows <- filled_rows(layer)
    value <- listed_values(rows)
    seen <- which(!is.na(value))
    kept <- thinning(value)
    events <- rep.int(-1L, length(value))
    events[seen] <- as.integer(stats::rbinom(length(seen), value[seen], kept))
    c(pair_set(rows), list(value = events, binary = binary, kept = kept))
  }, layers_of(x), binary)
  k <- sum(blocks)
  means <- .Call(
    C_sample_membership, layers, labels, blocks, assortative, sweeps,
    thread_count()
  )
  shares <- matrix(means$shares, x$n, k, byrow = TRUE)
  sorted <- order(owners(blocks), -colSums(shares))
  names <- as.character(seq_len(k))
  kernel <- means$kernel / rep(vapply(layers, `[[`, 0, "kept"), each = k^2)
  kernel <- aperm(array(kernel, c(k, k, length(layers))), c(2L, 1L, 3L))
  list(
    k = k, sides = if (is_bipartite(x)) blocks, binary = binary,
    shares = matrix(shares[, sorted], x$n, dimnames = list(x$nodes, names)),
    sending = means$sending, receiving = means$receiving,
    kernel = kernel[sorted, sorted, , drop = FALSE],
    alpha = exp(means$log_alpha[sorted])
  )
}

# The expected events of each pair, one block at a time to save memory.
membership_rates <- function(fit, layer, from, to) {
  shares <- unname(fit$shares)
  towards <- shares %*% matrix(fit$kernel[, , layer], fit$k)
  affinity <- 0
  for (block in seq_len(fit$k)) {
    affinity <- affinity + towards[from, block] * shares[to, block]
  }
  fit$sending[from] * fit$receiving[to] * affinity
}

# A zero scores minus its rate, so the zeros enter through the sum of all rates.
membership_log_likelihood <- function(fit, x) {
  totals <- outer(
    colSums(fit$sending * fit$shares), colSums(fit$receiving * fit$shares)
  )
  sum(vapply(seq_along(fit$binary), function(layer) {
    rows <- filled_rows(layers_of(x)[[layer]])
    rates <- membership_rates(fit, layer, rows$from, rows$to)
    loops <- membership_rates(fit, layer, seq_len(x$n), seq_len(x$n))
    all <- (sum(totals * fit$kernel[, , layer]) - sum(loops)) /
      (2 - is_directed(x))
    scores <- log_score(listed_values(rows), cbind(rates), fit$binary[layer])
    sum(scores) - (all - sum(rates))
  }, 0))
}

# The share of a layer's events that the sampler keeps.
thinning <- function(value) {
  1 / max(1, mean(value[value > 0], na.rm = TRUE) / 10, na.rm = TRUE)
}
