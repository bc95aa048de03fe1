# Checks of a stored fit's `model`. `shape` has the number of nodes `n` and of
# blocks `k`, and `cells`, which says which pairs of blocks exist.

is_layer_model <- function(parts, data, shape) {
  shape$snapshots <- data[["snapshots"]]
  has_shape(parts, "list", NA) && has_distinct_names(parts) &&
    are_layer_roles(parts, data) &&
    all(mapply(is_part, parts, names(parts), MoreArgs = list(shape = shape))) &&
    (is.null(parts[["profile"]]) || is_profile_part(parts$profile, data))
}

are_layer_roles <- function(parts, data) {
  roles <- names(parts)
  regressed <- vapply(parts, \(x) is.list(x) && is_regression(x), NA)
  if (any(regressed)) {
    return(all(regressed) && (identical(roles, "value") ||
                                identical(roles, c("presence", "weights"))))
  }
  if (is_temporal(data)) {
    roles <- setdiff(roles, c("marks", "profile"))
    if (identical(roles, "path")) {
      return(TRUE)
    }
    lengths <- roles %in% c("persistence", "duration")
    roles <- if (sum(lengths) == 1L) roles[!lengths]
  }
  roles <- setdiff(roles, if (is_directed(data)) "mutual")
  identical(roles, "value") ||
    identical(setdiff(roles, "weights"), "presence")
}

is_part <- function(part, role, shape) {
  has_shape(part, "list", NA) && are_strings(part[["kind"]]) &&
    (is.null(part[["stretch"]]) ||
       is_block_table(part[["stretch"]], shape, min = 0)) &&
    switch(part[["kind"]],
      laws = is_laws_part(part, role, shape),
      rate = role != "path" && is_rate_part(part, shape),
      level = role %in% c("value", nonzero_roles) && is_level_part(part, shape),
      category = role %in% c("value", "weights", "marks") &&
        is_category_part(part, role, shape),
      regression = is_regression_part(part, shape),
      joint = role == "value" && is_joint_part(part, shape),
      FALSE
    )
}

is_laws_part <- function(part, role, shape) {
  laws <- part[["laws"]]
  class <- part[["class"]]
  shapes <- c("value", if (role %in% c("value", "path")) "path")
  if (!has_shape(laws, "list", NA) || !is.integer(class)) {
    return(FALSE)
  }
  extremes <- laws[extreme_elements(laws)]
  is_block_table(class, shape, min = 1L, max = length(laws)) &&
    are_laws(extremes) && all(vapply(extremes, law_shape, "") %in% shapes)
}

are_laws <- function(laws) {
  tryCatch(
    is.list(lapply(laws, check_law, "law")),
    anysbm_error = \(error) FALSE
  )
}

is_block_table <- function(x, shape, ...) {
  has_shape(x, c("double", "integer"), dim(shape$cells)) &&
    are_reals(x[shape$cells], NA, ...)
}

is_rate_part <- function(part, shape) {
  all(
    are_reals(part[["sending"]], shape$n, min = 0),
    are_reals(part[["receiving"]], shape$n, min = 0),
    is_block_table(part[["rate"]], shape, min = 0),
    are_reals(part[["frailty"]], min = 0),
    are_reals(part[["unit"]], min = .Machine$double.xmin)
  )
}

is_category_part <- function(part, role, shape) {
  if (!is_laws_part(part, role, shape) ||
        !all(vapply(part$laws, inherits, NA, "law_categorical"))) {
    return(FALSE)
  }
  size <- c(shape$n, length(part_categories(part)))
  all(
    length(unique(lapply(part$laws, `[[`, "values"))) == 1L,
    are_reals(part[["sending"]], size, min = 0),
    are_reals(part[["receiving"]], size, min = 0)
  )
}

is_level_part <- function(part, shape) {
  positive <- .Machine$double.xmin
  all(
    is.null(part[["highest"]]) || are_reals(part[["highest"]]),
    is.null(part[["ceiling"]]) || are_reals(part[["ceiling"]], min = 1),
    are_flags(part[["logarithm"]]), are_reals(part[["location"]]),
    are_reals(part[["interaction"]]), are_reals(part[["unit"]], min = 0),
    are_reals(part[["sending"]], shape$n),
    are_reals(part[["receiving"]], shape$n),
    are_reals(part[["sending_scale"]], shape$n, min = positive),
    are_reals(part[["receiving_scale"]], shape$n, min = positive),
    is_block_table(part[["mean"]], shape),
    is_block_table(part[["sd"]], shape, min = positive),
    is.null(part[["errors"]]) || is_rising_line(part[["errors"]])
  )
}

is_rising_line <- function(errors) {
  rises <- function(x) {
    are_reals(x, max(length(errors[["score"]]), 2L)) &&
      !is.unsorted(x, strictly = TRUE)
  }
  is.list(errors) && rises(errors[["score"]]) && rises(errors[["residual"]])
}
