#include "core/inference/sample.h"

#include <cmath>

#include "core/algebra/dense.h"
#include "core/moments/reference.h"
#include "core/moments/table.h"

namespace hiddengraph {
namespace {

// Enough for a clear hidden node to settle. A faint one stays near the model's, where an exact
// eigenvector would follow each table's noise.
constexpr int kRounds = 8;
// Keeps a unit finite where the hidden nodes explain a series wholly.
constexpr double kLeastVariance = 1e-8;

// A basis B of the same space with B'KB = I.
Matrix orthonormal(Matrix basis, const Matrix& precision) {
  for (Index k = 0; k < basis.cols(); ++k) {
    Vector pulled = product(precision, basis.col(k));
    const double length = std::sqrt(basis.col(k).dot(pulled));
    const double factor = length > 0 ? 1 / length : 0;
    basis.col(k) *= factor;
    pulled *= factor;
    for (Index l = k + 1; l < basis.cols(); ++l) {
      basis.col(l) -= pulled.dot(basis.col(l)) * basis.col(k);
    }
  }
  return basis;
}

// a - b c', where b and c may have no columns.
Matrix less_outer(Matrix a, const Matrix& b, const Matrix& c) {
  if (b.cols() > 0) add_multiply_transposed(-1, b, c, a);
  return a;
}

Matrix links_of(const Matrix& basis, const Matrix& precision) {
  return basis.cols() > 0 ? product(precision, basis) : basis;
}

// Alternates a step of subspace iteration for the loadings with one that gives each series' errors
// the model's variance. Returns the basis, and rescales `covariance` by the `factors` that it
// finds.
Matrix fit_loadings(const WorkingModel& model, Matrix& covariance, Vector& factors) {
  Matrix basis = orthonormal(model.loadings, model.precision);
  Matrix links = links_of(basis, model.precision);
  for (int round = 0; round < kRounds; ++round) {
    const Matrix to_errors = less_outer(model.precision, links, links);
    const Vector variances = product(to_errors, covariance).cwiseProduct(to_errors).rowwise().sum();
    const Vector step =
        (to_errors.diagonal().array().max(kLeastVariance) / variances.array().max(kLeastVariance))
            .sqrt();
    scale_symmetric(step, covariance, covariance);
    factors.array() *= step.array();
    if (basis.cols() == 0) continue;
    basis = orthonormal(product(covariance, links), model.precision);
    links = product(model.precision, basis);
  }
  return basis;
}

// Less their center, with each gap at its expectation given the rest of its row.
Matrix filled_rows(const MatrixView& x, const Moments& moments) {
  Matrix rows = x;
  if (x.hasNaN()) {
    Reference reference(x.cols());
    reference.fit(moments);
    Vector row(x.cols());
    for (Index t = 0; t < x.rows(); ++t) {
      row = x.row(t);
      reference.impute(row);
      rows.row(t) = row;
    }
  }
  return rows.rowwise() - moments.center.transpose();
}

// A pair loses the rows that lack either end, and part of those that lack a neighbour. The second
// loss shows in how far the filled rows' errors fall short of their `variances`.
void count_information(const MatrixView& x, const Vector& variances, Sample& sample) {
  const Matrix present = (!x.array().isNaN()).cast<double>();
  sample.shared_rows = cross_product(present, present);
  const Vector filled = sample.errors.colwise().squaredNorm();
  const Vector kept =
      (filled.array() / (sample.shared_rows.diagonal().array() * variances.array())).min(1);
  sample.information = sample.shared_rows / static_cast<double>(x.rows());
  scale_symmetric(kept, sample.information, sample.information);
}

}  // namespace

Sample residual_sample(const MatrixView& x, const WorkingModel& model, bool center) {
  Settings plain;
  plain.center = center;
  plain.scale = false;
  plain.clip = kInfinity;
  const Moments moments = table_moments(x, plain).moments;
  if (moments.covariance.rows() != x.cols()) throw Refusal("data", "A column does not vary.");

  Matrix covariance = moments.covariance;
  Vector factors = Vector::Ones(x.cols());
  const Matrix basis = fit_loadings(model, covariance, factors);
  const Matrix links = links_of(basis, model.precision);
  const Matrix to_residuals = less_outer(Matrix::Identity(x.cols(), x.cols()), links, basis);
  const Matrix to_errors = less_outer(model.precision, links, links);

  Sample sample;
  sample.basis = basis;
  sample.links = links;
  sample.residuals = product(filled_rows(x, moments) * factors.asDiagonal(), to_residuals);
  sample.errors = product(sample.residuals, model.precision);
  const Matrix errors_with_rows = product(to_errors, covariance);
  sample.misfit = product(errors_with_rows, to_residuals) - to_residuals;
  if (x.hasNaN()) {
    count_information(x, errors_with_rows.cwiseProduct(to_errors).rowwise().sum(), sample);
  }
  return sample;
}

}  // namespace hiddengraph
