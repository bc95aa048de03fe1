#' Expected values and residuals
#'
#' A pair's expected value is averaged over the blocks that its two nodes may be
#' in, and takes account of their activity under degree correction. Pairs that
#' were `NA` have one too. For chosen pairs, or a network too large for a
#' matrix, use `predict(fit, pairs = )`.
#'
#' They are the means of the fitted model. Like those of [stats::glm()], they
#' add up to the data's total under a Poisson law, and need not under others. A
#' total that is far off shows a model that misfits, most often in the upper
#' tail of log-normal weights. [mixing_matrix()] gives the means in the data.
#' [simulate.sbm_fit()] has the same means, given the fitted labels.
#'
#' A fit that warns of no evidence for its blocks has probabilities close to a
#' guess, and expected values that can miss the total. Use `k = 1` for those.
#'
#' @param object An `sbm_fit`.
#' @param layer String or whole number: one layer. `NULL` sums over them all.
#' @param ... Must be empty.
#' @return `fitted()`: a matrix in the shape of `as.matrix()` of the data, and
#'   like it summed over snapshots. `residuals()`: the data less that matrix.
#'   `deviance()`: -2 times `logLik()`.
#' @seealso [predict.sbm_fit()], [goodness_of_fit()]
#' @examples
#' set.seed(1)
#' x <- sample_interactions(sbm_model(80, 2, law_poisson(2), law_poisson(1)))
#' fit <- fit_sbm(x, 2)
#' fitted(fit)[1:4, 1:4]
#' c(sum(fitted(fit)), sum(as.matrix(x)))
#' sd(residuals(fit))
#' deviance(fit)
#' @importFrom stats deviance fitted residuals
#' @export
fitted.sbm_fit <- function(object, layer = NULL, ...) {
  check_no_dots(...)
  fit <- check_whole_fit(object)
  expected <- pair_predictor(fit, "mean", layer)
  tabulate_pairs(fit$data, function(from, to) {
    average_over_blocks(fit, from, to, expected)
  })
}

# The matrix of `f(from, to)` in the shape of the data.
tabulate_pairs <- function(x, f) {
  shape <- dim(x)[1:2]
  check_memory(
    32 * prod(shape), paste("A dense", word_shape(shape), "matrix"),
    "Use predict(fit, pairs = , type = \"mean\") for the pairs that you need."
  )
  result <- matrix(0, shape[1L], shape[2L], dimnames = dimnames(x)[1:2])
  from <- row(result)
  to <- col(result) + (x$n - shape[2L])
  cells <- which(if (is_symmetric(x)) from < to else from != to)
  result[cells] <- f(from[cells], to[cells])
  if (is_symmetric(x)) result + t(result) else result
}

#' @rdname fitted.sbm_fit
#' @export
residuals.sbm_fit <- function(object, layer = NULL, ...) {
  expected <- fitted(object, layer, ...)
  as.matrix(one_or_all_layers(object$data, layer)) - expected
}

one_or_all_layers <- function(x, layer) {
  if (is.null(layer)) x else layers_of(x)[[chosen_layers(x, layer)]]
}

#' @rdname fitted.sbm_fit
#' @export
deviance.sbm_fit <- function(object, ...) {
  check_no_dots(...)
  -2 * as.double(logLik(object))
}

asks_for_pairs <- function(newdata, type, pairs) {
  asked <- !is.null(pairs) || (is_string(type) && type %in% c("link", "mean"))
  if (asked && (is.null(pairs) || !is.null(newdata))) {
    raise_error(
      "argument", "Links and means are predicted for `pairs`, and blocks for ",
      "`newdata`.",
      remedy = "Give a table of `from` and `to` as `pairs`, and no `newdata`."
    )
  }
  asked
}

predict_pairs <- function(fit, pairs, type, ..., layer = NULL) {
  check_no_dots(...)
  type <- check_choice(type, c("link", "mean"))
  predictor <- pair_predictor(fit, type, layer)
  ends <- check_pair_table(pairs, fit$data)
  average_over_blocks(fit, ends$from, ends$to, predictor)
}

