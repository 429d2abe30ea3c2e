# Packs a record into base64 text, two bytes a number. inst/htmlwidgets/view/records.js reads it.

# `labels` are those of every hidden node on the page, which follow the observed nodes there.
pack_record <- function(snapshot, settings, labels, with_errors, groups) {
  nodes <- settings$nodes
  hidden <- length(nodes) + match(snapshot$hidden, labels)
  position <- c(seq_along(nodes), hidden)
  metrics <- snapshot_metrics(snapshot, nodes, view_metrics(), groups)[-1]
  level <- if (settings$method == "likelihood") metrics$hidden_share else snapshot$influence
  record <- list(
    label = snapshot_label(snapshot), row = snapshot$rows, early = snapshot$warm_up,
    level = if (snapshot$warm_up) NA else signif(mean(level[snapshot$active]), 3),
    hidden = pack_integers(hidden - 1),
    inactive = pack_integers(setdiff(seq_along(nodes), snapshot$active) - 1),
    metrics = pack_numbers(unlist(metrics, use.names = FALSE)),
    edges = pack_edges(
      position[snapshot$from], position[snapshot$to], snapshot$weight * snapshot$sign,
      if (with_errors) standard_errors(snapshot, settings)
    )
  )
  followers <- hidden_followers(snapshot, settings, most = 5)
  if (length(followers) > 0) {
    record$followers <- pack_followers(followers, c(nodes, hidden_names(labels, nodes)))
  }
  if (settings$lags > 0) record$arrows <- pack_arrows(lagged_columns(snapshot, seq_along(nodes)))
  record
}

# As edges from each series to its hidden node, whose weights are the loadings.
pack_followers <- function(followers, names) {
  series <- unlist(lapply(followers, names))
  hidden <- rep(names(followers), lengths(followers))
  pack_edges(match(series, names), match(hidden, names), unlist(followers))
}

# `arrows` are strongest first, so pack_edges() keeps their order.
pack_arrows <- function(arrows) {
  c(
    pack_edges(arrows$from, arrows$to, arrows$weight * arrows$sign),
    list(lag = pack_integers(arrows$lag), probability = pack_numbers(arrows$probability))
  )
}

pack_edges <- function(from, to, weight, error = NULL) {
  strongest <- order(-abs(weight))
  list(
    from = pack_integers(from[strongest] - 1), to = pack_integers(to[strongest] - 1),
    weight = pack_numbers(weight[strongest]),
    error = if (!is.null(error)) pack_numbers(error[strongest])
  )
}

pack_integers <- function(x) {
  bytes <- writeBin(as.integer(x), raw(), size = 2, endian = "little")
  gsub("\n", "", jsonlite::base64_enc(bytes), fixed = TRUE)
}

# A number's code is its rank among those with three significant digits from 1e-18 up to 1e18.
pack_numbers <- function(x) {
  size <- signif(pmin(abs(x), 9.99e17), 3)
  power <- floor(log10(size) + 1e-9)
  code <- sign(x) * (900 * (power + 18) + round(size / 10^(power - 2)) - 99)
  code[which(power < -18)] <- 0
  pack_integers(replace(code, is.na(x), -32768))
}
