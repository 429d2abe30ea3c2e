#include "core/algebra/dense.h"
#include "core/likelihood/markov/scores.h"
#include "host.h"
#include "list_archive.h"

namespace hg = hiddengraph;
namespace markov = hiddengraph::markov;

// For the tests: the minimum at the given prices, and the scores that it leaves above the diagonal.
// [[Rcpp::export(rng = false)]]
SEXP testing_markov_minimum(SEXP correlation, double n, SEXP positive, SEXP negative,
                            SEXP hidden_price) {
  return hg::guarded([&]() -> SEXP {
    constexpr double kGap = 1e-11;
    markov::Sample sample;
    sample.correlation = hg::view_of(correlation);
    const hg::Index nodes = sample.nodes();
    sample.n = n;
    sample.uniques.setOnes(nodes);
    sample.errors.setConstant(nodes, 1 / std::sqrt(n));
    sample.absent.resize(nodes);
    sample.present.resize(nodes);
    sample.most_hidden = nodes - 1;
    const markov::Prices prices{hg::view_of(positive).cast<float>(),
                                hg::view_of(negative).cast<float>(),
                                sample.correlation - hg::view_of(hidden_price)};
    markov::Fit fit = markov::first_fit(sample, prices);
    const bool converged = markov::minimise(sample, prices, {kGap, 5000}, fit) <= kGap;

    markov::Scores scores(sample);
    scores.update(fit);
    hg::Matrix upper = hg::Matrix::Zero(nodes, nodes);
    for (hg::Index j = 0; j < nodes; ++j) upper.col(j).head(j) = scores.scores(j);
    hg::ListBuilder list;
    list.add("sparse", hg::matrix_to_r(fit.precision()));
    list.add("low_rank", hg::matrix_to_r(hg::product_transposed(fit.links(), fit.links())));
    list.add("scores", hg::matrix_to_r(upper));
    list.add("converged", Rf_ScalarLogical(int{converged}));
    return list.finish();
  });
}

// For the tests: the prior that these scores give, and what it says of each.
// [[Rcpp::export(rng = false)]]
SEXP testing_prior(Rcpp::NumericVector scores, Rcpp::NumericVector leans) {
  return hg::guarded([&]() -> SEXP {
    markov::Tally tally;
    for (R_xlen_t k = 0; k < scores.size(); ++k) tally.add(scores[k], leans[k], 1);
    const markov::Prior prior(tally, 0.1, 1);
    Rcpp::NumericVector probabilities(scores.size());
    for (R_xlen_t k = 0; k < scores.size(); ++k) {
      probabilities[k] = prior.probability(scores[k], leans[k]);
    }
    hg::ListBuilder list;
    list.add("noise", Rf_ScalarReal(prior.noise()));
    list.add("threshold", Rf_ScalarReal(prior.threshold(1)));
    list.add("probabilities", probabilities);
    return list.finish();
  });
}
