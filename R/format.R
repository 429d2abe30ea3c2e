# The version of saved fits, streams and tracks, and the way from each older one to the next.

current_format <- 3L

# Whatever reads a user's object passes it through here first.
upgrade <- function(object) {
  format <- .subset2(object, "format")
  if (identical(format, current_format)) {
    return(object)
  }
  if (identical(format, 1L)) {
    return(from_format_2(from_format_1(object)))
  }
  if (identical(format, 2L)) {
    return(from_format_2(object))
  }
  if (is_scalar(format, is.numeric) && format > current_format) {
    abort(
      "format", "This object has format {format}, from a newer hiddengraph. Update the package."
    )
  }
  abort("format", "This object has no valid format version, so it is damaged. Build it again.")
}

from_format_2 <- function(object) {
  object$format <- 3L
  object$settings$lags <- 0
  object <- map_snapshots(object, snapshot_from_format_2)
  if (is.null(object$state)) {
    return(object)
  }
  if (!is.null(object$screen$copies)) object <- copies_from_format_2(object)
  moments <- object$state$moments
  moments$volatility <- forecast_from_format_2(moments$volatility)
  moments$sums$late <- numeric()
  moments$sums$late_squares <- matrix(0, length(moments$sums$mean), 0)
  object$state$moments <- moments
  if (!is.null(object$state$tracker$model)) {
    none <- matrix(0, 0, 0)
    object$state$tracker$model <- c(object$state$tracker$model, list(
      probabilities = none, faint = none, generous_size = 0, generous_ties = matrix(0, 3, 0),
      generous_coefficients = numeric()
    ))
  }
  if (is_markov_only(object$settings)) markov_stream_from_format_2(object) else object
}

# Each column had 113 numbers: its last 100 values, their count, the position from 0 of its original
# or -1, its rows alone, and its line. A series that was still new starts afresh.
copies_from_format_2 <- function(stream) {
  watches <- matrix(stream$screen$copies, 113)
  copies <- lapply(which(watches[102, ] >= 0), function(j) {
    record <- c(watches[104:113, j], 1e-4, watches[103, j])
    list(column = j, parts = as.integer(watches[102, j] + 1), weights = 1, record = record)
  })
  stream$screen$copies <- list(
    joined = ifelse(watches[101, ] >= 100, -Inf, NA_real_), due = numeric(), found = copies
  )
  stream
}

snapshot_from_format_2 <- function(snapshot) {
  snapshot$probability <- rep(NA_real_, length(snapshot$weight))
  snapshot$forecast <- forecast_from_format_2(snapshot$forecast)
  if (!is.null(snapshot$model)) {
    old <- snapshot$model$unlisted
    hidden <- length(snapshot$model$nodes) + seq_along(snapshot$hidden)
    unlisted <- matrix(0, length(snapshot$model$nodes) + length(hidden), length(hidden))
    if (length(old) > 0) unlisted[c(snapshot$model$factors, hidden), ] <- old
    snapshot$model$unlisted <- unlisted
  }
  snapshot
}

forecast_from_format_2 <- function(forecast) {
  if (!is.null(forecast)) {
    forecast$peaks <- 0 * forecast$seen
    forecast$calibration <- forecast$peaks + forecast$calibration
    if (!is.null(forecast$log_variance)) {
      forecast$log_variance <- forecast$log_variance + log(forecast$calibration)
    }
    names(forecast)[names(forecast) == "scores"] <- "pooled_scores"
  }
  forecast
}

# It kept its graph in its state, as a stream with `filter = "auto"` still does. That graph becomes
# its snapshot until the next row. Its rows so far were clipped but not tamed.
markov_stream_from_format_2 <- function(stream) {
  stream$snapshot <- stream$snapshot %||% stream_snapshot(
    utils::modifyList(stream, list(settings = list(filter = "auto")))
  )
  state <- stream$state
  blank <- first_state(stream$settings)
  if (!is.null(state$tracker)) {
    state$tracker <- list(identities = state$tracker$identities %||% blank$tracker$identities)
  }
  if (!is.null(blank$moments$untamed)) {
    state$moments$usual_distance <- 1
    state$moments$untamed <- state$moments$sums
    state$moments$untamed$scatter <- as.matrix(diag(state$moments$sums$scatter))
    state$moments$untamed$imputations <- blank$moments$untamed$imputations
  }
  stream$state <- state
  stream
}

