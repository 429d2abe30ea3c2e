#include "core/likelihood/markov/errors.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/algebra/dense.h"

namespace hiddengraph::markov {
namespace {

constexpr std::size_t kMostExactParameters = 2500;
// Added to the information's diagonal, in proportion. A variance that halves with ten times as
// much comes from a flat direction: it measures the jitter and the rounding, not the data.
constexpr double kJitter = 1e-11;
constexpr double kHeldFast = 1e6;  // the information that fixes a rotation

// An entry of the precision, on or above its diagonal.
struct Parameter {
  Index from;
  Index to;
};

// Whether hidden node `to` could take on some of the links of `from` and leave the model as it is.
bool can_mix(const Model& model, Index from, Index to) {
  const auto linked = [&](Index node) {
    return model.weights.col(node).head(model.observed).array() != 0;
  };
  if (from == to || (linked(from) && !linked(to)).any()) return false;
  return model.weights(from, to) != 0 || (linked(from) == linked(to)).all();
}

// The observed diagonal comes first. A factor's ties to hidden nodes follow from the rest.
std::vector<Parameter> parameters_of(const Model& model) {
  std::vector<Parameter> parameters;
  for (Index node = 0; node < model.observed; ++node) parameters.push_back({node, node});
  for (Index to = 1; to < model.weights.rows(); ++to) {
    for (Index from = 0; from < to; ++from) {
      const bool free =
          model.weights(from, to) != 0 || (from >= model.observed && can_mix(model, from, to));
      if (free && (from >= model.observed || model.lists(from, to)))
        parameters.push_back({from, to});
    }
  }
  return parameters;
}

Matrix fisher_information(const Model& model, const std::vector<Parameter>& parameters) {
  const Index hidden = model.hidden();
  Matrix precision = -model.weights;
  precision.diagonal().setOnes();
  // Not seeing the hidden nodes costs their conditional covariance.
  Matrix seen = Cholesky(precision).inverse();
  seen.bottomRightCorner(hidden, hidden) -=
      Cholesky(precision.bottomRightCorner(hidden, hidden)).inverse();

  const auto size = static_cast<Index>(parameters.size());
  Matrix information(size, size);
  for (Index column = 0; column < size; ++column) {
    const Parameter& a = parameters[column];
    for (Index row = 0; row < size; ++row) {
      const Parameter& b = parameters[row];
      information(row, column) =
          seen(b.from, a.from) * seen(b.to, a.to) + seen(b.to, a.from) * seen(b.from, a.to);
    }
  }
  information.topRows(model.observed) /= 2;
  information.leftCols(model.observed) /= 2;
  return information;
}

void fix_rotations(const Model& model, const std::vector<Parameter>& parameters,
                   Matrix& information) {
  const Index size = information.rows();
  for (Index to = model.observed; to < model.weights.rows(); ++to) {
    for (Index from = model.observed; from < model.weights.rows(); ++from) {
      if (!can_mix(model, from, to)) continue;
      Vector mixing = Vector::Zero(size);
      for (Index k = 0; k < size; ++k) {
        const Parameter& link = parameters[k];
        if (link.to == to && link.from < model.observed) mixing[k] = model.weights(link.from, from);
      }
      add_outer(kHeldFast, mixing, mixing, information);
    }
  }
}

// By the delta method: a weight is minus its entry, over the root of its two diagonal entries.
Vector exact_variances(const Model& model, const std::vector<Parameter>& parameters,
                       Matrix information, double jitter) {
  Vector variances = Vector::Constant(static_cast<Index>(parameters.size()), kInfinity);
  information.diagonal() *= 1 + jitter;
  fix_rotations(model, parameters, information);
  Cholesky factor(std::move(information));
  if (!factor.ok()) return variances;
  const Matrix root = std::move(factor).inverse_root().transpose();
  for (Index k = model.observed; k < variances.size(); ++k) {
    const auto [from, to] = parameters[k];
    Vector slope = root.col(k);
    for (const Index end : {from, to}) {
      if (end < model.observed) slope += model.weights(from, to) / 2 * root.col(end);
    }
    variances[k] = slope.squaredNorm();
  }
  return variances;
}

}  // namespace

Matrix weight_errors(const Model& model) {
  const std::vector<Parameter> parameters = parameters_of(model);
  const bool exact = parameters.size() <= kMostExactParameters;
  Vector variances;
  Vector damped;
  if (exact) {
    const Matrix information = fisher_information(model, parameters);
    variances = exact_variances(model, parameters, information, kJitter);
    damped = exact_variances(model, parameters, information, 10 * kJitter);
  }
  Matrix errors = Matrix::Zero(model.weights.rows(), model.weights.cols());
  for (auto k = model.observed; k < static_cast<Index>(parameters.size()); ++k) {
    const auto [from, to] = parameters[k];
    const double weight = model.weights(from, to);
    if (weight == 0) continue;
    const double variance = exact ? variances[k] : std::pow(1 - weight * weight, 2);
    const bool identified = !exact || variance < 2 * damped[k];
    errors(from, to) = errors(to, from) = identified ? std::sqrt(variance) : kMissing;
  }
  return errors;
}

}  // namespace hiddengraph::markov
