#include "core/likelihood/markov/sweep.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/algebra/dense.h"
#include "core/algebra/growing_cholesky.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

constexpr double kFirstRetreat = 0.0625;  // doubles until it is enough
// Entrants crowd each other out, so a round admits only so many more than the terms it has.
constexpr std::size_t kFewestEntrants = 8;
constexpr int kMostRounds = 50;  // only rounding could make the terms cycle

// One node's regression on the others. It minimises b'W b / 2 - target'b + prices, where W is the
// fit's remainder, by an active-set method (Osborne, Presnell and Turlach, 2000).
class Regression {
 public:
  Regression(const Sample& sample, const Prices& prices, const Fit& fit);

  // False if the remainder is not positive definite where it matters.
  bool solve(Index node, const Vector& target);
  const Indices& support() const { return support_; }
  double coefficient(Index other) const { return coefficients_[other]; }
  const Vector& fitted() const { return fitted_; }  // the node's new column of W
  double variance() const { return variance_; }     // that is left

 private:
  // A coefficient is its floor plus sign * size, and size is never negative.
  struct Term {
    Index node;
    double sign;
    double size;
  };

  double price(const Term& term) const;
  void set_floors();
  bool enter(const Term& term);
  void descend(const Vector& target);
  void multiply_out();
  void find_entrants(const Vector& target);

  const Sample& sample_;
  const Prices& prices_;
  const Fit& fit_;
  Index node_ = 0;
  std::vector<Term> terms_;
  std::vector<Term> entrants_;
  Column floors_;
  GrowingCholesky gram_;  // of the terms
  Indices support_;
  Vector coefficients_;
  Vector fitted_;
  Vector work_;
  double variance_ = 0;
};

Regression::Regression(const Sample& sample, const Prices& prices, const Fit& fit)
    : sample_(sample),
      prices_(prices),
      fit_(fit),
      coefficients_(Vector::Zero(fit.nodes())),
      fitted_(fit.nodes()),
      work_(fit.nodes()) {}

double Regression::price(const Term& term) const {
  return (term.sign > 0 ? prices_.positive : prices_.negative)(term.node, node_);
}

// A known edge that may not be negative would vanish where the data disagree. It keeps a weight of
// one standard error, shared out so that a node's floors cannot explain all of it.
void Regression::set_floors() {
  floors_.clear();
  if (sample_.any_sign) return;
  for (const Index other : sample_.present[node_]) {
    const auto known = std::max(sample_.present[node_].size(), sample_.present[other].size());
    const double weight = 1 / (std::sqrt(sample_.n) + 2 * static_cast<double>(known));
    floors_.push_back({other, weight * std::sqrt(fit_.diagonal[other] / fit_.diagonal[node_])});
  }
}

bool Regression::enter(const Term& term) {
  terms_.push_back(term);
  const double* const column = &fit_.remainder(0, term.node);
  for (std::size_t k = 0; k < terms_.size(); ++k) work_.data()[k] = column[terms_[k].node];
  return gram_.append(work_.data());
}

// Solves for the sizes, and drops each term that reaches zero on the way.
void Regression::descend(const Vector& target) {
  double* const goal = work_.data();
  for (;;) {
    const std::size_t count = terms_.size();
    for (std::size_t k = 0; k < count; ++k) {
      const Term& term = terms_[k];
      goal[k] = target[term.node] - term.sign * price(term);
      for (const Entry& floor : floors_) {
        goal[k] -= fit_.remainder(floor.node, term.node) * floor.value;
      }
    }
    gram_.solve(goal);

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
    gram_.remove(static_cast<Index>(blocker));
  }
}

void Regression::multiply_out() {
  for (const Index other : support_) coefficients_[other] = 0;
  support_.clear();
  fitted_.setZero();
  const auto add = [&](Index other, double value) {
    if (coefficients_[other] == 0) support_.push_back(other);
    coefficients_[other] += value;
    add_scaled(fitted_.size(), value, &fit_.remainder(0, other), fitted_.data());
  };
  for (const Entry& floor : floors_) add(floor.node, floor.value);
  for (const Term& term : terms_) add(term.node, term.sign * term.size);
}

