#' Fits of mixed membership
#'
#' What [fit_mixed_membership()] returns, and the ways to read it.
#'
#' @section Fields:
#' * `k`, `sides`: the number of blocks, and for bipartite data those of the
#'   rows and of the columns, which add up to `k`. The rows' come first, and on
#'   each side the block with the most shares.
#' * `selection`: a data frame with a row per `k` that was tried. It has the
#'   held-out `score`, the `std.error` of its difference from the best, its
#'   `gain` over hard blocks with `gain.std.error`, and whether it was `chosen`.
#'   It is `NULL` if fewer than five pairs interact.
#' * `sweeps`, `data`: the length of the chain, and the `interactions`.
#'
#' @param fit,object,x An `sbm_membership`.
#' @param ... For `plot()`, graphical parameters. Otherwise not used.
#' @param pairs Data frame or matrix of the names of fitted nodes, in the
#'   columns `from` and `to` or in its only two.
#' @param type String: `"link"` for the probability of any interaction, or
#'   `"mean"` for the expected value.
#' @param layer String or whole number: one layer. `NULL` takes them together.
#' @param component String: `"kernel"` or `"blocks"`.
#' @param data Data frame of the nodes' own variables, or `NULL`, as in
#'   [augment.sbm_fit()].
#' @param nsim Whole number of networks.
#' @param seed Whole number that seeds these draws alone, or `NULL`.
#' @return
#' * `membership_shares()`: a matrix with a row per node, which adds up to 1,
#'   and a column per block.
#' * `labels()`: a factor of each node's largest share, named by node.
#' * `predict()`: a number for each row of `pairs`.
#' * `simulate()`: `interactions` with the fitted shares and activities and
#'   every pair observed, or a list of them if `nsim` is above 1.
#' * `tidy()`: a row per `layer` and pair of blocks `from` and `to`, with the
#'   kernel's `estimate`: the expected events of two nodes of activity 1 that
#'   are wholly in them. Or a row per block, with its `size` by `labels()`, its
#'   `proportion` of the shares on its side, and its Dirichlet `alpha`.
#' * `augment()`: a row per node, with its `.block`, the `.share` of that block,
#'   all shares in `.share_1`, `.share_2` and so on, and its `.activity`, or if
#'   directed `.activity_out` and `.activity_in`.
#' * `plot()` draws each node's shares as a stacked bar, sorted by the largest.
#'   Past 400 nodes, a bar is the mean of several. It returns `x`, as `print()`
#'   does.
#' @examples
#' set.seed(1)
#' model <- sbm_model(60, 2, law_poisson(1), law_poisson(0.2))
#' fit <- fit_mixed_membership(sample_interactions(model), 2, sweeps = 200)
#' head(membership_shares(fit))
#' table(labels(fit))
#' predict(fit, pairs = data.frame(from = 1, to = 2:5))
#' simulate(fit)
#' @name sbm_membership
NULL

check_membership <- function(fit, name = deparse(substitute(fit))) {
  if (!inherits(fit, "sbm_membership")) {
    reject_argument(name, "a fit from fit_mixed_membership()", fit)
  }
  x <- stored_fields(fit, c(
    "data", "k", "sides", "binary", "shares", "sending", "receiving", "kernel",
    "alpha", "sweeps", "selection"
  ))
  require_intact(inherits(x$data, "interactions"), "data")
  n <- check_interactions(x$data)$n
  layers <- length(layers_of(x$data))
  require_fields(
    k = are_integers(x$k, max = n),
    sides = is_bipartite(x$data) == !is.null(x$sides) &&
      (is.null(x$sides) || are_sides(x$sides, x$k)),
    binary = are_flags(x$binary, layers),
    shares = are_rows_of_shares(x$shares, c(n, x$k)) &&
      identical(dimnames(x$shares), list(x$data$nodes, paste(seq_len(x$k)))),
    sending = are_reals(x$sending, n, min = 0),
    receiving = are_reals(x$receiving, n, min = 0),
    kernel = are_reals(x$kernel, c(x$k, x$k, layers), min = 0),
    alpha = are_reals(x$alpha, x$k, min = 0),
    sweeps = are_integers(x$sweeps),
    selection = is.null(x$selection) || is_membership_selection(x$selection)
  )
  fit
}

is_membership_selection <- function(x) {
  numbers <- c("k", "score", "std.error", "gain", "gain.std.error")
  is_stored_table(x) && identical(names(x), c(numbers, "chosen")) &&
    all(vapply(unclass(x)[numbers], are_reals, NA, NA)) &&
    are_flags(x$chosen, NA) && sum(x$chosen) == 1L
}

#' @rdname sbm_membership
#' @export
membership_shares <- function(fit) {
  check_membership(fit)$shares
}

#' @rdname sbm_membership
#' @export
labels.sbm_membership <- function(object, ...) {
  check_no_dots(...)
  likeliest_labels(check_membership(object)$shares)
}

