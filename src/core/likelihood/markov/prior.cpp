#include "core/likelihood/markov/prior.h"

#include <utility>

#include "core/algebra/dense.h"

namespace hiddengraph::markov {
namespace {

// An edge's size, in widths of the noise, is one of a geometric ladder from a half to 320. Each
// rung is blurred by half the gap to the next, so that the ladder leaves no holes.
constexpr int kRungs = 30;
constexpr double kLowestRung = 0.5;
constexpr double kRungRatio = 1.25;
using Ladder = Eigen::Array<double, kRungs, 1>;
const Ladder kLogSizes =
    std::log(kLowestRung) + std::log(kRungRatio) * Ladder::LinSpaced(0, kRungs - 1);
const Ladder kSizes = kLogSizes.exp();
const Ladder kSharpness = (1 + (kSizes * (kRungRatio - 1) / 2).square()).rsqrt();

constexpr double kLeastSpread = 0.2;  // of log sizes: one rung
constexpr double kGridReach = 12;     // beyond this score, an edge is certain
constexpr double kGridSteps = 32;     // to a unit of score
constexpr int kMostSteps = 100;
constexpr double kSettled = 1e-9;  // what a step may still gain, in nats

// Up to a factor that all densities share.
Ladder rung_densities(double u) {
  return kSharpness * (-((u - kSizes) * kSharpness).square().min(1000) / 2).exp();
}

double logistic(double x) { return 1 / (1 + std::exp(-x)); }

// The five parameters, each on a scale without bounds.
using Point = Eigen::Matrix<double, 5, 1>;
enum Parameter { kNoise, kSize, kSpread, kShare, kAgreement };

Point point(double noise, double size, double spread, double share, double agreement) {
  return (Point() << noise, size, spread, share, agreement).finished();
}

// Before any score is seen. It matters only where there are few pairs.
struct Belief {
  Point guess;
  Point doubt;
};

struct Mixture {
  explicit Mixture(const Point& at)
      : noise(1 + std::exp(at[kNoise])),
        share(logistic(at[kShare])),
        agreement(logistic(at[kAgreement])) {
    const double spread = kLeastSpread + std::exp(at[kSpread]);
    const Ladder apart = (kLogSizes - std::log1p(std::exp(at[kSize]))) / spread;
    masses = ((apart.square().minCoeff() - apart.square()) / 2).exp();
    masses /= masses.sum();
    const auto slope_of = [&](const Ladder& raw) -> Ladder {
      return masses * (raw - (masses * raw).sum());
    };
    by_size = slope_of(apart / spread * logistic(at[kSize]));
    by_spread = slope_of(apart.square() * (1 - kLeastSpread / spread));
  }

  double noise, share, agreement;
  Ladder masses, by_size, by_spread;  // the last two are slopes of the first
};

// The negative log posterior, with its slope and the outer products that stand for its curvature.
struct Cost {
  Cost(const Tally& tally, const Belief& belief, const Point& at) {
    const Point& doubt = belief.doubt;
    const Point apart = (at - belief.guess).cwiseQuotient(doubt);
    value = apart.squaredNorm() / 2;
    slope = apart.cwiseQuotient(doubt);
    curvature = doubt.cwiseAbs2().cwiseInverse().asDiagonal();
    const Mixture mixture(at);
    for (Index bin = 0; bin < Tally::kBins; ++bin) {
      if (tally.counts().col(bin).sum() == 0) continue;
      const double root = static_cast<double>(bin) / Tally::kBinsPerRoot;
      add_bin(mixture, root * root / mixture.noise, tally.counts().col(bin));
    }
  }

  void add_bin(const Mixture& mixture, double u, const Eigen::Vector3d& counts) {
    // An edge's density at v, and its slopes in log v and in the sizes' two parameters.
    const auto edge_at = [&](double v) {
      const Ladder rungs = rung_densities(v);
      const Ladder stretch = v * (kSizes - v) * kSharpness.square();
      return Eigen::Vector4d((rungs * mixture.masses).sum(),
                             (rungs * mixture.masses * stretch).sum(),
                             (rungs * mixture.by_size).sum(), (rungs * mixture.by_spread).sum());
    };
    const Eigen::Vector4d same = mixture.share * edge_at(u);
    const Eigen::Vector4d opposite = mixture.share * edge_at(-u);
    const double none = (1 - mixture.share) * std::exp(-u * u / 2);
    for (int lean = -1; lean <= 1; ++lean) {
      const double count = counts[lean + 1];
      const double along = (1 + lean * (2 * mixture.agreement - 1)) / 2;
      const Eigen::Vector4d edge = along * same + (1 - along) * opposite;
      const double density = none + edge[0] + std::numeric_limits<double>::min();
      const Point gain =
          point((u * u * none - edge[1] - density) * (1 - 1 / mixture.noise), edge[2], edge[3],
                edge[0] - mixture.share * density,
                lean * mixture.agreement * (1 - mixture.agreement) * (same[0] - opposite[0])) /
          density;
      value -= count * std::log(density / mixture.noise);
      slope -= count * gain;
      curvature += count * gain.lazyProduct(gain.transpose());
    }
  }

