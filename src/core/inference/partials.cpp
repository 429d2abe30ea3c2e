#include "core/inference/partials.h"

#include <cmath>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

// Enough for a clear hidden node to settle. A faint one stays near the model's, where an exact
// eigenvector would follow each table's noise.
constexpr int kRounds = 8;
// Over the units, in each round. Twins hold each other back, and a sweep costs only the edges.
constexpr int kSweeps = 20;

Matrix inverse_of_precision(const MatrixView& weights) {
  return factor_of_model(Matrix::Identity(weights.rows(), weights.rows()) - weights).inverse();
}

// Makes B'KB = I without changing the space of B, and keeps `links` at K B.
void orthonormalise(Matrix& basis, Matrix& links) {
  for (Index k = 0; k < basis.cols(); ++k) {
    const double length = std::sqrt(basis.col(k).dot(links.col(k)));
    const double factor = length > 0 ? 1 / length : 0;
    basis.col(k) *= factor;
    links.col(k) *= factor;
    for (Index l = k + 1; l < basis.cols(); ++l) {
      const double overlap = links.col(k).dot(basis.col(l));
      basis.col(l) -= overlap * basis.col(k);
      links.col(l) -= overlap * links.col(k);
    }
  }
}

// K a, from the edges alone.
Matrix times_precision(const WorkingModel& model, const Matrix& a) {
  Matrix result = a;
  for (Index k = 0; k < a.cols(); ++k) {
    for (Index i = 0; i < a.rows(); ++i) {
      for (const Index j : model.neighbours[i]) result(i, k) += model.precision(j, i) * a(j, k);
    }
  }
  return result;
}

// S K B, where S is the covariance in K's units.
Matrix with_hidden(const Matrix& covariance, const Pull& pull) {
  return pull.units.asDiagonal() * product(covariance, pull.units.asDiagonal() * pull.links);
}

// Along the loadings the data cannot tell edges from hidden nodes, so there the model stands in:
// the covariance given the hidden nodes is Q'SQ + BB', where Q = I - K B B'. That is S - EB' - BE'
// for the E that this returns.
Matrix hidden_part(const Matrix& covariance, const Pull& pull) {
  const Matrix shared = with_hidden(covariance, pull);
  return shared - (product(pull.basis, cross_product(pull.links, shared)) + pull.basis) / 2;
}

// The factors d on the units that make the covariance C given the hidden nodes most likely under K:
// they solve (K * C) d = 1 / d, where the product is by entry.
Vector likeliest_step(const Matrix& covariance, const WorkingModel& model, const Pull& pull) {
  const Matrix part = hidden_part(covariance, pull);
  const auto given = [&](Index i, Index j) {
    return pull.units[i] * pull.units[j] * covariance(j, i) - part.row(i).dot(pull.basis.row(j)) -
           part.row(j).dot(pull.basis.row(i));
  };
  Vector own(covariance.rows());
  std::vector<double> ties;
  for (Index i = 0; i < own.size(); ++i) {
    own[i] = given(i, i);
    for (const Index j : model.neighbours[i]) ties.push_back(model.precision(j, i) * given(i, j));
  }
  Vector step = Vector::Ones(own.size());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    auto tie = ties.begin();
    for (Index i = 0; i < own.size(); ++i) {
      double others = 0;
      for (const Index j : model.neighbours[i]) others += *tie++ * step[j];
      step[i] = (std::sqrt(others * others + 4 * own[i]) - others) / (2 * own[i]);
    }
  }
  return step;
}

// Column i of `slopes` gets node i's slope on each node, beside its neighbours, and that of
// `deviations` the deviation that each such regression leaves.
void regress(const Matrix& covariance, Index i, const Indices& around, Matrix& slopes,
             Matrix& deviations) {
  const auto degree = static_cast<Index>(around.size());
  Vector shared = covariance.col(i);
  Vector variances = covariance.diagonal();
  Vector own_slopes(degree);
  if (degree > 0) {
    const Cholesky root(submatrix(covariance, around, around));
    if (!root.ok()) {
      slopes.col(i).setConstant(kMissing);
      return;
    }
    Matrix columns(covariance.rows(), degree);
    for (Index k = 0; k < degree; ++k) columns.col(k) = covariance.col(around[k]);
    const Matrix fits = product(columns, root.inverse());
    own_slopes = fits.row(i);
    add_multiply_vector(-1, columns, own_slopes, shared);
    variances -= fits.cwiseProduct(columns).rowwise().sum();
  }
  slopes.col(i) = shared.cwiseQuotient(variances);
  deviations.col(i) = (shared[i] - shared.array() * slopes.col(i).array()).sqrt();
  for (Index k = 0; k < degree; ++k) {
    slopes(around[k], i) = own_slopes[k];
    deviations(around[k], i) = std::sqrt(shared[i]);
  }
}

