#' A law of your own
#'
#' Any other law, including one of list-valued data such as point patterns. Both
#' functions are called on whole vectors or lists, never once per pair.
#'
#' "No interaction" is the value 0, or an empty element of a list. Laws that are
#' compared must be densities on the same scale, and `log_density` must give the
#' log *probability* of no interaction wherever that is possible. `sample` is
#' tried once when the law is made, to learn what kind of values it gives; this
#' leaves the random seed as it was.
#'
#' Sampling a custom law visits every pair. Wrap it in [law_sparse()] for large
#' networks.
#'
#' @param log_density Function of a vector or list of values. It returns one log
#'   density per value, and `-Inf` for a value that cannot occur.
#' @param sample Function of a count `n`, returning a numeric vector, character
#'   vector or list of `n` values. Without it the law cannot be sampled or
#'   plotted, and [law_sparse()] takes it to have no mass at 0.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' # The times of a Poisson process on (0, 1) with 3 events on average.
#' events <- law_custom(
#'   log_density = function(x) lengths(x) * log(3) - 3,
#'   sample = function(n) lapply(rpois(n, 3), runif)
#' )
#' log_density(events, list(c(0.2, 0.7), numeric()))
#' @export
law_custom <- function(log_density, sample = NULL) {
  if (missing(log_density)) {
    reject_missing("log_density", "a function of a vector or list of values")
  }
  law <- new_custom_law(log_density, sample, zero = 0, atoms = "none")
  if (!is.null(sample)) {
    trial <- with_seed(1L, law_draw(law, 200L))
    law$zero <- zero_like(trial)
    law$atoms <- atoms_among(trial)
  }
  law
}

# `zero` is "no interaction" as the user's functions know it. `atoms` says which
# values have mass: "all", "zero" or "none".
new_custom_law <- function(log_density, sample, zero, atoms) {
  if (!is.function(log_density)) {
    reject_argument("log_density", "a function", log_density)
  }
  if (!is.null(sample) && !is.function(sample)) {
    reject_argument("sample", "a function or NULL", sample)
  }
  new_law(
    "custom",
    log_density = log_density, sample = sample, zero = zero,
    atoms = as.vector(check_choice(atoms, c("all", "zero", "none")))
  )
}

atoms_among <- function(values) {
  if (is.list(values)) {
    "zero"
  } else if (is.character(values) || all(values == floor(values))) {
    "all"
  } else if (any(values == 0)) {
    "zero"
  } else {
    "none"
  }
}

#' @export
law_rebuild.law_custom <- function(law) {
  if (has_shape(law$zero, c("double", "character", "list"), 1L) &&
        is_zero_value(law$zero)) {
    new_custom_law(law$log_density, law$sample, law$zero, law$atoms)
  }
}

#' @export
law_parameters.law_custom <- function(law) numeric()

#' @export
law_text.law_custom <- function(law, digits) {
  paste0("Custom(", if (is.list(law$zero)) "list-valued", ")")
}

call_custom <- function(law, name, input) {
  tryCatch(law[[name]](input), error = function(error) {
    raise_error(
      "argument", "The `", name, "` function of law_custom() failed: ",
      conditionMessage(error),
      remedy = "It is called once for many values; see ?law_custom."
    )
  })
}

reject_custom_result <- function(name, found, wanted) {
  raise_error(
    "argument", "The `", name, "` function of law_custom() returned ", found,
    ".",
    remedy = paste0("It must return ", wanted, ".")
  )
}

#' @export
law_log_density.law_custom <- function(law, x) {
  if (length(x) == 0L) {
    return(numeric())
  }
  if (is.list(law$zero)) {
    x <- replace(as.list(x), is_zero_value(x), law$zero)
  }
  result <- call_custom(law, "log_density", x)
  if (!is.numeric(result) || length(result) != length(x)) {
    found <- paste(describe(result), "for", count_of(length(x), "value"))
    reject_custom_result("log_density", found, "one number per value")
  }
  wrong <- match(TRUE, is.na(result) | result == Inf)
  if (!is.na(wrong)) {
    found <- paste(result[wrong], "for", describe(x[[wrong]]))
    reject_custom_result("log_density", found, "finite numbers or -Inf")
  }
  as.double(result)
}

#' @export
law_draw.law_custom <- function(law, n, ...) {
  if (is.null(law$sample)) {
    raise_error(
      "argument", "This custom law cannot be sampled.",
      remedy = "Give law_custom() a `sample` function."
    )
  }
  values <- call_custom(law, "sample", n)
  if (is.factor(values)) {
    values <- as.character(values)
  }
  check_custom_draws(values, n)
}

check_custom_draws <- function(values, n) {
  modes <- c("numeric", "logical", "character", "list")
  if (!mode(values) %in% modes || length(values) != n) {
    found <- paste(describe(values), "for n =", format_count(n))
    reject_custom_result("sample", found, "a vector or list of n values")
  }
  if (is.list(values)) {
    return(unname(c(unclass(values))))
  }
  wrong <- match(TRUE, is.na(values) | is.infinite(values))
  if (!is.na(wrong)) {
    reject_custom_result(
      "sample", values[wrong], "no missing or infinite value"
    )
  }
  if (is.character(values)) as.character(values) else as.double(values)
}

#' @export
law_is_atom.law_custom <- function(law, x, ...) {
  law$atoms == "all" | (law$atoms == "zero" & is_zero_value(x))
}

#' @export
law_log_zero_prob.law_custom <- function(law) {
  if (law$atoms == "none") -Inf else min(law_log_density(law, law$zero), 0)
}

# Only the user's sampler knows how often the value is 0.
#' @export
law_sampler.law_custom <- function(law) {
  list(chain = c(1, 1, 0), draw = \(n) law_draw(law, n), binary = FALSE)
}

#' @export
law_is_opaque.law_custom <- function(law) TRUE

# A law with no parameters to learn is its own estimate.
#' @export
law_estimate.law_custom <- function(law, x, weights) law

#' @export
law_df.law_custom <- function(law) 0L
