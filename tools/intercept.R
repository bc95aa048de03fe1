# Makes every function of `namespace` call `replacement(entry, ...)` in place of
# .Call(). Returns a function that undoes this.
intercept_entry_points <- function(namespace, replacement) {
  rebind <- function(name, f) {
    unlockBinding(name, namespace)
    assign(name, f, namespace)
    lockBinding(name, namespace)
  }
  calls_c <- \(f) is.function(f) && ".Call" %in% all.names(body(f))
  originals <- Filter(calls_c, as.list(namespace))
  for (name in names(originals)) {
    f <- originals[[name]]
    body(f) <- do.call(substitute, list(body(f), list(.Call = replacement)))
    rebind(name, f)
  }
  invisible(function() Map(rebind, names(originals), originals))
}
