# Checks of laws, and of the parameters that several families share.

check_law <- function(x, name = deparse(substitute(x))) {
  if (missing(x)) {
    reject_missing(name, "a law, such as law_poisson(2)")
  }
  if (!is_law(x)) {
    reject_argument(name, "a law, such as law_poisson(2)", x)
  }
  law <- check_format(x)
  rebuilt <- tryCatch(law_rebuild(law), error = function(error) NULL)
  if (!identical(field_shapes(rebuilt), field_shapes(law))) {
    raise_damaged(paste0("`", name, "` is not a valid law"))
  }
  law
}

# Constructors accept more forms than they store.
field_shapes <- function(law) {
  lapply(unclass(law), function(field) {
    list(mode(field), oldClass(field), length(field), dim(field))
  })
}

# Passes the fields through the constructor again, which checks them.
law_rebuild <- function(law) UseMethod("law_rebuild")

#' @export
law_rebuild.interaction_law <- function(law) {
  family <- grep("^law_", class(law), value = TRUE)[1L]
  constructor <- get(family, topenv(), inherits = FALSE)
  given <- names(law) %in% names(formals(constructor))
  do.call(constructor, unclass(law)[given], quote = TRUE)
}

# TRUE if both laws are given and FALSE if neither is.
check_law_pair <- function(within, between) {
  given <- c(
    within = !missing(within) && !is.null(within),
    between = !missing(between) && !is.null(between)
  )
  if (!any(given)) {
    return(FALSE)
  }
  if (!all(given)) {
    raise_error(
      "argument", "`", names(which(given)), "` is given without `",
      names(which(!given)), "`.",
      remedy = "Give both laws."
    )
  }
  check_same_layers(list(check_law(within), check_law(between)))
  TRUE
}

check_law_snapshots <- function(snapshots, laws) {
  if (!is.null(snapshots)) {
    check_limit(check_number(snapshots), "snapshots")
    return(check_count(snapshots))
  }
  if (any(vapply(laws, law_needs_snapshots, NA))) {
    reject_missing("snapshots", "the number of snapshots of a Markov law")
  }
  NULL
}

# A law of one value, as the parts of a mixture and marks must be.
check_value_law <- function(x, name = deparse(substitute(x))) {
  if (law_shape(check_law(x, name)) != "value") {
    raise_error(
      "argument", "`", name, "` must be the law of one value, not ", format(x),
      ".",
      remedy = "Put law_markov() and law_layers() outermost."
    )
  }
  x
}

check_not_always_zero <- function(law, name = deparse(substitute(law))) {
  if (law_nonzero_prob(law) == 0) {
    raise_error(
      "argument", "`", name, "` is always 0, so it cannot be conditioned on ",
      "not being 0.",
      remedy = "Give a law that can take another value."
    )
  }
  law
}

# Laws given through `...`, one by one or as a single list.
collect_laws <- function(laws) {
  if (length(laws) == 1L && is.list(laws[[1L]]) && !is.object(laws[[1L]])) {
    laws <- laws[[1L]]
  }
  if (length(laws) == 0L) {
    reject_missing("...", "at least one law")
  }
  laws
}

# `positive` excludes 0 and everything below it.
check_parameter <- function(x, min = -Inf, max = Inf, positive = FALSE,
                            name = deparse(substitute(x))) {
  if (missing(x)) {
    reject_missing(name, "a number")
  }
  if (positive) {
    check_number(x, min = 0, open = TRUE, name = name)
  }
  check_number(x, min, max, name = name)
}

# Probabilities that sum to 1. With `relative`, any positive sum is rescaled.
check_shares <- function(x, count = NULL, relative = FALSE,
                         name = deparse(substitute(x))) {
  wanted <- paste(c(count, "non-negative numbers"), collapse = " ")
  if (missing(x)) {
    reject_missing(name, wanted)
  }
  if (!is_weights(x) || length(x) != (count %||% length(x))) {
    reject_argument(name, wanted, x)
  }
  total <- sum(x)
  if (total == 0 || (!relative && abs(total - 1) > 1e-6)) {
    raise_error(
      "argument", "`", name, "` sums to ", format(total), ".",
      remedy = paste0("Make it sum to 1, as `", name, " / sum(", name, ")`.")
    )
  }
  as.double(x) / total
}

is_weights <- function(x) {
  is.numeric(x) && length(x) > 0L && is.finite(sum(as.double(x))) && all(x >= 0)
}
