# Damaged arguments, straight into every entry point of the C code. The intact
# ones are recorded while the public functions run.

# Reaches the entry points that building the subjects does not.
use_other_entry_points <- function(subjects) {
  for (subject in subjects$interactions) {
    plot(subject$x)
  }
  networks <- lapply(subjects$interactions, `[[`, "x")
  for (name in c("binary", "counts", "reals", "contacts")) {
    as_interactions(as.array(networks[[name]]))
  }
  cluster_refine(
    networks$marked, 2, law_poisson(3), law_poisson(0.2),
    leave_one_out = TRUE
  )
  fit_sbm(networks$counts, 2, family = "negbinomial", degree_correction = TRUE)
  for (name in c("counts", "reals", "arcs", "sides")) {
    fit_sbm(networks[[name]], 2:3, degree_correction = TRUE)
  }
  for (name in c("binary", "counts", "arcs")) {
    fit_mixed_membership(networks[[name]], 2, sweeps = 4)
  }
  fit_mixed_membership(as.matrix(networks$sides), 2, sweeps = 4)
  categories <- ifelse(as.matrix(networks$counts) > 1, "a", "b")
  fit_sbm(categories, 2, degree_correction = TRUE)
  fit_sbm(networks$counts, 2, covariates = ~ absdiff(seq_along(node)))
  fit_sbm(networks$contacts, 2, dynamic = TRUE)
  goodness_of_fit(fit_sbm(networks$binary, 2), nsim = 19)
  lapply(networks[c("counts", "arcs", "sides")], function(x) {
    posterior_labels(fit_sbm(x), thin = 1)
  })
  goodness_of_fit(fit_sbm(networks$sides, 2), nsim = 19)
  for (name in c("binary", "arcs")) {
    fitted(fit_sbm(as.matrix(networks[[name]]) != 0, 2, closure = TRUE))
  }
  points <- matrix(stats::rnorm(120), 12L)
  fit_sbm(stats::cor(points), 2)
  fit_sbm(stats::dist(points), 2)
  for (subject in subjects$stream) {
    block_probabilities(subject$x)
  }
  file <- tempfile()
  writeLines(fuzz_formats$graphml(letters[1:3], 1:2, 2:3, 1:2, 1:2), file)
  try(read_interactions(file), silent = TRUE)
  for (i in 1:20) {
    try(fuzz_file_case(), silent = TRUE)
  }
}

# For each entry point, up to twenty small lists of arguments.
choose_entry_calls <- function(calls) {
  calls$block_gains <- calls$merge_gains # Only the tests call it.
  # These use their threads however small the network is.
  for (name in c("search_blocks", "propagate")) {
    calls[[name]] <- lapply(calls[[name]], \(x) replace(x, length(x), 2L))
  }
  entries <- names(getDLLRegisteredRoutines("anysbm")$.Call)
  missed <- setdiff(entries, names(calls))
  if (length(missed) > 0L) {
    stop("use_other_entry_points() must also reach ", toString(missed), ".")
  }
  lapply(calls[entries], function(lists) {
    sizes <- vapply(lists, utils::object.size, 0)
    lists <- lists[sizes <= max(min(sizes), 1e5)]
    lists[unique(round(seq(1, length(lists), length.out = 20L)))]
  })
}

draw_entry_case <- function(calls) {
  name <- one_of(names(calls))
  arguments <- mutate_element(one_of(calls[[name]]))
  list(
    label = paste0("C: ", name), input = arguments,
    run = function() call_entry(name, arguments)
  )
}
