#' Predict the blocks of new nodes, or the values of pairs
#'
#' Labels each new node by its pairs with the fitted nodes, taking account of
#' the doubt about their blocks. The fit does not change, and pairs of two new
#' nodes are not used. Under degree correction a new node's own activity is
#' integrated out, so that it does not decide the block. A fit that used
#' covariates or predictors takes no new nodes. Under triadic closure, all of a
#' new node's links are taken to have come first, so its probabilities can be
#' too sure.
#'
#' With `pairs`, it predicts what fitted nodes do with each other, averaged over
#' their blocks. A pair's own value is not used, beyond its part in the fit. So
#' this ranks the links that may be missing, and fills in pairs that were `NA`.
#'
#' @section New data:
#' `newdata` has the fit's layers, and time if the fit has. It is one of
#' * anything that [as_interactions()] accepts, with new nodes and some or all
#'   of the fitted ones, told apart by name;
#' * a matrix with a row per new node and a column per fitted node, matched by
#'   name if the columns have names; an array of these over time or layers; or a
#'   list of them.
#'
#' A directed fit needs both directions, and so the first form. For a bipartite
#' fit, new nodes may be rows, columns or both. A side of a matrix that has no
#' names is taken for the fitted one if it has as many nodes.
#'
#' A fitted node that `newdata` does not hold is unobserved. An edge list names
#' only the nodes that have an edge, so pass `nodes` to say that the others were
#' seen not to interact. A table with times is read at the fit's step, and is
#' taken to cover the fit's snapshots if all its times lie among them.
#'
#' A value beyond the range of a fitted histogram counts as the nearest one
#' within it. A category that the fit never saw is left out, with a warning.
#'
#' @param object An `sbm_fit`.
#' @param newdata See New data. With `NULL`, the result is for the fitted nodes.
#' @param type String: `"labels"` or `"probabilities"`. With `pairs`, `"link"`
#'   (the default) for the probability of any interaction, or `"mean"` for the
#'   expected value, as in [fitted.sbm_fit()].
#' @param ... Passed to [as_interactions()]. With `pairs`, only `layer`: the
#'   name or number of one layer, in place of all of them together.
#' @param pairs Data frame or matrix of the names of fitted nodes, in the
#'   columns `from` and `to` or in its only two; or `NULL`.
#' @return A factor with the fit's levels, named by new node; or a matrix with a
#'   row per new node and a column per block. With `pairs`, a number for each
#'   of its rows.
#' @examples
#' set.seed(1)
#' x <- sample_interactions(sbm_model(100, 2, law_poisson(2), law_poisson(1.4)))
#' fit <- fit_sbm(subset(x, nodes = 1:90), 2)
#' table(predict(fit, x), truth = planted_labels(x)[91:100])
#' predict(fit, as.matrix(x)[91:93, 1:20], type = "probabilities")
#' predict(fit, pairs = data.frame(from = 1, to = 2:5), type = "link")
#' @export
predict.sbm_fit <- function(object, newdata = NULL,
                            type = c("labels", "probabilities"), ...,
                            pairs = NULL) {
  fit <- check_packed_fit(object)
  if (asks_for_pairs(newdata, type, pairs)) {
    return(predict_pairs(fit, pairs, if (missing(type)) "link" else type, ...))
  }
  type <- check_choice(
    if (missing(type)) "labels" else type, c("labels", "probabilities"), "type"
  )
  if (is.null(newdata)) {
    check_no_dots(...)
    return(fit[[type]])
  }
  check_labels_new_nodes(fit)
  fit <- with_unpacked(fit, "probabilities")
  probabilities <- if (is.null(joint_part(fit))) {
    new_probabilities(fit, read_new_nodes(fit, newdata, ...))
  } else {
    joint_new_probabilities(fit, newdata, ...)
  }
  if (type == "labels") likeliest_labels(probabilities) else probabilities
}

likeliest_blocks <- function(beliefs) {
  max.col(beliefs, ties.method = "first")
}

likeliest_labels <- function(probabilities) {
  labels <- block_factor(
    likeliest_blocks(probabilities), ncol(probabilities),
    rownames(probabilities),
    renumber = FALSE
  )
  structure(labels, levels = colnames(probabilities) %||% levels(labels))
}

# The nodes of each side are scored apart, and are then put back in order.
new_probabilities <- function(fit, sides) {
  odds <- do.call(rbind, lapply(sides, side_odds, fit))
  origin <- unlist(lapply(sides, `[[`, "origin"))
  odds <- odds[order(origin), , drop = FALSE]
  odds / rowSums(odds)
}

# `cross` is one element from read_new_nodes().
side_odds <- function(cross, fit) {
  data <- layers_of(fit$data)
  terms <- do.call(c, lapply(seq_along(data), function(i) {
    layer <- list(
      name = names(data)[i], data = data[[i]], parts = fit$model[[i]]
    )
    unname(layer_terms(layer, cross$layers[[i]], fit, cross))
  }))
  term_odds(terms, cross, fit)
}

term_odds <- function(terms, cross, fit) {
  links <- cross_links(fit, cross, pair_union(terms))
  scorers <- Map(term_scorer, terms, links$rows, list(links))
  scores <- matrix(
    -Inf, links$count, fit$k,
    dimnames = list(cross$new, levels(fit$labels))
  )
  for (block in cross$blocks) {
    scores[, block] <- log(fit$proportions[block]) +
      block_scores(block, links, scorers) / fit$dispersion
  }
  exp(scores - row_maxima(scores))
}
