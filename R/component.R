# A model's likelihood is a product of components, each of which explains one
# aspect of one variable: whether pairs meet, how much, for how long.
#
#   role, name   what it explains (as in a fit's `model`), and by which family
#   variable     what it reads
#   terms        its factors, as src/core/term.h describes them
#   part         a function from each class's coefficients, and the K x K table
#                of classes, to the stored part
#   constant     the log-likelihood that the terms leave out; or else
#   null         the whole log-likelihood without blocks, which decides it
#   cost, df     the price and the number of parameters outside the terms
#   features     a table of standardised values, from which starts are made
#   active       whether nodes differ in activity
#   node_terms   what the nodes' activity says of their blocks
#   pooled       its kernel without blocks
#   dispersion   its design effect, which includes any `excess` variance
#   shape        how an empirical family departs from the pooled histogram
#   common       whether normal values have one variance in all cells
#
# One whose terms hold only near the labelling at which it was built also has
#
#   refit        a function from another labelling to the component there
#   estimate     if it has effects, one from a labelling to its stored `part`
#                with its `log_likelihood` and `df`

# The Dirichlet prior on the blocks' shares. Its density vanishes fast enough at
# an empty block that a fit of k blocks has k that hold nodes.
share_concentration <- 4L

term_kinds <- c("categorical", "poisson", "normal", "location", "linear")

#' @param statistics Matrix with a row per value of the variable.
#' @param silent Number: the first statistic of a pair that is not stored.
#' @noRd
model_term <- function(kind, statistics, silent = statistics[1L, 1L], ...) {
  statistics[is.na(statistics)] <- 0
  storage.mode(statistics) <- "double"
  list(kind = kind, statistics = statistics, silent = silent, ...)
}

new_component <- function(role, name, variable, terms, part, constant = 0,
                          null = NULL, cost = 0, df = 0, features = NULL,
                          active = FALSE) {
  list(
    role = role, name = name, variable = variable, terms = terms, part = part,
    constant = constant, null = null, cost = cost, df = df, features = features,
    active = active, dispersion = 1
  )
}

#' The network that C searches, for some components
#'
#' @param structures Character: the structures among which each term chooses.
#' @param may_pool Logical: may a term be the same for all pairs?
#' @noRd
term_network <- function(frame, components, structures, may_pool = FALSE) {
  layout <- type_layout(frame, lapply(components, `[[`, "variable"))
  terms <- list()
  node_terms <- list()
  for (component in components) {
    node_terms <- c(node_terms, lapply(component$node_terms, function(term) {
      term$table <- term$table / component$dispersion
      c(term, owner = length(terms) + 1L)
    }))
    terms <- c(terms, lapply(component$terms, function(term) {
      table <- term$statistics / component$dispersion
      c(type_table(frame, component$variable, table, layout), list(
        kind = match(term$kind, term_kinds),
        arcs = !isTRUE(component$variable$symmetric),
        silent = silent_times(frame) * term$silent / component$dispersion,
        sending = term$sending, receiving = term$receiving, given = term$given,
        given_blocks = term$given_blocks %||% 0L
      ))
    }))
  }
  network <- new_network(frame, layout, terms, structures, may_pool)
  network$node_terms <- node_terms
  network
}

new_network <- function(frame, layout, terms, structures, may_pool) {
  list(
    graph = layout$graph, directed = frame$directed,
    row_nodes = frame$row_nodes, terms = terms,
    structures = range(match(structures, stored_structures)),
    concentration = share_concentration, may_pool = may_pool,
    epochs = frame$epochs
  )
}

estimate_kernel <- function(network, labelling) {
  if (!is.null(network$epochs)) {
    return(.Call(
      C_estimate_epoch_kernel, network, labelling$labels, labelling$blocks
    ))
  }
  .Call(C_estimate_kernel, network, labelling$labels, labelling$blocks)
}

# The `evidence` of a labelling, and that of each of the network's `terms`.
kernel_evidence <- function(network, labelling) {
  if (!is.null(network$epochs)) {
    found <- estimate_kernel(network, labelling)
    return(list(evidence = found$evidence, terms = found$kernel$evidence))
  }
  .Call(C_kernel_evidence, network, labelling$labels, labelling$blocks)
}

