# Independent versions of the convex estimators, written from their definitions.

# Algorithm 1 of the paper, line by line.
algorithm_1 <- function(x, known, mu, rho, iterations, hidden, prior = NULL, prior_rows = 0) {
  fixed <- !is.na(known)
  p <- s <- matrix(0, ncol(x), ncol(x))
  s[fixed] <- known[fixed]
  cov <- if (is.null(prior)) p else prior
  residual <- function() cov %*% s + p - s %*% cov - t(p)
  for (row in seq_len(nrow(x))) {
    t <- prior_rows + row
    cov <- ((t - 1) * cov + tcrossprod(x[row, ])) / t
    gamma <- 0.99 / (2 * mu * svd(cov)$d[1]^2)
    for (k in seq_len(iterations)) {
      s <- pmax(s - gamma * mu * (cov %*% residual() - residual() %*% cov) - gamma, 0)
      s[fixed] <- known[fixed]
      diag(s) <- 0
      if (hidden) {
        d <- p - gamma * 2 * mu * residual()
        p <- sweep(d, 2, pmax(0, 1 - gamma * rho / sqrt(colSums(d^2))), "*")
      }
    }
  }
  list(s = unname(s), p = unname(p))
}

matrix_power <- function(a, power, floor = 0) {
  e <- eigen(a, symmetric = TRUE)
  e$vectors %*% ((e$values + floor)^power * t(e$vectors))
}

laplacian_of <- function(weights) diag(rowSums(weights)) - weights

# The convex problem as a second-order cone program. Variables: the pairs' weights, Q by column,
# the norms of Q's columns, each node's total of links to hidden nodes, and a bound on the squared
# residual.
conic_solution <- function(cov, known, mu = NULL, epsilon = NULL, rho = NULL, whitening = 0,
                           cost = 1 + 0 * cov, floors = rep(0, nrow(cov)), laplacian = FALSE) {
  n <- nrow(cov)
  hidden <- !is.null(rho)
  pairs <- which(upper.tri(cov))
  unit <- function(k) replace(0 * cov, k, 1)
  graphs <- lapply(pairs, function(k) unit(k) + t(unit(k)))
  white <- matrix_power(cov, -whitening, 1e-3)
  residual_of <- function(m) c(white %*% (m - t(m)) %*% white)
  colour <- matrix_power(cov, whitening, 1e-3)
  residual <- cbind(
    sapply(graphs, function(s) residual_of(cov %*% if (laplacian) laplacian_of(s) else s)),
    sapply(seq_len(n^2), function(k) residual_of(colour %*% unit(k))) * hidden,
    matrix(0, n^2, n),
    sapply(seq_len(n), function(k) residual_of(cov %*% unit(cbind(k, k)))) * laplacian * hidden,
    0
  )
  pick <- function(k) diag(ncol(residual))[k, , drop = FALSE]
  bound <- pick(ncol(residual))
  norms <- lapply(seq_len(n), function(j) {
    pick(length(pairs) + c(n^2 + j, (j - 1) * n + seq_len(n)))
  })
  weights <- pick(seq_along(pairs))
  linear <- rbind(weights, sapply(graphs, rowSums) %*% weights, pick(ncol(residual) - 0:n))
  cone <- if (is.null(epsilon)) rbind(bound, bound, 2 * residual) else rbind(0, 0, residual)
  offset <- c(if (is.null(epsilon)) c(1, -1) else c(epsilon, 0), numeric(n^2))
  fixed <- which(!is.na(known[pairs]))
  solution <- ECOSolveR::ECOS_csolve(
    c = c(2 * cost[pairs], numeric(n^2), rep(c(rho, 1)[1], n), rep(1, n), c(mu, 1)[1] / 2),
    G = -rbind(linear, cone, do.call(rbind, norms)),
    h = c(numeric(length(pairs)), -floors, numeric(n + 1), offset, numeric(n * (n + 1))),
    dims = list(l = nrow(linear), q = as.integer(c(n^2 + 2, rep(n + 1, n)))),
    A = if (length(fixed) > 0) pick(fixed), b = known[pairs][fixed]
  )
  list(
    objective = solution$summary[["pcost"]],
    graph = Reduce(`+`, Map(`*`, graphs, solution$x[seq_along(pairs)]))
  )
}
