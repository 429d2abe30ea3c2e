#include "core/likelihood/markov/frame.h"

#include <numeric>
#include <utility>

#include "core/algebra/dense.h"
#include "core/algebra/orientation.h"
#include "core/likelihood/gaussian.h"
#include "core/likelihood/markov/hidden.h"
#include "core/likelihood/markov/solution.h"
#include "core/likelihood/markov/tuning.h"

namespace hiddengraph::markov {
namespace {

// This many rows of white noise keep the fit finite when the data are singular.
constexpr double kPriorRows = 0.1;
constexpr double kLeastBlur = 1e-6;

Indices falling_order(const Vector& keys) {
  Indices order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return keys[a] > keys[b]; });
  return order;
}

}  // namespace

Frame::Frame(const LikelihoodProblem& problem) : problem_(problem) {
  const Matrix& covariance = problem.covariance;
  const Indices& factors = problem.factors;
  const Vector inverse_variances = covariance.diagonal().cwiseInverse();
  Vector ties(covariance.rows());
  for (Index node = 0; node < ties.size(); ++node) {
    ties[node] = covariance.col(node).cwiseAbs2().dot(inverse_variances) * inverse_variances[node];
  }
  for (const Index node : falling_order(ties)) {
    if (std::count(factors.begin(), factors.end(), node) == 0) series_.push_back(node);
  }
  const auto nodes = static_cast<Index>(series_.size());

  sample_.blur = std::max(kPriorRows / problem.n, kLeastBlur);
  Matrix& correlation = sample_.correlation = submatrix(covariance, series_, series_);
  Matrix among_factors = submatrix(covariance, factors, factors);
  among_factors.diagonal() *= 1 + kLeastBlur;
  factor_precision_ = Cholesky(std::move(among_factors)).inverse();
  const Matrix with_factors = submatrix(covariance, series_, factors);
  slopes_ = product(with_factors, factor_precision_);
  add_multiply_transposed(-1, slopes_, with_factors, correlation);

  units_ = correlation.diagonal().cwiseSqrt();
  scale_symmetric(std::sqrt(1 - sample_.blur) * units_.cwiseInverse(), correlation, correlation);
  correlation.diagonal().setOnes();
  if (problem.any_sign) {
    const Vector signs = orientation(correlation);
    scale_symmetric(signs, correlation, correlation);
    units_.array() *= signs.array();
  }
  slopes_ = units_.cwiseInverse().asDiagonal() * slopes_;

  sample_.n = problem.n;
  sample_.any_sign = problem.any_sign;
  sample_.rows.resize(nodes);
  sample_.absent.resize(nodes);
  sample_.present.resize(nodes);
  const double fullest = problem.presence.maxCoeff();
  for (Index j = 0; j < nodes; ++j) {
    sample_.rows[j] = std::max(problem.n * problem.presence[series_[j]] / fullest, 1.0);
    if ((problem.known.col(series_[j]).array() >= 0).count() == 1) continue;
    for (Index i = 0; i < nodes; ++i) {
      const double known = problem.known(series_[i], series_[j]);
      if (known >= 0 && i != j) (known > 0 ? sample_.present : sample_.absent)[j].push_back(i);
    }
  }
}

Fit Frame::fit_of(const Model& model) const {
  const Index nodes = sample_.nodes();
  const Index hidden = model.hidden();
  Indices all = series_;
  for (Index k = 0; k < hidden; ++k) all.push_back(model.observed + k);
  Matrix precision = -submatrix(model.weights, all, all);
  precision.diagonal().setOnes();

  Fit fit;
  fit.covariance = Cholesky(precision).inverse();
  Vector scales = Vector::Ones(nodes + hidden);
  scales.head(nodes) =
      fit.covariance.diagonal().head(nodes).cwiseSqrt().cwiseProduct(units_.cwiseSign());
  scale_symmetric(scales, precision, precision);
  scale_symmetric(scales.cwiseInverse(), fit.covariance, fit.covariance);
  fit.diagonal = precision.diagonal().head(nodes);
  fit.edges.resize(nodes);
  for (Index j = 0; j < nodes; ++j) {
    for (Index i = 0; i < nodes; ++i) {
      if (i != j && precision(i, j) != 0) fit.edges[j].push_back({i, precision(i, j)});
    }
  }
  fit.links = -precision.topRightCorner(nodes, hidden);
  fit.readout = fit.loadings = fit.links;
  fit.shared = fit.covariance.rightCols(hidden);
  const Vector priced = (fit.links.array() == 0).colwise().any().cast<double>();
  if (!sample_.any_sign || priced.sum() > 0) fit.penalty.link_prices = link_price(sample_) * priced;
  return fit;
}

