#include "core/lags/autoregression.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/algebra/dense.h"
#include "core/algebra/lasso.h"
#include "core/likelihood/markov/background.h"
#include "core/likelihood/markov/pricing.h"
#include "core/moments/tracker.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr int kRounds = 2;  // of scoring and repricing, each with less of the lasso's bias
// Before the data have spoken, a series has about one leader, though many tables have none at all.
constexpr double kUsualLeaders = 1;
constexpr double kShareDoubt = 1.5;
// White noise on each side of the regression, as a share, so that even a trend leaves a surprise.
constexpr double kBlur = 1e-5;
constexpr double kRoughTolerance = 1e-4;  // the past's own fit only guides the regressions

// The active cells of a stacked row, by their positions in the moments.
struct Layout {
  Layout(const Moments& stacked, Index lags) : cells(stacked.active), width(lags + 1) {
    for (Index k = 0; k < static_cast<Index>(cells.size()); ++k) {
      (cells[k] % width == 0 ? now : past).push_back(k);
    }
  }
  Index follower(Index i) const { return cells[now[i]] / width; }
  Index leader(Index j) const { return cells[past[j]] / width; }

  const Indices& cells;
  Index width;
  Indices now;
  Indices past;
};

LikelihoodProblem past_problem(const Moments& stacked, const Matrix& past, const Layout& layout,
                               const Settings& settings) {
  LikelihoodProblem problem;
  problem.covariance = past;
  problem.n = std::max(stacked.evidence, 2.0);
  problem.presence = submatrix(stacked.presence, layout.past, {0});
  for (Index j = 0; j < past.rows(); ++j) {
    const bool factor =
        std::count(settings.factors.begin(), settings.factors.end(), layout.leader(j)) > 0;
    if (factor) problem.factors.push_back(j);
  }
  if (static_cast<Index>(problem.factors.size()) == past.rows()) problem.factors.clear();
  problem.max_hidden = settings.max_hidden * settings.lags;
  problem.tolerance = kRoughTolerance;
  problem.max_iterations = settings.max_iterations;
  return problem;
}

// Matrices have a row for each past cell, and a column for each follower. All is in standard units.
class Regressions {
 public:
  Regressions(const Moments& stacked, const Layout& layout, const Settings& settings);

  void fit(Dynamics& dynamics);
  Matrix surprise_covariance() const;

 private:
  bool is_own(Index j, Index i) const { return layout_.leader(j) == layout_.follower(i); }
  double error(Index j, Index i) const { return std::max(past_errors_[j], errors_[i]); }
  template <class Price>
  void solve(const Price& price_of);
  Matrix scores() const;
  markov::Prior prior_of(const Matrix& scores) const;

  const Layout& layout_;
  double sparsity_;
  Vector errors_;  // of a correlation with each follower
  Vector past_errors_;
  std::vector<char> factor_;
  Matrix precision_;  // of the past
  Matrix readouts_;   // of its hidden series, each shrunk by the trust in it
  // These four and what follows are given those series.
  Matrix shared_;  // the past's covariance with them
  Matrix gram_;
  Matrix targets_;
  Matrix own_;  // the followers' covariance
  Matrix loadings_;

  Matrix coefficients_;
  Matrix slopes_;  // the covariance of the past with the errors
  Vector variances_;
};

Regressions::Regressions(const Moments& stacked, const Layout& layout, const Settings& settings)
    : layout_(layout), sparsity_(settings.sparsity), factor_(layout.past.size(), 0) {
  const Vector errors =
      (stacked.evidence * stacked.presence / stacked.presence.maxCoeff()).array().max(1).rsqrt();
  errors_ = submatrix(errors, layout.now, {0});
  past_errors_ = submatrix(errors, layout.past, {0});
  {
    Matrix correlation = correlation_of(stacked.covariance);
    correlation.diagonal().array() += kBlur + std::pow(std::max(stacked.evidence, 1.0), -2);
    gram_ = submatrix(correlation, layout.past, layout.past);
    targets_ = submatrix(correlation, layout.past, layout.now);
    own_ = submatrix(correlation, layout.now, layout.now);
  }
  const LikelihoodProblem problem = past_problem(stacked, gram_, layout, settings);
  for (const Index j : problem.factors) factor_[j] = 1;
  markov::Background background = markov::background_of(problem);
  precision_ = std::move(background.precision);

  // A ridge regression on the hidden series, which is free for one that is fully trusted.
  Matrix spread = cross_product(background.readouts, product(gram_, background.readouts));
  spread.diagonal().array() /= background.trust.array() * (1 - kBlur);
  readouts_ = product(background.readouts, Cholesky(std::move(spread)).inverse_root());
  shared_ = product(gram_, readouts_);
  loadings_ = cross_product(targets_, readouts_);
  add_multiply_transposed(-1, shared_, shared_, gram_);
  add_multiply_transposed(-1, shared_, loadings_, targets_);
  add_multiply_transposed(-1, loadings_, loadings_, own_);

  coefficients_.setZero(targets_.rows(), targets_.cols());
  slopes_ = targets_;
  variances_ = own_.diagonal();
}

