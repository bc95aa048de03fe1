loading_process <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  loading_process$id <- Sys.getpid()
}

# The one place that decides how many threads C may use. A forked child gets
# one, because OpenMP's thread pool does not survive a fork.
thread_count <- function() {
  wanted <- getOption("anysbm.threads", 2L)
  if (!identical(wanted, 2L)) { # This is called for every matrix product.
    wanted <- check_count(wanted, max = 1024L, name = "options(anysbm.threads)")
  }
  if (identical(loading_process$id, Sys.getpid())) wanted else 1L
}
