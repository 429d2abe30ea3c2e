# Accuracy under `shift = "laplacian"`: 30 nodes, 2 hidden, edge probability 0.1, 10,000 rows.
# spectralGraphTopology 0.2.3, in CRAN's archive, is measured if it is installed. It attaches CVXR,
# for a function that is not used here; on an R too old for CVXR, delete that one line to build it.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "common.R"))

# Each gives the coefficients of the Laplacian, from its largest eigenvalue.
filters <- list(
  "I - a L / lambda" = function(largest) c(1, -stats::runif(1, 0.5, 0.9) / largest),
  "its square" = function(largest) (-stats::runif(1, 0.5, 0.9) / largest)^(0:2) * c(1, 2, 1),
  "uniform, of I - L / lambda" = function(largest) "uniform",
  "Gaussian, of I - L / lambda" = function(largest) "gaussian",
  "Gaussian, of L" = function(largest) stats::rnorm(3)
)

draw <- function(filter) {
  graph <- simulate_signals(1)$full
  filter <- filter(norm(diag(rowSums(graph)) - graph, "2"))
  simulate_signals(
    10000,
    graph = graph, hidden = c("H1", "H2"), filter = filter, shift = "laplacian"
  )
}

covariance_of <- function(signals) crossprod(signals$x) / nrow(signals$x)

# The baselines are given the threshold that suits each draw best, which no user could choose.
best_threshold <- function(weights, signals) {
  weights <- unname(pmax((weights + t(weights)) / 2, 0) * (1 - diag(nrow(weights))))
  errors <- vapply(max(weights) * seq(0, 0.6, 0.05), function(cut) {
    shape_error(weights * (weights > cut), signals)
  }, 0)
  min(errors)
}

square_root <- function(covariance) {
  spectrum <- eigen(covariance, symmetric = TRUE)
  spectrum$vectors %*% (sqrt(pmax(spectrum$values, 0)) * t(spectrum$vectors))
}

# The first node's edges, or those of the first node that has some.
one_node_known <- function(signals) {
  known <- adjacency(signals)
  node <- which(rowSums(known) > 0)[1]
  known[-node, -node] <- NA
  replace(known, known == 0, NA)
}

ours <- function(method, learn = learn_graph, shift = "laplacian", known = function(signals) NULL,
                 ...) {
  function(signals) {
    fit <- learn(signals, method, known = known(signals), signs = "positive", shift = shift, ...)
    shape_error(fit, signals)
  }
}

contenders <- list(
  "polynomial filter" = ours("likelihood", filter = "polynomial"),
  "thresholded square root" = function(signals) {
    root <- square_root(covariance_of(signals))
    min(best_threshold(root, signals), best_threshold(-root, signals))
  },
  "polynomial filter, stream" = ours("likelihood", stream_over),
  "polynomial filter, scaled" = ours("likelihood", scale = TRUE),
  "adaptive" = ours("adaptive"),
  "adaptive, stream" = ours("adaptive", stream_over),
  "commutator" = ours("commutator"),
  "commutator, one node's edges known" = ours("commutator", known = one_node_known),
  "the same, stream" = ours("commutator", stream_over, known = one_node_known),
  "adaptive, adjacency shift" = ours("adaptive", shift = "adjacency"),
  "Markov filter" = ours("likelihood", shift = "adjacency", filter = "markov")
)
if (requireNamespace("spectralGraphTopology", quietly = TRUE)) {
  peer <- function(learn) {
    function(signals) {
      covariance <- unname(covariance_of(signals))
      fit <- tryCatch(learn(covariance, verbose = FALSE), error = function(condition) NULL)
      # It stops on a nearly singular covariance. That counts as the empty graph's error.
      if (is.null(fit)) 1 else best_threshold(-fit$laplacian, signals)
    }
  }
  contenders[["spectralGraphTopology, combinatorial Laplacian, thresholded"]] <-
    peer(spectralGraphTopology::learn_combinatorial_graph_laplacian)
  contenders[["spectralGraphTopology, one component, thresholded"]] <-
    peer(spectralGraphTopology::learn_k_component_graph)
}

# All contenders see the same first draws. The first two get further ones too.
measure <- function(name, filter, shared = 10, further = 30) {
  errors <- replicate(shared, {
    signals <- draw(filter)
    vapply(contenders, function(error) error(signals), 0)
  })
  all <- cbind(errors[1:2, ], replicate(further, {
    signals <- draw(filter)
    vapply(contenders[1:2], function(error) error(signals), 0)
  }))
  rbind(
    result(names(contenders), paste0(name, ": mean shape error"), rowMeans(errors), draws = shared),
    result(
      paste0(rownames(all), ", more draws"), paste0(name, ": mean shape error"), rowMeans(all),
      ncol(all)
    )
  )
}

report("accuracy-laplacian", do.call(rbind, unname(Map(measure, names(filters), filters))))
