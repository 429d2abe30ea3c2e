#include "core/moments/moments.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/algebra/dense.h"
#include "core/moments/clipping.h"
#include "core/moments/reference.h"

namespace hiddengraph {
namespace {

constexpr int kMostImputations = 1000;

Indices every_node(Index nodes) {
  Indices all(nodes);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

// Of the columns of `rows`, about `center`; in slices, to bound the memory and the time to a poll.
Matrix scatter_of(const Matrix& rows, const Vector& center) {
  constexpr Index kSlice = 2048;
  Matrix scatter = Matrix::Zero(rows.cols(), rows.cols());
  Matrix part(rows.cols(), rows.cols());
  for (Index first = 0; first < rows.rows(); first += kSlice) {
    const Index count = std::min(kSlice, rows.rows() - first);
    const Matrix slice = rows.middleRows(first, count).transpose().colwise() - center;
    multiply_to_symmetric(slice, slice, part);
    scatter += part;
  }
  return scatter;
}

// `uncertainty` is the summed covariance of the cells that were filled in.
Moments filled_moments(const Matrix& x, const Matrix& uncertainty, const Settings& settings) {
  Vector center = Vector::Zero(x.cols());
  if (settings.center) center = x.colwise().mean();
  const auto n = static_cast<double>(x.rows());
  const Matrix covariance = (scatter_of(x, center) + uncertainty) / n;
  Moments moments = standardise(covariance, center, every_node(x.cols()), settings.scale);
  moments.n = moments.evidence = n;
  return moments;
}

Moments imputed_moments(const Matrix& x, const Settings& settings) {
  const Index nodes = x.cols();
  Matrix filled = x;
  Matrix uncertainty = Matrix::Zero(nodes, nodes);
  for (Index j = 0; j < nodes; ++j) {
    const auto gap = x.col(j).array().isNaN();
    const auto gaps = static_cast<double>(gap.count());
    const double seen = static_cast<double>(x.rows()) - gaps;
    const double mean = settings.center ? gap.select(0, x.col(j)).sum() / seen : 0;
    filled.col(j) = gap.select(mean, x.col(j));
    uncertainty(j, j) = (filled.col(j).array() - mean).square().sum() * gaps / seen;
  }
  const double share = x.array().isNaN().cast<double>().mean();
  const double evidence = evidence_of(static_cast<double>(x.rows()), share);

  Moments moments = filled_moments(filled, uncertainty, settings);
  Reference reference(nodes);
  Vector row(nodes);
  bool converged = false;
  for (int pass = 0; pass < kMostImputations && !converged; ++pass) {
    moments.evidence = evidence;
    reference.fit(moments);
    uncertainty.setZero();
    for (Index t = 0; t < x.rows(); ++t) {
      row = x.row(t);
      if (!row.hasNaN()) continue;
      reference.impute(row).add_to(1, uncertainty);
      filled.row(t) = row;
    }
    const Matrix before = correlation_of(moments.covariance);
    moments = filled_moments(filled, uncertainty, settings);
    // A correlation's own standard error is about 1 / sqrt(n).
    const double change = (correlation_of(moments.covariance) - before).cwiseAbs().maxCoeff();
    converged = change * std::sqrt(moments.n) < 3e-3;
  }
  moments.evidence = evidence;
  moments.presence = 1 - x.array().isNaN().cast<double>().colwise().mean();
  moments.converged = converged;
  return moments;
}

}  // namespace

Moments standardise(const Matrix& covariance, Vector center, Indices active, bool scale) {
  Moments moments;
  moments.covariance = submatrix(covariance, active, active);
  moments.center = std::move(center);
  moments.scale.setOnes(covariance.rows());
  if (scale) {
    moments.covariance = correlation_of(moments.covariance);
    for (const Index i : active) moments.scale[i] = std::sqrt(covariance(i, i));
  }
  moments.presence.setOnes(moments.covariance.rows());
  moments.active = std::move(active);
  return moments;
}

Moments table_moments(Matrix x, const Settings& settings) {
  for (Index j = 0; j < x.cols(); ++j) clip_column(settings.clip, x.col(j));
  if (x.hasNaN()) return imputed_moments(x, settings);
  return filled_moments(x, Matrix::Zero(x.cols(), x.cols()), settings);
}

Moments given_moments(const Settings& settings) {
  const Index nodes = settings.nodes();
  Moments moments =
      standardise(settings.prior, Vector::Zero(nodes), every_node(nodes), settings.scale);
  moments.n = moments.evidence = settings.prior_rows;
  return moments;
}

}  // namespace hiddengraph
