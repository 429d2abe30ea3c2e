#include "core/likelihood/gaussian.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph {
namespace {

// With fewer rows a node, the deviance is far from chi-squared even after its correction.
constexpr double kRowsPerNodeForTest = 1.2;
constexpr double kSpareRowsForTest = 5;
// A node that the others predict this well makes the sample singular, up to rounding.
constexpr double kSingularResidual = 1e-11;

// log(x) - digamma(x) by its asymptotic series, good to five digits from x = 2.5.
double log_minus_digamma(double x) {
  const double inverse_square = 1 / (x * x);
  return 0.5 / x + inverse_square * (1.0 / 12 - inverse_square / 120);
}

// The mean of tr(K C) - log det(K C) - nodes at the true K, when C is Wishart.
double expected_misfit(double rows, Index nodes) {
  double total = 0;
  for (Index i = 0; i < nodes; ++i) {
    const auto used = static_cast<double>(i);
    total += log_minus_digamma((rows - used) / 2) - std::log1p(-used / rows);
  }
  return total;
}

// kMissing where `sample` is singular.
double sample_log_determinant(const Matrix& sample) {
  Matrix copy;
  assign(sample, copy);
  const Cholesky factor(std::move(copy));
  if (!factor.ok()) return kMissing;
  const double least = factor.variances_left().cwiseQuotient(sample.diagonal()).minCoeff();
  return least > kSingularResidual ? factor.log_determinant() : kMissing;
}

}  // namespace

double gaussian_loss(const MatrixView& sample, const MatrixView& fitted) {
  const Cholesky factor(fitted);
  if (!factor.ok()) return kInfinity;
  return factor.inverse().cwiseProduct(sample).sum() + factor.log_determinant();
}

double edge_cost(double n, Index observed) {
  return std::log(n) + 2 * std::log(static_cast<double>(observed));
}

void record_test_of_fit(const LikelihoodProblem& problem, double loss, Index parameters,
                        Model& model) {
  model.loss = loss;
  const Index observed = problem.covariance.rows();
  const auto nodes = static_cast<double>(observed);
  const auto estimated = static_cast<double>(parameters);
  model.degrees_of_freedom = std::max(nodes * (nodes + 1) / 2 - estimated, 0.0);
  model.deviance = kMissing;
  if (problem.n < kRowsPerNodeForTest * nodes + kSpareRowsForTest) return;

  const double saturated = nodes + sample_log_determinant(problem.covariance);
  const double misfit = loss - saturated;
  if (!std::isfinite(misfit)) return;

  // Bartlett's correction: scale the misfit so that its mean is the degrees of freedom.
  const double rows = problem.n - 1;  // the mean takes one
  const double expected = expected_misfit(rows, observed) - estimated / rows;
  const double factor = model.degrees_of_freedom > 0 ? model.degrees_of_freedom / expected : rows;
  model.deviance = factor * std::max(misfit, 0.0);
}

}  // namespace hiddengraph
