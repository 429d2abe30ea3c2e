# What a saved object shows, given the rows that follow its own. data-raw/saved-views.R recorded
# these under their names, so a view that is here must keep its call.
saved_views <- list(
  covariance = function(x, rows) graph_covariance(x, "covariance", horizon = 5),
  correlation = function(x, rows) graph_covariance(x, "correlation"),
  adjacency = function(x, rows) adjacency(x, signed = TRUE),
  links = function(x, rows) hidden_links(x, signed = TRUE),
  metrics = function(x, rows) node_metrics(x),
  pairs = function(x, rows) tidy(x, pairs = "all", std_error = FALSE),
  predict = function(x, rows) predict(x, rows[1:5, ]),
  residuals = function(x, rows) residuals(x, rows[1:5, ]),
  log_likelihood = function(x, rows) logLik(x),
  held_out = function(x, rows) logLik(x, rows),
  summary = function(x, rows) {
    old <- options(width = 80)
    on.exit(options(old))
    utils::capture.output(summary(x))
  }
)
