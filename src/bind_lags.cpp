#include "bind_lags.h"

#include "core/lags/spillovers.h"
#include "core/screen/leads.h"
#include "list_archive.h"

namespace hg = hiddengraph;

Rcpp::List dynamics_to_r(const hg::Dynamics& dynamics) {
  hg::ListBuilder edges;
  const auto column = [&](const char* name, auto field) {
    std::vector<decltype(field(hg::LaggedEdge()))> values;
    values.reserve(dynamics.edges.size());
    for (const hg::LaggedEdge& edge : dynamics.edges) values.push_back(field(edge));
    edges.add(name, Rcpp::wrap(values));
  };
  column("from", [](const hg::LaggedEdge& edge) { return static_cast<int>(edge.from) + 1; });
  column("to", [](const hg::LaggedEdge& edge) { return static_cast<int>(edge.to) + 1; });
  column("lag", [](const hg::LaggedEdge& edge) { return static_cast<int>(edge.lag); });
  column("weight", [](const hg::LaggedEdge& edge) { return std::abs(edge.weight); });
  column("sign", [](const hg::LaggedEdge& edge) { return edge.weight < 0 ? -1 : 1; });
  column("probability", [](const hg::LaggedEdge& edge) { return edge.probability; });

  hg::ListBuilder list;
  list.add("edges", edges.finish());
  list.add("center", hg::vector_to_r(dynamics.center));
  list.add("scale", hg::vector_to_r(dynamics.scale));
  list.add("direct", hg::sparse_to_r(dynamics.direct));
  list.add("readouts", hg::matrix_to_r(dynamics.readouts));
  list.add("loadings", hg::matrix_to_r(dynamics.loadings));
  list.add("surprise", hg::vector_to_r(dynamics.surprise));
  list.add("ahead", hg::vector_to_r(dynamics.ahead));
  return list.finish();
}

// [[Rcpp::export(rng = false)]]
SEXP core_spillovers(SEXP transitions, SEXP covariance, int horizon) {
  return hg::guarded([&]() -> SEXP {
    return hg::matrix_to_r(
        hg::spillover_shares(hg::view_of(transitions), hg::view_of(covariance), horizon));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_plainest_lead(SEXP x) {
  return hg::guarded([&]() -> SEXP {
    hg::Indices pair = hg::plainest_lead(hg::view_of(x));
    for (hg::Index& position : pair) ++position;
    return Rcpp::IntegerVector(pair.begin(), pair.end());
  });
}
