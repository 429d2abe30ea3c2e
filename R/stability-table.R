# From the fits to resamples to the table of edge_stability(). Weights are signed until the end.

# For each column of `links`, the column of `reference` that it stands for, or NA. The number is
# negative if the hidden node has the opposite sign.
match_hidden <- function(links, reference, least_cosine = 0.5) {
  cosine <- crossprod(links, reference) / sqrt(outer(colSums(links^2), colSums(reference^2)))
  matches <- rep(NA_integer_, ncol(links))
  while (any(abs(cosine) >= least_cosine, na.rm = TRUE)) {
    best <- arrayInd(which.max(abs(cosine)), dim(cosine))
    matches[best[1]] <- best[2] * sign(cosine[best])
    cosine[best[1], ] <- NA
    cosine[, best[2]] <- NA
  }
  matches
}

links_by_position <- function(snapshot, nodes) {
  observed <- seq_along(nodes)
  all_weights(snapshot, nodes, signed = TRUE)[observed, -observed, drop = FALSE]
}

# A snapshot's edges, each with the number of its `pair` among the nodes of the full fit.
aligned_edges <- function(snapshot, reference, nodes) {
  matches <- numeric()
  if (length(snapshot$hidden) > 0) {
    matches <- match_hidden(links_by_position(snapshot, nodes), reference)
  }
  position <- c(seq_along(nodes), length(nodes) + abs(matches))
  turn <- c(rep(1, length(nodes)), sign(matches))
  from <- position[snapshot$from]
  to <- position[snapshot$to]
  edges <- data.frame(
    pair = (pmin(from, to) - 1) * (length(nodes) + ncol(reference)) + pmax(from, to) - 1,
    weight = snapshot$weight * snapshot$sign * turn[snapshot$from] * turn[snapshot$to],
    chosen = snapshot$method == "likelihood" | is_strong(snapshot$weight)
  )
  # A Markov fit gives every link some weight.
  link <- snapshot$to > length(nodes)
  edges$chosen[link] <- is_strong(snapshot$weight[link])
  edges[!is.na(edges$pair), ]
}

# `debiased` takes the positions of pairs' ends, and gives a row of bounds for each, or of NA.
stability_table <- function(full, snapshots, nodes, level, debiased = NULL) {
  reference <- links_by_position(full, nodes)
  fitted <- aligned_edges(full, reference, nodes)
  drawn <- data.table::rbindlist(lapply(snapshots, aligned_edges, reference, nodes))
  pairs <- union(fitted$pair, drawn$pair[drawn$chosen])
  names <- all_names(full, nodes)
  from <- pairs %/% length(names) + 1
  to <- pairs %% length(names) + 1
  pair_of_draw <- match(drawn$pair, pairs)
  count <- function(side) tabulate(pair_of_draw[drawn$chosen & side], length(pairs))
  positive <- count(drawn$weight > 0)
  negative <- count(drawn$weight < 0)
  weight <- c(fitted$weight, numeric(length(pairs) - nrow(fitted)))
  turned <- weight < 0 | weight == 0 & negative > positive

  weights <- split(drawn$weight, factor(pair_of_draw, seq_along(pairs)))
  bounds <- t(vapply(unname(weights), quantile_bounds, numeric(2), length(snapshots), level))
  if (!is.null(debiased)) bounds <- prefer_debiased(bounds, debiased(from, to))
  bounds[turned, ] <- -bounds[turned, 2:1]
  table <- data.frame(
    from = names[from], to = names[to], hidden = to > length(nodes), weight = abs(weight),
    frequency = replace(positive, turned, negative[turned]) / length(snapshots),
    lower = bounds[, 1], upper = bounds[, 2], sign = 1L - 2L * turned
  )
  list2DF(lapply(table, `[`, order(-table$frequency, -table$weight)))
}

# Quantiles of type 6 hold a further draw at the stated rate. The default's fall short of it.
quantile_bounds <- function(weights, resamples, level) {
  weights <- c(weights, numeric(resamples - length(weights)))
  stats::quantile(weights, c(1 - level, 1 + level) / 2, names = FALSE, type = 6)
}

# A pair is listed because it looks like an edge, so its own interval would miss a true zero too
# often. It is widened to zero wherever the resamples' reaches that.
prefer_debiased <- function(resampled, debiased) {
  doubtful <- resampled[, 1] <= 0 & resampled[, 2] >= 0
  debiased[doubtful, ] <- cbind(pmin(debiased[doubtful, 1], 0), pmax(debiased[doubtful, 2], 0))
  replace(debiased, is.na(debiased), resampled[is.na(debiased)])
}

# The penalty pulls a weak edge towards zero in every resample alike, so their quantiles would miss
# it. The links of hidden nodes and of factors bear no penalty.
debiased_bounds <- function(snapshot, values, settings, block, level) {
  active <- snapshot$model$nodes
  tables <- list(standard_rows(values, active, settings))
  rows <- (if (settings$volatility) weigh_together(tables) else tables)[[1]]
  weights <- model_weights(snapshot, settings$nodes)
  series <- replace(active, active %in% settings$factors, NA)
  blocks <- min(max(nrow(rows) %/% block, 2), most_blocks)
  fit <- core_debias(settings, rows, weights, blocks)
  place <- matrix(0, length(active), length(active))
  place[lower.tri(place)] <- seq_along(fit$weight)
  function(from, to) {
    pair <- (place + t(place))[cbind(match(from, series), match(to, series))]
    margin <- stats::qt((1 + level) / 2, fit$degrees[pair]) * fit$error[pair]
    pmin(pmax(fit$weight[pair] + cbind(-margin, margin, deparse.level = 0), -1), 1)
  }
}
