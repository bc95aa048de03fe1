loading_process <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  loading_process$id <- if (!is_forked_child()) Sys.getpid()
}

# A child may be the first to load this package, after another one has started
# threads in its parent. parallel knows of the fork, but exports no way to ask.
is_forked_child <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) {
    get0("isChild", asNamespace("parallel"), inherits = FALSE)
  }
  is.function(is_child) && is_child()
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
