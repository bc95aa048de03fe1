# The simulated and real networks on which accuracy is measured.

markov_model <- function(nodes, k, snapshots, degree, within, between) {
  sbm_model(
    nodes, k, law_markov(degree / nodes, within),
    law_markov(degree / nodes, between),
    snapshots = snapshots
  )
}

half_sparse <- function(law) law_sparse(law, 0.5)

simulated_models <- function() {
  list(
    "Geometric 0.20, 0.23" =
      sbm_model(400, 2, law_geometric(0.2), law_geometric(0.23)),
    "Poisson 10, 10.5" = sbm_model(400, 2, law_poisson(10), law_poisson(10.5)),
    "Normal sd 1, 1.15" =
      sbm_model(400, 2, law_normal(0, 1), law_normal(0, 1.15)),
    "Half-sparse normal sd 1, 1.2" = sbm_model(
      400, 2, half_sparse(law_normal(0, 1)), half_sparse(law_normal(0, 1.2))
    ),
    "Markov 0.3, 0.42, T = 60" = markov_model(400, 2, 60, 3, 0.3, 0.42),
    "Markov 0.9, 0.83, T = 60" = markov_model(400, 2, 60, 3, 0.9, 0.83),
    "Markov 0.6, 0.3, T = 20" = markov_model(400, 2, 20, 2, 0.6, 0.3),
    "K = 3, Poisson 2, 1.6" =
      sbm_model(480, 3, law_poisson(2), law_poisson(1.6)),
    "K = 4, Markov 0.7, 0.4, T = 40" = markov_model(480, 4, 40, 3, 0.7, 0.4),
    "Blocks 3:2:1, normal sd 1, 1.3" = sbm_model(
      480, 3, law_normal(0, 1), law_normal(0, 1.3),
      proportions = c(3, 2, 1) / 6
    ),
    "Markov 0.6, 0.3, T = 8, N = 10,000" = markov_model(1e4, 2, 8, 2, 0.6, 0.3),
    "Poisson 0.02, 0.055" =
      sbm_model(480, 2, law_poisson(0.02), law_poisson(0.055))
  )
}

# The two laws share their mean and variance.
mixture_model <- function(nodes) {
  humps <- law_mixture(
    law_normal(-1.3, 1), law_normal(1.3, 1),
    weights = c(0.5, 0.5)
  )
  sbm_model(
    nodes, 2, half_sparse(law_normal(0, sqrt(1.3^2 + 1))), half_sparse(humps)
  )
}

# Leaves out teachers, nodes without exactly one group or without a contact,
# and groups of under three.
labelled_network <- function(x, groups) {
  groups <- stats::setNames(as.character(groups), names(groups))
  edges <- as.data.frame(x)
  groups <- groups[names(groups) %in% unlist(lapply(edges[1:2], as.character))]
  groups <- groups[!is.na(groups) & !grepl("^$|/|^teacher$", groups)]
  groups <- groups[table(groups)[groups] >= 3]
  x <- subset(x, nodes = names(groups))
  list(x = x, truth = groups[dimnames(x)[[1L]]], k = length(unique(groups)))
}

contact_network <- function(...) {
  x <- sociopatterns(...)
  labelled_network(x, planted_labels(x))
}

survey_network <- function(name, ...) {
  path <- data_path("labelled", name)
  nodes <- utils::read.csv(paste0(path, "_nodes.csv"), colClasses = "character")
  x <- read_interactions(paste0(path, "_edges.csv"), ...)
  labelled_network(x, stats::setNames(nodes$group, nodes$id))
}

real_networks <- function() {
  three <- c("PC", "PC*", "PSI*")
  suppressMessages(list(
    "High school 2011, three classes" =
      contact_network("highschool2011", classes = three),
    "High school 2012, three classes" =
      contact_network("highschool2012", classes = three),
    "High school 2013, three classes" =
      contact_network("highschool2013", classes = three),
    "High school 2012" = contact_network("highschool2012"),
    "High school 2013" = contact_network("highschool2013"),
    "Workplace 2013" = contact_network("workplace2013"),
    "AUCS, five layers" = survey_network("aucs"),
    "UK faculty" = survey_network("ukfaculty", symmetrise = "sum")
  ))
}

planted_case <- function(model) {
  function() {
    x <- sample_interactions(model)
    list(x = x, truth = planted_labels(x), k = model$k)
  }
}

active_counts_case <- function(nodes, k, within, between, spread) {
  function() {
    truth <- sample(rep_len(seq_len(k), nodes))
    activity <- stats::rlnorm(nodes, -spread^2 / 2, spread)
    rate <- ifelse(outer(truth, truth, "=="), within, between)
    x <- matrix(stats::rpois(nodes^2, rate * tcrossprod(activity)), nodes)
    x[lower.tri(x, diag = TRUE)] <- 0
    list(x = x + t(x), truth = truth, k = k)
  }
}

# Functions that each draw a network on which a plain model fails.
hard_cases <- function() {
  core <- lapply(c(0.22, 0.11, 0.11, 0.055), law_bernoulli)
  noise <- rep(list(
    law_bernoulli(0.05), law_poisson(1), law_sparse(law_normal(0, 1), 0.2)
  ), 3)
  with_noise <- function(law) do.call(law_layers, append(noise, list(law), 5))
  list(
    "Counts with log-normal activity" =
      active_counts_case(300, 3, 10, 8, 0.7),
    "Core and periphery" = planted_case(sbm_model(
      400, 2,
      kernel = matrix(core, 2), proportions = c(0.3, 0.7)
    )),
    "One informative layer in ten" = planted_case(sbm_model(
      300, 2, with_noise(law_bernoulli(0.1)), with_noise(law_bernoulli(0.028))
    ))
  )
}

# A model of 600 nodes at 1.2 times the threshold of exact recovery, or without
# blocks when `k` is 1. `law(x)` is the within law, and `law(low)` the between.
threshold_model <- function(k, law, low, high, snapshots = NULL) {
  model <- function(x) sbm_model(600, k, law(x), law(low), snapshots)
  if (k == 1L) {
    return(model(low))
  }
  excess <- function(x) recovery_limits(model(x))$threshold_ratio - 1.2
  model(stats::uniroot(excess, c(low * 1.01, high))$root)
}

threshold_models <- function() {
  chain <- function(persistence) law_markov(4 / 600, persistence)
  list(
    Poisson = lapply(1:6, threshold_model, law_poisson, 1, 4),
    Markov = lapply(1:6, threshold_model, chain, 0.3, 0.9, snapshots = 40)
  )
}
