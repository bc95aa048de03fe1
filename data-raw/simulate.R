# Makes the simulated data sets. Run from the package's root, with the package
# installed: Rscript data-raw/simulate.R
library(anysbm)

# The `edges` of a network drawn from `model`, and its true `blocks`.
draw <- function(model, block_names, seed) {
  x <- simulate(model, seed = seed)
  block <- block_names[planted_labels(x)]
  edges <- as.data.frame(x)
  edges[c("from", "to")] <- lapply(edges[c("from", "to")], as.character)
  list(edges = edges, blocks = stats::setNames(factor(block), model$nodes))
}

contacts <- draw(
  sbm_model(
    sprintf("pupil%02d", 1:90), 3,
    law_markov(0.025, 0.7), law_markov(0.005, 0.4),
    snapshots = 48
  ),
  c("class A", "class B", "class C"),
  seed = 1
)
spells <- contacts$edges
duration <- spells$end - spells$start
snapshot <- sequence(duration, spells$start)
sim_contacts <- data.frame(
  time = as.POSIXct("2024-03-04 08:00", tz = "UTC") + 600 * (snapshot - 1),
  from = rep(spells$from, duration), to = rep(spells$to, duration)
)[order(snapshot), ]
row.names(sim_contacts) <- NULL

weights <- draw(
  sbm_model(
    sprintf("site%03d", 1:120), 3,
    law_sparse(law_normal(6, 1), 0.2), law_sparse(law_normal(4.8, 1), 0.15),
    proportions = c(5, 4, 3)
  ),
  c("north", "south", "west"),
  seed = 2
)
sim_weights <- with(
  weights$edges,
  data.frame(from, to, weight = round(value, 3))
)

layers <- draw(
  sbm_model(
    sprintf("staff%02d", 1:80), 2,
    law_layers(
      advice = law_bernoulli(0.12), email = law_poisson(0.3),
      lunch = law_bernoulli(0.08)
    ),
    law_layers(
      advice = law_bernoulli(0.04), email = law_poisson(0.15),
      lunch = law_bernoulli(0.08)
    ),
    proportions = c(3, 2)
  ),
  c("research", "sales"),
  seed = 3
)
sim_layers <- with(
  layers$edges,
  data.frame(from, to, layer = as.character(layer), weight = value)
)

attr(sim_contacts, "blocks") <- contacts$blocks
attr(sim_weights, "blocks") <- weights$blocks
attr(sim_layers, "blocks") <- layers$blocks

for (name in c("sim_contacts", "sim_weights", "sim_layers")) {
  save(
    list = name, file = file.path("data", paste0(name, ".rda")),
    compress = "xz", version = 3L
  )
}
