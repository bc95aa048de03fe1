#' Plot laws
#'
#' A law of one value is drawn with spikes for its point masses and a curve for
#' its density. When the value 0 would dwarf the rest, the plot is of the pairs
#' that interact. A custom law is shown through its own draws. A Markov law is
#' drawn as the probability that a pair which is on now is on some snapshots
#' later. Each layer has its own panel.
#'
#' @param x A law.
#' @param y A second law to compare it with, or `NULL`.
#' @param ... Graphical parameters for each panel, such as `main` or `xlim`.
#' @return `x`, invisibly.
#' @examples
#' plot(law_poisson(2), law_negbinomial(size = 1, mu = 2))
#' plot(law_sparse(law_mixture(law_normal(-2), law_normal(2)), 0.1))
#' plot(law_markov(0.05, 0.9), law_markov(0.05, 0.6))
#' @method plot interaction_law
#' @export
plot.interaction_law <- function(x, y = NULL, ...) {
  laws <- c(list(check_law(x)), if (!is.null(y)) list(check_law(y)))
  panels <- law_panels(check_same_layers(laws))
  if (length(panels) > 1L) {
    old <- arrange_panels(length(panels))
    on.exit(graphics::par(old))
  }
  lapply(panels, draw_law_panel, ...)
  invisible(x)
}

# A panel has `curves` and `legend`, one per law, and `main`, `xlab` and `ylab`.
law_panels <- function(laws, main = "") {
  if (is_layered_law(laws[[1L]])) {
    labels <- shared_layer_labels(laws)
    panels <- Map(law_panels, laws_by_layer(laws, labels), labels)
    return(unlist(panels, recursive = FALSE))
  }
  if (!any(vapply(laws, law_needs_snapshots, NA))) {
    return(list(value_panel(laws, main)))
  }
  marks <- lapply(laws, \(law) law_chain(law)$marks)
  marked <- !vapply(marks, is_binary_law, NA)
  c(
    list(memory_panel(laws, main)),
    if (any(marked)) list(value_panel(marks, main, nonzero = TRUE))
  )
}

law_legend <- function(laws) {
  text <- vapply(laws, format, "", digits = 3L)
  if (is.null(names(laws))) text else paste0(names(laws), ": ", text)
}

memory_panel <- function(laws, main) {
  chains <- lapply(laws, \(law) law_chain(law)$transition)
  flows <- vapply(chains, \(chain) chain[1L, 2L] + chain[2L, 1L], 0)
  horizon <- max(10, 4 / flows[flows > 0])
  lag <- unique(round(seq(0, min(horizon, 2e9), length.out = 200L)))
  curves <- Map(function(chain, flow) {
    settled <- if (flow > 0) stationary_density(chain) else 1
    list(x = lag, density = settled + (1 - settled) * (1 - flow)^lag)
  }, chains, flows)
  list(
    curves = curves, legend = law_legend(laws), main = main,
    xlab = "Snapshots after being on", ylab = "Probability of being on"
  )
}

value_panel <- function(laws, main, nonzero = FALSE) {
  active <- vapply(laws, law_nonzero_prob, 0)
  binary <- all(vapply(laws, is_binary_law, NA))
  nonzero <- nonzero || (!binary && any(active > 0 & active < 0.5))
  curves <- if (binary && max(active) < 0.05) {
    lapply(active, \(prob) list(atoms = 1, mass = prob))
  } else {
    lapply(laws, value_curve, nonzero)
  }
  has <- \(field) any(lengths(lapply(curves, `[[`, field)) > 0L)
  quantity <- c("Probability", "Density", "Probability or density")
  list(
    curves = curves, legend = law_legend(laws), main = main,
    xlab = curves[[1L]]$xlab %||% "Value",
    ylab = paste0(
      quantity[max(has("mass") + 2L * has("density"), 1L)],
      if (nonzero) ", if not 0"
    )
  )
}

