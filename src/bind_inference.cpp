#include "core/inference/debiased.h"
#include "core/inference/difference.h"
#include "core/moments/clipping.h"
#include "core/moments/table.h"
#include "host.h"
#include "list_archive.h"

namespace hg = hiddengraph;

namespace {

bool centers(SEXP settings) { return Rf_asLogical(hg::element(settings, "center")) == TRUE; }

SEXP differences_to_r(const hg::Differences& differences) {
  hg::ListBuilder list;
  list.add("values", hg::matrix_to_r(differences.values));
  list.add("statistics", hg::matrix_to_r(differences.statistics));
  list.add("degrees", hg::matrix_to_r(differences.degrees));
  list.add("dependence", Rf_ScalarReal(differences.dependence));
  return list.finish();
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP core_clip(SEXP x, double clip) {
  return hg::guarded([&]() -> SEXP {
    const hg::Bounds bounds = hg::Bounds::of_table(hg::view_of(x), clip, /*wide=*/false);
    hg::Matrix rows = hg::view_of(x).transpose();
    for (hg::Index t = 0; t < rows.cols(); ++t) bounds.clip(rows.col(t));
    return hg::matrix_to_r(rows.transpose());
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_student_weights(SEXP scores) {
  return hg::guarded([&]() -> SEXP {
    hg::Matrix columns = hg::view_of(scores).transpose();
    return hg::vector_to_r(hg::student_weights(columns));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_differences(SEXP settings, SEXP x, SEXP y, SEXP weights, SEXP linked, int x_blocks,
                      int y_blocks) {
  const auto work = [&]() -> SEXP {
    const hg::WorkingModel model(hg::view_of(weights), hg::view_of(linked));
    const hg::Comparison comparison = hg::compare_tables({hg::view_of(x), hg::view_of(y)}, model,
                                                         centers(settings), {x_blocks, y_blocks});
    hg::ListBuilder list;
    list.add("pairs", differences_to_r(comparison.pairs));
    list.add("shares", differences_to_r(comparison.shares));
    list.add("long_blocks", Rf_ScalarReal(hg::kLongBlocks));
    return list.finish();
  };
  return hg::guarded(work, hg::threads_from(settings));
}

// [[Rcpp::export(rng = false)]]
SEXP core_debias(SEXP settings, SEXP x, SEXP weights, int blocks) {
  const auto work = [&]() -> SEXP {
    const auto partial = hg::view_of(weights);
    const hg::WorkingModel model(partial, partial.topLeftCorner(Rf_ncols(x), Rf_ncols(x)));
    const hg::Debiased debiased = hg::debias(hg::view_of(x), model, centers(settings), blocks);
    hg::ListBuilder list;
    list.add("weight", hg::vector_to_r(debiased.weight));
    list.add("error", hg::vector_to_r(debiased.error));
    list.add("degrees", hg::vector_to_r(debiased.degrees));
    return list.finish();
  };
  return hg::guarded(work, hg::threads_from(settings));
}