chosen_layers <- function(x, layer) {
  layers <- layers_of(x)
  if (is.null(layer)) {
    return(seq_along(layers))
  }
  if (is.character(layer) && x$kind == "layered") {
    return(match(check_choice(layer, names(layers)), names(layers)))
  }
  check_count(layer, max = length(layers))
}

# A function of two nodes and their blocks. Given those, layers are independent.
pair_predictor <- function(fit, type, layer) {
  layers <- chosen_layers(fit$data, layer)
  total <- function(f, ...) Reduce(`+`, lapply(layers, f, ...))
  if (type == "link") {
    silent <- \(layer, ...) log1p(-layer_link_probability(fit, layer, ...))
    return(function(...) -expm1(total(silent, ...)))
  }
  for (data in layers_of(fit$data)[layers]) {
    check_numbers(
      data, "An expected value", "Use predict(fit, pairs = , type = \"link\")."
    )
  }
  function(...) total(\(layer, ...) layer_mean(fit, layer, ...), ...)
}

# The blocks that each node may be in, node by node. By default those left out
# have less than a millionth of its probability in all.
likely_blocks <- function(probabilities, least = 1e-6 / ncol(probabilities)) {
  found <- large_entries(probabilities, min(least, 0.5 / ncol(probabilities)))
  count <- found$count
  node <- owners(count)
  list(
    block = found$column, count = count, before = cumsum(count) - count,
    share = found$value / sum_by_group(found$value, node, length(count))[node]
  )
}

# The mean of `f(from, to, a, b)` over the blocks of each pair's nodes, for
# about a million pairs of blocks at a time.
average_over_blocks <- function(fit, from, to, f) {
  likely <- likely_blocks(stored_probabilities(fit))
  size <- likely$count[from] * likely$count[to]
  ends <- cumsum(rle(cumsum(as.double(size)) %/% 1e6)$lengths)
  means <- Map(function(first, last) {
    rows <- first:last
    pair <- rep.int(seq_along(rows), size[rows])
    i <- from[rows][pair]
    j <- to[rows][pair]
    rank <- sequence(size[rows], from = 0L)
    a <- likely$before[i] + rank %% likely$count[i] + 1L
    b <- likely$before[j] + rank %/% likely$count[i] + 1L
    terms <- likely$share[a] * likely$share[b] *
      f(i, j, likely$block[a], likely$block[b])
    sum_by_group(terms, pair, length(rows))
  }, c(0L, ends)[seq_along(ends)] + 1L, ends)
  as.double(unlist(means))
}

# The nodes `from` and `to` of each row, as positions.
check_pair_table <- function(pairs, x) {
  named <- all(c("from", "to") %in% colnames(pairs))
  if (length(dim(pairs)) != 2L || !(named || ncol(pairs) == 2L)) {
    reject_argument(
      "pairs", "a data frame or matrix with the columns `from` and `to`", pairs
    )
  }
  pairs <- as.data.frame(pairs)[if (named) c("from", "to") else 1:2]
  ends <- Map(
    pair_end_nodes, stats::setNames(pairs, c("from", "to")), matrix_axes(x),
    MoreArgs = list(x = x)
  )
  loop <- match(TRUE, ends$from == ends$to)
  if (!is.na(loop)) {
    raise_error(
      "argument", "Row ", loop, " of `pairs` joins ",
      quoted(x$nodes[ends$from[loop]]), " to itself.",
      remedy = "Leave it out: the model has no self-loops."
    )
  }
  ends
}

# Where the `ids` are among the nodes that may stand at one end of a pair.
pair_end_nodes <- function(ids, candidates, x) {
  names <- id_text(ids)
  nodes <- candidates[match(names, x$nodes[candidates])]
  if (anyNA(nodes)) {
    raise_error(
      "argument", "`pairs` names nodes that were not fitted: ",
      enumerate(quoted(unique(names[is.na(nodes)]))), ".",
      remedy = if (is_bipartite(x)) {
        "Give the name of a row in `from`, and of a column in `to`."
      } else {
        "Give the nodes' names, as in names(labels(fit))."
      }
    )
  }
  nodes
}
