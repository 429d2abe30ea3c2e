#include "core/likelihood/markov/scores.h"

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

constexpr double kBlur = 0.6;  // in standard errors

// Bins are even in the root of the size, so they are fine among the noise and reach to 256.
constexpr double kBinsPerRoot = 16;
constexpr Index kBins = 256;

Index bin_of(double score) {
  return static_cast<Index>(std::min(kBins - 1.0, kBinsPerRoot * std::sqrt(std::abs(score))));
}

double size_at(Index bin) { return std::pow((static_cast<double>(bin) + 0.5) / kBinsPerRoot, 2); }

double beyond(double z) { return std::erfc(z / std::sqrt(2.0)) / 2; }

// K (C - L L') K, on and above the diagonal.
Matrix residual_products(const Sample& sample, const Fit& fit) {
  const Index nodes = fit.nodes();
  const Matrix pull = fit.precision_times(fit.loadings);
  Matrix products(nodes, nodes);
  Runtime::for_each(nodes, 40 * static_cast<double>(nodes), [&](Index node) {
    Vector pulled = fit.diagonal[node] * sample.correlation.col(node);
    for (const Entry& edge : fit.edges[node]) {
      add_scaled(nodes, edge.value, &sample.correlation(0, edge.node), pulled.data());
    }
    for (Index k = 0; k < fit.hidden(); ++k) {
      add_scaled(nodes, -pull(node, k), &fit.loadings(0, k), pulled.data());
    }
    for (Index other = 0; other <= node; ++other) {
      double sum = fit.diagonal[other] * pulled[other];
      for (const Entry& edge : fit.edges[other]) sum += edge.value * pulled[edge.node];
      products(other, node) = sum;
    }
  });
  return products;
}

}  // namespace

Matrix pair_scores(const Sample& sample, const Fit& fit) {
  Matrix scores = residual_products(sample, fit);
  const Eigen::ArrayXd own = scores.diagonal();
  // Fitted loadings take some of the noise.
  const Eigen::ArrayXd unit =
      (own - fit.readout.rowwise().squaredNorm().array()).max(own / 2).rsqrt();
  const Eigen::ArrayXd root_rows = sample.rows.array().sqrt();
  for (Index node = 0; node < fit.nodes(); ++node) {
    for (const Entry& edge : fit.edges[node]) {
      if (edge.node > node) continue;
      scores(edge.node, node) -=
          edge.value * (own[node] / fit.diagonal[node] + own[edge.node] / fit.diagonal[edge.node]);
    }
    scores.col(node).head(node).array() *=
        unit[node] * unit.head(node) * root_rows.head(node).min(root_rows[node]);
    for (const Index other : sample.absent[node]) scores(other, node) = 0;
  }
  return scores;
}

Tally::Tally(const Matrix& scores, const Fit& fit) : all_(Vector::Zero(kBins)) {
  Vector with_edge = all_;
  for (Index node = 1; node < fit.nodes(); ++node) {
    for (Index other = 0; other < node; ++other) {
      if (scores(other, node) != 0) all_[bin_of(scores(other, node))] += 1;
    }
    for (const Entry& edge : fit.edges[node]) {
      if (edge.node < node) with_edge[bin_of(scores(edge.node, node))] += 1;
    }
  }
  without_edge_ = all_ - with_edge;
}

// Huber's scale, so that a few edges that the fit has missed do not count as noise.
double Tally::noise_variance() const {
  constexpr double kCap = 1.5 * 1.5;
  constexpr double kCappedMean = 0.7785;  // of min(z^2, kCap), for a standard normal z
  constexpr double kPriorPairs = 5;       // for a graph so small or full that it leaves few
  Vector squares(kBins);
  for (Index bin = 0; bin < kBins; ++bin) squares[bin] = std::pow(size_at(bin), 2);
  double variance = 1;
  for (int step = 0; step < 30; ++step) {
    const double sum = without_edge_.dot(squares.cwiseMin(kCap * variance)) / kCappedMean;
    variance = (sum + kPriorPairs) / (without_edge_.sum() + kPriorPairs);
  }
  return variance;
}

double Tally::size_of_strongest(double count) const {
  for (Index bin = kBins - 1; bin > 0; --bin) {
    if (all_[bin] >= count)
      return size_at(bin) - count / all_[bin] * (size_at(bin) - size_at(bin - 1));
    count -= all_[bin];
  }
  return 0;
}

double Tally::noise(double size) const {
  return 2 * std::max(all_.sum(), 1.0) * beyond(size / std::sqrt(1 + kBlur * kBlur));
}

double Tally::real(double size, double variance) const {
  double count = 0;
  for (Index bin = 0; bin < kBins; ++bin) {
    if (all_[bin] == 0) continue;
    const double score = size_at(bin) / std::sqrt(variance);
    count += all_[bin] * (beyond((size - score) / kBlur) + beyond((size + score) / kBlur));
  }
  return std::max(count - noise(size), 0.0);
}

}  // namespace hiddengraph::markov
