#include "core/likelihood/markov/frame.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph::markov {
namespace {

// A share of white noise for singular data: a tenth of what a series must have not to be a copy.
constexpr double kBlur = 1e-5;

// A series with under this share of the others' rows is muted, by noise, until its correlations
// are only twice as noisy as theirs. Otherwise that noise would pass for hidden nodes.
constexpr double kShortShare = 0.25;

// Sets the muting and the unique variances. These come from the inverse, with the ridge that leaves
// it unbiased on white noise. Both are in proportion to what a node's best single predictor leaves,
// so as not to swamp a pair of near twins.
void add_noise(Sample& sample) {
  const auto nodes = static_cast<double>(sample.nodes());
  Matrix ridged;
  assign(sample.correlation, ridged);
  ridged.diagonal().setZero();
  const Eigen::ArrayXd left = 1 - ridged.cwiseAbs2().colwise().maxCoeff().array();
  sample.muting = left * (kShortShare / sample.shares.array() - 1).max(0);
  ridged.diagonal() = 1 + sample.muting.array() + nodes / (nodes + sample.n) * left;
  Cholesky factor(std::move(ridged));
  if (!factor.ok()) throw std::domain_error("The correlations are singular.");
  sample.uniques = std::move(factor).inverse_diagonal().cwiseInverse();
  // One row's worth more keeps a fit finite where it could explain the rows exactly.
  sample.correlation.diagonal() += sample.muting + sample.uniques / sample.n;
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

  Matrix& correlation = sample_.correlation = submatrix(covariance, series_, series_);
  Matrix among_factors = submatrix(covariance, factors, factors);
  among_factors.diagonal() *= 1 + kBlur;
  factor_precision_ = Cholesky(std::move(among_factors)).inverse();
  const Matrix with_factors = submatrix(covariance, series_, factors);
  slopes_ = product(with_factors, factor_precision_);
  add_multiply_transposed(-1, slopes_, with_factors, correlation);

  units_ = correlation.diagonal().cwiseSqrt();
  if (problem.any_sign) units_ = (correlation.col(0).array() < 0).select(-units_, units_);
  // A handful of rows can be all but collinear by chance.
  const double blur = kBlur + std::pow(problem.n, -3);
  scale_symmetric(std::sqrt(1 - blur) * units_.cwiseInverse(), correlation, correlation);
  correlation.diagonal().setOnes();
  slopes_ = units_.cwiseInverse().asDiagonal() * slopes_;

  sample_.n = problem.n;
  sample_.any_sign = problem.any_sign;
  sample_.most_hidden = std::min(problem.max_hidden, nodes - 1);
  sample_.fewest_hidden = std::min(problem.min_hidden, sample_.most_hidden);
  sample_.shares = (submatrix(problem.presence, series_, {0}).array() / problem.presence.maxCoeff())
                       .max(1 / problem.n);
  sample_.errors = (problem.n * sample_.shares.array().max(kShortShare)).rsqrt();
  add_noise(sample_);
  sample_.absent.resize(nodes);
  sample_.present.resize(nodes);
  for (Index j = 0; j < nodes && problem.known.size() > 0; ++j) {
    for (Index i = 0; i < nodes; ++i) {
      const double known = problem.known(series_[i], series_[j]);
      if (known >= 0 && i != j) (known > 0 ? sample_.present : sample_.absent)[j].push_back(i);
    }
  }
}

Matrix Frame::in_problem(const Matrix& weights) const {
  Matrix out(problem_.covariance.rows(), weights.cols());
  const Matrix on_factors = cross_product(slopes_, weights);
  for (Index k = 0; k < weights.rows(); ++k) out.row(series_[k]) = weights.row(k) / units_[k];
  for (Index k = 0; k < on_factors.rows(); ++k) out.row(problem_.factors[k]) = -on_factors.row(k);
  return out;
}

// The joint precision's columns for the hidden nodes and then the factors f, below the sample's
// nodes. Those are x - slopes f, and independent of f.
Matrix Frame::drivers_of(const Fit& fit, const Links& links, const Vector& deviations) const {
  const Index hidden = links.weights.cols();
  const Index factors = slopes_.cols();
  Matrix out(fit.nodes() + hidden + factors, hidden + factors);
  out.topLeftCorner(fit.nodes(), hidden) = -(deviations.asDiagonal() * links.weights);
  out.topRightCorner(fit.nodes(), factors) =
      -(deviations.asDiagonal() * fit.precision_times(deviations.asDiagonal() * slopes_));
  out.block(fit.nodes(), 0, hidden, hidden) = links.inner;
  out.bottomRows(factors) = -cross_product(slopes_, out.topRows(fit.nodes()));
  out.bottomRightCorner(factors, factors) += factor_precision_;
  out.block(fit.nodes(), hidden, hidden, factors) =
      out.bottomLeftCorner(factors, hidden).transpose().eval();
  return out;
}

Network Frame::network_of(const Fit& fit, const Links& links) const {
  const Index nodes = fit.nodes();
  const Index hidden = links.weights.cols();
  const Index observed = problem_.covariance.rows();
  const Vector deviations = (fit.remainder.diagonal() + links.explained).cwiseSqrt();
  const Matrix drivers = drivers_of(fit, links, deviations);

  // For each of its rows: the model's node, and the factor that gives it a unit diagonal.
  Indices place = series_;
  for (Index k = 0; k < hidden; ++k) place.push_back(observed + k);
  place.insert(place.end(), problem_.factors.begin(), problem_.factors.end());
  Vector scales(drivers.rows());
  scales.head(nodes) = units_.array().sign() / (fit.diagonal.array().sqrt() * deviations.array());
  scales.tail(drivers.cols()) = drivers.bottomRows(drivers.cols()).diagonal().array().rsqrt();
  // A hidden node moves with the series that follow it most.
  for (Index k = 0; k < hidden && problem_.any_sign; ++k) {
    const double skew = (units_.array().sign() * links.loadings.col(k).array().cube()).sum();
    scales[nodes + k] *= std::copysign(1, skew);
  }

  std::vector<double> ties;
  const auto tie = [&](Index i, Index j, double precision) {
    const auto [from, to] = std::minmax(place[i], place[j]);
    ties.insert(ties.end(), {static_cast<double>(from), static_cast<double>(to),
                             -precision * scales[i] * scales[j]});
  };
  Vector coefficients(observed);
  for (Index j = 0; j < nodes; ++j) {
    coefficients[place[j]] = 1 / (scales[j] * units_[j]);
    for (const auto& [i, value] : fit.edges[j]) {
      if (i < j) tie(i, j, value * deviations[i] * deviations[j]);
    }
  }
  for (Index j = nodes; j < drivers.rows(); ++j) {
    if (place[j] < observed) coefficients[place[j]] = 1 / scales[j];
    for (Index i = 0; i < j; ++i) tie(i, j, drivers(i, j - nodes));
  }
  const Eigen::Map<Matrix> in_threes(ties.data(), 3, static_cast<Index>(ties.size() / 3));
  return {observed + hidden, in_threes, coefficients};
}

Model Frame::model_of(const Fit& fit, const Links& links) const {
  const Network network = network_of(fit, links);
  Model model;
  model.observed = problem_.covariance.rows();
  model.factors = problem_.factors;
  model.weights = network.weights();
  model.coefficients = network.coefficients;
  model.hidden_share = 0;
  for (Index k = 0; k < fit.nodes(); ++k) {
    const double share = links.explained[k] / (fit.remainder(k, k) + links.explained[k]);
    model.hidden_share += share * units_[k] * units_[k] /
                          problem_.covariance(series_[k], series_[k]) /
                          static_cast<double>(fit.nodes());
  }
  return model;
}

}  // namespace hiddengraph::markov
