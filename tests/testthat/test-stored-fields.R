# Damage to stored objects, of the kinds that tools/fuzz.R has found.

expect_damaged_by <- function(x, door, edits) {
  for (i in seq_along(edits)) {
    field <- names(edits)[i]
    damaged <- x
    damaged[field] <- edits[i]
    expect_refusal(door(damaged), paste0("`", field, "` is not"), "damaged")
  }
}

test_that("the predicates take any value without a condition", {
  values <- list(
    NULL, NA, "a", list(1), sum, emptyenv(), quote(a), factor(1), 1i, raw(1),
    data.frame(a = 1)[0, , drop = FALSE], matrix(NA_integer_), -Inf
  )
  predicates <- list(
    are_integers, are_reals, are_flags, is_stored_table, is_stored_time,
    is_stored_step, \(x) is_stored_factor(x, 2), \(x) are_choices(x, "b")
  )
  for (holds in predicates) {
    expect_silent(expect_false(any(vapply(values, holds, NA))))
  }
})

test_that("checking a network does not spell out its default names", {
  law <- law_bernoulli(0)
  used <- \() gc()["Ncells", "used"]
  before <- used()
  x <- check_interactions(sample_interactions(sbm_model(1e6, 1, law, law)))
  expect_lt(used() - before, 5e5)
})

test_that("an edit to any field of a fit is found", {
  fit <- fixture("fits")$active
  for (field in setdiff(names(fit), c("format", "data"))) {
    expect_refusal(
      summary(replace(fit, field, list(quote(junk)))), field, "damaged"
    )
    lacking <- fit
    lacking[[field]] <- NULL
    expect_refusal(summary(lacking), paste0(field, "` is missing"), "damaged")
  }
  kernel <- fit$laws$kernel
  kernel[[2]] <- law_poisson(9)
  expect_damaged_by(fit, summary, list(
    k = 3L, labels = unname(fit$labels), probabilities = 2 * fit$probabilities,
    labels = structure(rep(3L, 20), levels = c("1", "2"), class = "factor"),
    proportions = c(1, 1), df = -1, laws = list(kernel = kernel),
    laws = list(kernel = matrix(list(law_layers(law_poisson(1))), 2, 2)),
    selection = fit$selection[0, ], selection = fit$selection[-1],
    activity = list(list(rate = list(activity = 1))),
    activity = list(list(weight = 1)), converged = stats::setNames(TRUE, NA)
  ))
  fit$data <- fixture("interactions")$sparse
  expect_refusal(nobs(fit), "its data and its labels do not agree", "damaged")
  expect_refusal(block_probabilities(1), "`object` must be a fit")
})

test_that("a network with another kind's fields, or a bad clock, is refused", {
  x <- fixture("interactions")
  expect_damaged_by(x$temporal, print, list(
    kind = "static", from = matrix(x$temporal$from),
    planted = structure(1:3, levels = "a", class = "factor")
  ))
  expect_damaged_by(x$dense, print, list(value = 1:3))
  expect_damaged_by(x$layered, print, list(
    layers = stats::setNames(x$layered$layers, c("x", "x"))
  ))
  with_clock <- function(...) {
    x$temporal$clock <- utils::modifyList(x$temporal$clock, list(...))
    print(x$temporal)
  }
  expect_refusal(with_clock(step = "junk"), "`clock$step`", "damaged")
  expect_refusal(with_clock(origin = 1), "`clock$step`", "damaged")
  expect_refusal(with_clock(origin = .Date(1e300)), "`clock$origin`", "damaged")
  expect_refusal(with_clock(kept = c(1, 2, 2.5)), "`clock$kept`", "damaged")
})

test_that("every method of a law checks it", {
  law <- law_poisson(1)
  law$lambda <- "junk"
  for (door in c(format, coef, print, simulate)) {
    expect_refusal(door(law), "is not a valid law", "damaged")
  }
  custom <- fixture("laws")[[13]]
  custom$zero <- quote(a)
  expect_silent(expect_refusal(print(custom), "not a valid law", "damaged"))
  custom$zero <- 0
  custom$atoms <- matrix("none")
  expect_refusal(print(custom), "not a valid law", "damaged")
  layered <- law_layers(law_poisson(1))
  names(layered$layers) <- NA
  expect_refusal(print(layered), "not a valid law", "damaged")
  categories <- law_categorical(c(a = 0.5, b = 0.5))
  categories$values <- c("a", "a")
  expect_refusal(print(categories), "not a valid law", "damaged")
})

test_that("odd but possible laws give their divergences", {
  named <- law_negbinomial(2, 3)
  named$size <- c(size = 2)
  expect_equal(renyi_divergence(named, law_negbinomial(2, 3)), 0)
  far <- law_categorical(c("0" = 0.5, "1e300" = 0.5))
  expect_equal(renyi_divergence(far, law_bernoulli(0)), log(2))
})

test_that("broken levels, and names that are a factor, are refused", {
  for (levels in list("a", c("a", "a"), 1:2)) {
    labels <- factor(1:2)
    attributes(labels) <- list(levels = levels, class = "factor")
    expect_refusal(align_labels(1:2, labels), "levels of `refer", "damaged")
  }
  expect_equal(classification_error(1:2, addNA(factor(c("a", NA)))), 0)
  stream <- fixture("stream")
  attr(stream$n, "names") <- factor("a")
  expect_refusal(labels(stream), "`n` is not valid", "damaged")
})

test_that("an edited report or study is refused", {
  withr::local_pdf(NULL)
  reports <- fixture("reports")
  expect_damaged_by(reports$limits, print, list(
    rate = "a", vacuous = c(TRUE, TRUE), hardest = 1L, n = NULL
  ))
  expect_damaged_by(reports$information, print, list(terms = 1, exact = "a"))
  expect_damaged_by(reports$curve, plot, list(nodes = -1, accuracy = NA))
  study <- fixture("study")
  expect_damaged_by(study, summary, list(
    model = NA, accuracy = 2, seconds = "a", nodes = -Inf
  ))
  ragged <- structure(replace(unclass(study), 1, 1), class = class(study))
  expect_refusal(summary(ragged), "do not form a table", "damaged")
  path <- withr::local_tempfile()
  saveRDS(replace(fixture("checkpoint"), "design", list(study)), path)
  expect_refusal(
    recovery_study(fixture("models"), "spectral", 2, path),
    "does not say what its study is", "damaged"
  )
})
