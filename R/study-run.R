#' Measure how well methods recover the blocks of simulated networks
#'
#' Draws `replicates` networks from each model and runs every method on each, so
#' that methods are compared on the same samples. A run that fails becomes a row
#' with its error, and the study goes on.
#'
#' @section Methods:
#' * `"sbm"`, `"refine"`, `"online"` and `"binned"` run [cluster_sbm()],
#'   [cluster_refine()], [cluster_online()] and [cluster_binned()] with the
#'   model's `k` and its laws `within` and `between`.
#' * `"sbm_learned"`, `"online_learned"` and `"binned_learned"` get only `k`.
#' * `"spectral"`, `"regularised"`, `"adjacency"`, `"laplacian"` and
#'   `"sum_of_squares"` run [cluster_spectral()].
#'
#' A name may carry the prefix `"cluster_"`. The laws of a model that has a
#' `kernel` or is bipartite are never given. Methods that do not take directed
#' or bipartite networks fail on such models.
#'
#' Your own method is a `function(x, model)` that returns one label per node, or
#' a fit. If its second argument is named `k` it gets the number of blocks
#' instead, and the laws too if it has the arguments `within` and `between`.
#'
#' @section Workers:
#' With future.apply installed, samples are spread over the workers of the
#' current `future::plan()`, each of which needs anysbm. All columns but
#' `seconds` are the same under every plan.
#'
#' @section Checkpoints:
#' Finished samples are saved to `checkpoint` as the study runs, and the file is
#' replaced in one step, so a crash leaves it whole. The same call then resumes
#' with the seed in the file, and gives what an unbroken study would have. A
#' file from other models, methods or replicates, or another `seed`, is refused
#' and left alone. Methods are compared by their code, not by the variables that
#' they read.
#'
#' @param models A model from [sbm_model()], or a list of them. Its names label
#'   the models.
#' @param methods Character vector, function, or list of strings and functions.
#'   Its names label the methods.
#' @param replicates Whole number of samples from each model.
#' @param checkpoint String: the file in which progress is kept, or `NULL`.
#' @param seed Whole number, or `NULL` to draw one from R's generator.
#' @return A data frame of class `recovery_study`, with one row per run:
#'   * `model`, a factor, then `nodes`, `k`, `snapshots` and the parameters of
#'     the laws, such as `between_lambda`;
#'   * `method`, a factor, and `replicate`;
#'   * `seed`: after `set.seed(seed)`, [sample_interactions()] draws the sample
#'     again;
#'   * `accuracy`, one minus the [classification_error()], and the elapsed
#'     `seconds`;
#'   * `error` and `warning`: their messages, or `NA`.
#' @seealso [summary.recovery_study()] for means and plots.
#' @examples
#' models <- lapply(c(1.2, 1.5, 2), function(rate) {
#'   sbm_model(60, 2, law_poisson(rate), law_poisson(1))
#' })
#' guess <- function(x, model) sample(model$k, model$n, replace = TRUE)
#' study <- recovery_study(models, list("refine", guess = guess), 4, seed = 1)
#' summary(study)
#' plot(study)
#' @export
recovery_study <- function(models, methods = "sbm", replicates = 10L,
                           checkpoint = NULL, seed = NULL) {
  design <- list(
    models = check_study_models(models), methods = check_study_methods(methods),
    replicates = check_count(replicates, max = 1e6L)
  )
  if (!is.null(seed)) {
    seed <- check_count(seed, min = -.Machine$integer.max)
  }
  check_study_size(design)
  progress <- open_progress(checkpoint, design, seed)
  samples <- study_samples(design, progress$seed)
  pending <- setdiff(samples$id, vapply(progress$runs, `[[`, 0L, "id"))
  tasks <- lapply(pending, function(id) {
    list(
      id = id, seed = samples$seed[id],
      model = design$models[[samples$model[id]]], methods = design$methods
    )
  })
  runs <- run_with_checkpoints(tasks, progress, checkpoint)
  study <- study_table(design, samples, runs)
  warn_failed_runs(study)
  study
}

check_study_size <- function(design) {
  runs <- prod(lengths(design[c("models", "methods")]), design$replicates)
  check_memory(
    1000 * runs, paste("A study of", count_of(runs, "run")),
    "Split it into several."
  )
}

check_study_models <- function(models) {
  if (missing(models)) {
    reject_missing("models", "a model from sbm_model(), or a list of them")
  }
  if (inherits(models, "sbm_model")) {
    models <- list(models)
  }
  if (!is.list(models) || is.object(models) || length(models) == 0L) {
    reject_argument("models", "a model or a list of models", models)
  }
  position <- seq_along(models)
  checked <- Map(check_model, models, paste0("models[[", position, "]]"))
  label_items(checked, as.character(position), "models")
}

