# A fit with many blocks has K x K laws, and N x K probabilities of which few
# are not 0. It is stored with arrays in their place: see docs/format.md.
# Subsetting unpacks what it returns.

# With fewer, a fit is small as it is.
fewest_packed_blocks <- 32L

pack_fit <- function(fit) {
  fit <- with_sparse_probabilities(fit)
  if (fit$k < fewest_packed_blocks) {
    return(fit)
  }
  if (fit$structure != "homogeneous") {
    fit$laws <- pack_kernel(fit)
  }
  layers <- lapply(fit$model, lapply, function(part) {
    if (!is.null(part[["laws"]])) {
      part$laws <- list(count = length(part$laws), of = as_columns(part$laws))
    }
    part
  })
  fit$model <- structure(layers, class = "anysbm_packed_model")
  fit
}

with_sparse_probabilities <- function(fit) {
  if (fit$k < fewest_packed_blocks) {
    return(with_unpacked(fit, "probabilities"))
  }
  if (is.matrix(unclass(fit)$probabilities)) {
    fit$probabilities <- as_sparse_rows(fit$probabilities)
  }
  fit
}

pack_kernel <- function(fit) {
  kernel <- fit$laws$kernel
  index <- if (is.null(fit$sides)) {
    block_classes(fit$k, fit$structure, is_directed(fit$data))
  } else {
    array(seq_along(kernel), dim(kernel))
  }
  laws <- kernel[match(seq_len(max(index)), index)]
  packed <- list(index = index, of = as_columns(laws))
  structure(packed, class = "anysbm_packed_kernel")
}

#' @export
`$.sbm_fit` <- function(x, name) unpacked(NextMethod())

#' @export
`[[.sbm_fit` <- function(x, i, ...) {
  if (length(i) > 1L) x[[i[1L]]][[i[-1L], ...]] else unpacked(NextMethod())
}

#' @export
`[.sbm_fit` <- function(x, ...) lapply(NextMethod(), unpacked)

#' @export
with.sbm_fit <- function(data, expr, ...) {
  eval(substitute(expr), lapply(data, unpacked), parent.frame())
}

#' @method all.equal sbm_fit
#' @export
all.equal.sbm_fit <- function(target, current, ...) {
  plain <- function(x) {
    if (is.list(x)) `attributes<-`(lapply(x, unpacked), attributes(x)) else x
  }
  all.equal.list(plain(target), plain(current), ...)
}

# So that a method unpacks each of the `fields` only once.
with_unpacked <- function(fit, fields) {
  for (name in intersect(fields, names(fit))) {
    fit[name] <- list(fit[[name]])
  }
  fit
}

unpacked <- function(x) {
  if (!is.object(x) || !is.list(x)) {
    return(x)
  }
  switch(oldClass(x)[1L],
    anysbm_sparse_rows = as.matrix(check_sparse_rows(x)),
    anysbm_packed_kernel = unpack_kernel(x),
    anysbm_packed_model = unpack_model(x),
    x
  )
}

is_packed_kernel <- function(x) {
  is.list(x) && inherits(x, "anysbm_packed_kernel")
}

check_packed_kernel <- function(x) {
  index <- x[["index"]]
  require_fields(
    laws = are_integers(index, c(NA, NA), max = length(index)) &&
      length(index) > 0L && are_columns(x[["of"]], max(index))
  )
  x
}

unpack_kernel <- function(x) {
  index <- check_packed_kernel(x)$index
  kernel <- from_columns(x$of, seq_len(max(index)))[index]
  list(kernel = `dim<-`(kernel, dim(index)))
}

unpack_model <- function(x) {
  as_list <- function(x) {
    require_fields(model = has_shape(x, "list", NA))
    x
  }
  lapply(as_list(unclass(x)), \(parts) lapply(as_list(parts), \(part) {
    laws <- as_list(part)[["laws"]]
    if (!is.null(laws)) {
      count <- as_list(laws)[["count"]]
      require_fields(
        model = are_integers(count, max = length(part[["class"]])),
        laws = are_columns(laws[["of"]], count)
      )
      part$laws <- from_columns(laws$of, seq_len(count))
    }
    part
  }))
}