// The sample's nodes are x - slopes f, and independent of the factors f, which go last.
void Frame::add_factors(Matrix& precision) const {
  const Index size = precision.rows();
  const Index factors = slopes_.cols();
  const Matrix pull = product(precision.leftCols(sample_.nodes()), slopes_);
  precision.conservativeResize(size + factors, size + factors);
  precision.topRightCorner(size, factors) = -pull;
  precision.bottomLeftCorner(factors, size) = -pull.transpose();
  precision.bottomRightCorner(factors, factors) =
      factor_precision_ + cross_product(slopes_, pull.topRows(sample_.nodes()));
}

Model Frame::model_of(Fit& fit) const {
  const Solution solution = solution_of(sample_, fit);
  const Index nodes = fit.nodes();
  const Index hidden = fit.hidden();
  const Index factors = slopes_.cols();
  const Index observed = nodes + factors;
  const Matrix links = solution.scales.asDiagonal() * solution.links;
  Matrix precision(nodes + hidden, nodes + hidden);
  scale_symmetric(solution.scales, fit.precision(), precision.topLeftCorner(nodes, nodes));
  precision.topRightCorner(nodes, hidden) = -links;
  precision.bottomLeftCorner(hidden, nodes) = -links.transpose();
  precision.bottomRightCorner(hidden, hidden) = solution.inner;
  add_factors(precision);

  // Where each of the model's nodes is in `precision`, and the factor that gives it a unit
  // diagonal.
  Indices place(observed);
  Vector scales = precision.diagonal().array().rsqrt();
  Model model;
  model.observed = observed;
  model.factors = problem_.factors;
  model.coefficients.resize(observed);
  for (Index k = 0; k < nodes; ++k) {
    place[series_[k]] = k;
    model.coefficients[series_[k]] = 1 / (scales[k] * std::abs(units_[k]));
    scales[k] *= std::copysign(1, units_[k]);
  }
  for (Index k = 0; k < factors; ++k) {
    place[model.factors[k]] = nodes + hidden + k;
    model.coefficients[model.factors[k]] = 1 / scales[nodes + hidden + k];
  }
  const Eigen::ArrayXXd link_weights =
      scales.head(nodes).asDiagonal() * links * scales.segment(nodes, hidden).asDiagonal();
  for (const Index k : falling_order(link_weights.square().colwise().sum())) {
    place.push_back(nodes + k);
    scales[nodes + k] *= std::copysign(1, link_weights.col(k).cube().sum());
  }
  scale_symmetric(scales, precision, precision);
  precision.diagonal().setZero();
  model.weights = submatrix(precision, place, place);
  model.weights = -model.weights;

  double explained = 0;
  for (Index k = 0; k < nodes; ++k) {
    explained +=
        solution.explained[k] * units_[k] * units_[k] / problem_.covariance(series_[k], series_[k]);
  }
  model.hidden_share = explained / static_cast<double>(std::max<Index>(nodes, 1));

  const double loss = solution.loss + units_.array().square().log().sum() +
                      gaussian_loss(submatrix(problem_.covariance, model.factors, model.factors),
                                    Cholesky(factor_precision_).inverse());
  const Index rotations = fit.penalty.free_links() ? hidden * (hidden - 1) / 2 : 0;
  const Index ties =
      (links.array() != 0).count() - rotations + factors * (nodes + observed - 1) / 2;
  record_test_of_fit(problem_, loss, observed + ties + static_cast<Index>(fit.edge_count()), model);
  model.ebic = problem_.n * loss + std::log(problem_.n) * static_cast<double>(observed) +
               edge_cost(problem_.n, observed) * (solution.edges + static_cast<double>(ties));
  return model;
}

}  // namespace hiddengraph::markov
