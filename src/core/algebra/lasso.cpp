#include "core/algebra/lasso.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

// Entrants crowd each other out, so a round admits only so many more than the terms it has.
constexpr std::size_t kFewestEntrants = 8;
constexpr int kMostRounds = 50;  // only rounding could make the terms cycle

}  // namespace

Lasso::Lasso(Gram& gram)
    : gram_(gram),
      places_(gram.matrix().rows()),
      coefficients_(Vector::Zero(gram.matrix().rows())),
      fitted_(coefficients_.size()),
      work_(coefficients_.size()) {}

double Lasso::price(const Term& term) const {
  return (term.sign > 0 ? problem_->positive : problem_->negative)[term.node];
}

void Lasso::enter(Term term) {
  const double* const column = gram_.column(term.node);
  term.goal = problem_->target[term.node] - term.sign * price(term);
  for (const Entry& floor : problem_->floors) term.goal -= column[floor.node] * floor.value;
  terms_.push_back(term);
  auto row = factor_.append();
  Index k = 0;
  for (const Term& other : terms_) row[k++] = column[other.node];
}

// Solves for the sizes, and drops each term that reaches zero on the way.
void Lasso::descend() {
  double* const goal = work_.data();
  for (;;) {
    const std::size_t count = terms_.size();
    for (std::size_t k = 0; k < count; ++k) goal[k] = terms_[k].goal;
    factor_.solve(goal);

    double reach = 1;
    std::size_t blocker = count;
    for (std::size_t k = 0; k < count; ++k) {
      goal[k] *= terms_[k].sign;
      if (goal[k] > 0) continue;
      const double share = terms_[k].size > 0 ? terms_[k].size / (terms_[k].size - goal[k]) : 0;
      if (share > reach) continue;
      reach = share;
      blocker = k;
    }
    for (std::size_t k = 0; k < count; ++k) terms_[k].size += reach * (goal[k] - terms_[k].size);
    if (blocker == count) return;
    terms_.erase(terms_.begin() + static_cast<Index>(blocker));
    factor_.remove(static_cast<Index>(blocker));
  }
}

void Lasso::multiply_out() {
  for (const Entry& entry : support_) coefficients_[entry.node] = 0;
  support_.clear();
  const auto add = [&](Index other, double value) {
    if (coefficients_[other] == 0) support_.push_back({other, 0});
    coefficients_[other] += value;
  };
  for (const Entry& floor : problem_->floors) add(floor.node, floor.value);
  for (const Term& term : terms_) add(term.node, term.sign * term.size);
  for (Entry& entry : support_) entry.value = coefficients_[entry.node];
  multiply_column(gram_.matrix(), support_, fitted_.data());
}

// The nodes whose slope exceeds their price, most promising first.
void Lasso::find_entrants() {
  const double* const target = problem_->target;
  // A slope of zero keeps the terms themselves out.
  work_ = fitted_;
  for (const Term& term : terms_) work_[term.node] = target[term.node];
  for (Index k = problem_->excluded.first; k < problem_->excluded.end; ++k) work_[k] = target[k];
  const Index found = kernels::active().outside(
      work_.size(), target, work_.data(), problem_->negative, problem_->positive, places_.data());
  entrants_.clear();
  for (Index k = 0; k < found; ++k) {
    const double slope = target[places_[k]] - fitted_[places_[k]];
    Term& entrant = entrants_.emplace_back(Term{places_[k], std::copysign(1, slope), 0});
    entrant.size = std::abs(slope) - price(entrant);
  }
  const std::size_t count = std::min(entrants_.size(), kFewestEntrants + terms_.size() / 2);
  std::partial_sort(entrants_.begin(), entrants_.begin() + static_cast<Index>(count),
                    entrants_.end(), [](const Term& a, const Term& b) { return a.size > b.size; });
  entrants_.resize(count);
  for (Term& entrant : entrants_) entrant.size = 0;
}

bool Lasso::solve(const Problem& problem) {
  problem_ = &problem;
  terms_.clear();
  factor_.clear();
  entrants_.clear();
  for (const Entry& entry : problem.start) {
    const Term term{entry.node, std::copysign(1, entry.value), std::abs(entry.value)};
    if (price(term) < kInfinity) entrants_.push_back(term);
  }
  for (const Entry& floor : problem.floors) gram_.column(floor.node);
  int rounds = 0;
  do {
    for (const Term& entrant : entrants_) enter(entrant);
    if (!factor_.factor()) return false;
    descend();
    multiply_out();
    variance_ = problem.variance;
    for (const Entry& entry : support_) variance_ -= entry.value * fitted_[entry.node];
    if (!(variance_ > 0)) return false;
    find_entrants();
    const auto size = static_cast<double>(terms_.size());
    Runtime::spend(static_cast<double>(fitted_.size()) * (10 + 2 * size) + size * size * size);
  } while (!entrants_.empty() && ++rounds < kMostRounds);
  return true;
}

}  // namespace hiddengraph
