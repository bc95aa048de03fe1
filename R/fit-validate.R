# Checks that a stored fit still is what fit_sbm() made.

fit_fields <- c(
  "k", "labels", "probabilities", "proportions", "laws", "estimated",
  "structure", "degree_correction", "family", "activity", "log_likelihood",
  "df", "criterion", "selection", "converged", "sweeps", "sides", "call",
  "evidence", "dispersion", "tree", "model"
)

stored_structures <- c("homogeneous", "assortative", "full")

# All but the data and what describes them.
check_fit <- function(fit, name = deparse(substitute(fit))) {
  if (inherits(fit, "sbm_stream")) {
    reject_for_stream(NULL, "summary() and coef()")
  }
  if (!inherits(fit, "sbm_fit")) {
    reject_argument(name, "a fit from fit_sbm()", fit)
  }
  fit <- check_format(fit)
  x <- stored_fields(fit, fit_fields)
  n <- length(x$labels)
  require_fields(
    labels = is_stored_factor(x$labels, n) && !anyNA(unclass(x$labels)) &&
      are_node_names(names(x$labels), n),
    k = are_integers(x$k, max = n) &&
      are_strings(levels(x$labels), x$k) && !anyDuplicated(levels(x$labels)),
    probabilities = are_block_shares(x$probabilities, n, x$k),
    sides = is.null(x$sides) || are_sides(x$sides, x$k),
    proportions = are_reals(x$proportions, x$k, min = 0) &&
      abs(sum(x$proportions) - max(length(x$sides), 1L)) < 1e-6,
    estimated = are_flags(x$estimated),
    structure = are_choices(x$structure, stored_structures),
    degree_correction = are_flags(x$degree_correction),
    log_likelihood = are_reals_or_na(x$log_likelihood),
    df = are_reals(x$df, min = 0),
    criterion = are_reals_or_na(x$criterion),
    evidence = are_reals_or_na(x$evidence),
    dispersion = are_reals(x$dispersion, min = 1),
    call = is.null(x$call) || is.call(x$call),
    tree = is.null(x$tree) || are_block_trees(x$tree, x$sides %||% x$k),
    converged = are_flags(x$converged),
    sweeps = are_integers(x$sweeps, min = 0L)
  )
  check_optional_fields(fit, n, x$k)
}

check_optional_fields <- function(fit, n, k) {
  sides <- fit[["sides"]]
  require_fields(
    predictors = is.null(fit[["predictors"]]) ||
      are_stored_predictors(fit[["predictors"]], k),
    known = is.null(fit[["known"]]) || is.list(fit$known) &&
      are_flags(fit$known[["nodes"]], n) &&
      are_integers(fit$known[["groups"]], max(length(sides), 1L), max = k),
    closure = is.null(fit[["closure"]]) || is_stored_closure(fit$closure, n),
    cautions = is.null(fit[["cautions"]]) || are_strings(fit$cautions, NA),
    scope = is_stored_scope(fit[["scope"]], sides %||% k, n),
    rivals = are_stored_rivals(fit[["rivals"]], n, k)
  )
  fit
}

are_block_shares <- function(x, n, k) {
  if (!is.list(x) || !inherits(x, "anysbm_sparse_rows")) {
    return(are_rows_of_shares(x, c(n, k)) && are_node_names(rownames(x), n))
  }
  rows <- owners(check_sparse_rows(x)$count)
  all(dim(x) == c(n, k)) && are_node_names(x$names[[1L]], n) &&
    are_reals(x$value, NA, min = 0) &&
    !anyDuplicated(as.double(rows) * k + x$column) &&
    are_near_one(sum_by_group(x$value, rows, n))
}

are_rows_of_shares <- function(x, shape) {
  is.double(x) && are_reals(x, shape, min = 0) &&
    are_near_one(.rowSums(x, shape[1L], shape[2L]))
}

are_near_one <- function(x) is_within(x, 1 - 1e-4, 1 + 1e-4)

# For a method that may read the probabilities and the laws many times.
check_whole_fit <- function(fit, name = deparse(substitute(fit))) {
  with_unpacked(check_packed_fit(fit, name), c("probabilities", "laws"))
}

