#include "core/moments/table.h"
#include "core/moments/volatility.h"
#include "host.h"
#include "list_archive.h"

namespace hg = hiddengraph;

// Runs a snapshot's `forecast` on through the rows of `x`. Gives each series' location and
// deviation, in a row for each row of `x`, as forecast before it, and in one more for the `horizon`
// rows after the last.
// [[Rcpp::export(rng = false)]]
SEXP core_forecast(SEXP settings, SEXP forecast, SEXP x, double horizon) {
  return hg::guarded([&]() -> SEXP {
    const hg::Settings chosen = hg::settings_from(settings);
    const auto rows = hg::view_of(x);
    if (rows.cols() != chosen.nodes()) hg::refuse_damaged();
    hg::Volatility volatility(chosen);
    // A track's early records lack the series that joined later.
    hg::restore_state(
        forecast, [&volatility](hg::Archive& archive) { volatility.visit_forecast(archive); },
        hg::Nodes::kMore);
    volatility.restart_warm_ups();
    hg::Matrix location(rows.rows() + 1, rows.cols());
    hg::Matrix deviation(rows.rows() + 1, rows.cols());
    hg::Vector row(rows.cols());
    for (hg::Index t = 0; t <= rows.rows(); ++t) {
      location.row(t) = volatility.location();
      deviation.row(t) = volatility.deviation(t < rows.rows() ? 1 : horizon);
      if (t == rows.rows()) break;
      row = rows.row(t);
      volatility.standardise(row);
    }
    hg::ListBuilder list;
    list.add("location", hg::matrix_to_r(location));
    list.add("deviation", hg::matrix_to_r(deviation));
    return list.finish();
  });
}

// The `scores` of a table under the volatility model, and its rows' `weights`.
// [[Rcpp::export(rng = false)]]
SEXP core_score_table(SEXP settings, SEXP x) {
  return hg::guarded([&]() -> SEXP {
    const hg::Settings chosen = hg::settings_from(settings);
    const auto rows = hg::view_of(x);
    if (rows.cols() != chosen.nodes()) hg::refuse_damaged();
    const hg::ScoredTable table = hg::score_table(rows, chosen);
    const hg::Matrix scores =
        table.scores.array().isNaN().select(NA_REAL, table.scores).transpose();
    hg::ListBuilder list;
    list.add("scores", hg::matrix_to_r(scores));
    list.add("weights", hg::vector_to_r(table.weights));
    return list.finish();
  });
}