# The component of each term of their network, and then of each node term.
term_owners <- function(components) {
  counts <- \(field) lengths(lapply(components, `[[`, field))
  owner <- rep(seq_along(components), 2L)
  rep.int(owner, c(counts("terms"), counts("node_terms")))
}

component_evidence <- function(components, network, labelling) {
  evidence <- kernel_evidence(network, labelling)$terms
  sum_by_group(evidence, term_owners(components), length(components))[, 1L]
}

#' A kernel from C, component by component
#'
#' @return For each component its `evidence`, `parameters` and `log_likelihood`,
#'   which of its terms are `pooled`, and its `coefficients` and `sums`:
#'   matrices with a column for each ordered pair of blocks, the second block
#'   running fastest. A sparse table has no coefficients, and no
#'   log-likelihood.
#' @noRd
split_kernel <- function(frame, components, kernel) {
  terms <- do.call(c, lapply(components, `[[`, "terms"))
  widths <- vapply(terms, \(term) ncol(term$statistics), 0L)
  owner <- term_owners(components)
  term_owner <- owner[seq_along(terms)]
  column_owner <- rep.int(term_owner, widths)
  lapply(seq_along(components), function(i) {
    own <- kernel[c("coefficients", "sums")]
    if (length(components) > 1L) {
      own <- lapply(own, \(x) x[column_owner == i, , drop = FALSE])
    }
    c(own, list(
      evidence = sum(kernel$evidence[owner == i]),
      pooled = kernel$pooled[owner == i] == 1L,
      parameters = sum(kernel$parameters[term_owner == i]),
      log_likelihood = if (!is.null(own$coefficients)) {
        sum(own$coefficients * own$sums) *
          pair_share(frame, components[[i]]$variable)
      }
    ))
  })
}

# C sums over ordered pairs of nodes, and so counts an undirected pair twice.
pair_share <- function(frame, variable) {
  if (frame$directed && !isTRUE(variable$symmetric)) 1 else 1 / 2
}

# What `score(components, network)` gives for each component. Those that read
# one source share a network, and so a pass over the pairs.
score_components <- function(frame, components, structures, may_pool, score) {
  keys <- vapply(components, \(x) x$variable$source$key, "")
  scores <- vector("list", length(components))
  for (same in split(seq_along(keys), keys)) {
    network <- term_network(frame, components[same], structures, may_pool)
    scores[same] <- score(components[same], network)
  }
  scores
}

#' The sums of some type tables' columns over the ordered pairs of each cell
#'
#' @param silent Number: what a silent pair has in the very first column.
#' @return A matrix with a row for each cell that has any of that column.
#' @noRd
type_sums <- function(frame, layout, tables, silent, labelling) {
  silent <- c(silent_times(frame) * silent, numeric(length(tables) - 1L))
  terms <- Map(function(table, silent) {
    c(table, list(
      kind = match("linear", term_kinds), arcs = TRUE, silent = silent,
      given = numeric(2L * table$width), given_blocks = 0L
    ))
  }, tables, silent)
  network <- new_network(frame, layout, terms, "homogeneous", FALSE)
  kernel <- estimate_kernel(network, labelling)$kernel
  sums <- t(kernel$sums)
  sums[sums[, 1L] > 1e-6, , drop = FALSE]
}

# The same for a matrix with a row per value, counting each pair once.
cell_sums <- function(frame, variable, table, labelling) {
  table[is.na(table)] <- 0
  storage.mode(table) <- "double"
  layout <- type_layout(frame, list(variable))
  tables <- list(type_table(frame, variable, table, layout))
  type_sums(frame, layout, tables, table[1L, 1L], labelling) *
    pair_share(frame, variable)
}

# The `part` of a component with one `law(coefficients)` for all the classes
# whose coefficients are the same.
laws_by_class <- function(law) {
  function(coefficients, class) {
    alike <- distinct_rows(lapply(seq_len(nrow(coefficients)), function(i) {
      match(coefficients[i, ], coefficients[i, ])
    }))
    class[] <- alike$index[class]
    new_laws_part(lapply(alike$example, \(j) law(coefficients[, j])), class)
  }
}

component_layers <- function(components) {
  vapply(components, \(x) x$variable$layer, 0L)
}

# One of `values` for each component, in a list per layer, named by role.
by_layer_and_role <- function(components, values) {
  names(values) <- vapply(components, `[[`, "", "role")
  unname(split(values, component_layers(components)))
}
