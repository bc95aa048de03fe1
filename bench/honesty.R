# Whether a fit finds only blocks that are there, and knows how sure it is.
# Each check is a function that gives its result in words.

honesty_seeds <- 20L

one_block_check <- function(draw) {
  function() {
    k <- over_seeds(honesty_seeds, \() fit_sbm(draw())$k)
    paste0("k = 1 in ", tally(k == 1L), "; at most ", max(k))
  }
}

# Each pair's history goes, whole, to a pair drawn at random.
dealt_histories <- function(x) {
  spells <- as.data.frame(x)
  history <- as.integer(factor(paste(spells$from, spells$to)))
  pairs <- which(upper.tri(diag(dim(x)[1L])), arr.ind = TRUE)
  spells[c("from", "to")] <- pairs[sample(nrow(pairs))[history], ]
  as_interactions(spells, nodes = dim(x)[1L], drop_empty = TRUE)
}

noise_check <- function() {
  runs <- over_seeds(honesty_seeds, function() {
    x <- undirected(matrix(stats::rpois(150^2, 2), 150))
    warned <- FALSE
    fit <- withCallingHandlers(
      fit_sbm(x, 2),
      anysbm_warning_no_signal = function(warning) warned <<- TRUE
    )
    c(claimed_accuracy(fit), warned)
  })
  claim <- decimals(mean(runs[, 1L]))
  paste0("Claims ", claim, "; warns in ", tally(runs[, 2L]))
}

# The claimed and the true accuracy of a fit of two blocks.
claim_and_truth <- function(case, ...) {
  fit <- fit_sbm(case$x, 2, ...)
  c(claims = claimed_accuracy(fit), gets = accuracy(labels(fit), case$truth))
}

# At the threshold, one sample's claim and accuracy differ by about 0.13, so it
# takes 200 to know the mean difference to 0.01.
weak_normal_check <- function(mean) {
  draw <- planted_case(sbm_model(150, 2, law_normal(mean, 1), law_normal(0, 1)))
  function() {
    means <- mean_over_seeds(200L, \() claim_and_truth(draw()))
    paste0("Claims ", means$claims, "; gets ", means$gets)
  }
}

named_family_check <- function() {
  draw <- planted_case(sbm_model(100, 2, law_poisson(1.3), law_poisson(1)))
  means <- mean_over_seeds(honesty_seeds, function() {
    case <- draw()
    vapply(c(auto = "auto", named = "poisson"), function(family) {
      claim_and_truth(case, family = family)[["gets"]]
    }, 0)
  })
  paste0("Gets ", means$auto, "; with the family named, ", means$named)
}

dispersed_case <- function(n = 100) {
  truth <- even_labels(n, 2)
  mean <- ifelse(outer(truth, truth, "=="), 4, 2) * pair_activity(n, 0.7)
  x <- matrix(stats::rnbinom(n * n, size = 0.5, mu = mean), n)
  list(x = undirected(x), truth = truth)
}

dispersed_check <- function() {
  gets <- over_seeds(honesty_seeds, \() claim_and_truth(dispersed_case()))[, 2L]
  worst <- decimals(min(gets))
  paste0("At least 0.9 in ", tally(gets >= 0.9), "; worst ", worst)
}

# The three fits start from one state of the generator.
unit_check <- function(draw) {
  function() {
    same <- over_seeds(honesty_seeds, function() {
      x <- as.matrix(draw()$x)
      fits <- lapply(list(x, x * 20, x / 3), function(x) {
        set.seed(1)
        fit_sbm(x)
      })
      agrees <- function(fit) {
        fit$k == fits[[1L]]$k && classification_error(fit, fits[[1L]]) == 0
      }
      all(vapply(fits, agrees, NA))
    })
    paste("The same k and labels in", tally(same))
  }
}

honest_answers <- function() {
  nulls <- lapply(null_cases, one_block_check)
  names(nulls) <- paste0("No blocks: `", names(nulls), "`")
  chains <- markov_model(2000, 2, 8, 2, 0.6, 0.3)
  nulls[["Pairs that follow one of two chains at random, N = 2,000"]] <-
    one_block_check(\() dealt_histories(sample_interactions(chains)))
  if (has_data("sociopatterns")) {
    school <- suppressMessages(sociopatterns("highschool2011"))
    nulls[["High school 2011, histories dealt to random pairs"]] <-
      one_block_check(\() dealt_histories(school))
  }
  poisson <- function(k, within, between) {
    planted_case(sbm_model(120, k, law_poisson(within), law_poisson(between)))
  }
  checks <- c(nulls, list(
    "Poisson noise, N = 150, k = 2" = noise_check,
    "Normal mean 0.16 against 0, N = 150" = weak_normal_check(0.16),
    "Normal mean 0.20 against 0, N = 150" = weak_normal_check(0.2),
    "Poisson 1.3 against 1, N = 100" = named_family_check,
    "Negative binomial with activity, N = 100" = dispersed_check,
    "Times 20 or divided by 3: dense counts" = unit_check(poisson(3, 3, 2)),
    "Times 20 or divided by 3: sparse counts" =
      unit_check(poisson(3, 0.4, 0.1)),
    "Times 20 or divided by 3: counts with activity" =
      unit_check(dispersed_case)
  ))
  print_table(
    "Honest answers", table_of(checks, "Data", \(check) list(Result = check()))
  )
}
