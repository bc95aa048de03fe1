# How the time of fit_sbm(x) grows with the size of the problem.

spatial_links <- function(n) {
  need_peer("igraph")
  igraph::as_adjacency_matrix(igraph::sample_grg(n, sqrt(10 / pi / n)))
}

cliques <- function(count) {
  Matrix::kronecker(Matrix::Diagonal(count), 1 - diag(10L))
}

sparse_layers <- function(count) {
  laws <- lapply(c(0.02, 0.006), function(prob) {
    layers <- rep(list(law_bernoulli(prob)), count)
    do.call(law_layers, stats::setNames(layers, paste0("l", seq_len(count))))
  })
  sample_interactions(sbm_model(500, 3, laws[[1L]], laws[[2L]]))
}

growth <- function() {
  cases <- list(
    "Points in a square, N = 2,000" = \() spatial_links(2000L),
    "Points in a square, N = 10,000" = \() spatial_links(10000L),
    "200 cliques of 10" = \() cliques(200L),
    "1,000 cliques of 10" = \() cliques(1000L),
    "500 nodes, 20 layers" = \() sparse_layers(20L),
    "500 nodes, 100 layers" = \() sparse_layers(100L),
    "500 nodes, 200 layers" = \() sparse_layers(200L)
  )
  print_table("Growth", table_of(cases, "Simulated network", function(draw) {
    set.seed(1)
    run <- measure(
      \(x) fit_sbm(x), suppressMessages(as_interactions(draw())),
      threads = 1L, runs = 1L,
      keep = \(fit) c(fit$k, utils::object.size(fit))
    )
    list(
      K = run$result[1L], "CPU seconds" = decimals(run$cpu, 1L),
      "Peak MB" = round(run$bytes / 1e6),
      "MB of the fit" = round(run$result[2L] / 1e6)
    )
  }))
}
