# One log in many files. A first pass finds the names and times of all, and so
# their common clock. A second reduces each file to spells on that clock. Rows
# keep their direction until the end, so the rules on directions see the totals
# that they would see in one file.

read_log_parts <- function(files, form, settings) {
  largest <- files[[which.max(file.size(vapply(files, `[[`, "", "path")))]]
  pattern <- with_file_table(largest, form, \(table) {
    part_pattern(table, settings)
  })
  job <- list(form = form, settings = settings, pattern = pattern)
  surveys <- map_parts(files, survey_part, job, "Scanning files")
  files <- files[lengths(surveys) > 0L]
  surveys <- Filter(length, surveys)
  grid <- NULL
  if (!is.null(pattern$roles[["time"]])) {
    times <- do.call(c, common_times(lapply(surveys, `[[`, "times")))
    times <- distinct_times(list(time = times))
    # Months such as 202312 show only when a year ends, maybe between two files.
    months <- if (is.numeric(times) && times[1L] < 1e6) compact_dates(times)
    if (!is.null(months)) {
      job$settings$time_format <- compact_formats[["6"]]
      times <- months
    }
    grid <- choose_clock(times, settings$step, settings$tz)
    job[c("clock", "window")] <- list(grid$clock, range(times))
  }
  outline <- pattern$outline
  outline$source <- count_of(length(files), "file")
  outline$skipped <- skipped_in_parts(surveys)
  report_reading(outline, pattern$roles, grid, settings)
  parts <- map_parts(files, reduce_part, job, "Reading files")
  rows_interactions(bind_parts(parts), grid$clock, settings)
}

# What the largest file decides for all.
part_pattern <- function(table, settings) {
  check_has_rows(table)
  if (length(settings$given) == 0L && !is.null(table_matrix(table, settings))) {
    raise_error(
      "file", "The file ", table$source, " is a matrix, not part of a log.",
      remedy = "Use as_interactions(lapply(files, read_interactions))."
    )
  }
  list(
    roles = table_roles(table, settings),
    outline = table[c("names", "source")]
  )
}

# Reading draws no random number, so it leaves the caller's stream as it was.
map_parts <- function(files, f, job, label) {
  with_seed(0L, map_tasks(files, part_task(f, job), label))
}

# A function that takes nothing to the workers but `f` and `job`.
part_task <- function(f, job) {
  force(f)
  force(job)
  function(file) with_file_table(file, job$form, \(table) f(table, job))
}

# Columns are matched by name, or by position where a file has no header.
part_rows <- function(table, job) {
  names <- job$pattern$outline$names
  roles <- job$pattern$roles
  by_name <- any(nzchar(table$names)) && all(nzchar(names[unlist(roles)]))
  if (by_name) {
    roles <- lapply(roles, \(j) vapply(names[j], named_column, 0L, table))
  }
  if (anyNA(unlist(roles)) ||
        (!by_name && length(table$names) != length(names))) {
    raise_error(
      "file", "The file ", table$source, " does not have the columns of ",
      job$pattern$outline$source, ".",
      remedy = "Give files of one form, or read them one by one."
    )
  }
  rows <- table_rows(table, lapply(roles, unname), job$settings)
  rows$isolated <- table$nodes
  rows
}

# NULL for a file with a header and no rows. A given step needs only the range.
survey_part <- function(table, job) {
  if (table$rows == 0L) {
    return(NULL)
  }
  rows <- suppressWarnings(part_rows(table, job), classes = "anysbm_warning")
  times <- if (!is.null(rows[["time"]])) distinct_times(rows)
  if (!is.null(job$settings$step)) {
    times <- times[c(1L, length(times))]
  }
  list(times = times, skipped = table$skipped)
}

skipped_in_parts <- function(surveys) {
  notes <- unlist(lapply(surveys, `[[`, "skipped"))
  vapply(unique(notes), function(note) {
    paste(note, "in", count_of(sum(notes == note), "file"))
  }, "", USE.NAMES = FALSE)
}

reduce_part <- function(table, job) {
  rows <- close_spells(part_rows(table, job), job$window)
  rows <- rows_on_clock(rows, job$clock)
  reduced <- if (is.null(rows[["value"]]) && !is.null(rows[["start"]])) {
    join_contacts(rows)
  } else {
    add_repeats(rows)
  }
  c(reduced, list(
    ids = rows$ids, layers = rows[["layers"]], isolated = rows[["isolated"]]
  ))
}

# The rows sorted by the fields `by`, with the `group` that each belongs to.
# Self-loops stay apart, to be counted once all parts are in.
group_rows <- function(rows, by, within = NULL) {
  keys <- Filter(length, rows[intersect(by, names(rows))])
  sorted <- do.call(order, c(unname(c(keys, rows[within])), method = "radix"))
  rows <- take_rows(rows, sorted)
  loop <- (rows$from == rows$to) * seq_along(sorted)
  rows$group <- data.table::rleidv(c(rows[names(keys)], list(loop)))
  rows
}

# A contact joins the one before it if they touch or overlap.
join_contacts <- function(rows) {
  rows <- group_rows(rows, c("layer", "from", "to"), within = "start")
  count <- length(rows$group)
  # The latest end so far, as a rank that rises from each group to the next.
  ranked <- order(rows$group, rows$end, method = "radix")
  reach <- rows$end[ranked][cummax(order(ranked, method = "radix"))]
  first <- which(c(
    TRUE, diff(rows$group) > 0L | rows$start[-1L] - 1L > reach[-count]
  ))
  joined <- take_rows(rows, first)
  joined$end <- reach[c(first[-1L] - 1L, count)]
  joined
}

# Categories cannot be added, and a static row without a value counts as 1.
add_repeats <- function(rows) {
  if (is.character(rows[["value"]])) {
    return(take_rows(rows, TRUE))
  }
  rows <- group_rows(rows, c("layer", "from", "to", "start", "end"))
  added <- take_rows(rows, !duplicated(rows$group))
  value <- rows[["value"]] %||% rep(1, length(rows$group))
  added$value <- c(rowsum(value, rows$group, reorder = FALSE))
  added
}

bind_parts <- function(parts) {
  gather <- \(field) unlist(lapply(parts, `[[`, field), use.names = FALSE)
  sorted <- \(ids) unique(ids)[order_ids(unique(ids))]
  renumber <- function(field, names, all) {
    unlist(lapply(parts, \(part) match(part[[names]], all)[part[[field]]]))
  }
  ids <- sorted(c(gather("ids"), gather("isolated")))
  layers <- sorted(as.character(gather("layers")))
  list(
    ids = ids, from = renumber("from", "ids", ids),
    to = renumber("to", "ids", ids), layers = layers,
    layer = if (length(layers) > 0L) renumber("layer", "layers", layers),
    value = gather("value"), start = gather("start"), end = gather("end")
  )
}
