# Graphs for view_graph(), and a second reader of what it packs.

hostile_names <- c(
  awkward_names[1:5], "<!--<script ", "<img src=x onerror=\"window.ran=1\">", "&amp; $body$ \\ `'"
)

# A fit of 15 stocks, whose first `count` edges are made negative.
fit_with_negatives <- function(data = three_sectors(), count = 3) {
  fit <- learn_graph(data, hidden = 1)
  flipped <- utils::head(which(fit$snapshot$to <= length(fit$settings$nodes)), count)
  # Smaller, so that the model stays valid.
  fit$snapshot$weight[flipped] <- fit$snapshot$weight[flipped] / 2
  fit$snapshot$sign[flipped] <- -1L
  fit
}

rewired_track <- function() {
  signals <- simulate_signals(1200, nodes = 12, hidden = 1, p = 0.3, rewire_at = 600, seed = 1)
  track_graph(signals, "adaptive", half_life = 150, every = 50)
}

unpack_integers <- function(text) {
  bytes <- if (nzchar(text)) jsonlite::base64_dec(text) else raw()
  readBin(bytes, "integer", length(bytes), size = 2, endian = "little")
}

unpack_numbers <- function(text) {
  code <- unpack_integers(text)
  rank <- abs(code) - 1
  value <- sign(code) * as.double(sprintf("%de%d", 100 + rank %% 900, rank %/% 900 - 20))
  replace(value, code == -32768, NA)
}

unpack_edges <- function(packed, names) {
  ends <- lapply(packed[c("from", "to")], function(end) unclass(names)[unpack_integers(end) + 1])
  data.frame(ends, weight = unpack_numbers(packed$weight))
}

rounded_edges <- function(edges) {
  data.frame(from = edges$from, to = edges$to, weight = signif(edges$weight * edges$sign, 3))
}
