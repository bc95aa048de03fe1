# A hurdle counts the faintest weight as a whole link. So where weights fade
# towards 0, as similarities do, its likeliest few blocks can be a clique of
# negligible ties. Asked for a given number of blocks, the fit therefore also
# finds those that best explain the strength of the ties, and propagates the
# hurdle from them. Of the two fits, if both have evidence, it keeps the one
# that explains strength better. Where the model holds they are the same.

# Weights count from 1 to this by their rank, so the faintest count little.
strength_levels <- 8

prefer_strong_ties <- function(problem, fit, range) {
  if (!fit$model$active || range$fewest[1L] < range$most[1L] ||
        !has_graded_weights(problem$frame) || !has_evidence(fit)) {
    return(fit)
  }
  strength <- strength_model(problem)
  start <- search_labels(problem, strength, block_range(fit$blocks))
  other <- propagate(problem, fit$model, as_start(start), TRUE)
  explained <- \(x) estimate_kernel(strength$network, x)$evidence
  if (has_evidence(other) && explained(other) > explained(fit)) other else fit
}

has_graded_weights <- function(frame) {
  variable <- frame$layers[[1L]][["value"]]
  x <- variable$values[nonzero_rows(variable)]
  length(frame$layers) == 1L && is.null(variable$levels) &&
    length(x) >= fewest_continuous && min(x) > 0 &&
    pooled_counts(frame, variable)[1L] > 0
}

# Degree-corrected Poisson counts. It only ranks labellings with as many blocks,
# so it need not fit.
strength_model <- function(problem) {
  frame <- problem$frame
  variable <- frame$layers[[1L]]$value
  rows <- nonzero_rows(variable)
  counts <- pooled_counts(frame, variable)[rows]
  rank <- (cumsum(counts) - counts / 2) / sum(counts)
  variable$values[rows] <- ceiling(strength_levels * rank)
  variable[c("unit", "name", "raw")] <- list(1, "strength", NULL)
  component <- active_poisson_component(variable_view(frame, variable, NULL))
  model <- assemble_model(problem, anchor_components(frame, list(component)))
  model$features <- model_features(frame, model$components)
  model
}
