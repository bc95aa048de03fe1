#' Independent layers
#'
#' A pair interacts in several layers at once, each with its own law.
#'
#' Named layers are matched to the data's layers by name, and others by
#' position. In a model with snapshots, the Markov layers change over time and
#' the others hold one value per pair. If no layer is Markov, each is drawn
#' afresh in every snapshot.
#'
#' @param ... Laws, one per layer and optionally named, or one list of them.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_layers(
#'   friends = law_bernoulli(0.1),
#'   rating = law_sparse(law_normal(1), 0.2),
#'   contacts = law_markov(0.01, 0.6)
#' )
#' @export
law_layers <- function(...) {
  layers <- collect_laws(list(...))
  if (!is.null(names(layers))) {
    names(layers) <- layer_labels(layers)
  }
  Map(
    check_layer_law, layers, names(layers) %||% paste0("..", seq_along(layers))
  )
  check_layer_names(names(layers), "argument")
  new_law("layers", layers = layers)
}

check_layer_law <- function(law, name) {
  if (is_layered_law(check_law(law, name))) {
    raise_error(
      "argument", "`", name, "` has layers of its own.",
      remedy = "List all the layers in one call of law_layers()."
    )
  }
}

is_layered_law <- function(law) {
  is_law(law) && law_shape(law) == "layers"
}

# The laws of the layers `labels`, in that order.
layer_laws <- function(law, labels) {
  layers <- law$layers
  own <- layer_labels(layers)
  positions <- as.character(seq_along(labels))
  if (length(own) == length(labels)) {
    if (!is.null(names(layers)) && setequal(own, labels)) {
      return(layers[labels])
    }
    if (identical(own, positions) || identical(labels, positions)) {
      return(stats::setNames(layers, labels))
    }
  }
  raise_error(
    "argument", "A law has the layers ", enumerate(quoted(own)), ", where ",
    enumerate(quoted(labels)), " are needed.",
    remedy = "Give law_layers() one law per layer, under the same names."
  )
}

# The layers that a list of laws share: the first names given, if any.
shared_layer_labels <- function(laws) {
  named <- Find(\(law) !is.null(names(law$layers)), laws) %||% laws[[1L]]
  layer_labels(named$layers)
}

# For each layer, its law under each of `laws`. A law without layers stands for
# every layer.
laws_by_layer <- function(laws, labels) {
  if (!is_layered_law(laws[[1L]])) {
    return(rep(list(laws), length(labels)))
  }
  shared <- shared_layer_labels(laws)
  aligned <- lapply(laws, function(law) {
    layer_laws(new_law("layers", layers = layer_laws(law, shared)), labels)
  })
  lapply(labels, \(label) lapply(aligned, `[[`, label))
}

# Which layers run over snapshots, given the result of laws_by_layer(): the
# Markov ones, or all if none is.
is_temporal_layer <- function(by_layer) {
  markov <- vapply(
    by_layer, \(laws) any(vapply(laws, law_needs_snapshots, NA)), NA
  )
  markov | !any(markov)
}

check_same_layers <- function(laws) {
  layered <- vapply(laws, is_layered_law, NA)
  if (any(layered) && !all(layered)) {
    raise_error(
      "argument", "Only some of the laws have layers.",
      remedy = "Use law_layers() for all of them, or for none."
    )
  }
  if (any(layered)) {
    lapply(laws, layer_laws, shared_layer_labels(laws))
  }
  laws
}

#' @export
law_rebuild.law_layers <- function(law) {
  if (is.null(names(law$layers)) || has_distinct_names(law$layers)) {
    law_layers(law$layers)
  }
}

#' @export
law_shape.law_layers <- function(law) "layers"

#' @export
law_needs_snapshots.law_layers <- function(law) {
  any(vapply(law$layers, law_needs_snapshots, NA))
}

#' @export
law_parameters.law_layers <- function(law) {
  layers <- law$layers
  unlist(stats::setNames(lapply(layers, law_parameters), layer_labels(layers)))
}

#' @export
law_text.law_layers <- function(law, digits) {
  format_law("Layers", law$layers, digits)
}

#' @export
law_df.law_layers <- function(law) sum(vapply(law$layers, law_df, 0L))

#' @export
law_draw.law_layers <- function(law, n, snapshots = NULL, ...) {
  temporal <- is_temporal_layer(lapply(law$layers, list))
  draws <- Map(
    \(layer, temporal) draw_law(layer, n, if (temporal) snapshots),
    law$layers, temporal
  )
  stats::setNames(draws, layer_labels(law$layers))
}

# `x` is a list with one vector or matrix of paths per layer, or a matrix with
# one column per layer.
#' @export
law_log_density.law_layers <- function(law, x) {
  if (length(x) == 0L) {
    reject_argument("x", "the values of at least one layer", x)
  }
  if (!is.list(x)) {
    x <- lapply(asplit(if (is.matrix(x)) x else t(x), 2L), as.vector)
  }
  laws <- layer_laws(law, layer_labels(x))
  terms <- Map(\(law, values) path_log_density(law, as_rows(values)), laws, x)
  if (length(unique(lengths(terms))) > 1L) {
    raise_error(
      "argument", "The layers of `x` describe ",
      enumerate(lengths(terms)), " pairs.",
      remedy = "Give each layer one value, or one row of a matrix, per pair."
    )
  }
  Reduce(`+`, terms)
}

as_rows <- function(values) {
  if (is.matrix(values)) values else matrix(plain_values(values), ncol = 1L)
}
