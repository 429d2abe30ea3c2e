# Tells returns from prices, and unadjusted splits from other moves.

# At most 1,000 evenly spaced rows. Thinning leaves a random walk a random walk.
spaced_rows <- function(n) seq.int(1, by = ceiling(n / 1000), length.out = n %/% ceiling(n / 1000))

# The Durbin-Watson ratio: near 2 for white noise, and near 0 for a random walk.
roughness <- function(x) sum(diff(x)^2) / sum((x - mean(x))^2)

looks_like_returns <- function(x) {
  x <- x[spaced_rows(length(x))]
  x <- x[is.finite(x) & x != 0]
  sum(x < 0) >= max(2, 0.15 * length(x)) && isTRUE(roughness(x) > 0.5) &&
    abs(stats::median(x)) < stats::median(abs(diff(x)))
}

# Which of a series' log returns look like unadjusted splits. A crash comes amid other large moves.
looks_like_split <- function(moves) {
  usual <- log(c(1 / 2, 2 / 3, 3 / 4, 2:8))
  found <- logical(length(moves))
  large <- which(abs(moves) > 0.25)
  overall <- if (length(large) > 0) stats::mad(moves[-large], center = 0, na.rm = TRUE)
  found[large] <- vapply(large, function(at) {
    near <- moves[setdiff(max(1, at - 5):min(length(moves), at + 5), at)]
    spread <- max(0, overall, stats::mad(near, center = 0, na.rm = TRUE), na.rm = TRUE)
    tolerance <- min(max(3 * spread, 0.02), 0.1 * abs(moves[at]), 0.1)
    sized <- min(abs(moves[at] - usual)) < tolerance || moves[at] < log(0.55) || moves[at] > log(9)
    sized && abs(moves[at]) > 8 * spread
  }, TRUE)
  found
}
