#' Simulated networks
#'
#' Three small networks to try the package on, as tables of edges. All are
#' simulated from block models: no person, place or event in them is real. The
#' attribute `"blocks"` of each holds the true blocks, as a factor named by
#' node.
#'
#' @format Data frames whose columns `from` and `to` name two nodes.
#'
#' `sim_contacts` has a row for each contact among 90 pupils in three classes of
#' 30, at each `time` (`POSIXct`) of 48 that lie ten minutes apart. A pair's
#' contacts are a Markov chain, of density 0.025 and persistence 0.7 within a
#' class, and 0.005 and 0.4 between classes.
#'
#' `sim_weights` links 120 sites in regions of 50, 40 and 30. Within a region a
#' pair has a link with probability 0.2, and its `weight` is normal with mean 6
#' and standard deviation 1. Between regions these are 0.15, 4.8 and 1.
#'
#' `sim_layers` ties 80 staff in departments of 48 and 32. Each row has a
#' `layer` and a `weight`. The layer `"advice"` is binary, with probability 0.12
#' within a department and 0.04 between. `"email"` has Poisson counts, of means
#' 0.3 and 0.15. `"lunch"` is binary with probability 0.08 for all pairs, so it
#' says nothing of the departments.
#' @source Drawn by [sample_interactions()] with fixed seeds, in the script
#'   `data-raw/simulate.R` of the package's sources.
#' @examples
#' head(sim_layers)
#' set.seed(1)
#' found <- cluster_sbm(sim_layers, 2)
#' table(found, truth = attr(sim_layers, "blocks"))
#' @name simulated_networks
#' @aliases sim_contacts sim_weights sim_layers
#' @usage
#' sim_contacts
#'
#' sim_weights
#'
#' sim_layers
#' @docType data
#' @keywords datasets
NULL
