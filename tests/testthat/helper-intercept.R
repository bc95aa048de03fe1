# Makes the functions of the package see the values in `...` in place of those
# of the same names. Returns a function that undoes this. tools/ uses this file
# too.
mask_in_package <- function(...) {
  masks <- list(...)
  namespace <- asNamespace("anysbm")
  methods <- getNamespaceInfo(namespace, "S3methods")
  rebind <- function(name, f) {
    unlockBinding(name, namespace)
    assign(name, f, namespace)
    lockBinding(name, namespace)
    # A call from outside the package dispatches to the registered copy.
    for (row in which(methods[, 3L] == name)) {
      registerS3method(methods[[row, 1L]], methods[[row, 2L]], f, namespace)
    }
  }
  uses_one <- \(f) is.function(f) && any(names(masks) %in% all.names(body(f)))
  originals <- Filter(uses_one, as.list(namespace))
  for (name in names(originals)) {
    f <- originals[[name]]
    shadow <- list2env(masks, parent = environment(f))
    rebind(name, as.function(c(formals(f), body(f)), shadow))
  }
  invisible(function() Map(rebind, names(originals), originals))
}

# `replacement(entry, ...)` is called in place of .Call().
intercept_entry_points <- function(replacement) {
  mask_in_package(.Call = replacement)
}

# Before R 4.4, NULL was atomic and had one column.
mask_null_rules <- function(before_4_4) {
  mask_in_package(
    is.atomic = \(x) if (is.null(x)) before_4_4 else is.atomic(x),
    NCOL = \(x) if (is.null(x)) as.integer(before_4_4) else NCOL(x)
  )
}

# Runs `code`, and returns for each entry point that it reaches the argument
# lists of its first 20 calls, and of ever fewer later ones.
record_entry_calls <- function(code) {
  calls <- list()
  counts <- list()
  undo <- intercept_entry_points(function(entry, ...) {
    count <- sum(counts[[entry$name]], 1)
    counts[[entry$name]] <<- count
    if (count <= 20 || sqrt(count) %% 1 == 0) {
      calls[[entry$name]] <<- c(calls[[entry$name]], list(list(...)))
    }
    .Call(entry, ...)
  })
  on.exit(undo())
  force(code)
  calls
}

call_entry <- function(name, arguments) {
  entry <- asNamespace("anysbm")[[paste0("C_", name)]]
  do.call(.Call, c(list(entry), arguments), quote = TRUE)
}
