# The programs beside which anysbm is timed.

need_peer <- function(package) {
  rscript <- file.path(R.home("bin"), "Rscript")
  stopifnot(system2(rscript, c("tools/install-packages.R", package)) == 0L)
}

# Each fits `k` blocks to a matrix of `counts`, and gives the labels.
peer_fits <- list(
  blockmodels = function(input) {
    model <- blockmodels::BM_poisson(
      "SBM_sym", input$counts,
      verbosity = 0, plotting = "", ncores = 2,
      explore_min = input$k, explore_max = input$k
    )
    model$estimate()
    max.col(model$memberships[[input$k]]$Z)
  },
  greed = function(input) {
    fit <- greed::greed(input$counts, greed::DcSbm(), K = 20)
    greed::clustering(greed::cut(fit, min(input$k, greed::K(fit))))
  }
)

measure_peer <- function(package, counts, k) {
  need_peer(package)
  input <- list(counts = unname(counts), k = k)
  measure(peer_fits[[package]], input, package, runs = 1L)
}

bare_spectral <- function(adjacency) {
  degree <- Matrix::rowSums(adjacency)
  scale <- Matrix::Diagonal(x = 1 / sqrt(degree + mean(degree)))
  regularised <- methods::as(scale %*% adjacency %*% scale, "generalMatrix")
  vectors <- RSpectra::eigs_sym(
    regularised, 2L, "LA",
    opts = list(tol = 1e-3)
  )$vectors
  stats::kmeans(vectors, 2L)$cluster
}
