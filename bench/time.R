# Nodes that change block: in a stream that forgets, and in a school.

# A tenth of the nodes is in the other block after snapshot `before`.
following_scores <- function(nodes = 200L, before = 100L, after = 30L) {
  model <- sbm_model(
    nodes, 2, law_markov(0.08, 0.6), law_markov(0.02, 0.4),
    snapshots = before + after
  )
  truth <- matrix(1:2, nodes, before + after)
  movers <- sample(nodes, nodes %/% 10L)
  truth[movers, before + seq_len(after)] <- 3L - truth[movers, 1L]
  stream <- update(
    online_sbm(nodes, 2, half_life = 10), sample_interactions(model, truth)
  )
  found <- unname(label_history(stream, before + after)[, 1L])
  right <- align_labels(found, truth[, before + after]) ==
    truth[, before + after]
  c("Movers" = mean(right[movers]), "The others" = mean(right[-movers]))
}

following <- function() {
  print_table(
    "Right labels 30 snapshots after a move, with half_life = 10",
    means_and_worst(over_seeds(10L, following_scores), "Nodes")
  )
}

# Each of the `swapped` pupils takes on the contacts of one in another class,
# from the third day on.
swapped_contacts <- function(school, swapped) {
  partner <- stats::setNames(nm = names(school$truth))
  repeat {
    pairs <- matrix(sample(partner, swapped), 2L)
    if (all(school$truth[pairs[1L, ]] != school$truth[pairs[2L, ]])) break
  }
  partner[c(pairs)] <- c(pairs[2:1, ])
  log <- as.data.frame(school$x)
  day <- as.integer(factor(log$start %/% 86400))
  for (end in c("from", "to")) {
    nodes <- as.character(log[[end]])
    log[[end]] <- ifelse(day >= 3L, partner[nodes], nodes)
  }
  list(x = as_interactions(log, step = 20), partner = partner)
}

# Per pupil and day, whether the label is right; `NA` for the absent.
right_by_day <- function(x, truth) {
  fit <- fit_sbm(x, length(unique(c(truth))), dynamic = TRUE, epoch = "1 day")
  found <- label_history(fit)
  truth <- truth[rownames(found), ]
  right <- align_labels(c(found), c(truth)) == c(truth)
  array(ifelse(fit$dynamics$present, right, NA), dim(found), dimnames(found))
}

school_scores <- function(school, swapped = 30L) {
  truth <- matrix(school$truth, length(school$truth), 5L)
  rownames(truth) <- names(school$truth)
  daily <- colMeans(right_by_day(school$x, truth), na.rm = TRUE)
  case <- swapped_contacts(school, swapped)
  truth[, 3:5] <- school$truth[case$partner]
  right <- right_by_day(case$x, truth)
  movers <- names(which(case$partner != names(case$partner)))
  c(
    stats::setNames(daily, paste("Accuracy on day", 1:5)),
    "Of 30 swapped pupils, right on every day present" =
      sum(apply(right[movers, ], 1L, all, na.rm = TRUE))
  )
}

school_days <- function() {
  if (has_data("sociopatterns")) {
    school <- suppressMessages(contact_network("highschool2013"))
    print_table(
      "High school 2013, with an epoch a day",
      means_and_worst(over_seeds(4L, \() school_scores(school)), "Measure")
    )
  }
}
