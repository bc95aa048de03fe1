# The correlation of a node's two effects in a directed network. Nodes that send
# much tend to receive much, and blocks of rising activity would describe that.

# Regresses the `receivers` on the `senders`, both from effect_group(), if the
# slope pays as in BIC. The variance is MacKay's fixed point, as in C.
given_senders <- function(receivers, senders, family) {
  nodes <- receivers$nodes
  information <- pmax(nodes$information, 1e-8)
  y <- receivers$own + (nodes$events - nodes$expected) / information
  regress <- function(x) {
    variance <- receivers$variance
    for (round in seq_len(20L)) {
      weight <- 1 / (variance + 1 / information)
      slope <- sum(weight * x * y) / max(sum(weight * x^2), 1e-8)
      squares <- weight * (y - slope * x)^2
      variance <- variance * sum(weight * squares) / sum(weight)
    }
    list(
      slope = slope, variance = max(variance, 1e-6),
      evidence = sum(log(weight) - squares) / 2
    )
  }
  sent <- pooled_effects(senders, family)
  means <- senders$mean - mean(senders$mean)
  between <- means * sum(means * sent) / max(sum(means^2), 1e-8)
  fit <- regress(sent - between)
  price <- log(length(y)) / 2
  if (!isTRUE(fit$evidence - price > regress(0)$evidence)) {
    return(receivers)
  }
  replace(receivers, c("own", "mean", "variance", "price"), list(
    receivers$own - fit$slope * (sent - between),
    receivers$mean - fit$slope * between, fit$variance, receivers$price + price
  ))
}

# A group's effects, centred, under one conjugate prior for all blocks. Shrunk
# towards its own block, an effect would carry the label that it is to predict.
pooled_effects <- function(group, family) {
  total <- group$own + group$mean - mean(group$mean)
  precision <- 1 / (group$variance + mean((group$mean - mean(group$mean))^2))
  nodes <- lapply(group$nodes, pmax, if (family == "normal") -Inf else 0)
  effects <- if (family == "normal") {
    (nodes$information * total + nodes$events - nodes$expected) /
      (nodes$information + precision)
  } else {
    log((nodes$events + precision) / (nodes$expected * exp(-total) + precision))
  }
  effects - mean(effects)
}