#' @rdname sbm_membership
#' @export
print.sbm_membership <- function(x, ...) {
  fit <- check_membership(x)
  data <- fit$data
  side <- block_sides(fit)
  by_sides <- function(numbers, word) {
    text <- vapply(split(numbers, side), word, "")
    word_sides(stats::setNames(text, names(fit$sides)))
  }
  layers <- length(fit$binary)
  writeLines(c(
    paste0(
      "Mixed membership of ",
      enumerate(word_node_count(data$n, data[["sides"]])),
      " in ", count_of(fit$k, "block"), if (is_directed(data)) ", directed",
      if (layers > 1L) paste0(", ", count_of(layers, "layer"))
    ),
    report_item("Sizes", by_sides(colSums(fit$shares), function(sizes) {
      enumerate(format_decimals(sizes), most = 12L)
    })),
    if (fit$k > max(side)) {
      report_item("Shares", paste0(
        "the largest is ", format_decimals(mean(row_maxima(fit$shares)), 2L),
        " on average; concentration ", by_sides(fit$alpha, function(alpha) {
          if (length(alpha) > 1L) format(mean(alpha), digits = 2L) else "none"
        })
      ))
    },
    report_item("Fitting", count_of(fit$sweeps, "Gibbs sweep")),
    report_held_out(fit$selection, fit$k > max(side))
  ))
  invisible(x)
}

report_held_out <- function(selection, has_blocks) {
  if (is.null(selection)) {
    return(report_item("Held out", "nothing, since too few pairs interact"))
  }
  row <- selection[selection$chosen, ]
  verdict <- if (abs(row$gain) <= 2 * row$gain.std.error) {
    "neither shares nor as many hard blocks predict clearly better"
  } else if (row$gain > 0) {
    "shares predict better than as many hard blocks"
  } else {
    "as many hard blocks predict better than shares"
  }
  c(
    if (nrow(selection) > 1L) {
      report_item("Choice", paste(
        "by held-out pairs, among", enumerate(selection$k, most = 20L), "blocks"
      ))
    },
    if (has_blocks) {
      report_item("Held out", paste0(
        verdict, " (shares gain ", format_decimals(row$gain),
        " in log-likelihood, with standard error ",
        format_decimals(row$gain.std.error), ")"
      ))
    }
  )
}

#' @rdname sbm_membership
#' @export
predict.sbm_membership <- function(object, pairs, type = "link", layer = NULL,
                                   ...) {
  check_no_dots(...)
  fit <- check_membership(object)
  if (missing(pairs)) {
    reject_missing("pairs", "a table of `from` and `to`")
  }
  type <- check_choice(type, c("link", "mean"))
  ends <- check_pair_table(pairs, fit$data)
  total <- Reduce(`+`, lapply(chosen_layers(fit$data, layer), function(layer) {
    rates <- membership_rates(fit, layer, ends$from, ends$to)
    if (type == "mean" && fit$binary[layer]) -expm1(-rates) else rates
  }))
  if (type == "link") -expm1(-total) else total
}

#' @rdname sbm_membership
#' @exportS3Method generics::tidy
tidy.sbm_membership <- function(x, component = "kernel", ...) {
  fit <- check_membership(x)
  blocks <- factor(seq_len(fit$k))
  if (check_choice(component, c("kernel", "blocks")) == "blocks") {
    sides <- fit$sides %||% fit$k
    nodes <- rep.int(fit$data[["sides"]] %||% fit$data$n, sides)
    table <- data.frame(
      block = blocks, size = tabulate(labels(fit), fit$k),
      proportion = unname(colSums(fit$shares)) / nodes,
      alpha = unname(fit$alpha)
    )
    table$side <- if (!is.null(fit$sides)) rep.int(side_names, sides)
    return(table)
  }
  free <- block_cells(fit)
  free <- free & (is_directed(fit$data) | upper.tri(free, diag = TRUE))
  cells <- unname(which(array(free, dim(fit$kernel)), arr.ind = TRUE))
  list2DF(c(
    if (fit$data$kind == "layered") {
      list(layer = names(fit$data$layers)[cells[, 3L]])
    },
    list(
      from = blocks[cells[, 1L]], to = blocks[cells[, 2L]],
      estimate = fit$kernel[cells]
    )
  ))
}

#' @rdname sbm_membership
#' @exportS3Method generics::augment
augment.sbm_membership <- function(x, data = NULL, ...) {
  fit <- check_membership(x)
  shares <- fit$shares
  dimnames(shares) <- list(NULL, paste0(".share_", colnames(shares)))
  added <- c(
    list(.block = unname(labels(fit)), .share = row_maxima(shares)),
    as.data.frame(shares),
    if (is_directed(fit$data)) {
      list(.activity_out = fit$sending, .activity_in = fit$receiving)
    } else {
      list(.activity = fit$sending)
    }
  )
  own <- node_data(fit$data)
  nodes <- as.list(own[c("node", if (is_bipartite(fit$data)) "side")])
  rows <- if (is.null(data)) seq_len(nrow(own)) else node_rows(data, nodes)
  data <- data %||% own
  data[names(added)] <- lapply(added, `[`, rows)
  data
}
