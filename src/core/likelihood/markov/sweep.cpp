#include "core/likelihood/markov/sweep.h"

#include <stdexcept>

#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

constexpr int kMostRetreats = 50;  // after which the fit equals the data, up to rounding

// Halves the fit's distance from the data, which are positive definite.
void retreat(const Sample& sample, Fit& fit) {
  const Index nodes = fit.nodes();
  Matrix& covariance = fit.covariance;
  covariance.topLeftCorner(nodes, nodes) += sample.correlation;
  covariance.rightCols(fit.hidden()) += fit.shared;
  covariance.bottomLeftCorner(fit.hidden(), nodes) += fit.shared.topRows(nodes).transpose();
  covariance /= 2;
}

// Writes a regression into the precision and the covariance, and returns its squared step.
double commit(Index node, const Regression& regression, Fit& fit) {
  const double before = 1 / fit.diagonal[node];
  const double variance = regression.variance() / (1 - fit.penalty.shrinkage);
  fit.diagonal[node] = 1 / variance;
  fit.covariance.col(node) = regression.fitted();
  fit.covariance.row(node) = regression.fitted().transpose();
  fit.covariance(node, node) = 1 + fit.penalty.shrinkage * variance;

  double step = std::pow((variance - before) / (variance + before), 2);
  const auto write = [&](Index other, double value) {
    set_entry(fit.edges[node], other, value);
    const double change = value - set_entry(fit.edges[other], node, value);
    step += change * change * variance / fit.diagonal[other];
  };
  for (std::size_t k = fit.edges[node].size(); k-- > 0;) {
    const Index other = fit.edges[node][k].node;
    if (entry_of(regression.coefficients(), other) == 0) write(other, 0);
  }
  fit.links.row(node).setZero();
  for (const Entry& entry : regression.coefficients()) {
    if (entry.node < fit.nodes()) {
      write(entry.node, -entry.value / variance);
    } else {
      fit.links(node, entry.node - fit.nodes()) = entry.value / variance;
    }
  }
  return step;
}

}  // namespace

double sweep(const Sample& sample, const Prices& prices, double most_edges, Fit& fit) {
  Regression regression(sample, prices, fit);
  double edges = fit.edge_count();
  double step = 0;
  for (Index node = 0; node < fit.nodes() && edges <= most_edges; ++node) {
    for (int retreats = 0; !regression.solve(node); ++retreats) {
      if (retreats == kMostRetreats) throw std::domain_error("The correlations are singular.");
      retreat(sample, fit);
    }
    edges -= static_cast<double>(fit.edges[node].size());
    step += commit(node, regression, fit);
    const auto degree = static_cast<double>(fit.edges[node].size());
    edges += degree;
    Runtime::spend(static_cast<double>(fit.nodes()) * (20 + 4 * degree) + std::pow(degree, 3));
  }
  return step;
}

}  // namespace hiddengraph::markov
