#' Compare or index a network as an array
#'
#' A comparison with one value gives the binary network of the interactions that
#' pass it, such as `x != 0` or `x >= 3`. Unobserved pairs stay unobserved, and
#' the result stays sparse, so the comparison must be false for 0.
#' `x[i, j]` and `x[i, j, t]` index `as.array(x)`; for a large network, take a
#' [subset()][subset.interactions] first.
#'
#' @param e1,e2 An `interactions` object and one number or string, in either
#'   order.
#' @param x An `interactions` object.
#' @param ... Indices, and `drop`, as for an array.
#' @return A comparison: an `interactions` object. Indexing: a plain array,
#'   matrix or vector.
#' @examples
#' x <- as_interactions(sim_weights)
#' x > 6
#' x[1:4, 1:4]
#' @method Ops interactions
#' @export
Ops.interactions <- function(e1, e2) {
  operator <- .Generic # nolint: object_usage_linter. Dispatch defines it.
  if (!operator %in% c("==", "!=", "<", "<=", ">", ">=")) {
    raise_error(
      "argument", "`", operator, "` does not apply to `interactions`.",
      remedy = "Use as.array() or as.data.frame() first."
    )
  }
  compare <- match.fun(operator)
  on_left <- inherits(e1, "interactions")
  x <- check_interactions(if (on_left) e1 else e2)
  other <- if (on_left) e2 else e1
  if (!is_number(other) && !is_string(other)) {
    reject_argument(if (on_left) "e2" else "e1", "one number or string", other)
  }
  passes <- function(value) {
    if (on_left) compare(value, other) else compare(other, value)
  }
  if (passes(0)) {
    raise_error(
      "argument", "This holds for every pair that does not interact.",
      remedy = "Use one that is false for 0, or compare as.array(x)."
    )
  }
  map_layers(x, passing_interactions, passes)
}

passing_interactions <- function(x, passes) {
  if (is.list(x$value)) {
    raise_error(
      "argument", "List-valued data cannot be compared with a value.",
      remedy = "Reduce each pair's data to a number first."
    )
  }
  value <- as.double(passes(listed_values(x)))
  if (!is_temporal(x)) {
    return(new_static(x$nodes, x$from, x$to, value, is_directed(x), x$sides))
  }
  network_like(x, replace(filled_rows(x), "value", list(value)))
}

#' @rdname Ops.interactions
#' @export
`[.interactions` <- function(x, ...) {
  if (...length() < 2L) {
    return(NextMethod())
  }
  dense <- as.array(x)
  tryCatch(dense[...], error = function(error) {
    raise_error(
      "argument", "These indices do not suit a ", word_shape(dim(dense)),
      " network: ", conditionMessage(error), ".",
      remedy = "Give an index for each dimension, by position or by name."
    )
  })
}
