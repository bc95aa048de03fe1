# The pairs on which a regression is fitted.
#
# In a large network only some of the pairs that are 0 are listed, each with a
# probability that follows what the covariates predict for it. The likelihood is
# then that of the values given the list (Fithian and Hastie 2014).

# With c zeros for each link, c / (c + 1) of the information is kept: four
# fifths at least, and nine tenths where that is cheap.
zeros_per_link <- c(4, 9)

#' The observed pairs of a layer, or its links and a sample of its zeros
#'
#' @param most Number: the rows beyond which zeros are sampled.
#' @return Rows of `from`, `to` and `value`; over time also `snapshot`; and if
#'   zeros were sampled, the chance of their `inclusion`.
#' @noRd
listed_rows <- function(x, terms, most = large_pairs) {
  stored <- snapshot_rows(x)
  links <- sum(stored$value != 0, na.rm = TRUE)
  zeros <- zero_count(x)
  wanted <- stats::median(c(zeros_per_link * links, most - links))
  one <- rep.int(1L, x$n)
  listed <- function(part, chance) {
    rows <- with_zeros(stored, regression_sampler(x, part, one, chance)())
    pairs <- labelled_pairs(rows, one)
    c(rows, list(inclusion = chance(linear_predictor(part, pairs))))
  }
  flat <- list(
    intercept = matrix(0), sending = numeric(x$n), receiving = numeric(x$n),
    levels = if (is_temporal(x)) numeric(x$snapshots)
  )
  evenly <- \(share) \(predictor) replace(predictor, TRUE, share)
  if (zeros <= max(wanted, most - links)) {
    rows <- listed(flat, evenly(1))
    return(rows[names(rows) != "inclusion"])
  }
  seen <- response_observations(
    x, listed(flat, evenly(wanted / zeros)), terms, "presence", "bernoulli"
  )
  # The even sample may hold no zero of a rare kind, so the pilot is shrunk.
  pilot <- fit_without_blocks(seen, beta_precision = 1)
  listed(regression_part(pilot, seen, terms), function(predictor) {
    # A tenth is still drawn evenly, in case the pilot is wrong.
    pmin(wanted * (0.9 * stats::plogis(predictor) / links + 0.1 / zeros), 1)
  })
}

observation_count <- function(x) {
  possible_pairs_count(x) * x[["snapshots"]] %||% 1
}

# The observed zeros of a layer, over all its snapshots.
zero_count <- function(x) {
  rows <- spell_rows(x)
  observation_count(x) - sum(rows$end - rows$start + 1)
}

# The values of a layer that are not 0, with a row for each snapshot.
snapshot_rows <- function(x) {
  spells <- spell_rows(x)
  rows <- spells[c("from", "to", "value")]
  if (!is_temporal(x)) {
    return(rows)
  }
  span <- spells$end - spells$start + 1L
  check_memory(
    200 * sum(as.double(span)), "A row for each pair and snapshot",
    "Use a longer `step`."
  )
  c(lapply(rows, rep.int, span), list(snapshot = sequence(span, spells$start)))
}

# The observed among the `stored` rows, and those `drawn` beside them as zeros.
with_zeros <- function(stored, drawn) {
  drawn$value <- numeric(length(drawn$from))
  rows <- Map(c, stored, drawn[names(stored)])
  keys <- unname(rows[names(rows) != "value"])
  sorted <- do.call(order, c(keys, method = "radix"))
  first <- sorted[!do.call(repeats_row, keys)[sorted]]
  take_records(rows, first[!is.na(rows$value[first])])
}

#' What a regression reads of the listed `rows` of a layer
#'
#' @param role,name Strings: its role, and one of `response_families`.
#' @return Observations, as from [observations()], with the `design`. The linear
#'   predictor and then each column are less their `centre` and over their
#'   `scale`. The log-likelihood lacks a `constant`.
#' @noRd
response_observations <- function(x, rows, terms, role, name) {
  if (role == "weights") {
    rows <- take_records(rows[names(rows) != "inclusion"], rows$value != 0)
  } else if (role == "presence") {
    rows$value <- as.double(rows$value != 0)
  }
  if (length(unique(rows$value)) < 2L) {
    raise_error(
      "data", "All observed pairs are alike, so covariates explain nothing.",
      remedy = "Check how the data were read, with summary()."
    )
  }
  check_memory(
    24 * length(rows$from) * length(terms),
    paste("A design of", count_of(length(terms), "term")), "Use fewer terms."
  )
  design <- vapply(
    terms, term_values, rows$value, rows$from, rows$to, rows[["snapshot"]]
  )
  colnames(design) <- term_names(terms)
  means <- unname(colMeans(design))
  fixed <- are_offsets(terms)
  offset <- rowSums(design[, fixed, drop = FALSE])
  response <- standard_response(rows, offset, role, name)
  design <- standard_design(design[, !fixed, drop = FALSE], role)
  seen <- c(
    list(
      n = x$n, row_nodes = x[["sides"]][["rows"]] %||% 0L, epochs = 1L,
      snapshots = x[["snapshots"]], directed = is_directed(x),
      complete = role != "weights", silent = FALSE, active = FALSE,
      design = design, terms = sum(!fixed), means = means, family = name
    ),
    utils::modifyList(rows, response)
  )
  seen$centre <- c(response$centre, means[!fixed])
  seen$scale <- c(response$scale, attr(design, "scale"))
  seen
}

standard_design <- function(design, role) {
  centre <- colMeans(design)
  design <- sweep(design, 2L, centre)
  scale <- apply(design, 2L, root_sum_squares, 1 / nrow(design))
  constant <- scale <= 1e-12 * abs(centre)
  if (any(constant)) {
    reject_term(
      colnames(design)[constant][1L], paste0(
        "is the same for all pairs", if (role == "weights") " that are not 0"
      ), "Leave it out of `covariates`.", "data"
    )
  }
  design <- sweep(design, 2L, scale, "/")
  check_independence(design)
  structure(design, scale = as.double(scale))
}

# `design` has named, standardised columns.
check_independence <- function(design) {
  products <- crossprod(design)
  decomposed <- qr(products, tol = 1e-10)
  if (decomposed$rank < ncol(design)) {
    extra <- decomposed$pivot[decomposed$rank + 1L]
    weights <- qr.coef(decomposed, products[, extra])
    others <- paste0("`", colnames(design)[which(abs(weights) > 1e-6)], "`")
    reject_term(
      colnames(design)[extra], paste("is collinear with", enumerate(others)),
      "Their effects cannot be told apart: leave one of them out.", "data"
    )
  }
}
