# From a fitted candidate's parts to laws that users can read, sample and pass
# to the theory functions. With node activity they are the laws of a pair taken
# at random from its class.

# For each layer: its `laws`, one per class; the `family` in words; and the
# `activity` of its nodes.
describe_layers <- function(fitted) {
  lapply(fitted$frame$layers, function(layer) {
    variables <- vapply(fitted$parts, `[[`, "", "variable")
    own <- variables %in% unlist(layer)
    parts <- fitted$parts[own]
    names(parts) <- paste(
      sub(" .*", "", variables[own]), vapply(parts, `[[`, "", "role")
    )
    static <- is.null(layer[["path"]])
    describe_layer <- if (static) describe_values else describe_paths
    c(
      describe_layer(fitted, layer, parts),
      list(activity = layer_activity(fitted, parts, fitted$estimates[own]))
    )
  })
}

part_laws <- function(part, fitted) {
  estimate_part(part$marginal %||% part, fitted$expected)$laws()
}

part_probabilities <- function(part, fitted) {
  vapply(part_laws(part, fitted), `[[`, 0, "prob")
}

describe_values <- function(fitted, layer, parts) {
  whole <- parts[["value whole"]]
  presence <- parts[["value presence"]]
  weights <- parts[["value weights"]]
  if (is.null(weights)) {
    part <- whole %||% presence
    return(list(laws = part_laws(part, fitted), family = part$name))
  }
  laws <- part_laws(weights, fitted)
  variable <- fitted$frame$variables[[layer$value]]
  family <- if (is.null(variable$levels)) weights$name else "categorical"
  zeros <- pooled_counts(fitted$frame, variable)[1L]
  if (zeros == 0 && all(vapply(laws, law_zero_prob, 0) == 0)) {
    return(list(laws = laws, family = family))
  }
  list(
    laws = Map(law_sparse, laws, part_probabilities(presence, fitted)),
    family = paste("sparse", family)
  )
}

# Bursts have no law of their own, and are summed up by the nearest chain.
describe_paths <- function(fitted, layer, parts) {
  chain <- chain_parts(fitted$frame, layer)
  chosen <- match(paste("path", names(chain)), names(parts))
  if (!anyNA(chosen)) {
    chain[] <- parts[chosen]
  }
  rates <- lapply(chain, part_probabilities, fitted)
  marks <- parts[["marks weights"]]
  laws <- Map(
    function(initial, onset, persistence, marks) {
      law_markov(
        initial = c(1 - initial, initial), marks = marks,
        transition = cbind(1 - c(onset, persistence), c(onset, persistence))
      )
    },
    rates$initial, rates$onset, rates$persistence,
    if (is.null(marks)) list(NULL) else part_laws(marks, fitted)
  )
  family <- if (is.null(parts[["path persistence"]])) "bursts" else "markov"
  list(laws = laws, family = paste(
    c(family, if (!is.null(marks)) c("with", marks$name, "marks")),
    collapse = " "
  ))
}

# `rate`: events at `activity[i] * activity[j] * rate[k, l]`, of which either
# the number is seen (`counted`) or only whether there is one. `weight`: normal
# weights, or their logarithms, around `level[i] + level[j] + mean[k, l]`.
layer_activity <- function(fitted, parts, estimates) {
  classes <- fitted$expected$classes
  by_blocks <- function(x) array(x[classes], dim(classes))
  activity <- list()
  for (i in which(vapply(parts, has_activity, NA))) {
    estimate <- estimates[[i]]
    if (parts[[i]]$role == "weights") {
      activity$weight <- list(
        level = estimate$level, mean = by_blocks(estimate$mean),
        sd = by_blocks(estimate$sd),
        logarithm = parts[[i]]$name == "log-normal",
        discrete = fitted$frame$variables[[parts[[i]]$variable]]$discrete
      )
    } else {
      activity$rate <- list(
        activity = estimate$activity, rate = by_blocks(estimate$rate),
        counted = parts[[i]]$role == "whole"
      )
    }
  }
  activity
}

# The law of each class, over all the layers of `x`.
class_laws <- function(layers, x) {
  laws <- lapply(layers, `[[`, "laws")
  if (x$kind != "layered") {
    return(laws[[1L]])
  }
  do.call(Map, c(list(law_layers), stats::setNames(laws, names(x$layers))))
}
