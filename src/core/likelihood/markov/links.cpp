#include "core/likelihood/markov/links.h"

#include "core/algebra/dense.h"
#include "core/algebra/rotation.h"
#include "core/moments/moments.h"

namespace hiddengraph::markov {
namespace {

// Kaiser's normalisation is damped by this share of the mean size, so that a series with no link
// does not turn its noise up.
constexpr double kDamping = 0.2;

// From the uncorrelated hidden series to ones that can be told apart, those that explain the most
// first. Loadings and links both go to their product with it.
Matrix simple_basis(const Fit& fit, const Matrix& loadings) {
  const Matrix weights =
      fit.diagonal.array().rsqrt().matrix().asDiagonal() * fit.precision_times(loadings);
  const Eigen::ArrayXd sizes = weights.rowwise().norm();
  const Matrix rotation = quartimax(weights.array().colwise() / (sizes + kDamping * sizes.mean()));
  Matrix basis = product(rotation, unmix(product(weights, rotation)));
  const Eigen::ArrayXXd turned = product(loadings, basis);
  for (Index k = 0; k < turned.cols(); ++k) {
    basis.col(k) *= std::copysign(1, turned.col(k).cube().sum());
  }
  return submatrix(basis, every_node(turned.cols()),
                   falling_order(turned.square().colwise().sum()));
}

// Beside a remainder without the noise that muted it, a short series' loadings are larger.
Matrix unmuted_loadings(const Sample& sample, const Fit& fit, Index count) {
  const Eigen::ArrayXd unmuted =
      (1 - sample.muting.array() / fit.remainder.diagonal().array()).max(1 / sample.n);
  return fit.loadings().leftCols(count).array().colwise() / unmuted.sqrt();
}

// K^-1 weights. Links that were cut no longer cancel, so their effects can be huge, and the error
// of the solver's own inverse would then leave the model indefinite.
Matrix effects_of(const Fit& fit, Matrix weights) {
  const Cholesky factor = factor_of_model(fit.precision());
  for (Index k = 0; k < weights.cols(); ++k) weights.col(k) = factor.solve(weights.col(k));
  return weights;
}

}  // namespace

Links plain_links(const Sample& sample, const Fit& fit) {
  const Matrix loadings = unmuted_loadings(sample, fit, fit.hidden());
  const Matrix weights = fit.precision_times(loadings);
  const Matrix taken = cross_product(weights, loadings);
  return {weights, Matrix::Identity(taken.rows(), taken.rows()) + (taken + taken.transpose()) / 2,
          loadings.rowwise().squaredNorm(), Matrix(), loadings};
}

Links links_of(const Sample& sample, const Fit& fit, Index count, bool any_sign) {
  const Matrix loadings = unmuted_loadings(sample, fit, count);
  Links links{loadings, Matrix(), loadings.rowwise().squaredNorm(), loadings, loadings};
  if (count == 0) return links;
  const Matrix basis = simple_basis(fit, loadings);
  const Matrix tightness = cross_product(basis, basis);  // the hidden series' precision
  Matrix effects = product(loadings, basis);
  links.weights = fit.precision_times(effects);
  if (!any_sign && links.weights.minCoeff() < 0) {
    links.weights = links.weights.cwiseMax(0);
    effects = effects_of(fit, links.weights);
    links.explained = product(effects, Cholesky(tightness).inverse_root()).rowwise().squaredNorm();
  }
  links.loadings = product(effects, Cholesky(tightness).inverse());
  const Matrix taken = cross_product(links.weights, effects);
  links.inner = tightness + (taken + taken.transpose()) / 2;

  // A link is a coefficient in a series' regression, beside neighbours that also follow the node,
  // on a hidden series that is itself known only so well.
  for (Index k = 0; k < count; ++k) {
    const double reliability = taken(k, k) / links.inner(k, k);
    for (Index node = 0; node < fit.nodes(); ++node) {
      double spread = tightness(k, k);
      for (const Entry& edge : fit.edges[node]) {
        spread += std::pow(effects(edge.node, k), 2) / fit.remainder(edge.node, edge.node);
      }
      links.scores(node, k) = links.weights(node, k) *
                              std::sqrt(reliability / (fit.diagonal[node] * spread)) /
                              sample.errors[node];
    }
  }
  return links;
}

}  // namespace hiddengraph::markov
