# Forty groups of five, in which every pair has a value.
packed_cases <- function() {
  z <- rep(1:40, each = 5L)
  near <- outer(z, z, "==") + 0.5 * (outer(z, z, "-") %% 40L == 1L)
  arcs <- array(rpois(length(near), 0.02 + 4 * near), dim(near))
  diag(arcs) <- 0
  counts <- arcs + t(arcs)
  fit <- \(x, ...) suppressMessages(fit_sbm(x, init = z, ...))
  list(
    fit(counts, structure = "assortative", degree_correction = FALSE),
    fit(arcs, structure = "full", family = "poisson"),
    fit(list(counts, 1 * (counts > 1)), structure = "full", along = "layer"),
    fit(array(c("0", "a", "b")[pmin(counts, 2) + 1], dim(near))),
    suppressMessages(fit_sbm(
      as_interactions(arcs, bipartite = TRUE), list(rows = 40, columns = 40),
      init = c(z, 40L + z)
    ))
  )
}

test_that("a fit with many blocks is stored in arrays, and loses nothing", {
  packed <- withr::with_seed(1, packed_cases())
  restore <- mask_in_package(fewest_packed_blocks = Inf)
  whole <- tryCatch(withr::with_seed(1, packed_cases()), finally = restore())
  fields <- c("probabilities", "laws", "model")
  for (i in seq_along(packed)) {
    expect_s3_class(unclass(packed[[i]])$model, "anysbm_packed_model")
    expect_identical(with_unpacked(packed[[i]], fields), whole[[i]])
    expect_identical(packed[[i]]$probabilities, whole[[i]]$probabilities)
    expect_identical(packed[[i]][["laws"]], whole[[i]]$laws)
    expect_identical(coef(packed[[i]]), coef(whole[[i]]))
    expect_identical(summary(packed[[i]]), summary(whole[[i]]))
    size <- \(fit) object.size(unclass(fit)[fields])
    expect_lt(size(packed[[i]]), size(whole[[i]]) / 3)
  }
})

packed_cliques <- function() {
  z <- rep(1:40, 5L + 1:40 %% 3L)
  fit_sbm(outer(z, z, "==") - diag(length(z)), labels = z, structure = "full")
}

test_that("base R sees the plain fields, and renaming keeps the arrays", {
  fit <- packed_cliques()
  whole <- with_unpacked(fit, c("probabilities", "laws", "model"))
  expect_true(all.equal(fit, whole))
  expect_type(all.equal(fit, replace(whole, "df", 0)), "character")
  expect_identical(fit[[c("laws", "kernel")]], unclass(whole)$laws$kernel)
  expect_identical(fit[c("k", "laws")], unclass(whole)[c("k", "laws")])
  expect_identical(with(fit, dim(probabilities)), c(length(labels(fit)), 40L))
  block_names(fit) <- paste0("b", 1:40)
  expect_s3_class(unclass(fit)$probabilities, "anysbm_sparse_rows")
  expect_identical(colnames(block_probabilities(fit)), paste0("b", 1:40))
})

test_that("damage to the arrays is reported", {
  fit <- unclass(packed_cliques())
  refuse <- function(path, value, text) {
    fit[[path[1L]]][[path[-1L]]] <- value
    expect_refusal(summary(structure(fit, class = "sbm_fit")), text, "damaged")
  }
  refuse(c("probabilities", "column"), 1e9, "`probabilities`")
  refuse(c("probabilities", "columns"), 41L, "`probabilities`")
  refuse(c("probabilities", "value"), fit$probabilities$value / 2, "`probabil")
  refuse(c("laws", "index"), "a", "`laws`")
  refuse(c("laws", "index"), replace(fit$laws$index, 2L, 1L), "`laws`")
  refuse(c("laws", "of", "attributes"), list(dim = 7L), "`laws`")
  refuse(c("laws", "of", "fields"), list(1), "`laws`")
  refuse(c("model", "other"), 1, "`model`")
})

test_that("a node's block may not be listed twice", {
  fit <- packed_cliques()
  rows <- stored_probabilities(fit)
  rows$count[1L] <- 2L
  rows$value <- c(0.5, 0.5, rows$value[-1L])
  with_block <- function(block) {
    rows$column <- c(block, rows$column)
    replace(fit, "probabilities", list(rows))
  }
  expect_identical(labels(with_block(40L)), labels(fit))
  expect_refusal(labels(with_block(rows$column[1L])), "`probabil", "damaged")
})

test_that("pairs are predicted from the arrays as from the plain fields", {
  fit <- packed_cliques()
  whole <- with_unpacked(fit, c("probabilities", "laws", "model"))
  pairs <- data.frame(from = 1L, to = c(2L, 100L))
  links <- predict(fit, pairs = pairs)
  expect_identical(links, predict(whole, pairs = pairs))
  expect_equal(links, c(1, 0), tolerance = 0.05)
})

test_that("objects of any forms come back from their columns", {
  mixed <- list(
    list(law_poisson(1), law_poisson(2), law_normal(0, 1)),
    list(law_markov(0.1, 0.5), law_markov(0.2, 0.6)),
    lapply(1:3, \(i) law_categorical(c(a = i, b = 1) / (i + 1))),
    list(law_layers(a = law_poisson(1)), law_layers(a = law_bernoulli(0.5)))
  )
  for (laws in mixed) {
    expect_identical(from_columns(as_columns(laws), seq_along(laws)), laws)
    expect_identical(from_columns(as_columns(laws), 2:1), laws[2:1])
  }
})
