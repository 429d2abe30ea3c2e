# The other packages' estimators, and the usual ones that have no package.

lasso_precision <- function(covariance, penalty = 0.1) {
  glassoFast::glassoFast(covariance, penalty)$wi
}

# Normal scores serve the peers better than raw returns.
lasso_weights <- function(x) partial_correlations(lasso_precision(stats::cor(normal_scores(x))))

glasso_weights <- function(correlation) partial_correlations(glasso::glasso(correlation, 0.1)$wi)

# Without a `penalty`, the extended BIC chooses one from huge's own path.
huge_weights <- function(scores, method, penalty = NULL) {
  path <- huge::huge(scores, penalty, method = method, verbose = FALSE)
  if (method == "mb") {
    slopes <- as.matrix(path$beta[[1]])
    return((slopes + t(slopes)) / 2)
  }
  chosen <- if (is.null(penalty)) huge::huge.select(path, "ebic", verbose = FALSE)$opt.index else 1
  partial_correlations(as.matrix(path$icov[[chosen]]))
}

gif_weights <- function(correlation) {
  partial_correlations(as.matrix(gif::hgt(correlation, size = 2 * ncol(correlation))$Omega))
}

fingraph_weights <- function(correlation) {
  fingraph::learn_connected_graph(correlation, maxiter = 2000, verbose = FALSE)$adjacency
}

# BigVAR's rolling cross-validation runs over the last two thirds of the rows. `T2` spares it the
# evaluation that would follow, which is not needed and would count against its time.
lasso_var <- function(x, one_se) {
  model <- BigVAR::constructModel(
    x, p = 1, struct = "Basic", gran = c(50, 10), T2 = nrow(x) - 2, ONESE = one_se,
    IC = FALSE, verbose = FALSE
  )
  BigVAR::cv.BigVAR(model)@betaPred
}

# Ledoit and Wolf's quadratic-inverse shrinkage (2022), for more rows than series.
qis_covariance <- function(x) {
  ratio <- ncol(x) / (nrow(x) - 1)
  spectrum <- eigen(stats::cov(x), symmetric = TRUE)
  inverse <- 1 / spectrum$values
  width <- ratio^0.7 / ncol(x)^0.35
  grid <- matrix(inverse, ncol(x), ncol(x))
  apart <- grid - t(grid)
  smooth <- grid / (apart^2 + (width * grid)^2)
  real <- colMeans(smooth * apart)
  imaginary <- colMeans(smooth * width * grid)
  divisor <- (1 - ratio)^2 + 2 * ratio * (1 - ratio) * real + ratio^2 * (real^2 + imaginary^2)
  values <- 1 / (inverse * divisor)
  spectrum$vectors %*% (values * sum(spectrum$values) / sum(values) * t(spectrum$vectors))
}

# The path of q[t + 1] = (1 - a - b) level + a shocks[t] + b q[t] for each column, from its level.
garch_path <- function(shocks, level, a, b) {
  pushes <- t(t(rbind(0, a * shocks)) + (1 - a - b) * level)
  pushes[1, ] <- level
  matrix(stats::filter(pushes, b, "recursive"), nrow(pushes))
}

# The `a` and `b` with the least `cost`.
fit_dynamics <- function(cost, start) {
  parts <- function(at) c(a = at[[1]] * at[[2]], b = (1 - at[[1]]) * at[[2]])
  best <- stats::nlminb(start, function(at) do.call(cost, as.list(parts(at))),
    lower = c(1e-4, 0.5), upper = c(0.5, 0.999), control = list(rel.tol = 1e-5)
  )
  as.list(parts(best$par))
}

# The mean weight of the present, against the long run, over the next `horizon` rows.
present_share <- function(dynamics, horizon) mean((dynamics$a + dynamics$b)^(seq_len(horizon) - 1))

# Each series' GARCH(1, 1): its `scores`, and its mean `deviation` over the horizon.
garch_forecast <- function(x, horizon) {
  last <- nrow(x) + 1
  variances <- apply(x^2, 2, function(squares) {
    level <- mean(squares)
    path <- function(a, b) drop(garch_path(cbind(squares), level, a, b))
    dynamics <- fit_dynamics(function(a, b) {
      variance <- path(a, b)[-last] / level
      sum(log(variance) + squares / level / variance)
    }, c(0.07, 0.97))
    variance <- do.call(path, dynamics)
    replace(variance, last, level + present_share(dynamics, horizon) * (variance[last] - level))
  })
  list(scores = x / sqrt(variances[-last, ]), deviation = sqrt(variances[last, ]))
}

# Engle, Ledoit and Wolf's DCC with nonlinear shrinkage (2019): the mean correlation of the `scores`
# over the horizon. Its dynamics maximise the likelihood of neighbouring pairs.
dcc_correlation <- function(scores, horizon) {
  scores <- scale(scores, FALSE)
  level <- stats::cov2cor(qis_covariance(scores))
  left <- seq_len(ncol(scores) - 1)
  products <- scores[, left] * scores[, left + 1]
  dynamics <- fit_dynamics(function(a, b) {
    own <- garch_path(scores^2, diag(level), a, b)
    shared <- garch_path(products, level[cbind(left, left + 1)], a, b)
    r <- utils::head(shared / sqrt(own[, left] * own[, left + 1]), -1)
    sum(log(1 - r^2) + (scores[, left]^2 + scores[, left + 1]^2 - 2 * r * products) / (1 - r^2))
  }, c(0.01, 0.97))
  weights <- dynamics$a * dynamics$b^(nrow(scores) - seq_len(nrow(scores)))
  present <- stats::cov2cor((1 - sum(weights)) * level + crossprod(scores * sqrt(weights)))
  level + present_share(dynamics, horizon) * (present - level)
}