check_packed_fit <- function(fit, name = deparse(substitute(fit))) {
  fit <- with_unpacked(check_fit(fit, name), "model")
  require_fixed_labels(fit)
  layers <- layers_of(check_fit_data(fit))
  check_fit_description(fit)
  shape <- list(
    n = length(fit$labels), cells = block_cells(fit),
    rows = fit$data[["sides"]][["rows"]]
  )
  require_fields(
    model = has_shape(fit$model, "list", length(layers)) &&
      identical(names(fit$model), names(layers)) &&
      all(mapply(is_layer_model, fit$model, layers, MoreArgs = list(shape))),
    departures = are_departures(fit[["departures"]], fit$data)
  )
  fit
}

# Which pairs of blocks hold pairs of nodes, as a K x K matrix.
block_cells <- function(fit) {
  blocks <- seq_len(fit$k)
  rows <- fit$sides[["rows"]]
  outer(blocks <= (rows %||% fit$k), blocks > (rows %||% 0L), `&`)
}

check_fit_data <- function(fit) {
  data <- fit[["data"]]
  if (!inherits(data, "interactions") ||
        check_interactions(data)$n != length(fit$labels) ||
        !are_on_their_sides(fit, data)) {
    raise_damaged("its data and its labels do not agree")
  }
  data
}

are_on_their_sides <- function(fit, data) {
  if (is.null(fit$sides) || !is_bipartite(data)) {
    return(is.null(fit$sides) && !is_bipartite(data))
  }
  is_row <- as.integer(fit$labels) <= fit$sides[["rows"]]
  all(is_row == (node_sides(data) == "rows"))
}

# The fields that describe the model to users.
check_fit_description <- function(fit) {
  layers <- layers_of(fit$data)
  require_fields(
    selection = is_selection_table(fit$selection),
    laws = fits_layers(check_fit_laws(fit), names(layers)),
    family = if (fit$estimated) {
      are_strings(fit$family, length(layers))
    } else {
      is.null(fit$family)
    }
  )
}

# Returns the laws that were checked, which stand for the rest.
check_fit_laws <- function(fit) {
  laws <- .subset2(fit, "laws")
  paired <- fit$structure == "homogeneous"
  if (!paired && is_packed_kernel(laws)) {
    check_packed_kernel(laws)
    require_fields(laws = is_stored_kernel(laws$index, "integer", fit))
    laws <- from_columns(laws$of, extreme_columns(laws$of))
  } else {
    require_fields(
      laws = has_shape(laws, "list", NA) && identical(
        names(laws), if (paired) c("within", "between") else "kernel"
      ),
      laws = paired || is_stored_kernel(laws$kernel, "list", fit)
    )
    laws <- if (paired) laws else laws$kernel[extreme_elements(c(laws$kernel))]
  }
  require_fields(laws = are_laws(laws))
  tryCatch(
    check_same_layers(laws),
    anysbm_error = function(error) require_intact(FALSE, "laws")
  )
}

is_stored_kernel <- function(kernel, type, fit) {
  has_shape(kernel, type, fit$sides %||% c(fit$k, fit$k)) &&
    (!is.list(fit[["data"]]) || !is_symmetric(fit[["data"]]) ||
       identical(unname(kernel), t(unname(kernel))))
}

fits_layers <- function(laws, layers) {
  if (is.null(layers)) {
    return(!is_layered_law(laws[[1L]]))
  }
  tryCatch(is.list(laws_by_layer(laws, layers)), anysbm_error = \(error) FALSE)
}

is_selection_table <- function(x) {
  numbers <- c("log_likelihood", "df", "criterion")
  is_stored_table(x) && all(
    are_integers(x[["k"]], NA, max = size_limits[["blocks"]]),
    are_choices(x[["structure"]], stored_structures, NA),
    are_flags(x[["degree_correction"]], NA), are_flags(x[["converged"]], NA),
    vapply(unclass(x)[numbers], are_reals_or_na, NA, NA)
  )
}

are_block_trees <- function(trees, sizes) {
  has_shape(trees, "list", length(sizes)) &&
    all(mapply(is_block_tree, trees, sizes))
}

# Each block and each merge but the last is merged once, and not before it is
# made.
is_block_tree <- function(tree, k) {
  merge <- if (is.list(tree)) tree[["merge"]]
  are_integers(merge, c(k - 1L, 2L), min = -k) && all(merge < row(merge)) &&
    all(merge != 0L) && !anyDuplicated(c(merge)) &&
    are_reals(tree[["loss"]], k - 1L)
}