// `price_of` gives a coefficient's price in standard errors, from its cell, follower and sign.
template <class Price>
void Regressions::solve(const Price& price_of) {
  const Vector uniques = precision_.diagonal().array().rsqrt();
  Gram gram(gram_);
  Lasso lasso(gram);
  Eigen::VectorXf positive(gram_.rows());
  Eigen::VectorXf negative(gram_.rows());
  Lasso::Problem problem;
  problem.positive = positive.data();
  problem.negative = negative.data();
  for (Index i = 0; i < targets_.cols(); ++i) {
    problem.target = &targets_(0, i);
    problem.variance = own_(i, i);
    problem.start.clear();
    const double deviation = std::sqrt(variances_[i]);
    for (Index j = 0; j < gram_.rows(); ++j) {
      const double unit =
          is_own(j, i) || factor_[j] != 0 ? 0 : deviation * uniques[j] * error(j, i);
      positive[j] = unit > 0 ? static_cast<float>(unit * price_of(j, i, 1)) : 0;
      negative[j] = unit > 0 ? static_cast<float>(unit * price_of(j, i, -1)) : 0;
      if (coefficients_(j, i) != 0) problem.start.push_back({j, coefficients_(j, i)});
    }
    if (!lasso.solve(problem)) throw std::domain_error("The lagged correlations are singular.");
    coefficients_.col(i).setZero();
    slopes_.col(i) = targets_.col(i) - lasso.fitted();
    variances_[i] = lasso.variance();
    for (const auto& [j, coefficient] : lasso.support()) {
      coefficients_(j, i) = coefficient;
      variances_[i] -= 2 * coefficients_(j, i) * slopes_(j, i);
    }
    variances_[i] = std::max(variances_[i], kBlur);
    Runtime::spend(50 * static_cast<double>(gram_.rows()));
  }
}

// Each coefficient without the penalty's bias (van de Geer and others, 2014), in standard errors.
Matrix Regressions::scores() const {
  const Matrix reach = product(gram_, precision_);
  const Eigen::ArrayXd spreads = reach.cwiseProduct(precision_).colwise().sum().cwiseSqrt();
  Matrix scores = product(precision_, slopes_) + reach.diagonal().asDiagonal() * coefficients_;
  for (Index i = 0; i < scores.cols(); ++i) {
    scores.col(i).array() /=
        std::sqrt(variances_[i]) * spreads * past_errors_.array().max(errors_[i]);
  }
  return scores;
}

markov::Prior Regressions::prior_of(const Matrix& scores) const {
  markov::Tally tally;
  for (Index i = 0; i < scores.cols(); ++i) {
    for (Index j = 0; j < scores.rows(); ++j) {
      if (!is_own(j, i)) tally.add(scores(j, i), 0, 1);
    }
    Runtime::spend(30 * static_cast<double>(scores.rows()));
  }
  return {tally, kUsualLeaders / (static_cast<double>(scores.rows()) + 2 * kUsualLeaders),
          kShareDoubt};
}