# The `mass` of each of `atoms`, and the `density` on a grid `x`.
value_curve <- function(law, nonzero) {
  if (nonzero && law_nonzero_prob(law) > 0) {
    law <- law_sparse(law, density = 1)
  }
  support <- law_support(law, tail = 1e-3)
  if (is.null(support)) {
    return(sampled_curve(with_seed(1L, law_draw(law, 1e4))))
  }
  atoms <- support$atoms
  atoms <- atoms[!nonzero | !is_zero_value(atoms)]
  atoms <- atoms[(seq_along(atoms) - 1L) %% ceiling(length(atoms) / 2e3) == 0L]
  x <- if (!is.null(support$breaks)) {
    seq(min(support$breaks), max(support$breaks), length.out = 512L)
  }
  x <- x[!x %in% c(0, atoms)]
  list(
    atoms = atoms, mass = exp(law_log_density(law, atoms)),
    x = x, density = exp(law_log_density(law, x))
  )
}

sampled_curve <- function(draws) {
  if (is.list(draws)) {
    sizes <- vapply(draws, NROW, 0L)
    return(c(sampled_curve(sizes), xlab = "Number of elements"))
  }
  massive <- draws %in% draws[duplicated(draws)] |
    atoms_among(draws) == "all"
  found <- distinct_values(draws[massive])
  mass <- tabulate(found$index, length(found$values)) / length(draws)
  curve <- list(atoms = found$values, mass = mass)
  if (sum(!massive) > 1L) {
    ends <- stats::quantile(draws[!massive], c(0.002, 0.998))
    smooth <- stats::density(draws[!massive], from = ends[1L], to = ends[2L])
    curve <- c(curve, list(x = smooth$x, density = smooth$y * mean(!massive)))
  }
  curve
}

draw_law_panel <- function(panel, ...) {
  curves <- panel$curves
  pooled <- \(field) unlist(lapply(curves, `[[`, field))
  categories <- if (is.character(pooled("atoms"))) unique(pooled("atoms"))
  place <- \(atoms) if (is.null(categories)) atoms else match(atoms, categories)
  spikes <- place(pooled("atoms"))
  count <- length(curves)
  heights <- c(pooled("mass"), pooled("density"))
  legend <- wrap_legend(panel$legend, most = if (count > 2L) 1L else 3L)
  open_plot(
    list(
      main = panel$main, xlab = panel$xlab, ylab = panel$ylab,
      xlim = range(pooled("x"), spikes - 0.5, spikes + 0.5),
      ylim = range_under_legend(heights, 0.8 * length(unlist(legend)))
    ),
    ...,
    x_axis = if (!is.null(categories)) {
      named_axis(categories)
    } else if (is_whole(c(pooled("x"), spikes))) {
      whole_axis
    },
    y_axis = if (!grepl("[Dd]ensity", panel$ylab)) probability_axis
  )
  colours <- block_colours(count)
  for (i in seq_len(count)) {
    shift <- 0.4 * (i - (count + 1) / 2) / count
    curve <- curves[[i]]
    graphics::lines(curve[["x"]], curve$density, col = colours[i], lwd = 2)
    graphics::lines(
      place(curve$atoms) + shift, curve$mass,
      type = "h", col = colours[i], lwd = 4, lend = 1L
    )
  }
  draw_law_legend(legend, colours)
}

# For each entry, at `most` so many lines that fit the panel.
wrap_legend <- function(text, most) {
  room <- 0.8 * graphics::par("pin")[1L] / graphics::par("csi")
  lapply(text, function(entry) {
    lines <- strwrap(entry, max(room / letter_lines, 10), exdent = 1L)
    if (length(lines) > most) {
      lines <- c(lines[seq_len(most - 1L)], paste0(lines[most], "..."))
    }
    lines
  })
}

draw_law_legend <- function(entries, colours) {
  first <- sequence(lengths(entries)) == 1L
  graphics::legend(
    "topleft", unlist(entries),
    col = rep(colours, lengths(entries)), pch = ifelse(first, 15L, NA),
    bty = "n", cex = 0.8
  )
}