  double value;
  Point slope;
  Eigen::Matrix<double, 5, 5> curvature;
};

// By BFGS, with steps of at most 1 so that it keeps to the basin of the guess.
Point most_probable(const Tally& tally, const Belief& belief) {
  Point at = belief.guess;
  Cost cost(tally, belief, at);
  auto curvature = cost.curvature;
  for (int steps = 0; steps < kMostSteps; ++steps) {
    const Cholesky factor(curvature);
    if (!factor.ok()) break;
    Point step = -factor.solve(cost.slope);
    step /= std::fmax(step.norm(), 1);
    Cost next(tally, belief, at + step);
    while (!(next.value < cost.value) && -step.dot(cost.slope) > kSettled) {
      step /= 2;
      next = Cost(tally, belief, at + step);
    }
    if (-step.dot(cost.slope) <= kSettled) break;
    const Point turn = next.slope - cost.slope;
    const Point expected = curvature.lazyProduct(step);
    if (turn.dot(step) > 0) {
      curvature += turn.lazyProduct(turn.transpose()) / turn.dot(step) -
                   expected.lazyProduct(expected.transpose()) / expected.dot(step);
    }
    at += step;
    cost = std::move(next);
  }
  return at;
}

Eigen::ArrayXd grid() {
  const double steps = 2 * kGridReach * kGridSteps + 1;
  return Eigen::ArrayXd::LinSpaced(static_cast<Index>(steps) + 1, 0, steps) / kGridSteps -
         kGridReach;
}

// Each rung's density over that of noise, in a row for each score of the grid.
Matrix rung_ratios() {
  const Eigen::ArrayXd scores = grid();
  Matrix ratios(scores.size(), kRungs);
  for (Index k = 0; k < scores.size(); ++k) {
    ratios.row(k) = rung_densities(scores[k]) * std::exp(scores[k] * scores[k] / 2);
  }
  return ratios;
}

}  // namespace

Prior::Prior(const Tally& tally, double share_guess, double share_doubt) {
  // Noise a fifth wider than sampling makes it, and edges that are under three widths in size, vary
  // twofold, and mostly follow their lean.
  const Point guess = point(-1.5, 0.5, -0.7, std::log(share_guess / (1 - share_guess)), 2);
  const Point doubt = point(0.75, 0.75, 0.5, share_doubt, 1.5);
  const Mixture mixture(most_probable(tally, {guess, doubt}));
  noise_ = mixture.noise;
  base_odds_ = mixture.share / (1 - mixture.share);
  agreement_ = mixture.agreement;

  static const Matrix rungs = rung_ratios();
  const auto mixed = [&](const Ladder& values) -> Eigen::ArrayXd {
    return rungs.lazyProduct((mixture.masses * values).matrix());
  };
  ratios_ = mixed(Ladder::Ones());
  // Within its rung's blur, an edge's size follows its score.
  const Ladder trust = kSharpness.square();
  sizes_ = noise_ * (mixed(trust * kSizes) + mixed(1 - trust) * grid()) / ratios_.array();

  for (int lean = -1; lean <= 1; ++lean) {
    // By bisection. Below one width, an edge is not worth its own noise.
    double low = noise_;
    double high = kGridReach * noise_;
    for (int halvings = 0; halvings < 40; ++halvings) {
      const double score = (low + high) / 2;
      (odds(score, lean) > 1 + odds(-score, -lean) ? high : low) = score;
    }
    thresholds_[lean + 1] = low;
  }
}

double Prior::on_grid(const Vector& values, double score) const {
  const double place =
      (std::clamp(score / noise_, -kGridReach, kGridReach) + kGridReach) * kGridSteps;
  const auto below = static_cast<Index>(place);
  return values[below] + (place - static_cast<double>(below)) * (values[below + 1] - values[below]);
}

double Prior::odds(double score, double lean) const {
  return base_odds_ * (1 + lean * (2 * agreement_ - 1)) / 2 * on_grid(ratios_, score);
}

double Prior::probability(double score, double lean) const {
  const double either = odds(score, lean) + odds(-score, -lean);
  return either / (1 + either);
}

// The score, less the edge's expected size times the lead of its chance over all else's.
double Prior::doubted(double score, double lean) const {
  const double edge = odds(score, lean);
  const double other = 1 + odds(-score, -lean);
  const double lead = std::fdim(edge, other) / (edge + other);
  return std::fdim(std::min(score, kGridReach * noise_), lead * on_grid(sizes_, score));
}

}  // namespace hiddengraph::markov
