# The `family` argument. A family is a list of its `name`, the prototype `law`
# if it is one of laws, and whether it is `sparse`.

as_family <- function(family) {
  if (is_law(family)) {
    return(family_of_law(check_law(family, "family")))
  }
  wanted <- paste(
    "\"auto\", \"empirical\", \"markov\", the name of a law such as",
    "\"poisson\" or \"sparse_normal\", or a law"
  )
  if (!is_string(family)) {
    reject_argument("family", wanted, family)
  }
  name <- sub("^sparse[_ ]", "", family)
  if (name %in% c("auto", "empirical", "markov", "categorical")) {
    return(list(name = name, sparse = FALSE))
  }
  if (name %in% c("mixture", "histogram", "sparse") || !is_estimable(name)) {
    reject_argument("family", wanted, family)
  }
  list(name = name, law = law_prototype(name), sparse = name != family)
}

is_estimable <- function(name) {
  name != "custom" && exists(
    paste0("law_estimate.law_", name), environment(is_estimable),
    inherits = FALSE
  )
}

# A law stands for its family. A mixture is also where estimation starts.
family_of_law <- function(law) {
  name <- law_name(law)
  if (name %in% c("markov", "categorical")) {
    return(as_family(name))
  }
  if (name == "sparse") {
    return(utils::modifyList(family_of_law(law$law), list(sparse = TRUE)))
  }
  if (!is_estimable(name)) {
    reject_argument(
      "family", "a built-in law", law,
      remedy = "Pass a custom law as `within` and `between`."
    )
  }
  list(name = name, law = law, sparse = FALSE)
}

# One family for each layer of `x`.
check_family <- function(family, x) {
  layers <- layers_of(x)
  unname(Map(check_family_fits, as_families(family, layers), layers))
}

# One for each of the `layers`, or for all, still without a look at the values.
as_families <- function(family, layers) {
  if (inherits(family, "law_layers")) {
    family <- family$layers
  } else if (is.object(family) || !is.vector(family)) {
    family <- list(family)
  }
  if (any(names(family) %in% names(layers))) {
    family <- families_by_name(family, names(layers))
  } else if (!length(family) %in% c(1L, length(layers))) {
    raise_error(
      "argument", "`family` has ", count_of(length(family), "element"),
      ", but the data have ", count_of(length(layers), "layer"), ".",
      remedy = paste(
        "Give one family, or one for each layer. A list or an array is read as",
        "layers with `along = \"layer\"`."
      )
    )
  }
  lapply(family, as_family)
}

# Layers that are not named get "auto".
families_by_name <- function(family, layers) {
  odd <- !names(family) %in% layers | duplicated(names(family))
  if (any(odd)) {
    raise_error(
      "argument", "`family` has the name ", quoted(names(family)[odd][1L]),
      ", which is not that of a further layer.",
      remedy = paste0("The layers are ", enumerate(quoted(layers)), ".")
    )
  }
  families <- rep(list("auto"), length(layers))
  replace(families, match(names(family), layers), family)
}

check_family_fits <- function(family, x) {
  if (family$name == "markov" && !is_temporal(x)) {
    raise_error(
      "argument", "The family \"markov\" needs data over time.",
      remedy = "Give snapshots, or choose another `family`."
    )
  }
  if (family$name == "categorical" && !is.character(x$value)) {
    family$law <- law_prototype("categorical")
  }
  if (is.null(family$law) || is.list(x$value)) {
    return(family)
  }
  values <- x$value %||% 1
  found <- distinct_values(values, 2^16)$values %||% values
  if (family$name == "categorical" && length(found) > most_values) {
    raise_error(
      "data", "The family \"categorical\" allows at most ",
      format_count(most_values), " distinct numbers, and the data have more.",
      remedy = "Choose the family \"empirical\", which bins them."
    )
  }
  allowed <- is.na(found) | found %in% 0 | law_family_allows(family$law, found)
  if (!all(allowed)) {
    row <- match(found[!allowed][1L], values)
    raise_error(
      "data", "The family ", quoted(family$name), " does not allow the value ",
      describe(values[row]), " of the pair ", pair_names(x, row), ".",
      remedy = "Correct the value, or choose another `family`."
    )
  }
  family
}
