#include <cmath>
#include <optional>

#include "bind_lags.h"
#include "core/algebra/dense.h"
#include "core/convex/adaptive.h"
#include "core/estimators.h"
#include "core/stream.h"
#include "host.h"
#include "list_archive.h"

namespace hg = hiddengraph;

namespace {

SEXP number_or_na(double value) { return Rf_ScalarReal(std::isnan(value) ? NA_REAL : value); }

Rcpp::IntegerVector integers(const hg::Indices& values, int offset) {
  Rcpp::IntegerVector out(values.begin(), values.end());
  for (int& value : out) value += offset;
  return out;
}

// Positions count from 1 over all `nodes` observed nodes, and go on over the hidden ones.
void add_edges(const hg::Result& result, hg::Index nodes, hg::ListBuilder& list) {
  const hg::Matrix& weights = result.estimate.weights;
  hg::Indices position = result.nodes;
  for (hg::Index k = nodes; static_cast<hg::Index>(position.size()) < weights.rows(); ++k) {
    position.push_back(k);
  }
  hg::Indices from;
  hg::Indices to;
  std::vector<double> weight;
  hg::Indices sign;
  std::vector<double> probability;
  const bool judged = result.model && result.model->probabilities.size() > 0;
  for (hg::Index i = 0; i < weights.cols(); ++i) {
    for (hg::Index j = i + 1; j < weights.rows(); ++j) {
      if (!std::isfinite(weights(j, i))) throw std::domain_error("The estimate overflowed.");
      if (weights(j, i) == 0 || (result.model && !result.model->lists(i, j))) continue;
      from.push_back(position[i]);
      to.push_back(position[j]);
      weight.push_back(std::abs(weights(j, i)));
      sign.push_back(weights(j, i) > 0 ? 1 : -1);
      probability.push_back(judged ? result.model->probabilities(i, j) : NA_REAL);
    }
  }
  list.add("from", integers(from, 1));
  list.add("to", integers(to, 1));
  list.add("weight", Rcpp::wrap(weight));
  list.add("sign", integers(sign, 0));
  list.add("probability", Rcpp::wrap(probability));
}

// The hidden nodes' weights that are not among the edges, with a row for each of the model's nodes.
hg::Matrix unlisted_weights(const hg::Model& model) {
  hg::Matrix weights = model.weights.rightCols(model.hidden());
  for (hg::Index k = 0; k < weights.cols(); ++k) {
    for (hg::Index i = 0; i < weights.rows(); ++i) {
      if (model.lists(i, model.observed + k)) weights(i, k) = 0;
    }
  }
  return weights;
}

// With its signed weights above the diagonal.
Rcpp::List generous_to_r(const hg::Model& model) {
  const hg::Network& generous = model.generous;
  const auto size = static_cast<int>(generous.size);
  Rcpp::IntegerVector cells(generous.ties.cols());
  for (hg::Index k = 0; k < generous.ties.cols(); ++k) {
    cells[k] = static_cast<int>(generous.ties(0, k) + size * generous.ties(1, k) + 1);
  }
  hg::ListBuilder list;
  list.add("weights", hg::sparse_to_r(size, size, cells, generous.ties.row(2).transpose()));
  list.add("coefficients", hg::vector_to_r(generous.coefficients));
  return list.finish();
}

// Among the observed pairs without an edge.
double mean_probability(const hg::Model& model) {
  double total = 0;
  double absent = 0;
  for (hg::Index j = 1; j < model.observed; ++j) {
    const auto none = model.weights.col(j).head(j).array() == 0;
    total += none.select(model.probabilities.col(j).head(j), 0).sum();
    absent += static_cast<double>(none.count());
  }
  return total / std::max(absent, 1.0);
}

Rcpp::List model_to_r(const hg::Result& result, const hg::Model& model) {
  hg::ListBuilder list;
  list.add("filter", Rf_mkString(model.filter == hg::Filter::kMarkov ? "markov" : "polynomial"));
  if (model.laplacian) list.add("laplacian", Rf_ScalarLogical(TRUE));
  list.add("nodes", integers(result.nodes, 1));
  list.add("coefficients", hg::vector_to_r(model.coefficients));
  list.add("factors", integers(model.factors, 1));
  list.add("unlisted", hg::matrix_to_r(unlisted_weights(model)));
  if (model.probabilities.size() > 0) {
    list.add("generous", generous_to_r(model));
    list.add("other_probability", Rf_ScalarReal(mean_probability(model)));
  }
  list.add("hidden_share", number_or_na(model.hidden_share));
  list.add("close_counts", integers(model.close_counts, 0));
  list.add("presence", hg::vector_to_r(result.presence));
  list.add("center", hg::vector_to_r(result.center));
  list.add("scale", hg::vector_to_r(result.scale));
  list.add("evidence", Rf_ScalarReal(result.evidence));
  list.add("log_likelihood", number_or_na(result.log_likelihood));
  list.add("deviance", number_or_na(model.deviance));
  list.add("df", Rf_ScalarReal(model.degrees_of_freedom));
  return list.finish();
}

// A stream's estimate may date from its last refresh, and the commutator's covers every node.
hg::Indices active_nodes(const hg::Result& result, const hg::Stream& stream) {
  if (result.model) return result.nodes;
  hg::Indices active;
  for (hg::Index k = 0; k < static_cast<hg::Index>(result.nodes.size()); ++k) {
    const bool has_edge = (result.estimate.weights.col(k).array() != 0).any();
    if (has_edge || stream.active(result.nodes[k])) active.push_back(result.nodes[k]);
  }
  return active;
}

// A snapshot: see R/snapshot.R.
Rcpp::List result_to_r(const hg::Result& result, const hg::Indices& active, hg::Index nodes,
                       double n, std::optional<hg::Volatility> volatility, bool clustered) {
  const hg::Estimate& estimate = result.estimate;
  const char* const methods[] = {"likelihood", "adaptive", "commutator"};
  hg::Vector influence = hg::Vector::Zero(nodes);
  for (hg::Index i = 0; i < estimate.influence.size(); ++i) {
    influence[result.nodes[i]] = estimate.influence[i];
  }
  hg::ListBuilder list;
  list.add("method", Rf_mkString(methods[static_cast<int>(result.method)]));
  list.add("n", Rf_ScalarReal(n));
  add_edges(result, nodes, list);
  list.add("hidden", integers(result.hidden_labels, 0));
  list.add("active", integers(active, 1));
  list.add("influence", hg::vector_to_r(influence));
  list.add("anchor", integers(result.anchor, 1));
  list.add("objective", number_or_na(estimate.objective));
  list.add("gap", number_or_na(estimate.gap));
  list.add("converged", Rf_ScalarLogical(result.solved ? int{estimate.converged} : NA_LOGICAL));
  list.add("trace", hg::matrix_to_r(estimate.trace.transpose()));
  list.add("clustered", Rf_ScalarLogical(int{clustered}));
  if (result.model) list.add("model", model_to_r(result, *result.model));
  if (result.dynamics) list.add("lags", dynamics_to_r(*result.dynamics));
  if ((result.model || result.dynamics) && volatility) {
    list.add("forecast",
             hg::save_state([&](hg::Archive& archive) { volatility->visit_forecast(archive); }));
  }
  return list.finish();
}

// In the order of R's upper.tri(), and NA for a pair with a node that is not active.
Rcpp::NumericVector by_pair(const hg::Matrix& values, const hg::Indices& active, hg::Index nodes) {
  Rcpp::NumericVector pairs(nodes * (nodes - 1) / 2, NA_REAL);
  for (hg::Index j = 1; j < values.rows(); ++j) {
    const hg::Index before = active[j] * (active[j] - 1) / 2;
    for (hg::Index i = 0; i < j; ++i) pairs[before + active[i]] = values(i, j);
  }
  return pairs;
}

// What a Markov model knows of every pair, and a snapshot leaves out.
void add_pairs(const hg::Moments& moments, const hg::Result& result, hg::Index nodes,
               hg::ListBuilder& list) {
  if (!result.model || result.model->filter != hg::Filter::kMarkov) return;
  list.add("correlations", by_pair(hg::correlation_of(moments.covariance), moments.active, nodes));
  if (result.model->probabilities.size() == 0) return;
  list.add("probabilities", by_pair(result.model->probabilities, result.nodes, nodes));
}

Rcpp::List snapshot_of(hg::Stream& stream, hg::Index nodes) {
  const hg::Result result = stream.result();
  const hg::RunningMoments& moments = stream.moments();
  return result_to_r(result, active_nodes(result, stream), nodes, moments.effective_rows(),
                     stream.volatility(), moments.clustered());
}

Rcpp::List state_of(hg::Stream& stream, SEXP previous) {
  return hg::save_state([&stream](hg::Archive& archive) { stream.visit(archive); }, previous);
}

// Runs `work` on the stream that `state` describes, or on a new one if that is NULL.
SEXP with_stream(SEXP settings, SEXP state,
                 const std::function<SEXP(hg::Stream&, hg::Index nodes)>& work,
                 hg::Nodes nodes = hg::Nodes::kSame, SEXP progress = R_NilValue) {
  return hg::guarded(
      [&] {
        const hg::Settings chosen = hg::settings_from(settings);
        hg::Stream stream(chosen);
        if (Rf_isNull(state)) {
          stream.start();
        } else {
          hg::restore_state(
              state, [&stream](hg::Archive& archive) { stream.visit(archive); }, nodes);
        }
        return work(stream, chosen.nodes());
      },
      hg::threads_from(settings), progress);
}

}  // namespace