// The nodes whose slope exceeds their price, most promising first.
void Regression::find_entrants(const Vector& target) {
  work_ = target - fitted_;
  for (const Term& term : terms_) work_[term.node] = 0;
  work_[node_] = 0;
  entrants_.clear();
  const double* const positive = &prices_.positive(0, node_);
  const double* const negative = &prices_.negative(0, node_);
  for (Index other = 0; other < work_.size(); ++other) {
    const double slope = work_[other];
    const double excess = std::max(slope - positive[other], -slope - negative[other]);
    if (excess > 0 && slope != 0) entrants_.push_back({other, std::copysign(1, slope), excess});
  }
  const std::size_t count = std::min(entrants_.size(), kFewestEntrants + terms_.size() / 2);
  std::partial_sort(entrants_.begin(), entrants_.begin() + static_cast<Index>(count),
                    entrants_.end(), [](const Term& a, const Term& b) { return a.size > b.size; });
  entrants_.resize(count);
  for (Term& entrant : entrants_) entrant.size = 0;
}

bool Regression::solve(Index node, const Vector& target) {
  node_ = node;
  set_floors();
  terms_.clear();
  gram_.clear();
  entrants_.clear();
  for (const Entry& edge : fit_.edges[node]) {
    const Term term{edge.node, std::copysign(1, -edge.value),
                    std::abs(edge.value) / fit_.diagonal[node]};
    if (price(term) < kInfinity) entrants_.push_back(term);
  }
  int rounds = 0;
  do {
    for (const Term& entrant : entrants_) {
      if (!enter(entrant)) return false;
    }
    descend(target);
    multiply_out();
    variance_ = target[node];
    for (const Index other : support_) variance_ -= coefficients_[other] * fitted_[other];
    if (!(variance_ > 0)) return false;
    find_entrants(target);
  } while (!entrants_.empty() && ++rounds < kMostRounds);
  fitted_[node] = target[node];
  return true;
}

// Moves part of the way to the data's covariance given the hidden series, which is positive
// definite whatever their links.
void retreat(const Sample& sample, double share, Common& common, Fit& fit) {
  if (share > 1) throw std::domain_error("The correlations are singular.");
  const Matrix shared = product(sample.correlation, common.links);
  Matrix spread = cross_product(common.links, shared);
  spread.diagonal().array() += 1;
  const Matrix safe = product(shared, symmetric_power(spread, -0.5));
  fit.remainder += share * (sample.correlation - fit.remainder);
  add_multiply_transposed(-share, common.loadings, common.loadings, fit.remainder);
  common.move_to(common.loadings + share * (safe - common.loadings), fit.remainder);
  Runtime::spend(10 * static_cast<double>(fit.remainder.size()));
}

// Writes a regression into the precision and its inverse, and returns its squared step.
double commit(Index node, const Regression& regression, Fit& fit) {
  const double before = 1 / fit.diagonal[node];
  const double variance = regression.variance();
  fit.diagonal[node] = 1 / variance;
  fit.remainder.col(node) = regression.fitted();
  fit.remainder.row(node) = regression.fitted().transpose();

  double step = std::pow((variance - before) / (variance + before), 2);
  const auto mirror = [&](Index other, double value) {
    const double change = value - set_entry(fit.edges[other], node, value);
    step += change * change * variance / fit.diagonal[other];
  };
  Column& edges = fit.edges[node];
  for (const Entry& edge : edges) {
    if (regression.coefficient(edge.node) == 0) mirror(edge.node, 0);
  }
  edges.clear();
  for (const Index other : regression.support()) {
    edges.push_back({other, -regression.coefficient(other) / variance});
    mirror(other, edges.back().value);
  }
  return step;
}

}  // namespace

void Common::move_to(Matrix next, Matrix& remainder) {
  Matrix both(next.rows(), loadings.cols() + next.cols());
  both << loadings, next;
  Matrix signs = both;
  signs.rightCols(next.cols()) *= -1;
  add_multiply_transposed(1, signs, both, remainder);
  loadings = std::move(next);
}

Swept sweep(const Sample& sample, const Prices& prices, Common& common, Fit& fit) {
  Regression regression(sample, prices, fit);
  Vector target(fit.nodes());
  Vector shares(common.loadings.cols());
  const auto solve = [&](Index node) {
    target = sample.correlation.col(node);
    shares = common.loadings.row(node);
    add_multiply_vector(-1, common.loadings, shares, target);
    return regression.solve(node, target);
  };
  Swept swept;
  for (Index node = 0; node < fit.nodes(); ++node) {
    for (double share = kFirstRetreat; !solve(node); share *= 2) {
      retreat(sample, share, common, fit);
      swept.retreated = true;
    }
    swept.step += commit(node, regression, fit);
    const auto degree = static_cast<double>(fit.edges[node].size());
    Runtime::spend(static_cast<double>(fit.nodes()) * (20 + 4 * degree) + std::pow(degree, 3));
  }
  return swept;
}

}  // namespace hiddengraph::markov
