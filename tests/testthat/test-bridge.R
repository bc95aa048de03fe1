# The checks that stand between R values and the C core. tools/fuzz.R tries far
# more damage; these pin what each check says.

expect_entry_refuses <- function(name, message, ...) {
  expect_refusal(call_entry(name, list(...)), message, "damaged")
}

test_that("a graph is checked before it is read", {
  graph <- pair_graph(list(n = 3L))
  refuses <- function(message, ..., weight = c(1, 2, 3)) {
    edited <- utils::modifyList(graph, list(...))
    expect_entry_refuses("graph_product", message, edited, weight, diag(3), 1L)
  }
  refuses("`offset` is out of order", offset = c(0L, 4L, 2L, 6L))
  refuses("`neighbour` has the wrong length", neighbour = 0L)
  refuses("`type` has the wrong type", type = NULL)
  refuses("`graph` is out of range", neighbour = rep(3L, 6))
  refuses("`weight` has the wrong length", weight = 1)
  expect_entry_refuses("check_pairs", "`n` is not in a list", 1)
  refine <- function(message, graph, value) {
    evidence <- list(graph = graph, value = value, silent = 0)
    expect_entry_refuses("refine_labels", message, evidence, 1:3, 3L, NULL)
  }
  refine("`value` has the wrong length", graph, 1)
  graph$type[1] <- 3L
  refine("`graph` is out of range", graph, c(1, 2, 3))
})

test_that("dense values are listed by pair, and spread again", {
  values <- c(2, 0, NA, 0, -1, 3)
  listed <- filled_rows(list(n = 4L, value = values))
  expect_identical(listed, list(
    n = 4L, from = c(1L, 1L, 2L, 3L), to = c(2L, 4L, 4L, 4L),
    value = c(2, NA, -1, 3)
  ))
  expect_identical(values_of_all_pairs(listed, listed$value), values)
  expect_entry_refuses("filled_pairs", "has the wrong length", 5L, values)
  arcs <- list(n = 2L, from = 2L, to = 1L, directed = TRUE)
  expect_entry_refuses("values_of_all_pairs", "without direction", arcs, 1)
})

test_that("the arguments of k-means are checked", {
  expect_entry_refuses("kmeans_labels", "is not a matrix", 1, 1L, 1L, 1L)
  expect_entry_refuses(
    "kmeans_labels", "`restarts` is out of range", diag(2), 1L, 1001L, 1L
  )
})

test_that("a stream is checked before it is read", {
  stream <- check_stream(fixture("stream"))
  model <- stream_model(stream)
  spells <- spell_events(with_seed(1, as_interactions(clear_contacts(2))), NULL)
  refuses <- function(message, ..., laws = NULL) {
    expect_entry_refuses(
      "online_advance", message, utils::modifyList(stream, list(...)),
      replace(model, "laws", list(laws)), spells, 1, 1
    )
  }
  refuses("`states` has the wrong type or size", pairs = list(states = 1:7))
  refuses("`ends` is out of order", pairs = list(ends = -stream$pairs$ends))
  refuses("`inertia` is out of range", inertia = rep(-1, 30))
  refuses("`half_life` is out of range", half_life = NaN)
  refuses("`simultaneous` is NA", simultaneous = NA)
  refuses("`laws` is not a probability", laws = rep(2, 12))
  stream$logged <- stream$logged + 1L
  expect_entry_refuses("online_merge", "`log` has the wrong", stream)
})