// `x` is NULL where the settings hold a covariance.
// [[Rcpp::export(rng = false)]]
SEXP core_fit(SEXP settings, SEXP x, SEXP progress) {
  return hg::guarded(
      [&]() -> SEXP {
        const hg::Settings chosen = hg::settings_from(settings);
        const auto [table, result] =
            Rf_isNull(x) ? hg::fit_prior(chosen) : hg::fit_table(hg::view_of(x), chosen);
        const hg::Moments& moments = table.moments;
        hg::ListBuilder list;
        list.add("snapshot", result_to_r(result, result.nodes, chosen.nodes(), moments.n,
                                         table.volatility, table.clustered));
        list.add("opposed", integers(hg::opposed_pair(moments, chosen), 1));
        list.add("imputed", Rf_ScalarLogical(int{moments.converged}));
        add_pairs(moments, result, chosen.nodes(), list);
        return list.finish();
      },
      hg::threads_from(settings), progress);
}

// The state of a new stream or, given a `state`, of that stream with more nodes.
// [[Rcpp::export(rng = false)]]
SEXP core_stream_state(SEXP settings, SEXP state) {
  return with_stream(
      settings, state,
      [](hg::Stream& stream, hg::Index /*nodes*/) -> SEXP { return state_of(stream, R_NilValue); },
      hg::Nodes::kMore);
}