# Names the items that have no name, and refuses a name that is used twice.
label_items <- function(items, fallback, name) {
  given <- names(items) %||% fallback
  names(items) <- ifelse(is.na(given) | !nzchar(given), fallback, given)
  repeated <- anyDuplicated(names(items))
  if (repeated > 0L) {
    raise_error(
      "argument", "`", name, "` has two entries called ",
      quoted(names(items)[repeated]), ".",
      remedy = "Give each its own name."
    )
  }
  items
}

study_samples <- function(design, seed) {
  count <- length(design$models) * design$replicates
  list(
    id = seq_len(count),
    model = rep(seq_along(design$models), each = design$replicates),
    replicate = rep_len(seq_len(design$replicates), count),
    seed = with_seed(seed, draw_seeds(count))
  )
}

# Every method starts from one state of the generator, so that its result does
# not depend on which others are in the study.
run_study_task <- function(task) {
  drawn <- with_seed(task$seed, list(
    sample = record_outcome(sample_interactions(task$model)),
    seed = draw_seeds(1L)
  ))
  outcomes <- lapply(task$methods, function(method) {
    if (!is.na(drawn$sample$error)) {
      return(failed_sampling(drawn$sample))
    }
    with_seed(drawn$seed, score_method(method, drawn$sample$value, task$model))
  })
  list(id = task$id, outcomes = unname(outcomes))
}

failed_sampling <- function(outcome) {
  outcome$error <- paste("Sampling failed:", outcome$error)
  c(outcome, list(seconds = NA_real_))
}

score_method <- function(method, x, model) {
  started <- Sys.time()
  outcome <- record_outcome(apply_study_method(method, x, model))
  outcome$seconds <- as.double(Sys.time() - started, units = "secs")
  if (is.na(outcome$error)) {
    score <- record_outcome(planted_accuracy(outcome$value, x))
    outcome[c("value", "error")] <- score[c("value", "error")]
  }
  outcome
}

planted_accuracy <- function(labels, x) {
  name <- "method(x, model)"
  labels <- match_labelling(check_labelling(labels, name), x$nodes, x$n, name)
  1 - classification_error(unname(labels), planted_labels(x))
}

# The value of `code` (NA if it fails), with the text of its error and warnings.
record_outcome <- function(code) {
  warned <- character()
  outcome <- tryCatch(
    withCallingHandlers(
      list(value = code, error = NA_character_),
      warning = function(condition) {
        warned <<- union(warned, conditionMessage(condition))
        tryInvokeRestart("muffleWarning")
      },
      anysbm_message = function(condition) tryInvokeRestart("muffleMessage")
    ),
    error = function(condition) {
      list(value = NA_real_, error = conditionMessage(condition))
    }
  )
  outcome$warning <- if (length(warned) > 0L) {
    paste(warned, collapse = "\n")
  } else {
    NA_character_
  }
  outcome
}

study_table <- function(design, samples, runs) {
  runs <- runs[order(vapply(runs, `[[`, 0L, "id"))]
  outcomes <- unlist(lapply(runs, `[[`, "outcomes"), recursive = FALSE)
  field <- function(name, type) vapply(outcomes, `[[`, type, name)
  methods <- names(design$methods)
  sample <- rep(samples$id, each = length(methods))
  table <- data.frame(
    model_table(design$models)[samples$model[sample], ],
    method = factor(methods, methods),
    replicate = samples$replicate[sample], seed = samples$seed[sample],
    accuracy = field("value", 0), seconds = field("seconds", 0),
    error = field("error", ""), warning = field("warning", ""),
    row.names = NULL, check.names = FALSE
  )
  structure(table, class = c("recovery_study", "data.frame"))
}

# One row per model. A parameter that a model does not have is NA.
model_table <- function(models) {
  parameters <- lapply(unname(models), model_parameters)
  columns <- unique(unlist(lapply(parameters, names)))
  values <- do.call(rbind, lapply(parameters, function(one) one[columns]))
  colnames(values) <- columns
  data.frame(
    model = factor(names(models), names(models)), values, check.names = FALSE
  )
}

model_parameters <- function(model) {
  laws <- lapply(model_laws(model)$laws, coef)
  shares <- model$proportions
  values <- c(
    nodes = model$n, k = model$k, snapshots = model$snapshots %||% NA_real_,
    model[["sides"]], directed = model[["directed"]],
    reciprocity = c(model[["reciprocity"]]),
    proportion = if (any(shares != shares[1L])) unname(shares),
    if (is.null(model$kernel)) unlist(laws) else c(kernel = unlist(laws))
  )
  stats::setNames(values, gsub("->|[.-]", "_", names(values)))
}

warn_failed_runs <- function(study) {
  failed <- which(!is.na(study$error))
  if (length(failed) > 0L) {
    first <- failed[1L]
    raise_warning(
      "failed_runs", format_count(length(failed)), " of ",
      count_of(nrow(study), "run"), " failed, the first with method ",
      quoted(study$method[first]), " on model ", quoted(study$model[first]),
      ": ", study$error[first],
      remedy = "See the column `error`."
    )
  }
}
