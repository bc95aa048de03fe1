# Makes every function of the package call `replacement(entry, ...)` in place of
# .Call(). Returns a function that undoes this. tools/ uses this file too.
intercept_entry_points <- function(replacement) {
  namespace <- asNamespace("anysbm")
  rebind <- function(name, f) {
    unlockBinding(name, namespace)
    assign(name, f, namespace)
    lockBinding(name, namespace)
  }
  calls_c <- \(f) is.function(f) && ".Call" %in% all.names(body(f))
  originals <- Filter(calls_c, as.list(namespace))
  shadow <- list2env(list(.Call = replacement), parent = namespace)
  for (name in names(originals)) {
    f <- originals[[name]]
    rebind(name, as.function(c(formals(f), body(f)), shadow))
  }
  invisible(function() Map(rebind, names(originals), originals))
}

# Runs `code`, and returns for each entry point that it reaches the argument
# lists of its first 20 calls, and of ever fewer later ones. A callback is stood
# in for by its last result, if it gave one.
record_entry_calls <- function(code) {
  calls <- list()
  counts <- list()
  undo <- intercept_entry_points(function(entry, ...) {
    count <- sum(counts[[entry$name]], 1)
    counts[[entry$name]] <<- count
    if (count > 20 && sqrt(count) %% 1 != 0) {
      return(.Call(entry, ...))
    }
    given <- kept <- list(...)
    callbacks <- which(vapply(given, is.function, NA))
    kept[callbacks] <- list(function(...) NULL)
    given[callbacks] <- Map(function(callback, position) {
      function(...) {
        value <- callback(...)
        kept[[position]] <<- function(...) value
        value
      }
    }, given[callbacks], callbacks)
    result <- call_entry(entry$name, given)
    calls[[entry$name]] <<- c(calls[[entry$name]], list(kept))
    result
  })
  on.exit(undo())
  force(code)
  calls
}

call_entry <- function(name, arguments) {
  entry <- asNamespace("anysbm")[[paste0("C_", name)]]
  do.call(.Call, c(list(entry), arguments), quote = TRUE)
}
