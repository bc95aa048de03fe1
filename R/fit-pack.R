# A fit with many blocks has K x K laws, and N x K probabilities of which few
# are not 0. It is stored with arrays in their place: see docs/format.md. The
# checks of a fit unpack what they check, and `$` and `[[` what they return.

# With fewer, a fit is small as it is.
fewest_packed_blocks <- 32L

pack_fit <- function(fit) {
  if (fit$k < fewest_packed_blocks) {
    return(fit)
  }
  at <- which(fit$probabilities != 0)
  if (length(at) < length(fit$probabilities) / 2) {
    fit$probabilities <- new_packed(
      "matrix", dim = dim(fit$probabilities),
      dimnames = dimnames(fit$probabilities),
      at = at, values = fit$probabilities[at]
    )
  }
  if (fit$structure != "homogeneous") {
    fit$laws <- pack_kernel(fit)
  }
  fit$model <- new_packed("model", layers = lapply(fit$model, lapply, \(part) {
    if (!is.null(part[["laws"]])) {
      part$laws <- list(count = length(part$laws), of = as_columns(part$laws))
    }
    part
  }))
  fit
}

new_packed <- function(kind, ...) {
  structure(list(kind = kind, ...), class = "anysbm_packed")
}

pack_kernel <- function(fit) {
  kernel <- fit$laws$kernel
  index <- if (is.null(fit$sides)) {
    block_classes(fit$k, fit$structure, is_directed(fit$data))
  } else {
    array(seq_along(kernel), dim(kernel))
  }
  laws <- kernel[match(seq_len(max(index)), index)]
  new_packed("kernel", index = index, of = as_columns(laws))
}

#' @export
`$.sbm_fit` <- function(x, name) unpacked(NextMethod())

#' @export
`[[.sbm_fit` <- function(x, ...) unpacked(NextMethod())

# So that a method unpacks each of the `fields` only once.
with_unpacked <- function(fit, fields) {
  for (name in intersect(fields, names(fit))) {
    fit[name] <- list(fit[[name]])
  }
  fit
}

unpacked <- function(x) {
  if (!inherits(x, "anysbm_packed") || !is.list(x)) {
    return(x)
  }
  x <- unclass(x)
  require_fields(kind = are_choices(x[["kind"]], c("matrix", "kernel", "model")))
  switch(x$kind,
    matrix = unpack_matrix(x),
    kernel = unpack_kernel(x),
    model = unpack_model(x)
  )
}

unpack_matrix <- function(x) {
  shape <- x[["dim"]]
  require_fields(
    probabilities = are_integers(shape, 2L) &&
      has_shape(x[["dimnames"]], "list", 2L) &&
      all(mapply(is_bare, x$dimnames, "character", shape)) &&
      are_reals(x[["at"]], NA, min = 1, max = prod(shape)) &&
      has_shape(x[["values"]], "double", length(x$at))
  )
  matrix <- array(0, shape, x$dimnames)
  matrix[x$at] <- x$values
  matrix
}

unpack_kernel <- function(x) {
  index <- x[["index"]]
  require_fields(
    laws = are_integers(index, c(NA, NA), max = length(index)) &&
      length(index) > 0L
  )
  laws <- from_columns(x[["of"]], max(index))
  list(kernel = array(laws[index], dim(index)))
}

unpack_model <- function(x) {
  as_list <- function(x) {
    require_fields(model = has_shape(x, "list", NA))
    x
  }
  lapply(as_list(x[["layers"]]), \(parts) lapply(as_list(parts), \(part) {
    laws <- as_list(part)[["laws"]]
    if (!is.null(laws)) {
      count <- as_list(laws)[["count"]]
      require_fields(model = are_integers(count, max = length(part[["class"]])))
      part$laws <- from_columns(laws[["of"]], count)
    }
    part
  }))
}
