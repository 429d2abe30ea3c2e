#include "core/likelihood/markov/regression.h"

#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph::markov {
namespace {

// How fast the penalty's slope falls. Below 1 the fit is a continuous function of the data.
constexpr double kGentleConcavity = 0.04;
constexpr double kSharpConcavity = 0.8;

// What a negative edge pays on top, as a share of the price: where the model fits, and where the
// noise is all misfit. A smooth field has negative edges between its second neighbours, which say
// nothing of the network. One whose ends correlate below kOpposed pays only kOpposedShare of this.
constexpr double kLeastSurcharge = 0.5;
constexpr double kMostSurcharge = 4.5;
constexpr double kOpposed = -0.1;
constexpr double kOpposedShare = 0.25;

// How far the final, gentle price moves from a pair's own standard error to one price for all, as
// in the lasso. That holds back edges between series that the others predict well anyway.
constexpr double kLevelling = 0.7;

// The fitted covariance lags behind the hidden series and the prices, and can lose its positive
// definiteness. That shows as a regression that leaves far less variance than it does in the data.
constexpr double kLeastVarianceShare = 0.25;

constexpr std::size_t kEntrantsPerRound = 8;
constexpr int kMostRounds = 50;

}  // namespace

Prices::Prices(const Sample& sample, const Fit& fit, bool hold_known)
    : sample_(sample),
      fit_(fit),
      errors_(fit.penalty.errors(sample)),
      spread_(fit.covariance.rows()),
      unique_(Vector::Ones(fit.covariance.rows())),
      least_known_(hold_known ? std::clamp(1 / std::sqrt(sample.n), 0.02, 0.1) : 0) {
  spread_.head(fit.nodes()) = (1 - fit.loadings.rowwise().squaredNorm().array()).max(0).sqrt();
  spread_.tail(fit.hidden()) = fit.shared.bottomRows(fit.hidden()).diagonal().cwiseSqrt();
  unique_.head(fit.nodes()) = fit.diagonal.array().rsqrt();
  const double levelling = fit.penalty.shrinkage > 0 ? kLevelling * (1 - fit.penalty.sharpness) : 0;
  levels_ = (fit.diagonal * fit.diagonal.cwiseInverse().mean()).array().pow(levelling / 2);
  least_ = unique_.head(fit.nodes()).cwiseProduct(levels_);
}

double Prices::of(Index node, Index other, double sign, double entry) const {
  const Penalty& penalty = fit_.penalty;
  const Index hidden = other - sample_.nodes();
  if (hidden >= 0 && penalty.free_links()) return 0;
  if (sign < 0 && !sample_.any_sign) return kInfinity;

  const bool link = hidden >= 0;
  double level = link ? penalty.link_prices[hidden] * errors_[node]
                      : penalty.price * std::max(errors_[node], errors_[other]);
  const double tie = link ? fit_.shared(node, hidden)
                          : sample_.correlation(other, node) -
                                fit_.loadings.row(node).dot(fit_.loadings.row(other));
  // A covariance's sampling error is the product of the two spreads if the nodes are unrelated,
  // and falls towards that of their unique parts as they draw together.
  const double apart = link ? spread_[other] : spread_[node] * spread_[other];
  const double close = unique_[node] * unique_[other];
  double scale = std::max(apart - std::abs(tie), close);
  if (!link) scale *= levels_[node] * levels_[other];
  if (sign < 0 && !link) {
    const double doubt = std::max(ramp(tie, kOpposed * std::max(apart, close), 0), kOpposedShare);
    scale += doubt * std::max(apart - scale, 0.0);
    level *= 1 + doubt * (kMostSurcharge - (kMostSurcharge - kLeastSurcharge) / penalty.inflation);
  }
  const double concavity =
      kGentleConcavity + penalty.sharpness * (kSharpConcavity - kGentleConcavity);
  return scale * std::max(level - concavity * std::max(-sign * entry, 0.0) * close, 0.0);
}

Regression::Regression(const Sample& sample, const Prices& prices, const Fit& fit)
    : sample_(sample),
      prices_(prices),
      fit_(fit),
      fitted_(fit.covariance.rows()),
      slope_(fit.covariance.rows()) {}

double Regression::data(Index row, Index column) const {
  const Index nodes = sample_.nodes();
  if (column >= nodes) return fit_.shared(row, column - nodes);
  return row < nodes ? sample_.correlation(row, column) : fit_.shared(column, row - nodes);
}

void Regression::start() {
  const Indices& known = sample_.present[node_];
  const double unit = fit_.diagonal[node_];
  terms_.clear();
  floors_.clear();
  for (const Index other : known) {
    const double entry = entry_of(fit_.edges[node_], other);
    const double sign = entry > 0 && sample_.any_sign ? -1 : 1;
    const double floor = prices_.floor(node_, other);
    set_entry(floors_, other, sign * floor);
    terms_.push_back({other, sign, std::max(std::abs(entry) / unit - floor, 0.0), 0});
  }
  const Fit& priced = prices_.fit();
  const auto resume = [&](Index other, double entry, double priced_entry) {
    const double sign = entry < 0 ? 1 : -1;
    const double price = prices_.of(node_, other, sign, priced_entry);
    if (price < kInfinity) terms_.push_back({other, sign, std::abs(entry) / unit, price});
  };
  for (const Entry& edge : fit_.edges[node_]) {
    if (std::count(known.begin(), known.end(), edge.node) > 0) continue;
    resume(edge.node, edge.value,
           &priced == &fit_ ? edge.value : entry_of(priced.edges[node_], edge.node));
  }
  for (Index k = 0; k < fit_.hidden(); ++k) {
    if (fit_.links(node_, k) == 0) continue;
    resume(sample_.nodes() + k, -fit_.links(node_, k), -priced.links(node_, k));
  }
}

