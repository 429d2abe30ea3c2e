#include "core/monitor/monitor.h"
#include "host.h"
#include "list_archive.h"

namespace hg = hiddengraph;

// The scores of the rows of `x`, and the state after them. A NULL `state` starts a monitor.
// [[Rcpp::export(rng = false)]]
SEXP core_monitor(SEXP state, SEXP x, bool center) {
  return hg::guarded([&]() -> SEXP {
    const auto rows = hg::view_of(x);
    hg::Monitor monitor(rows.cols(), center);
    const auto visit = [&monitor](hg::Archive& archive) { monitor.visit(archive); };
    if (!Rf_isNull(state)) {
      const bool grown = Rf_length(hg::element(hg::element(state, "shape"), "seen")) < rows.cols();
      hg::restore_state(state, visit, grown ? hg::Nodes::kMore : hg::Nodes::kSame);
    }
    hg::ListBuilder list;
    list.add("scores", hg::matrix_to_r(monitor.score(rows)));
    list.add("state", hg::save_state(visit));
    return list.finish();
  });
}
