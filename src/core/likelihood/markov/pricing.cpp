#include "core/likelihood/markov/pricing.h"

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

// In a small graph, a lower price than this predicts worse.
constexpr double kLeastGenerousPrice = 2;
// A series with this many equal ties to a tight group costs the same with edges as with a hidden
// node: a multiple of the root of the node count, and at least three, as fewer are not identified.
constexpr double kTiesPerRootNode = 0.9;
constexpr double kFewestTies = 3;
// A link's price has this share of the mean series' unit. In their own tiny one, near twins would
// get a hidden node for nothing.
constexpr double kCommonUnit = 0.25;
// The share of the price that is left where the user fixed the count. At none, a node could take
// all of one series' variance.
constexpr double kFixedCountShare = 0.1;
constexpr float kBarred = std::numeric_limits<float>::infinity();

void impose_known(const Sample& sample, Prices& prices) {
  for (Index node = 0; node < sample.nodes(); ++node) {
    for (Eigen::MatrixXf* side : {&prices.positive, &prices.negative}) {
      for (const Index other : sample.absent[node]) (*side)(other, node) = kBarred;
      for (const Index other : sample.present[node]) (*side)(other, node) = 0;
    }
  }
  if (!sample.any_sign) prices.negative.setConstant(kBarred);
}

double hidden_share(const Sample& sample) {
  return sample.fewest_hidden > 0 ? kFixedCountShare : 1;
}

}  // namespace

// The normal tail beyond sqrt(2 log m) is about 1 / (3 m).
double generous_price(double nodes) {
  return std::max(std::sqrt(2 * std::log1p(nodes / (3 * kUsualDegree))), kLeastGenerousPrice);
}

Prices generous_prices(const Sample& sample) {
  const Index nodes = sample.nodes();
  const double price = generous_price(sample.shares.sum());
  const Eigen::ArrayXd units = sample.uniques.cwiseSqrt();
  Prices prices;
  prices.positive.resize(nodes, nodes);
  prices.negative.resize(nodes, nodes);
  for_each_column(prices.positive, [&](Index node) {
    prices.negative.col(node) = prices.positive.col(node) =
        (price * units[node] * units * sample.errors.array().max(sample.errors[node]))
            .cast<float>();
  });
  impose_known(sample, prices);
  if (sample.most_hidden == 0) return prices;

  // The second term keeps noise out where rows are few.
  const double ties = std::max(kTiesPerRootNode * std::sqrt(sample.shares.sum()), kFewestTies);
  const double cost = ties * price / std::sqrt(sample.n) + 2 * sample.shares.sum() / sample.n;
  const double usual_unit =
      (sample.uniques - sample.muting).dot(sample.shares) / sample.shares.sum();
  assign(sample.correlation, prices.discounted);
  prices.discounted.diagonal().array() -=
      hidden_share(sample) * cost *
      ((1 - kCommonUnit) * sample.uniques.array() + kCommonUnit * usual_unit);
  return prices;
}

// The edge of Marchenko and Pastur's law, with its second term doubled for the error of K.
double noise_strength(const Sample& sample, double noise) {
  const double ratio = sample.shares.sum() * noise * noise / sample.n;
  return 2 * (std::sqrt(ratio) + ratio);
}

void reprice_hidden(const Sample& sample, const Fit& fit, double noise, Prices& prices) {
  if (sample.most_hidden == 0) return;
  const double usual = hidden_share(sample) * noise_strength(sample, noise);
  const Eigen::ArrayXd squares = (fit.strengths / usual).cwiseAbs2();
  const Matrix relief = fit.directions.leftCols(fit.hidden()) *
                        (squares / (1 + squares)).sqrt().matrix().asDiagonal();
  assign(sample.correlation - 2 * usual * fit.remainder, prices.discounted);
  add_multiply_transposed(2 * usual, relief, relief, prices.discounted);
}

void reprice_edges(const Sample& sample, const Fit& fit, const Scores& scores, const Prior& prior,
                   double sparsity, Prices& prices) {
  const Eigen::ArrayXd uniques = fit.diagonal.array().rsqrt();
  const Eigen::ArrayXd spreads = fit.remainder.diagonal().cwiseSqrt();
  Runtime::for_each(sample.nodes(), 50 * static_cast<double>(sample.nodes()), [&](Index node) {
    // A covariance's sampling error is the product of the two spreads if the nodes are unrelated,
    // and falls towards that of their unique parts as they draw together.
    const auto apart =
        spreads[node] * spreads.head(node) - fit.remainder.col(node).head(node).array().abs();
    const Eigen::ArrayXd units = sparsity * apart.max(uniques[node] * uniques.head(node)) *
                                 sample.errors.head(node).array().max(sample.errors[node]);
    const Eigen::ArrayXd sizes = scores.scores(node) * (1 / sparsity);
    prices.positive.col(node).head(node) =
        (units * prior.prices(sizes, scores.leans(node))).cast<float>();
    prices.negative.col(node).head(node) =
        (units * prior.prices(-sizes, -scores.leans(node))).cast<float>();
  });
  mirror_upper(prices.positive);
  mirror_upper(prices.negative);
  impose_known(sample, prices);
}

}  // namespace hiddengraph::markov
