graphml <- function(..., default = "undirected") {
  c(
    "<?xml version='1.0'?>", "<!-- a <note> -->",
    "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>",
    "<key id='w' for='edge' attr.name='weight' attr.type='double'>",
    "<default>2</default></key>",
    "<key id='r' for='edge' attr.name='relation' attr.type='string'/>",
    "<key id='y' for='node' attr.name='age' attr.type='int'/>",
    "<key id='b' attr.name='bipartite' attr.type='int'/>",
    paste0("<graph edgedefault='", default, "'>"), ..., "</graph></graphml>"
  )
}

test_that("GraphML gives defaults, attributes, direction and sides", {
  skip_if_not_installed("xml2")
  nodes <- "<node id='b'><data key='y'>7</data></node><node id='a&amp;'/>"
  edge <- "<edge source='a&amp;' target='b'/>"
  x <- read_lines(graphml(nodes, edge))
  expect_cells(x, "b a& 2")
  expect_identical(node_data(x)$age, c(7, NA))
  arcs <- graphml(edge, nodes, default = "directed")
  expect_cells(read_lines(arcs), "a& b 2", pairing = "directed")
  expect_cells(read_lines(arcs, symmetrise = "mean"), "b a& 1")
  related <- paste0(
    "<edge source='a' target='b'><data key='r'>", c("kin", "work"),
    "</data><data key='w'>", 4:5, "</data></edge>"
  )
  expect_cells(read_lines(graphml(related)), "a b kin 4", "a b work 5")
  sides <- sprintf(
    "<node id='%s'><data key='b'>%d</data></node>", c("b", "a&amp;"), 1:0
  )
  expect_cells(
    read_lines(graphml(sides, edge)), "a& b 2", pairing = "bipartite"
  )
  expect_warning(
    read_lines(graphml("<node id='b'/>", edge)), "does not list: \"a&\"",
    class = "anysbm_warning_file"
  )
  greek <- sub(
    "'?>", "' encoding='ISO-8859-7'?>", graphml("<node id='\u03b1'/>"),
    fixed = TRUE
  )
  expect_identical(
    read_file(lines_file(greek, to = "ISO-8859-7"))$nodes, "\u03b1"
  )
  expect_bad_file(graphml(nodes, nodes), "two nodes with the id \"b\"")
  expect_bad_file(graphml("<edge source='a'/>"), "no target for edge 1")
  expect_bad_file(graphml("<hyperedge/>"), "hypergraph")
  expect_bad_file(utils::head(graphml(nodes), -1), "not valid XML")
})

test_that("XML expands no entity, and opens no other file", {
  skip_if_not_installed("xml2")
  other <- lines_file("<!ENTITY e 'secret'>", "other.dtd")
  body <- "<graphml><graph><node id='a&e;'/></graph></graphml>"
  for (entity in c("'text'", paste0("SYSTEM '", other, "'"))) {
    lines <- c(paste0("<!DOCTYPE graphml [<!ENTITY e ", entity, ">]>"), body)
    expect_bad_file(lines, "declares XML entities")
    expect_refusal(
      read_file(lines_file(lines, to = "UTF-16LE")), "entities", "file"
    )
  }
  linked <- c(paste0("<!DOCTYPE graphml SYSTEM '", other, "'>"), body)
  expect_bad_file(linked, "not valid XML: Entity 'e' not defined")
})

test_that("GEXF gives labels, kinds, and edges and weights over time", {
  skip_if_not_installed("xml2")
  gexf <- function(...) {
    read_lines(c(
      "<gexf xmlns='http://gexf.net/1.3'><graph>",
      "<attributes class='node'><attribute id='0' title='age' type='float'>",
      "<default>1</default></attribute></attributes><nodes>",
      "<node id='1' label='a'><attvalues><attvalue for='0' value='9'/>",
      "</attvalues></node><node id='2' label='b'/><node id='3' label='c'/>",
      "</nodes><edges>",
      sprintf("<edge source='1' target='%d' %s</edge>", 2:3, c(...)),
      "</edges></graph></gexf>"
    ))
  }
  x <- gexf("weight='2.5'>", ">")
  expect_cells(x, "a b 2.5", "a c 1")
  expect_identical(node_data(x)$age, c(9, 1, 1))
  expect_cells(
    gexf("type='directed' kind='k'>", "type='mutual' kind='m'>"),
    "a b k 1", "a c m 1", "c a m 1",
    pairing = "directed"
  )
  spells <- "><spells><spell end='1'/><spell start='3'/></spells>"
  expect_cells(
    gexf("start='2' endopen='3'>", spells), "a b 2 1", "a c 1 1", "a c 3 1"
  )
  expect_cells(
    gexf("timestamps='&lt;[1, 3]&gt;'>", "intervals='&lt;[1, 2]&gt;'>"),
    "a b 1 1", "a b 3 1", "a c 1 1", "a c 2 1"
  )
  weights <- paste0(
    "end='2024-01-03'><attvalues>",
    "<attvalue for='weight' value='4' start='2024-01-01' end='2024-01-02'/>",
    "<attvalue for='weight' value='5' start='2024-01-02'/></attvalues>"
  )
  x <- gexf(weights, "weight='7' start='2024-01-04'>")
  expect_cells(x, "a b 1 4", "a b 2 5", "a b 3 5", "a c 4 7")
  expect_identical(snapshot_times(x), as.Date("2024-01-01") + 0:3)
})

test_that("the type of a GEXF edge has any case", {
  skip_if_not_installed("xml2")
  x <- read_lines(c(
    "<gexf><graph><nodes><node id='a'/><node id='b'/></nodes><edges>",
    "<edge source='b' target='a' type='Directed'/></edges></graph></gexf>"
  ))
  expect_cells(x, "b a 1", pairing = "directed")
})