// Solves for the sizes, and drops each term that reaches zero on the way.
bool Regression::descend() {
  const Matrix& gram = fit_.covariance;
  while (!terms_.empty()) {
    const auto count = static_cast<Index>(terms_.size());
    work_.resize(count * (count + 1));
    Eigen::Map<Matrix> lower(work_.data(), count, count);
    Eigen::Map<Vector> goal(work_.data() + count * count, count);
    for (Index a = 0; a < count; ++a) {
      const Term& term = terms_[a];
      for (Index b = a; b < count; ++b) lower(b, a) = gram(terms_[b].node, term.node);
      if (term.node >= sample_.nodes()) lower(a, a) += fit_.penalty.link_ridge;
      goal[a] = data(term.node, node_) - term.sign * term.price;
      for (const Entry& floor : floors_) goal[a] -= gram(floor.node, term.node) * floor.value;
    }
    if (!solve_small(lower, goal)) return false;

    double reach = 1;
    Index blocker = -1;
    for (Index a = 0; a < count; ++a) {
      goal[a] *= terms_[a].sign;
      if (goal[a] > 0) continue;
      const double share = terms_[a].size > 0 ? terms_[a].size / (terms_[a].size - goal[a]) : 0;
      if (share > reach) continue;
      reach = share;
      blocker = a;
    }
    for (Index a = 0; a < count; ++a) terms_[a].size += reach * (goal[a] - terms_[a].size);
    if (blocker < 0) break;
    terms_.erase(terms_.begin() + blocker);
  }
  return true;
}

void Regression::multiply_out() {
  coefficients_ = floors_;
  for (const Term& term : terms_) {
    set_entry(coefficients_, term.node, entry_of(floors_, term.node) + term.sign * term.size);
  }
  fitted_.setZero();
  for (const Entry& entry : coefficients_) {
    add_scaled(fitted_.size(), entry.value, &fit_.covariance(0, entry.node), fitted_.data());
  }
  variance_ = 1;
  for (const Entry& entry : coefficients_) variance_ -= entry.value * fitted_[entry.node];
}

// Takes in the nodes whose slope most exceeds their price. Returns whether there were any.
bool Regression::admit() {
  const Index nodes = sample_.nodes();
  slope_.head(nodes) = sample_.correlation.col(node_) - fitted_.head(nodes);
  slope_.tail(fit_.hidden()) = fit_.shared.row(node_).transpose() - fitted_.tail(fit_.hidden());
  slope_[node_] = 0;
  for (const Term& term : terms_) slope_[term.node] = 0;
  for (const Index other : sample_.absent[node_]) slope_[other] = 0;

  entrants_.clear();
  for (const Index other : sample_.present[node_]) {
    const double slope = std::exchange(slope_[other], 0);
    const double sign = slope > 0 ? 1 : -1;
    const bool allowed = sign * entry_of(floors_, other) >= 0 && (sign > 0 || sample_.any_sign);
    if (slope != 0 && allowed) entrants_.push_back({other, sign, kInfinity, 0});
  }
  const auto consider = [&](Index other, double entry) {
    const double slope = std::exchange(slope_[other], 0);
    if (slope == 0) return;
    const double sign = slope > 0 ? 1 : -1;
    const double price = prices_.of(node_, other, sign, entry);
    if (sign * slope > price) entrants_.push_back({other, sign, sign * slope / price, price});
  };
  for (const Entry& edge : prices_.fit().edges[node_]) consider(edge.node, edge.value);
  for (Index k = 0; k < fit_.hidden(); ++k) consider(nodes + k, -prices_.fit().links(node_, k));
  const double least = prices_.least(node_);
  const double* share = prices_.least_shares().data();
  const double* slope = slope_.data();
  for (Index other = 0; other < nodes; ++other) {
    if (std::abs(slope[other]) > least * share[other]) consider(other, 0);
  }

  const auto last =
      entrants_.begin() + static_cast<Index>(std::min(entrants_.size(), kEntrantsPerRound));
  std::partial_sort(entrants_.begin(), last, entrants_.end(),
                    [](const Term& a, const Term& b) { return a.size > b.size; });
  for (auto entrant = entrants_.begin(); entrant != last; ++entrant) {
    terms_.push_back({entrant->node, entrant->sign, 0, entrant->price});
  }
  return !entrants_.empty();
}

double Regression::variance_in_data() const {
  double variance = 1;
  for (const Entry& a : coefficients_) {
    variance -= 2 * a.value * data(a.node, node_);
    for (const Entry& b : coefficients_) variance += a.value * b.value * data(b.node, a.node);
  }
  return variance;
}

bool Regression::solve(Index node) {
  node_ = node;
  start();
  int rounds = 0;
  do {
    if (!descend()) return false;
    multiply_out();
    const bool halved = !(2 * variance_ * fit_.diagonal[node] > 1);
    if (halved && !(variance_ > kLeastVarianceShare * variance_in_data())) return false;
  } while (++rounds < kMostRounds && admit());
  return true;
}

}  // namespace hiddengraph::markov
