# The data and the covariates of a call, read together.

#' @param law The law or family, which may say that `x` has layers.
#' @return The interactions `x`, with `NA` for the pairs that lack a covariate;
#'   and any `covariates`, as from [covariate_terms()]. If pairs were left out,
#'   these have the `data` as they were.
#' @noRd
covariate_input <- function(x, covariates, law, ...) {
  if (is.null(covariates)) {
    return(list(x = as_interactions_for(x, law, ...)))
  }
  read <- if (!missing(x) && names_columns(covariates, x)) {
    read_with_columns(x, covariates, law, list(...))
  } else {
    list(x = as_interactions_for(x, law, ...))
  }
  covariates <- covariate_terms(covariates, read$x, read$table)
  layers <- Map(without_missing, layers_of(read$x), covariates$layers)
  count <- sum_of(layers, "count")
  if (count == 0) {
    return(list(x = read$x, covariates = covariates))
  }
  lacking <- unique(unlist(lapply(layers, `[[`, "terms")))
  report_left_out(count, paste0("`", lacking, "`"), layers)
  x <- lapply(layers, `[[`, "x")
  x <- if (read$x$kind == "layered") new_layered(x) else x[[1L]]
  covariates$data <- read$x
  list(x = inherit_extras(x, read$x), covariates = covariates)
}

names_columns <- function(formula, x) {
  is.data.frame(x) && inherits(formula, "formula") &&
    any(column_names(formula) %in% names(x))
}

report_left_out <- function(count, terms, layers) {
  if (any(vapply(layers, `[[`, NA, "selects"))) {
    raise_warning(
      "data", "Every pair that is 0 lacks ", enumerate(terms, "or"),
      ", so only the pairs that interact are fitted.",
      remedy = "Give the covariates of all pairs, with a row for those of 0."
    )
  }
  inform(
    "Left out: ", count_of(count, "observation"), " where ",
    enumerate(terms, "or"), " is missing."
  )
}

# The layer `x` with `NA` where one of the `terms` is missing, the `count` of
# observations that this loses, and whether it `selects` those that are not 0.
without_missing <- function(x, terms) {
  gaps <- lapply(terms, term_gaps, x)
  lacking <- term_names(terms)[vapply(gaps, \(x) length(x$from) > 0L, NA)]
  if (length(lacking) == 0L) {
    return(list(x = x, count = 0, selects = FALSE))
  }
  check_numeric_layer(x)
  kept <- with_unobserved_rows(x, as.list(data.table::rbindlist(gaps)))
  if (unobserved_count(kept) == observation_count(x)) {
    raise_error(
      "data", enumerate(paste0("`", lacking, "`"), "or"),
      " is missing for every pair.",
      remedy = "Fill it in, or leave it out of `covariates`."
    )
  }
  list(
    x = kept, terms = lacking,
    count = unobserved_count(kept) - unobserved_count(x),
    selects = zero_count(x) > 0 && zero_count(kept) == 0
  )
}

# The pairs of a layer that lack a term, over time as spells.
term_gaps <- function(term, x) {
  values <- term$values
  if (!anyNA(values)) {
    return(NULL)
  }
  gaps <- if (term$kind == "pair") {
    cells <- which(is.na(values), arr.ind = TRUE)
    list(
      from = cells[, 1L], to = cells[, 2L] + term$before,
      start = cells[, ncol(cells)]
    )
  } else {
    node_gaps(which(is.na(as.matrix(values)), arr.ind = TRUE), term$kind, x)
  }
  gaps$end <- gaps$start
  if (!term_changes(term)) {
    gaps$start[] <- 1L
    gaps$end[] <- x[["snapshots"]] %||% 1L
  }
  axes <- matrix_axes(x)
  exists <- gaps$from %in% axes$rows & gaps$to %in% axes$columns &
    if (is_symmetric(x)) gaps$from < gaps$to else gaps$from != gaps$to
  take_records(gaps[seq_len(2L + 2L * is_temporal(x))], exists)
}

# `cells` has a row for each node and snapshot that lacks an attribute.
node_gaps <- function(cells, kind, x) {
  check_memory(
    200 * as.double(nrow(cells)) * x$n, "Leaving out the pairs of these nodes",
    "Fill in the missing values, or drop the nodes with subset()."
  )
  node <- rep(cells[, 1L], each = x$n)
  other <- rep(seq_len(x$n), nrow(cells))
  sends <- kind != "receiver"
  receives <- kind != "sender"
  list(
    from = c(if (sends) node, if (receives) other),
    to = c(if (sends) other, if (receives) node),
    start = rep(rep(cells[, 2L], each = x$n), sends + receives)
  )
}
