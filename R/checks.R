# Checks of the arguments that users pass. Each returns the value in the type
# that the rest of the package relies on.

reject_argument <- function(name, wanted, x, remedy = NULL) {
  raise_error(
    "argument", "`", name, "` must be ", wanted, ", not ", describe(x), ".",
    remedy = remedy
  )
}

reject_missing <- function(name, wanted) {
  raise_error(
    "argument", "`", name, "` is missing.",
    remedy = paste0("Give ", wanted, ".")
  )
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1L && is.finite(x)
}

is_string <- function(x) {
  is.character(x) && length(x) == 1L && !is.na(x)
}

# Not a data frame or other object, nor a list-matrix.
is_plain_list <- function(x) {
  is.list(x) && !is.object(x) && !is.matrix(x)
}

check_flag <- function(x, name = deparse(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) {
    reject_argument(name, "TRUE or FALSE", x)
  }
  isTRUE(x)
}

check_string <- function(x, name = deparse(substitute(x))) {
  if (!is_string(x)) {
    reject_argument(name, "one string", x)
  }
  x
}

check_choice <- function(x, choices, name = deparse(substitute(x))) {
  if (!is_string(x) || !x %in% choices) {
    reject_argument(name, enumerate(quoted(choices), "or", most = 20L), x)
  }
  x
}

# `open` excludes the bounds themselves.
check_number <- function(x, min = -Inf, max = Inf, open = FALSE,
                         name = deparse(substitute(x))) {
  if (!is_number(x) || any(x < min, x > max, open & x %in% c(min, max))) {
    bounds <- c(
      if (min > -Inf) paste(if (open) "above" else "of at least", min),
      if (max < Inf) paste(if (open) "below" else "at most", max)
    )
    wanted <- trimws(paste("a finite number", enumerate(bounds)))
    reject_argument(name, wanted, x)
  }
  as.double(x)
}

check_count <- function(x, min = 1L, max = .Machine$integer.max,
                        name = deparse(substitute(x))) {
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    bounds <- paste(format_count(min), "to", format_count(max))
    reject_argument(name, paste("a whole number from", bounds), x)
  }
  as.integer(x)
}

# The number of blocks to find among `n` nodes. Every method keeps several
# numbers for each node and block.
check_k <- function(k, n) {
  k <- check_block_count(k, n)
  check_memory(
    32 * n * k,
    paste("Clustering", count_of(n, "node"), "into", count_of(k, "block")),
    "Use fewer blocks."
  )
  k
}

check_block_count <- function(k, n) {
  if (missing(k)) {
    raise_error(
      "argument", "`k` is missing.",
      remedy = "Give the number of blocks, or let fit_sbm() choose it."
    )
  }
  k <- check_count(k)
  if (k > n) {
    raise_error(
      "argument", "`k` is ", k, ", but there are only ", count_of(n, "node"),
      ".",
      remedy = "Ask for at most one block per node."
    )
  }
  check_limit(k, "blocks")
  k
}

# A layer without a name goes by its position.
layer_labels <- function(layers) {
  labels <- names(layers) %||% character(length(layers))
  ifelse(is.na(labels) | labels == "", as.character(seq_along(layers)), labels)
}

# `kind` is that of the error.
check_layer_names <- function(names, kind) {
  repeated <- anyDuplicated(names)
  if (repeated > 0L) {
    raise_error(
      kind, "Two layers are named ", quoted(names[repeated]), ".",
      remedy = "Give each layer its own name."
    )
  }
}

# A misspelt argument would otherwise vanish into `...`.
check_no_dots <- function(...) {
  if (...length() > 0L) {
    given <- names(match.call(expand.dots = FALSE)$...)
    given <- given[nzchar(given)]
    shown <- if (length(given)) paste0("`", given, "`") else "without a name"
    raise_error(
      "argument", "Unknown argument ", enumerate(shown), ".",
      remedy = "Check its spelling on the function's help page."
    )
  }
}

argument_names <- function(f) {
  names(formals(args(f)))
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    raise_error(
      "dependency", "The package ", package, " is needed to ", purpose, ".",
      remedy = paste0("Run install.packages(\"", package, "\").")
    )
  }
}

`%||%` <- function(x, fallback) {
  if (is.null(x)) fallback else x
}
