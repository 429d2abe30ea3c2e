#include "core/likelihood/polynomial/step.h"

#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph::polynomial {
namespace {

constexpr Index kNone = -1;
constexpr int kMostEntries = 3;         // for one variable, which rules out cycles
constexpr double kCollinear = 1e-10;    // share of a variable that those in use do not explain
constexpr double kTrialDiscount = 0.3;  // lets in edges that pay only by replacing others

// The Hessian swept on the variables in use: minus its inverse among them, and its Schur
// complement among the others. A pivot changes it by rank one. Those changes are stored rather
// than applied, since only the diagonal and the pivots' columns are ever read.
class Tableau {
 public:
  Tableau(const QuadraticModel& model, const Vector& ridge, const Cholesky& active_block);

  bool in_use(Index k) const { return in_use_[k]; }
  // A variable's value if it is in use, and otherwise the slope in its favour.
  double value(Index k) const { return values_[k]; }
  double curvature(Index k) const { return diagonal_[k]; }
  // What the model gains by having the variable, with the sign of the value it would take.
  double worth(Index k) const { return values_[k] * std::abs(values_[k] / diagonal_[k]) / 2; }
  void pivot(Index k);

 private:
  Vector initial_column(Index k) const;

  const QuadraticModel& model_;
  Matrix inverse_;     // of the active block
  Matrix regression_;  // of the idle variables on the active ones
  Vector diagonal_;
  Vector values_;
  std::vector<bool> in_use_;
  std::vector<std::pair<Vector, double>> changes_;
};

Tableau::Tableau(const QuadraticModel& model, const Vector& ridge, const Cholesky& active_block)
    : model_(model), inverse_(active_block.inverse()), values_(-model.gradient) {
  const Index active = model.active;
  const Index idle = values_.size() - active;
  in_use_.assign(active, true);
  in_use_.resize(active + idle, false);
  const Vector move = active_block.solve(values_.head(active));
  values_.head(active) = model.start.head(active) + move;
  diagonal_ = model.hessian.diagonal() + ridge;
  diagonal_.head(active) = -inverse_.diagonal();
  if (idle == 0) return;
  const auto coupling = model.hessian.bottomLeftCorner(idle, active);
  regression_ = product(coupling, inverse_);
  diagonal_.tail(idle) -= regression_.cwiseProduct(coupling).rowwise().sum();
  add_multiply_vector(-1, coupling, move, values_.tail(idle));
}

// Off the diagonal, before any pivot.
Vector Tableau::initial_column(Index k) const {
  const Index active = model_.active;
  const Index idle = values_.size() - active;
  Vector column = model_.hessian.col(k);
  if (k < active) {
    column.head(active) = -inverse_.col(k);
    if (idle > 0) column.tail(idle) = regression_.col(k);
  } else {
    add_multiply_vector(-1, regression_, column.head(active), column.tail(idle));
    column.head(active) = regression_.row(k - active);
  }
  return column;
}

void Tableau::pivot(Index k) {
  Vector column = initial_column(k);
  for (const auto& [change, factor] : changes_) {
    add_scaled(column.size(), factor * change[k], change.data(), column.data());
  }
  Runtime::spend(2.0 * static_cast<double>(column.size()) * static_cast<double>(changes_.size()));
  const double pivot = diagonal_[k];
  const double direction = in_use(k) ? -1 : 1;
  const double ratio = values_[k] / pivot;
  column[k] = pivot - direction;
  values_ -= ratio * column;
  values_[k] = direction * ratio;
  diagonal_ -= column.cwiseAbs2() / pivot;
  diagonal_[k] = -1 / pivot;
  in_use_[k] = !in_use_[k];
  changes_.emplace_back(std::move(column), -1 / pivot);
}

}  // namespace

std::optional<Vector> sparse_minimum(const QuadraticModel& model, const Vector& ridge,
                                     Prices prices) {
  const Index size = model.start.size();
  Matrix block = model.hessian.topLeftCorner(model.active, model.active);
  block.diagonal() += ridge.head(model.active);
  const Cholesky active_block(std::move(block));
  if (!active_block.ok()) return std::nullopt;
  Tableau tableau(model, ridge, active_block);

  std::vector<int> entries(size, 0);
  // Negative variables leave first; then the best one enters; then the weakest leaves.
  const auto next_pivot = [&](double discount) {
    Index negative = kNone, best = kNone, weakest = kNone;
    double lowest = 0, gain = 0, saving = 0;
    for (Index k = model.unbounded; k < size; ++k) {
      if (!tableau.in_use(k) && (tableau.value(k) <= 0 || entries[k] == kMostEntries ||
                                 tableau.curvature(k) <= kCollinear * model.hessian(k, k))) {
        continue;
      }
      const double worth = tableau.worth(k);
      const double surplus = worth - discount * (k < model.active ? prices.stay : prices.enter);
      if (!tableau.in_use(k)) {
        if (surplus > gain) std::tie(best, gain) = std::pair(k, surplus);
      } else if (worth < lowest) {
        std::tie(negative, lowest) = std::pair(k, worth);
      } else if (-surplus > saving) {
        std::tie(weakest, saving) = std::pair(k, -surplus);
      }
    }
    return negative != kNone ? negative : best != kNone ? best : weakest;
  };
  for (const double discount : {kTrialDiscount, 1.0}) {
    for (Index k = next_pivot(discount); k != kNone; k = next_pivot(discount)) {
      tableau.pivot(k);
      entries[k] += tableau.in_use(k) ? 1 : 0;
    }
  }

  Vector minimum = Vector::Zero(size);
  for (Index k = 0; k < size; ++k) {
    if (tableau.in_use(k)) minimum[k] = tableau.value(k);
  }
  if (!minimum.allFinite()) return std::nullopt;
  return minimum;
}

}  // namespace hiddengraph::polynomial