// The `state` after the rows of `x`, the `snapshots` after the ascending rows in `records`, and
// with lags each row's `surprises`.
// [[Rcpp::export(rng = false)]]
SEXP core_stream_update(SEXP settings, SEXP state, SEXP x, SEXP records, SEXP progress) {
  const auto work = [&](hg::Stream& stream, hg::Index nodes) -> SEXP {
    const auto rows = hg::view_of(x);
    if (rows.cols() != nodes) hg::refuse_damaged();
    Rcpp::List snapshots(Rf_length(records));
    hg::Matrix surprises(rows.rows(), Rf_asInteger(hg::element(settings, "lags")) > 0 ? nodes : 0);
    const auto add = [&](hg::Index first, hg::Index end) {
      stream.add(rows.middleRows(first, end - first), surprises.middleRows(first, end - first));
    };
    hg::Index done = 0;
    R_xlen_t taken = 0;
    for (const hg::Index record : hg::positions_from(records, rows.rows())) {
      add(done, record + 1);
      done = record + 1;
      snapshots[taken++] = snapshot_of(stream, nodes);
    }
    add(done, rows.rows());
    hg::ListBuilder list;
    list.add("state", state_of(stream, state));
    list.add("snapshots", snapshots);
    list.add("surprises", hg::matrix_to_r(surprises));
    return list.finish();
  };
  return with_stream(settings, state, work, hg::Nodes::kSame, progress);
}

// [[Rcpp::export(rng = false)]]
SEXP core_stream_snapshot(SEXP settings, SEXP state) {
  return with_stream(settings, state, snapshot_of);
}

// [[Rcpp::export(rng = false)]]
SEXP core_stream_opposed(SEXP settings, SEXP state) {
  return with_stream(settings, state, [&](hg::Stream& stream, hg::Index /*nodes*/) -> SEXP {
    return integers(hg::opposed_pair(stream.current(), hg::settings_from(settings)), 1);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_stream_pairs(SEXP settings, SEXP state) {
  return with_stream(settings, state, [](hg::Stream& stream, hg::Index nodes) -> SEXP {
    hg::ListBuilder list;
    add_pairs(stream.current(), stream.result(), nodes, list);
    return list.finish();
  });
}

// The covariance that the estimator sees, of a stream or, with `x`, of a table.
// [[Rcpp::export(rng = false)]]
SEXP testing_covariance(SEXP settings, SEXP state, SEXP x) {
  return with_stream(settings, state, [&](hg::Stream& stream, hg::Index /*nodes*/) -> SEXP {
    if (Rf_isNull(x)) return hg::matrix_to_r(stream.moments().current().covariance);
    return hg::matrix_to_r(
        hg::table_moments(hg::view_of(x), hg::settings_from(settings)).moments.covariance);
  });
}
