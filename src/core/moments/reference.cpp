#include "core/moments/reference.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph {

void Imputation::add_to(double weight, Matrix& scatter) const {
  for (Index j = 0; j < covariance.cols(); ++j) {
    for (Index i = 0; i < covariance.rows(); ++i) {
      scatter(columns[i], columns[j]) += weight * covariance(i, j);
    }
  }
}

Reference::Reference(Index nodes)
    : center_(Vector::Zero(nodes)),
      inverse_deviation_(Vector::Zero(nodes)),
      precision_(Matrix::Identity(nodes, nodes)),
      scores_(nodes),
      pull_(nodes) {}

void Reference::fit(const Moments& moments) {
  const Indices& active = moments.active;
  const auto size = static_cast<Index>(active.size());
  // Shrinks hard while rows are fewer than nodes, and soon hardly at all.
  const double ridge = std::pow(static_cast<double>(size) / std::max(moments.evidence, 1.0), 2);
  const Vector deviation = moments.covariance.diagonal().cwiseSqrt();
  Matrix shrunk = std::move(precision_);
  shrunk.resize(size, size);
  scale_symmetric(deviation.cwiseInverse() / std::sqrt(1 + ridge + 1e-6), moments.covariance,
                  shrunk);
  shrunk.diagonal().setOnes();
  Cholesky factor(std::move(shrunk));
  Matrix inverse = factor.ok() ? std::move(factor).inverse() : Matrix::Identity(size, size);

  center_ = moments.center;
  inverse_deviation_.setZero();
  for (Index j = 0; j < size; ++j) {
    inverse_deviation_[active[j]] = 1 / (moments.scale[active[j]] * deviation[j]);
  }
  if (size == center_.size()) {
    precision_ = std::move(inverse);
  } else {
    precision_.setIdentity(center_.size(), center_.size());
    for (Index j = 0; j < size; ++j) {
      for (Index i = 0; i < size; ++i) precision_(active[i], active[j]) = inverse(i, j);
    }
  }
  last_ = Imputation();
}

// A missing cell scores zero.
void Reference::score(const VectorView& row) {
  scores_ = (row - center_).cwiseProduct(inverse_deviation_);
  scores_ = scores_.array().isNaN().select(0, scores_);
  pull_.setZero();
  add_multiply_vector(1, precision_, scores_, pull_);
}

// With K the precision, the gaps m given the rest o have mean -K_mm^-1 K_mo x_o and covariance
// K_mm^-1.
const Imputation& Reference::impute(VectorSlot row) {
  Indices gaps;
  for (Index i = 0; i < row.size(); ++i) {
    if (std::isnan(row[i]) && inverse_deviation_[i] > 0) gaps.push_back(i);
  }
  const auto count = static_cast<Index>(gaps.size());
  Vector deviation(count);
  Vector pull(count);
  score(row);
  for (Index k = 0; k < count; ++k) {
    deviation[k] = 1 / inverse_deviation_[gaps[k]];
    pull[k] = pull_[gaps[k]];
  }
  if (gaps != last_.columns) {
    last_inverse_ = Cholesky(submatrix(precision_, gaps, gaps)).inverse();
    last_.covariance.resize(count, count);
    scale_symmetric(deviation, last_inverse_, last_.covariance);
    last_.columns = gaps;
  }
  for (Index k = 0; k < count; ++k) {
    row[gaps[k]] = center_[gaps[k]] - deviation[k] * last_inverse_.col(k).dot(pull);
  }
  return last_;
}

double Reference::distance(const VectorView& row) {
  score(row);
  return dot(row.size(), scores_.data(), pull_.data());
}

Vector Reference::distances(const MatrixView& rows) const {
  constexpr Index kSlice = 768;  // bounds the copy
  Vector out(rows.cols());
  Matrix scores;
  for (Index first = 0; first < rows.cols(); first += kSlice) {
    const Index count = std::min(kSlice, rows.cols() - first);
    scores.resize(rows.rows(), count);
    for_each_column(scores, [&](Index t) {
      scores.col(t) = (rows.col(first + t) - center_).cwiseProduct(inverse_deviation_);
    });
    out.segment(first, count) = quadratic_forms(precision_, scores);
  }
  return out;
}

double Reference::change_of_distance(const VectorView& from, const VectorView& to) const {
  const Vector sum = (from + to - 2 * center_).cwiseProduct(inverse_deviation_);
  double change = 0;
  for (Index i = 0; i < sum.size(); ++i) {
    if (to[i] == from[i]) continue;
    change +=
        (to[i] - from[i]) * inverse_deviation_[i] * dot(sum.size(), &precision_(0, i), sum.data());
    Runtime::spend(2 * static_cast<double>(sum.size()));
  }
  return change;
}

double Reference::nodes() const {
  return static_cast<double>((inverse_deviation_.array() > 0).count());
}

double Reference::cells(const VectorView& row) const {
  return static_cast<double>((inverse_deviation_.array() > 0 && !row.array().isNaN()).count());
}

void Reference::visit(Archive& archive) {
  archive.field("center", center_);
  archive.field("inverse_deviation", inverse_deviation_);
  archive.field("precision", precision_);
}

}  // namespace hiddengraph
