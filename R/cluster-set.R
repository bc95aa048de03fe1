# The `set` of cluster_refine(): the values that are not edges.

check_set <- function(set) {
  if (is.null(set) || is.function(set)) {
    return(set)
  }
  if (!are_plain_values(unlist(set))) {
    reject_argument("set", "a function, an interval or values without NA", set)
  }
  if (is_named_interval(set) && set[["lower"]] > set[["upper"]]) {
    raise_error(
      "argument", "`set` is empty: `lower` is ", set[["lower"]],
      " and `upper` is ", set[["upper"]], ".",
      remedy = "Swap them."
    )
  }
  set
}

are_plain_values <- function(x) {
  mode(x) %in% c("numeric", "character", "logical") && length(x) > 0L &&
    !anyNA(x)
}

is_named_interval <- function(set) {
  is.numeric(set) && length(set) == 2L &&
    setequal(names(set), c("lower", "upper"))
}

# The split whose edges are the pairs outside `set`.
set_split <- function(set, x, evidence) {
  if (is.function(set) && "evidence" %in% argument_names(set)) {
    values <- c(evidence$value, evidence$silent)
    contains <- evidence_predicate(set, evidence$silent)
  } else {
    values <- pair_summaries(x)$value
    values <- c(values, zero_like(values))
    contains <- if (is.function(set)) set else \(values) in_set(values, set)
  }
  seen <- c(!is.na(evidence$value), has_silent_pairs(evidence))
  edge <- rep(NA, length(seen))
  edge[seen] <- !call_set(contains, values[seen])
  new_split(evidence, edge[-length(edge)], isTRUE(edge[length(edge)]))
}

evidence_predicate <- function(set, silent) {
  if ("silent" %in% argument_names(set)) {
    function(values) set(evidence = values, silent = silent)
  } else {
    function(values) set(evidence = values)
  }
}

call_set <- function(contains, values) {
  inside <- call_users_function("set", contains(values))
  if (!is.logical(inside) || anyNA(inside) ||
        length(inside) != length(values)) {
    raise_error(
      "argument", "`set` was given ", count_of(length(values), "value"),
      " and returned ", describe(inside), ".",
      remedy = "Return TRUE or FALSE for each value, and never NA."
    )
  }
  inside
}

call_users_function <- function(name, code) {
  tryCatch(code, error = function(error) {
    if (inherits(error, "anysbm_error")) {
      stop(error)
    }
    raise_error(
      "argument", "The function given as `", name, "` failed: ",
      conditionMessage(error),
      remedy = "See ?cluster_refine for what it is given."
    )
  })
}

in_set <- function(values, set) {
  check_set_type(values, set)
  if (is_named_interval(set)) {
    return(values >= set[["lower"]] & values <= set[["upper"]])
  }
  listed <- values %in% unlist(set)
  if (is.character(values) || !is_plain_interval(set)) {
    return(listed)
  }
  inside <- values >= set[1L] & values <= set[2L]
  could_be_values <- all(is.finite(set)) && all(values == round(values))
  if (could_be_values && any(inside != listed)) {
    inform(
      "Reading `set` as the interval from ", set[1L], " to ", set[2L],
      ". For just those two values, use `list(", set[1L], ", ", set[2L], ")`."
    )
  }
  inside
}

is_plain_interval <- function(set) {
  is.double(set) && length(set) == 2L && set[1L] < set[2L]
}

check_set_type <- function(values, set) {
  if (is.list(values)) {
    reject_argument("set", "a function for list-valued data", set)
  }
  if (is.character(values) && is_named_interval(set)) {
    reject_argument("set", "a function or values for categorical data", set)
  }
  if (is.numeric(values) && is.character(unlist(set)) &&
        anyNA(numeric_values(unlist(set)))) {
    reject_argument("set", "a function or numbers for numeric data", set)
  }
}
