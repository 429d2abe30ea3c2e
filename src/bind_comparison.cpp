#include <stdexcept>

#include "core/algebra/dense.h"
#include "core/comparison/difference.h"
#include "core/moments/clipping.h"
#include "core/moments/table.h"
#include "host.h"
#include "list_archive.h"

namespace hg = hiddengraph;

// [[Rcpp::export(rng = false)]]
SEXP core_clip(SEXP x, double clip) {
  return hg::guarded([&]() -> SEXP {
    hg::Matrix rows = hg::view_of(x);
    for (hg::Index j = 0; j < rows.cols(); ++j) hg::clip_column(clip, rows.col(j));
    return hg::matrix_to_r(rows);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_student_weights(SEXP scores) {
  return hg::guarded([&]() -> SEXP {
    hg::Matrix columns = hg::view_of(scores).transpose();
    return hg::vector_to_r(hg::student_weights(columns));
  });
}

// `weights` are the pooled model's partial correlations, of the observed nodes with themselves and
// then with the hidden ones.
// [[Rcpp::export(rng = false)]]
SEXP core_differences(SEXP settings, SEXP x, SEXP y, SEXP weights, SEXP linked, int x_blocks,
                      int y_blocks) {
  const auto work = [&]() -> SEXP {
    const auto partial = hg::view_of(weights);
    const hg::Index nodes = partial.rows();
    hg::PooledModel model;
    model.precision = hg::Matrix::Identity(nodes, nodes) - partial.leftCols(nodes);
    const hg::Cholesky root(model.precision);
    if (!root.ok()) throw std::domain_error("The pooled model is singular.");
    model.covariance = root.inverse();
    model.loadings = partial.rightCols(partial.cols() - nodes);
    if (model.loadings.cols() > 0) model.loadings = hg::product(model.covariance, model.loadings);

    const bool center = Rf_asLogical(hg::element(settings, "center")) == TRUE;
    const hg::Differences differences =
        hg::test_differences({hg::residual_sample(hg::view_of(x), model, center),
                              hg::residual_sample(hg::view_of(y), model, center)},
                             model, hg::view_of(linked), {x_blocks, y_blocks});
    hg::ListBuilder list;
    list.add("statistic", hg::vector_to_r(differences.statistic));
    list.add("degrees", hg::vector_to_r(differences.degrees));
    list.add("dependence", Rf_ScalarReal(differences.dependence));
    return list.finish();
  };
  return hg::guarded(work, hg::threads_from(settings));
}