void Regressions::fit(Dynamics& dynamics) {
  // The first fit, of own lags alone, gives the size of each series' surprises.
  solve([](Index, Index, int) { return kInfinity; });
  const double generous = markov::generous_price(static_cast<double>(gram_.rows()));
  solve([&](Index, Index, int) { return generous; });
  for (int round = 1;; ++round) {
    const Matrix evidence = scores();
    const markov::Prior prior = prior_of(evidence);
    const auto price_at = [&](double sparsity) {
      return [&, sparsity](Index j, Index i, int sign) {
        return sparsity * prior.price(sign * evidence(j, i) / sparsity, 0);
      };
    };
    solve(price_at(round == kRounds ? sparsity_ : 1));
    if (round < kRounds) continue;

    for (Index i = 0; i < evidence.cols(); ++i) {
      for (Index j = 0; j < evidence.rows(); ++j) {
        const bool shown = std::abs(evidence(j, i)) > sparsity_ * prior.threshold(0);
        if (coefficients_(j, i) == 0 || is_own(j, i) || !shown) continue;
        dynamics.edges.push_back({layout_.leader(j), layout_.follower(i),
                                  layout_.cells[layout_.past[j]] % layout_.width,
                                  coefficients_(j, i), prior.probability(evidence(j, i), 0)});
      }
    }
    // Forecasts keep the weak ties too, and shrink the strong ones no more than the edges do.
    const auto learned = price_at(1);
    solve([&](Index j, Index i, int sign) { return std::min(learned(j, i, sign), generous); });
    break;
  }

  const Matrix loadings = loadings_ - cross_product(coefficients_, shared_);
  dynamics.readouts.setZero(dynamics.direct.rows(), readouts_.cols());
  dynamics.loadings.setZero(dynamics.direct.cols(), readouts_.cols());
  for (Index j = 0; j < gram_.rows(); ++j) {
    dynamics.readouts.row(layout_.cells[layout_.past[j]]) = readouts_.row(j);
  }
  for (Index i = 0; i < own_.rows(); ++i) {
    dynamics.loadings.row(layout_.follower(i)) = loadings.row(i);
    for (Index j = 0; j < gram_.rows(); ++j) {
      dynamics.direct(layout_.cells[layout_.past[j]], layout_.follower(i)) = coefficients_(j, i);
    }
  }
}

// A hidden series that the ridge has shrunk leaves less error than its share of own_ says.
Matrix Regressions::surprise_covariance() const {
  const Matrix explained = cross_product(coefficients_, targets_ + slopes_);
  Matrix covariance = own_ - (explained + explained.transpose()) / 2;
  const Matrix loadings = loadings_ - cross_product(coefficients_, shared_);
  Matrix ridge = -cross_product(readouts_, shared_);
  ridge.diagonal().array() += 1;
  const Matrix excess = product_transposed(product(loadings, ridge), loadings);
  return covariance - (excess + excess.transpose()) / 2;
}

}  // namespace

Dynamics still_dynamics(const Settings& settings) {
  const Index cells = settings.nodes() * (settings.lags + 1);
  Dynamics dynamics;
  dynamics.center.setZero(cells);
  dynamics.scale.setOnes(cells);
  dynamics.direct.setZero(cells, settings.nodes());
  dynamics.readouts.resize(cells, 0);
  dynamics.loadings.resize(settings.nodes(), 0);
  dynamics.surprise.setConstant(settings.nodes(), kMissing);
  return dynamics;
}

Autoregression fit_lags(const Moments& stacked, const Settings& settings) {
  Runtime::enter("finding who leads whom");
  const Layout layout(stacked, settings.lags);
  Dynamics dynamics = still_dynamics(settings);
  Vector deviations = stacked.scale;
  for (Index k = 0; k < stacked.covariance.rows(); ++k) {
    deviations[layout.cells[k]] *= std::sqrt(stacked.covariance(k, k));
  }
  if (!settings.volatility) {
    dynamics.center = stacked.center;
    dynamics.scale = deviations;
  }

  Matrix errors = correlation_of(submatrix(stacked.covariance, layout.now, layout.now));
  if (!layout.past.empty() && !layout.now.empty()) {
    Regressions regressions(stacked, layout, settings);
    regressions.fit(dynamics);
    errors = regressions.surprise_covariance();
  }

  Indices active;
  Vector units(errors.rows());
  Vector center(settings.nodes());
  for (Index node = 0; node < center.size(); ++node)
    center[node] = stacked.center[node * layout.width];
  for (Index i = 0; i < errors.rows(); ++i) {
    active.push_back(layout.follower(i));
    dynamics.surprise[active[i]] = std::sqrt(errors(i, i));
    units[i] = deviations[active[i] * layout.width];
  }
  scale_symmetric(units, errors, errors);
  Moments surprises = standardise(carry_over(errors, active, every_node(settings.nodes())),
                                  std::move(center), active, settings.scale);
  surprises.presence = submatrix(stacked.presence, layout.now, {0});
  surprises.n = stacked.n;
  surprises.evidence = stacked.evidence;
  surprises.converged = stacked.converged;
  return {std::move(dynamics), std::move(surprises)};
}

}  // namespace hiddengraph
