# Directed, bipartite and assortative fits.

accuracy_of <- function(fit, truth) {
  1 - classification_error(unname(labels(fit)), unname(truth))
}

test_that("blocks that only direction shows are found, and counted", {
  withr::local_seed(1)
  cases <- list(
    cyclic_case(150, degree = 20), reciprocity_case(150, degree = 24),
    activity_case(150, degree = 24)
  )
  fits <- lapply(cases, \(case) fit_sbm(case$x, directed = TRUE))
  for (i in seq_along(cases)) {
    expect_identical(fits[[i]]$k, max(cases[[i]]$z))
    expect_gt(accuracy_of(fits[[i]], cases[[i]]$z), cases[[i]]$oracle - 0.05)
  }
  expect_identical(fits[[1L]]$structure, "full")
  expect_named(fits[[2L]]$model[[1L]], c("mutual", "presence"))
  expect_identical(
    vapply(fits, `[[`, NA, "degree_correction"), c(FALSE, FALSE, TRUE)
  )
  rates <- fits[[3L]]$model[[1L]]$value
  expect_gt(cor(rates$sending, cases[[3L]]$sends), 0.95)
  expect_gt(cor(rates$receiving, cases[[3L]]$receives), 0.95)
})

test_that("each side of a bipartite network gets its own number of blocks", {
  withr::local_seed(1)
  case <- bipartite_case(60, 80, mean = 0.8)
  fit <- fit_sbm(case$x, bipartite = TRUE)
  expect_identical(fit$sides, c(rows = 3L, columns = 4L))
  expect_gt(accuracy_of(fit, case$z), case$oracle - 0.03)
  means <- vapply(coef(fit)$kernel, `[[`, 0, "lambda")
  expect_equal(sort(means), sort(case$kernel), tolerance = 0.1)
})

test_that("an assortative fit has a law in each block, and one between", {
  withr::local_seed(1)
  means <- 0.5 + diag(c(1.5, 3, 6))
  x <- sample_interactions(
    sbm_model(75, kernel = matrix(lapply(means, law_poisson), 3L))
  )
  for (structure in c("assortative", "auto")) {
    fit <- fit_sbm(x, 3, structure = structure)
    expect_identical(fit$structure, "assortative")
    expect_recovered(labels(fit), x)
    found <- array(vapply(coef(fit)$kernel, `[[`, 0, "lambda"), c(3L, 3L))
    expect_length(unique(found[row(found) != col(found)]), 1L)
    expect_equal(sort(found), sort(means), tolerance = 0.1)
    expect_identical(attr(logLik(fit), "df"), 6)
  }
})

test_that("a transposed network has the same blocks", {
  withr::local_seed(1)
  arcs <- activity_case(90, degree = 60)$x
  fits <- lapply(list(arcs, t(arcs)), fit_sbm, directed = TRUE)
  expect_identical(fits[[1L]]$k, 3L)
  expect_same_blocks(labels(fits[[1L]]), labels(fits[[2L]]))
  expect_equal(fits[[1L]]$criterion, fits[[2L]]$criterion, tolerance = 1e-3)
  cells <- bipartite_case(45, 60, mean = 2)$x
  fits <- lapply(list(cells, t(cells)), fit_sbm, bipartite = TRUE)
  expect_identical(unname(fits[[2L]]$sides), 4:3)
  for (sides in list(side_names, rev(side_names))) {
    expect_same_blocks(
      unname(labels(fits[[1L]], side = sides[1L])),
      labels(fits[[2L]], side = sides[2L])
    )
  }
})

shaped_fits <- with_seed(1, fits_of_each_shape())

test_that("a fit is the best row of its selection", {
  withr::local_seed(1)
  x <- shaped_fits$assortative$data
  chosen <- list(
    fit_sbm(x), fit_sbm(x, c(2, 5)), fit_sbm(x, family = "negbinomial")
  )
  for (fit in c(shaped_fits, chosen)) {
    best <- fit$selection[which.max(fit$selection$criterion), ]
    fields <- c("k", "structure", "degree_correction", "criterion", "df")
    expect_equal(as.list(best[fields]), unclass(fit)[fields])
  }
})

test_that("fits of each shape find their blocks, and state them", {
  for (fit in shaped_fits) {
    expect_recovered(labels(fit), fit$data)
    expect_output(print(summary(fit)), "stochastic block model")
    expect_identical(tidy.sbm_fit(fit, "blocks")$size, tabulate(labels(fit)))
    table <- tidy.sbm_fit(fit, conf.int = TRUE)
    expect_gt(nrow(table), 1L)
    expect_false(any(table$conf.low > table$estimate, na.rm = TRUE))
    path <- withr::local_tempfile(fileext = ".csv")
    write_labels(fit, path)
    expect_identical(utils::read.csv(path)$block, as.integer(labels(fit)))
  }
})

test_that("they expect, and simulate, as much as was seen", {
  withr::local_seed(1)
  for (fit in shaped_fits) {
    seen <- as.matrix(fit$data)
    expect_identical(dim(fitted(fit)), dim(seen))
    expect_equal(sum(fitted(fit)), sum(seen), tolerance = 0.1)
    again <- simulate(fit)
    expect_identical(dim(again), dim(fit$data))
    expect_equal(sum(as.matrix(again)), sum(seen), tolerance = 0.2)
    expect_gt(cor(c(as.matrix(again)), c(fitted(fit))), 0.3)
  }
})

test_that("they label nodes that they have not seen", {
  withr::local_seed(1)
  for (fit in shaped_fits) {
    x <- fit$data
    held <- c(1L, x$n)
    found <- predict(without_nodes(fit, held), x)
    expect_identical(as.integer(found), as.integer(labels(fit))[held])
  }
})

test_that("their trees merge blocks within a side", {
  for (fit in shaped_fits) {
    for (side in if (is.null(fit$sides)) list(NULL) else side_names) {
      own <- labels(fit, side = side)
      k <- length(unique(own))
      expect_length(as.hclust(fit, side = side)$height, k - 1L)
      coarse <- table(own, labels(fit, k = k - 1L, side = side)) > 0L
      expect_identical(c(sum(coarse), sum(colSums(coarse) > 0)), k - 0:1)
    }
  }
})

test_that("every plot draws them", {
  withr::local_pdf(NULL)
  types <- c("matrix", "blocks", "tree", "laws", "uncertainty", "criterion")
  for (fit in shaped_fits) {
    for (type in types) {
      expect_silent(plot(fit, type))
    }
  }
})

test_that("every number of blocks that was asked for is a candidate", {
  set.seed(1)
  x <- sample_interactions(
    sbm_model(60, 2, law_negbinomial(2, 3), law_negbinomial(2, 1))
  )
  for (family in c("auto", "negbinomial")) {
    fit <- fit_sbm(x, c(2:6, 9), family = family)
    expect_setequal(fit$selection$k, c(2:6, 9L))
    expect_identical(fit$k, 2L)
  }
})