// The slope of i on j is their partial correlation times the ratio of their errors' deviations.
Vector partial_correlations(const Matrix& covariance, const std::vector<Indices>& neighbours) {
  const Index nodes = covariance.rows();
  Matrix slopes(nodes, nodes);
  Matrix deviations = Matrix::Ones(nodes, nodes);
  for (Index i = 0; i < nodes; ++i) regress(covariance, i, neighbours[i], slopes, deviations);
  Vector pairs(nodes * (nodes - 1) / 2);
  for (Index i = 0, pair = 0; i < nodes; ++i) {
    for (Index j = i + 1; j < nodes; ++j, ++pair) {
      const double ratio = deviations(j, i) / deviations(i, j);
      pairs[pair] = (slopes(j, i) + slopes(i, j)) / (ratio + 1 / ratio);
    }
  }
  Runtime::spend(20.0 * static_cast<double>(slopes.size()));
  return pairs;
}

}  // namespace

WorkingModel::WorkingModel(const MatrixView& weights, const MatrixView& linked)
    : neighbours(linked.rows()) {
  const Index nodes = linked.rows();
  precision = Matrix::Identity(nodes, nodes) - weights.topLeftCorner(nodes, nodes);
  covariance = inverse_of_precision(weights.topLeftCorner(nodes, nodes));
  const Matrix joint = inverse_of_precision(weights);
  loadings = joint.topRightCorner(nodes, weights.cols() - nodes);
  deviations = joint.diagonal().head(nodes).cwiseSqrt();
  for (Index i = 0; i < nodes; ++i) {
    for (Index j = 0; j < nodes; ++j) {
      if (j != i && linked(j, i) != 0) neighbours[i].push_back(j);
    }
  }
}

Pull::Pull(const WorkingModel& model)
    : units(Vector::Ones(model.deviations.size())),
      basis(model.loadings),
      links(times_precision(model, basis)) {
  orthonormalise(basis, links);
}

// Alternates a step of subspace iteration for the loadings with one for the units.
Pull::Pull(const Matrix& covariance, const WorkingModel& model) : Pull(model) {
  units = model.deviations.cwiseQuotient(covariance.diagonal().cwiseSqrt());
  if (basis.cols() == 0) return;
  for (int round = 0; round <= kRounds; ++round) {
    if (round > 0) units.array() *= likeliest_step(covariance, model, *this).array();
    basis = with_hidden(covariance, *this);
    links = times_precision(model, basis);
    orthonormalise(basis, links);
  }
}

// The diagonal of T S T, where T = K - K B B' K.
Vector error_variances(const Matrix& covariance, const WorkingModel& model, const Pull& pull) {
  Vector variances(covariance.rows());
  for (Index i = 0; i < variances.size(); ++i) {
    const auto with_error = [&](Index j) {
      double sum = pull.units[i] * covariance(i, j);
      for (const Index k : model.neighbours[i]) {
        sum += model.precision(k, i) * pull.units[k] * covariance(k, j);
      }
      return model.precision(j, i) * pull.units[j] * sum;
    };
    variances[i] = with_error(i);
    for (const Index j : model.neighbours[i]) variances[i] += with_error(j);
  }
  if (pull.links.cols() == 0) return variances;
  const Matrix shared = with_hidden(covariance, pull);
  const Matrix change =
      product(pull.links, cross_product(pull.links, shared)) - 2 * times_precision(model, shared);
  return variances + change.cwiseProduct(pull.links).rowwise().sum();
}

Partials partials_of(const Matrix& covariance, const WorkingModel& model, double shrinkage) {
  const Pull pull(covariance, model);
  Matrix given(covariance.rows(), covariance.rows());
  scale_symmetric(pull.units, covariance, given);
  Vector shares = Vector::Zero(given.rows() + 1);
  if (pull.basis.cols() > 0) {
    const Matrix part = hidden_part(covariance, pull);
    const Vector each =
        2 * part.cwiseProduct(pull.basis).rowwise().sum().cwiseQuotient(given.diagonal());
    shares << each, each.mean();
    add_multiply_transposed(-1, part, pull.basis, given);
    add_multiply_transposed(-1, pull.basis, part, given);
  }
  given += shrinkage * model.covariance;
  return {partial_correlations(given, model.neighbours), shares};
}

}  // namespace hiddengraph
