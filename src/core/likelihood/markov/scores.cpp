#include "core/likelihood/markov/scores.h"

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

// Small, so that among a few series one pair's score does not move all the others' prices.
constexpr double kShareDoubt = 0.4;
constexpr double kFullLean = 4;  // in standard errors: a correlation whose sign is beyond doubt
constexpr Index kParts = 8;

}  // namespace

Scores::Scores(const Sample& sample)
    : sample_(sample), scores_(place_of(sample.nodes())), leans_(scores_.size()) {}

// With P = K - B B' the precision, the estimate of K is K + P - P C P.
void Scores::update(const Fit& fit) {
  const Matrix& correlation = sample_.correlation;
  const Index nodes = fit.nodes();
  const Matrix links = fit.links();
  const Matrix shared = product(correlation, links);
  // P C P + B B' = K C K - half B' - B half'.
  const Matrix half =
      fit.precision_times(shared) - (links + product(links, cross_product(links, shared))) / 2;
  const Eigen::ArrayXd own = fit.diagonal - links.rowwise().squaredNorm();
  const Eigen::ArrayXd deviations = own.rsqrt();  // of each node, given the other observed ones
  const Eigen::ArrayXd weights = sample_.errors.array().inverse();
  Runtime::for_each(nodes, 100 * static_cast<double>(nodes), [&](Index node) {
    Vector pulled(nodes);
    multiply_column(correlation, fit.edges[node], pulled.data());
    add_scaled(nodes, fit.diagonal[node], &correlation(0, node), pulled.data());
    Vector precision = Vector::Zero(nodes);
    for (const Entry& edge : fit.edges[node]) precision[edge.node] = edge.value;
    auto scores = scores_.segment(place_of(node), node);
    for (Index other = 0; other < node; ++other) {
      double sum = fit.diagonal[other] * pulled[other] - 2 * precision[other];
      for (const Entry& edge : fit.edges[other]) sum += edge.value * pulled[edge.node];
      scores[other] = sum;
    }
    for (Index k = 0; k < fit.hidden(); ++k) {
      add_scaled(node, -links(node, k), &half(0, k), scores.data());
      add_scaled(node, -half(node, k), &links(0, k), scores.data());
      add_scaled(node, -links(node, k), &links(0, k), precision.data());
    }
    const auto in_errors = weights.head(node).min(weights[node]);
    scores *=
        in_errors / (own[node] * own.head(node) + precision.head(node).array().square()).sqrt();
    const auto rest = correlation.col(node).head(node).array() * in_errors -
                      scores * deviations.head(node) * deviations[node];
    leans_.segment(place_of(node), node) = (rest / kFullLean).max(-1).min(1);
  });
}

// Each part has a tally of its own, so that threads cannot change the sum.
Prior Scores::prior() const {
  const Index nodes = sample_.nodes();
  std::vector<Tally> tallies(kParts);
  Runtime::for_each(kParts, 25 * static_cast<double>(nodes * nodes) / kParts, [&](Index part) {
    for (Index node = part; node < nodes; node += kParts) {
      Vector weights = sample_.shares.cwiseMin(sample_.shares[node]);
      for (const Index other : sample_.absent[node]) weights[other] = 0;
      for (const Index other : sample_.present[node]) weights[other] = 0;
      for (Index other = 0, k = place_of(node); other < node; ++other, ++k) {
        tallies[part].add(scores_[k], leans_[k], weights[other]);
      }
    }
  });
  for (Index part = 1; part < kParts; ++part) tallies[0].add(tallies[part]);
  return {tallies[0], kUsualDegree / (sample_.shares.sum() + kUsualDegree), kShareDoubt};
}

}  // namespace hiddengraph::markov
