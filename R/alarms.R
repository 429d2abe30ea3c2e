# From rows to alarms. The core scores each row for the edges and for the hidden nodes' pull.

# What a track keeps for change_points(): the core's state, and the scores of every row so far.
monitor_rows <- function(monitor, values, settings) {
  result <- core_monitor(monitor$state, values, settings$center)
  monitor$state <- result$state
  monitor$first_nodes <- monitor$first_nodes %||% ncol(values)
  monitor$scores <- rbind(monitor$scores, result$scores)
  monitor
}

new_monitor_state <- function(nodes) core_monitor(NULL, matrix(0, 0, nodes), TRUE)$state

# Writes each of the `known` fields over the first rows and columns of its namesake in `blank`.
overlay <- function(blank, known) {
  if (is.list(blank)) {
    blank[names(known)] <- Map(overlay, blank[names(known)], known)
  } else if (is.matrix(blank)) {
    blank[seq_len(NROW(known)), seq_len(NCOL(known))] <- known
  } else {
    blank[seq_along(known)] <- known
  }
  blank
}

# The mean of the values before each one, with weights that fade over `memory` of them.
mean_so_far <- function(x, memory) {
  faded_sum <- function(x) as.double(stats::filter(x, 1 - 1 / memory, method = "recursive"))
  c(0, faded_sum(x) / faded_sum(rep(1, length(x))))[seq_along(x)]
}

# No single row may count for much.
bounded <- function(score, bound = 3) pmin(pmax(score, -bound), bound)

# Edges' scores stay high while the monitor is learning, at the start or after a change, and on
# real series, which never stand still. So only a rise above their usual level is news. That level
# is taken `lag` rows back, or it would rise with a weak change and hide it. The first climb to it
# takes longer with more nodes.
above_usual <- function(scores, nodes, memory = 300, lag = 100, warm_up = 50) {
  excess <- rep(NA_real_, length(scores))
  rows <- utils::tail(which(!is.na(scores)), -min(max(nodes %/% 2, 50), 150))
  if (length(rows) > warm_up) {
    usual <- pmax(mean_so_far(scores[rows], memory), 0)
    excess[rows] <- scores[rows] - usual[pmax(seq_along(rows) - lag, warm_up)]
    excess[rows[seq_len(warm_up)]] <- NA
  }
  excess
}

# Page's CUSUM. It is held at `threshold`, so that it falls back soon after a change has passed.
cusum_alarms <- function(excess, threshold, allowance) {
  rows <- onsets <- integer()
  steps <- excess - allowance
  level <- 0
  for (row in which(!is.na(steps))) {
    if (level == 0) {
      onset <- row
      armed <- TRUE
    }
    level <- min(max(level + steps[row], 0), threshold)
    if (armed && level == threshold) {
      rows <- c(rows, row)
      onsets <- c(onsets, onset)
      armed <- FALSE
    }
  }
  mean_excess <- function(k) mean(excess[onsets[k]:rows[k]], na.rm = TRUE)
  data.frame(row = rows, onset = onsets, strength = vapply(seq_along(rows), mean_excess, 0))
}

# A data frame of `row`, `onset`, `strength` and `kind`. The pull has the larger allowance because
# it is watched in both directions.
find_alarms <- function(monitor, threshold, allowance = c(edges = 0.25, pull = 0.33)) {
  scores <- monitor$scores %||% matrix(0, 0, 2)
  edges <- bounded(above_usual(scores[, 1], monitor$first_nodes %||% 0))
  pull <- bounded(scores[, 2])
  # The first rows of a track saved in format 1 are judged as they were then.
  old <- seq_along(monitor$format_1$excess)
  edges[old] <- monitor$format_1$excess
  edge_allowance <- rep(allowance[["edges"]], length(edges))
  edge_allowance[old] <- monitor$format_1$allowance
  steps <- cbind(-pull - allowance[["pull"]], edges - edge_allowance, pull - allowance[["pull"]])
  alarms <- list(
    cusum_alarms(-pull, threshold, allowance[["pull"]]),
    cusum_alarms(edges, threshold, edge_allowance),
    cusum_alarms(pull, threshold, allowance[["pull"]])
  )
  direction <- rep(-1:1, vapply(alarms, nrow, 0L))
  alarms <- cbind(do.call(rbind, alarms), direction)
  alarms <- alarms[order(alarms$row), ]
  alarms <- alarms[is_news(alarms, steps) | alarms$row %in% old, ]
  alarms$kind <- vapply(seq_len(nrow(alarms)), function(k) {
    rows <- alarms$onset[k]:alarms$row[k]
    if (alarms$row[k] %in% old) NA_character_ else alarm_kind(edges[rows], pull[rows])
  }, "")
  alarms[c("row", "onset", "strength", "kind")]
}

# One change may set off several CUSUMs in turn, and again while the monitor is `learning` it. So,
# unless the pull has turned round, a climb belongs to the last alarm if it began within `echo` rows
# of it, or if it is weaker and that alarm's `steps`, a column for each direction, have kept rising.
is_news <- function(alarms, steps, echo = 60, learning = 300) {
  news <- logical(nrow(alarms))
  follows <- function(k, last) {
    since <- alarms$onset[k] - alarms$row[last]
    rise <- sum(steps[alarms$row[last]:alarms$onset[k], alarms$direction[last] + 2], na.rm = TRUE)
    since <= echo || since <= learning && rise > 0 && alarms$strength[k] < alarms$strength[last]
  }
  for (k in seq_along(news)) {
    news[k] <- k == 1 || alarms$direction[k] * alarms$direction[last] < 0 || !follows(k, last)
    if (news[k]) last <- k
  }
  news
}

# From the scores between an alarm's onset and its row. The stronger evidence names the kind, and
# the other joins it if it is `clear` standard errors by itself.
alarm_kind <- function(edges, pull, clear = 2.5) {
  evidence <- function(scores) sum(scores, na.rm = TRUE) / sqrt(max(sum(!is.na(scores)), 1))
  evidence <- c(edges = evidence(edges), hidden = abs(evidence(pull)))
  if (all(evidence >= clear)) "both" else names(which.max(evidence))
}
