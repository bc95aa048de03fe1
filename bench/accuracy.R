# Prints the tables of docs/accuracy.md.
# Usage: Rscript bench/accuracy.R [section ...]

library(anysbm)
source("tests/testthat/helper-cases.R")
source("tests/testthat/helper-closure-cases.R")
source("tests/testthat/helper-covariate-cases.R")
source("tests/testthat/helper-random-models.R")
source("tests/testthat/helper-membership-cases.R")
source("tests/testthat/helper-replicate-cases.R")
source("tests/testthat/helper-schedule-cases.R")
source("tests/testthat/helper-dynamic-cases.R")
source("tests/testthat/helper-joint-cases.R")
for (part in c(
  "report", "runs", "scores", "settings", "peers", "corpus", "honesty",
  "families", "cases", "time", "inference", "random-models", "membership",
  "covariates", "closure", "matrices", "rivals", "replicates", "dynamic",
  "random-nulls"
)) {
  source(file.path("bench", paste0(part, ".R")))
}
options(anysbm.threads = 1L)
data.table::setDTthreads(1L)
# Or else each forked run would load them, and be timed for it.
invisible(lapply(c("Matrix", "RSpectra", "clue", "cli"), loadNamespace))

against_limit <- function(model) {
  x <- sample_interactions(model)
  truth <- planted_labels(x)
  with_laws <- function(method, ...) {
    method(x, model$k, model$within, model$between, ...)
  }
  vapply(list(
    "Limit" =
      with_laws(cluster_sbm, init = truth, proportions = model$proportions),
    "With laws" = with_laws(cluster_sbm),
    "Only k" = cluster_sbm(x, model$k),
    "Algorithm 1" = with_laws(cluster_refine)
  ), accuracy, 0, truth)
}

simulated <- function() {
  models <- c(simulated_models(), list(
    "Half-sparse mixture, N = 400" = mixture_model(400),
    "Half-sparse mixture, N = 600" = mixture_model(600)
  ))
  print_table("Simulated networks", table_of(models, "Laws", function(model) {
    mean_over_seeds(25L, \() against_limit(model))
  }))
}

online <- function() {
  horizons <- c(10L, 20L, 30L, 50L)
  model <- markov_model(400, 2, max(horizons), 2, 0.6, 0.3)
  laws <- list(within = model$within, between = model$between)
  methods <- list(
    "No laws" = list(), "With laws" = laws,
    "No laws, refit = FALSE" = list(refit = FALSE),
    "With laws, refit = FALSE" = c(laws, refit = FALSE)
  )
  print_table("Online", table_of(methods, "Snapshots seen", function(method) {
    mean_over_seeds(25L, function() {
      x <- sample_interactions(model)
      vapply(stats::setNames(nm = horizons), function(horizon) {
        seen <- subset(x, snapshots = seq_len(horizon))
        labels <- do.call(cluster_online, c(list(seen, 2), method))
        accuracy(labels, planted_labels(x))
      }, 0)
    })
  }))
}

real <- function() {
  if (!has_data()) {
    return()
  }
  networks <- real_networks()
  scores <- function(network, method) {
    over_seeds(10L, \() accuracy(method(network$x, network$k), network$truth))
  }
  rows <- table_of(networks, "Network", function(network) {
    found <- scores(network, cluster_sbm)
    list(
      N = length(network$truth), K = network$k, Mean = mean(found),
      Worst = decimals(min(found))
    )
  })
  print_table("Real networks", with_means(rows, "Mean"))
  print_table("Real networks, online", table_of(
    networks[1:3], "Network",
    \(network) list(Worst = decimals(min(scores(network, cluster_online))))
  ))
}

hard <- function() {
  print_table("Hard cases", table_of(hard_cases(), "Case", function(draw) {
    mean_over_seeds(10L, function() {
      case <- draw()
      vapply(list(
        "From the truth" = cluster_sbm(case$x, init = unname(case$truth)),
        "Defaults" = cluster_sbm(case$x, case$k)
      ), accuracy, 0, case$truth)
    })
  }))
}

blocks <- function() {
  rows <- table_of(threshold_models(), "True K", function(models) {
    lapply(stats::setNames(models, seq_along(models)), function(model) {
      tally(over_seeds(10L, function() {
        fit_sbm(sample_interactions(model))$k == model$k
      }))
    })
  })
  print_table("Right number of blocks", rows)
}

# The number, summed probability and right labels of the nodes in doubt.
doubtful_nodes <- function(model) {
  x <- sample_interactions(model)
  fit <- fit_sbm(x, model$k)
  chance <- apply(block_probabilities(fit), 1L, max)
  truth <- planted_labels(x)
  right <- as.character(align_labels(labels(fit), truth)) == truth
  doubtful <- chance >= 0.7 & chance <= 0.9
  c(sum(doubtful), sum(chance[doubtful]), sum(right[doubtful]))
}

calibration <- function() {
  models <- simulated_models()[c(
    "Poisson 10, 10.5", "Markov 0.3, 0.42, T = 60",
    "K = 4, Markov 0.7, 0.4, T = 40", "Poisson 0.02, 0.055"
  )]
  rows <- table_of(models, "Laws", function(model) {
    totals <- colSums(over_seeds(25L, \() doubtful_nodes(model)))
    list(
      "Nodes" = totals[1L],
      "Mean probability" = decimals(totals[2L] / totals[1L]),
      "Share right" = decimals(totals[3L] / totals[1L])
    )
  })
  print_table("Nodes with probability 0.7 to 0.9", rows)
}

run_sections(list(
  random = random_models, mixing = mixing_coverage, simulated = simulated,
  online = online, real = real, hard = hard, blocks = blocks,
  calibration = calibration, corpus = \() corpus("corpus"),
  difficult = \() corpus("hard"), closure = closure_recovery,
  links = link_prediction, honest = honest_answers, nulls = family_nulls,
  `random-nulls` = random_nulls,
  claims = family_claims, cases = structured_cases, newcomers = newcomers,
  changes = change_points_found, following = following, days = school_days,
  drifting = changing_coverage, spans = changing_growth,
  covariates = covariate_coverage, panels = study_coverage,
  matrices = whole_matrices,
  seeds = real_rivals, rivals = simulated_rivals,
  replicates = replicate_tests, rhythm = simulated_rhythm,
  shares = membership_recovery, `shares-links` = membership_links,
  `shares-speed` = membership_speed,
  intervals = interval_coverage, totals = real_totals, goodness = goodness_level
))