from_format_1 <- function(object) {
  object$format <- 2L
  object$settings <- settings_from_format_1(object$settings)
  object <- map_snapshots(object, snapshot_from_format_1, object)
  if (!is.null(object$state)) object$state <- state_from_format_1(object$state)
  if (!is.null(object$monitor)) object$monitor <- monitor_from_format_1(object$monitor)
  object
}

settings_from_format_1 <- function(settings) {
  c(settings, list(
    signs = "any", sparsity = 1, factors = integer(), volatility = FALSE, shift = "adjacency",
    ranks = FALSE
  ))
}

snapshot_from_format_1 <- function(snapshot, object) {
  snapshot$clustered <- FALSE
  snapshot$sign <- rep(1L, length(snapshot$weight))
  if (!is.null(snapshot$model)) {
    snapshot$model <- c(snapshot$model, list(
      factors = integer(), unlisted = matrix(0, 0, 0), hidden_share = NA_real_,
      close_counts = integer(), presence = rep(1, length(snapshot$model$nodes))
    ))
  }
  snapshot$active <- snapshot$model$nodes %||% seq_along(object$settings$nodes)
  snapshot$warm_up <- !inherits(object, "hiddengraph_fit") &&
    is_warm_up(snapshot$method, snapshot$rows, object$settings)
  snapshot
}

state_from_format_1 <- function(state) {
  # Only the total of the filled-in cells was kept, so the columns share it evenly.
  sums <- state$moments$sums
  imputed_share <- if (isTRUE(sums$weight > 0)) sums$imputed_weight / sums$weight else 0
  state$moments$sums$column_imputed <- sums$column_weight * imputed_share
  state$moments$sums$imputed_weight <- NULL
  state$moments$attendance <- list(
    absences = ifelse(is.na(state$moments$last_value), NaN, 0), patience = 0 * sums$mean + 20
  )
  state$moments$clusters <- list(
    last_scores = 0 * sums$mean, recent_size = 1, carry_over = 0, sums = matrix(0, 3, 3)
  )
  if (!is.null(state$tracker$moments)) {
    state$tracker$moments$presence <- rep(1 - imputed_share, length(state$tracker$moments$active))
    state$tracker$model <- c(state$tracker$model, list(
      close_counts = numeric(), loss = NaN, hidden_share = NaN
    ))
  }
  state
}

# The shapes' and the edges' models carry on, and the pull's starts afresh.
monitor_from_format_1 <- function(monitor) {
  old <- monitor$state
  nodes <- length(old$familiarity)
  memory <- max(400, 5 * nodes)
  model <- list(
    rows = old$rows, matrix = old$gain * old$whitener,
    age = ifelse(old$familiarity >= 0.8, old$rows, old$familiarity * min(old$rows, memory)),
    error_variance = 1 / min(old$rows + nodes, 2 * memory)
  )
  # A series that has not started must take no part.
  absent <- model$age == 0
  model$matrix[absent, ] <- diag(nodes)[absent, ]
  model$matrix[, absent] <- diag(nodes)[, absent]
  known <- list(shape = old$shape, edges = list(model = model, drift = old$drift))
  excess <- bounded(above_usual(monitor$scores, nodes, memory = 150, lag = 0))
  list(
    state = overlay(new_monitor_state(nodes), known), first_nodes = nodes,
    scores = matrix(c(monitor$scores, rep(NA, length(excess))), ncol = 2),
    format_1 = list(excess = excess, allowance = 0.15)
  )
}
