# A problem holds the `frame`, the user's choices, and either the `families` to
# choose among or the `given` model.

new_problem <- function(frame, choices, families = NULL) {
  auto <- vapply(families, `[[`, "", "name") == "auto"
  c(choices, list(
    frame = frame, families = lapply(families, searched_family),
    named = families, may_pool = all(auto),
    advance = choices$advance %||% progress_bar("", wanted = FALSE)
  ))
}

# The problem of estimating the laws of `x` in a `family`.
family_problem <- function(x, choices, family) {
  if (!can_share_kernel(x)) {
    return(new_problem(interactions_frame(x), choices, check_family(family, x)))
  }
  stack <- stack_subjects(x)
  families <- check_family(family, stack)
  new_problem(replicate_frame(stack, length(x$layers)), choices, families)
}

# `scores` are those of the within and the between law. The `exposure` among the
# choices, if any, scales the evidence of each node's silent pairs.
given_problem <- function(scores, choices, log_steps = 0) {
  terms <- scores$terms
  found <- distinct_values(terms[[1L]] - terms[[2L]])
  evidence <- c(scores$silent[1L] - scores$silent[2L], found$values)
  variable <- list(
    values = evidence, index = spread_terms(found$index, scores) + 1L
  )
  frame <- new_frame(list(
    list(pairs = pair_set(scores), variables = list(value = variable))
  ))
  view <- variable_view(frame, frame$layers[[1L]]$value, NULL)
  component <- given_component(
    view, "value", cbind(pmin(evidence, 0), pmin(-evidence, 0))
  )
  component$constant <- sum(spread_terms(do.call(pmax, terms), scores)) +
    silent_pairs_count(scores) * max(scores$silent) + log_steps
  component$terms[[1L]][c("sending", "receiving")] <- list(choices$exposure)
  component$features <- evidence_features(evidence, view$counts)
  choices$structures <- "homogeneous"
  problem <- new_problem(frame, choices)
  components <- anchor_components(frame, list(component))
  problem$given <- assemble_model(problem, components)
  if (all(evidence == 0)) {
    problem$flat <- "the laws give every pair the same likelihood"
  }
  problem
}

# What turns the densities of a `law` into probabilities: see log_step().
given_log_steps <- function(x, law) {
  laws <- laws_by_layer(list(law), names(x$layers) %||% "")
  sum(mapply(function(layer, law) {
    if (!is.double(layer[["value"]])) {
      return(0)
    }
    rows <- spell_rows(layer)
    span <- rows$end - rows$start + 1
    zeros <- possible_pairs_count(layer) * layer[["snapshots"]] %||% 1 -
      sum(span)
    value <- c(0, rows$value[!is.na(rows$value)])
    dense <- !law_state_terms(law[[1L]], value)$atom
    count <- sum(c(zeros, span[!is.na(rows$value)])[dense])
    if (count > 0) count * log_step(list(step = common_unit(value))) else 0
  }, layers_of(x), laws))
}

# The linear response of propagation to a pair's evidence, which is bounded.
evidence_features <- function(evidence, counts) {
  response <- tanh(evidence / 2) - tanh(evidence[1L] / 2)
  spread <- weighted_average(
    (response - weighted_average(response, counts))^2, counts
  )
  as.matrix(response / sqrt(spread))[, spread > 0, drop = FALSE]
}
