#include "core/likelihood/markov/scores.h"

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

// Small, so that among a few series one pair's score does not move all the others' prices.
constexpr double kShareDoubt = 0.4;
constexpr double kFullLean = 4;  // in standard errors: a correlation whose sign is beyond doubt

}  // namespace

// With P = K - B B' the precision, the estimate of K is K + P - P C P.
Scores::Scores(const Sample& sample, const Fit& fit)
    : sample_(sample), scores_(fit.nodes(), fit.nodes()) {
  const Index nodes = fit.nodes();
  const Matrix links = fit.links();
  const Matrix shared = product(sample.correlation, links);
  // P C P + B B' = K C K - half B' - B half'.
  const Matrix half =
      fit.precision_times(shared) - (links + product(links, cross_product(links, shared))) / 2;
  const Vector own = fit.diagonal - links.rowwise().squaredNorm();
  deviations_ = own.cwiseSqrt().cwiseInverse();
  Runtime::for_each(nodes, 100 * static_cast<double>(nodes), [&](Index node) {
    Vector pulled = fit.diagonal[node] * sample.correlation.col(node);
    Vector precision = Vector::Zero(nodes);
    for (const Entry& edge : fit.edges[node]) {
      add_scaled(nodes, edge.value, &sample.correlation(0, edge.node), pulled.data());
      precision[edge.node] = edge.value;
    }
    auto scores = scores_.col(node).head(node);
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
    scores.array() /=
        (own[node] * own.head(node) + precision.head(node).cwiseAbs2()).array().sqrt() *
        sample.errors.head(node).array().max(sample.errors[node]);
  });
}

double Scores::lean(Index first, Index second) const {
  const double correlation =
      sample_.correlation(first, second) / std::max(sample_.errors[first], sample_.errors[second]);
  const double rest = correlation - score(first, second) * deviations_[first] * deviations_[second];
  return std::clamp(rest, -kFullLean, kFullLean) / kFullLean;
}

Prior Scores::prior() const {
  Tally tally;
  std::vector<char> known;
  for (Index second = 1; second < sample_.nodes(); ++second) {
    known.assign(sample_.nodes(), 0);
    for (const Index other : sample_.absent[second]) known[other] = 1;
    for (const Index other : sample_.present[second]) known[other] = 1;
    for (Index first = 0; first < second; ++first) {
      if (known[first] != 0) continue;
      tally.add(score(first, second), lean(first, second),
                std::min(sample_.shares[first], sample_.shares[second]));
    }
    Runtime::spend(50 * static_cast<double>(second));
  }
  return {tally, kUsualDegree / (sample_.shares.sum() + kUsualDegree), kShareDoubt};
}

}  // namespace hiddengraph::markov
