# Damaged arguments, straight into every entry point of the C code. The intact
# ones are recorded while the public functions run.

# A function that C calls back is stood in for by its last result.
new_recorder <- function(calls) {
  function(entry, ...) {
    given <- kept <- list(...)
    for (i in which(vapply(given, is.function, NA))) {
      given[[i]] <- local({
        position <- i
        callback <- given[[i]]
        function(...) {
          value <- callback(...)
          kept[[position]] <<- function(...) value
          value
        }
      })
    }
    result <- do.call(.Call, c(list(entry), given))
    if (utils::object.size(kept) < 1e5) {
      calls[[entry$name]] <- c(calls[[entry$name]], list(kept))
    }
    result
  }
}

# Reaches the entry points that building the subjects does not.
use_other_entry_points <- function(subjects) {
  for (subject in subjects$interactions) {
    plot(subject$x)
  }
  networks <- lapply(subjects$interactions, `[[`, "x")
  for (name in c("binary", "counts", "reals", "contacts")) {
    as_interactions(as.array(networks[[name]]))
  }
  laws <- list(law_poisson(3), law_poisson(0.2))
  cluster_refine(networks$marked, 2, laws[[1L]], laws[[2L]], NULL, "spectral", TRUE)
  fit_sbm(networks$counts, 2, family = "negbinomial", degree_correction = TRUE)
  for (i in 1:20) {
    try(fuzz_file_case(), silent = TRUE)
  }
}

# Returns the `subjects` that `build()` makes, and for each entry point up to
# twenty lists of arguments, as `calls`.
record_entry_calls <- function(build) {
  namespace <- asNamespace("anysbm")
  calls <- new.env()
  undo <- intercept_entry_points(namespace, new_recorder(calls))
  on.exit(undo())
  subjects <- build()
  use_other_entry_points(subjects)
  entries <- names(getDLLRegisteredRoutines("anysbm")$.Call)
  missed <- setdiff(entries, names(calls))
  if (length(missed) > 0L) {
    stop("use_other_entry_points() must also reach ", toString(missed), ".")
  }
  spread <- \(x) x[unique(round(seq(1, length(x), length.out = 20L)))]
  list(subjects = subjects, calls = lapply(mget(entries, calls), spread))
}

draw_entry_case <- function(calls) {
  name <- one_of(names(calls))
  arguments <- mutate_element(one_of(calls[[name]]))
  entry <- get(paste0("C_", name), asNamespace("anysbm"))
  list(
    label = paste0("C: ", name), input = arguments,
    run = function() do.call(.Call, c(list(entry), arguments), quote = TRUE)
  )
}
