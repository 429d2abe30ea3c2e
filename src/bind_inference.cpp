#include <stdexcept>

#include "core/algebra/dense.h"
#include "core/inference/debiased.h"
#include "core/inference/difference.h"
#include "core/moments/clipping.h"
#include "core/moments/table.h"
#include "host.h"
#include "list_archive.h"

namespace hg = hiddengraph;

namespace {

// From the partial correlations of the observed nodes with themselves and then with hidden ones.
hg::WorkingModel model_from(SEXP weights) {
  const auto partial = hg::view_of(weights);
  const hg::Index nodes = partial.rows();
  hg::WorkingModel model;
  model.precision = hg::Matrix::Identity(nodes, nodes) - partial.leftCols(nodes);
  const hg::Cholesky root(model.precision);
  if (!root.ok()) throw std::domain_error("The fitted model is singular.");
  model.covariance = root.inverse();
  model.loadings = partial.rightCols(partial.cols() - nodes);
  if (model.loadings.cols() > 0) model.loadings = hg::product(model.covariance, model.loadings);
  return model;
}

hg::Sample sample_from(SEXP x, const hg::WorkingModel& model, SEXP settings) {
  const bool center = Rf_asLogical(hg::element(settings, "center")) == TRUE;
  return hg::residual_sample(hg::view_of(x), model, center);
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
    const hg::WorkingModel model = model_from(weights);
    const hg::Differences differences =
        hg::test_differences({sample_from(x, model, settings), sample_from(y, model, settings)},
                             model, hg::view_of(linked), {x_blocks, y_blocks});
    hg::ListBuilder list;
    list.add("statistic", hg::vector_to_r(differences.statistic));
    list.add("degrees", hg::vector_to_r(differences.degrees));
    list.add("dependence", Rf_ScalarReal(differences.dependence));
    return list.finish();
  };
  return hg::guarded(work, hg::threads_from(settings));
}

// [[Rcpp::export(rng = false)]]
SEXP core_debias(SEXP settings, SEXP x, SEXP weights, SEXP from, SEXP to, int blocks) {
  const auto work = [&]() -> SEXP {
    const hg::WorkingModel model = model_from(weights);
    const hg::Index nodes = model.precision.rows();
    const hg::Debiased debiased =
        hg::debias(sample_from(x, model, settings), model, hg::positions_from(from, nodes),
                   hg::positions_from(to, nodes), blocks);
    hg::ListBuilder list;
    list.add("weight", hg::vector_to_r(debiased.weight));
    list.add("error", hg::vector_to_r(debiased.error));
    list.add("degrees", hg::vector_to_r(debiased.degrees));
    return list.finish();
  };
  return hg::guarded(work, hg::threads_from(settings));
}
