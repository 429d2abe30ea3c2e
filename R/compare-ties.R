# Few distinct answers weaken a series' correlations, and the more so the more they crowd at one
# end. Two groups that answer at different levels thus differ even if the same graph is behind both.

# The columns of two `tables` whose ties differ beyond chance, and by enough to move a `typical`
# correlation by `shift` standard errors. To second order, ties turn a correlation r between two
# like columns into r times their steps' second moment, plus r squared times the third's square.
unevenly_tied <- function(tables, level = 0.01, typical = 0.3, shift = 0.25) {
  columns <- seq_len(ncol(tables[[1]]))
  beyond_chance <- -stats::qnorm(level / 4 / length(columns))
  Filter(x = columns, function(column) {
    x <- step_moments(tables[[1]][, column])
    y <- step_moments(tables[[2]][, column])
    gap <- abs(x$moments - y$moments) / sqrt(1 / x$rows + 1 / y$rows)
    effect <- gap * c(typical, typical^2 * max(abs(c(x$moments[2], y$moments[2]))))
    isTRUE(any(gap > beyond_chance * pmax(x$deviations, y$deviations) & effect > shift))
  })
}

# Takes `values` for a normal variable cut into steps, each at its mean. Gives their second and
# third `moments`, 1 and 0 without ties, and the `deviations` of a row's influence on them.
step_moments <- function(values) {
  counts <- rle(sort(values))$lengths
  share <- counts / sum(counts)
  cuts <- stats::qnorm(utils::head(cumsum(share), -1))
  means <- -diff(c(0, stats::dnorm(cuts), 0)) / share
  deviation <- function(power) {
    slopes <- power * cuts * diff(means^(power - 1)) - (power - 1) * diff(means^power)
    influence <- cumsum(c(0, slopes))
    sqrt(sum(share * (influence - sum(share * influence))^2))
  }
  list(
    rows = sum(counts), moments = c(sum(share * means^2), sum(share * means^3)),
    deviations = c(deviation(2), deviation(3))
  )
}

ties_caution <- function(nodes) {
  format_text(
    "The values of {.val {first_few(nodes)}} are tied differently in `x` and `y`, as when one ",
    "group answers near the floor or the ceiling. That alone changes correlations, so the ",
    "p-values can be too small. Leave such columns out, or merge values until both use them alike."
  )
}
