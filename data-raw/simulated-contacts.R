# Writes the simulated contact log in inst/extdata/, and the groups behind it.
# Run from the package's root, with anysbm installed.
library(anysbm)
set.seed(2022)

# Pairs begin contacts equally often within and across groups, but they last
# longer within.
people <- sprintf("P%02d", 1:60)
model <- sbm_model(
  people, 3,
  within = law_markov(density = 0.04, persistence = 0.7),
  between = law_markov(density = 0.015, persistence = 0.2),
  snapshots = 48
)
network <- sample_interactions(model)

cells <- which(as.array(network) > 0, arr.ind = TRUE)
cells <- cells[cells[, 1L] < cells[, 2L], ]
opening <- as.POSIXct("2024-01-15 08:00", tz = "UTC")
contacts <- data.frame(
  time = format(opening + 600 * (cells[, 3L] - 1), "%Y-%m-%d %H:%M"),
  from = people[cells[, 1L]], to = people[cells[, 2L]]
)
groups <- data.frame(node = people, group = LETTERS[planted_labels(network)])

write_example <- function(table, name) {
  path <- file.path("inst", "extdata", name)
  write.csv(table, path, quote = FALSE, row.names = FALSE)
}
write_example(contacts[do.call(order, contacts), ], "simulated-contacts.csv")
write_example(groups, "simulated-groups.csv")
