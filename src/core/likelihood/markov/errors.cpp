#include "core/likelihood/markov/errors.h"

#include <cmath>
#include <utility>
#include <vector>

#include "core/algebra/dense.h"
#include "core/likelihood/markov/edges.h"

namespace hiddengraph::markov {
namespace {

constexpr Index kMostExactParameters = 2500;
// Added to the information's diagonal, in proportion, so that a flat direction shows as a variance
// (of one row) above kUnidentified.
constexpr double kJitter = 1e-11;
constexpr double kUnidentified = 1e5;

// Of one row, about the precision's observed diagonal and then its entries on the edges.
Matrix fisher_information(const Fit& fit) {
  const Graph& graph = fit.graph;
  const Matrix& covariance = fit.covariance;
  std::vector<Edge> entries;
  entries.reserve(graph.observed() + graph.edges.size());
  for (Index node = 0; node < graph.observed(); ++node) entries.push_back({node, node});
  entries.insert(entries.end(), graph.edges.begin(), graph.edges.end());

  const auto size = static_cast<Index>(entries.size());
  Matrix information(size, size);
  for (Index column = 0; column < size; ++column) {
    const Edge& a = entries[column];
    for (Index row = 0; row < size; ++row) {
      const Edge& b = entries[row];
      // Not seeing a hidden node costs its conditional variance, 1.
      const double unseen = graph.is_link(a) && a.to == b.to ? 1 : 0;
      information(row, column) = covariance(a.from, b.from) * (covariance(a.to, b.to) - unseen) +
                                 covariance(a.from, b.to) * covariance(a.to, b.from);
    }
  }
  information.topRows(graph.observed()) /= 2;
  information.leftCols(graph.observed()) /= 2;
  information.diagonal() *= 1 + kJitter;
  return information;
}

// By the delta method: a weight is minus its entry, over the root of its two diagonal entries.
Vector exact_variances(const Fit& fit) {
  const Graph& graph = fit.graph;
  Vector variances = Vector::Constant(static_cast<Index>(graph.edges.size()), kInfinity);
  const Cholesky factor(fisher_information(fit));
  if (!factor.ok()) return variances;
  const Matrix root = factor.inverse_root().transpose();
  for (Index at = 0; at < variances.size(); ++at) {
    const Edge& edge = graph.edges[at];
    Vector slope = root.col(graph.observed() + at) + edge.strength / 2 * root.col(edge.from);
    if (!graph.is_link(edge)) slope += edge.strength / 2 * root.col(edge.to);
    variances[at] = slope.squaredNorm();
  }
  return variances;
}

Vector local_variances(const Fit& fit, double n) {
  Sample sample;
  sample.n = n;
  return local_information(sample, fit).cwiseInverse();
}

}  // namespace

Vector edge_errors(const Graph& graph, double n) {
  Fit fit;
  fit.graph = graph;
  fit.covariance = Cholesky(graph.precision()).inverse();
  const Vector variances =
      graph.parameters() <= kMostExactParameters ? exact_variances(fit) : local_variances(fit, n);
  return (variances.array() < kUnidentified).select((variances / n).cwiseSqrt(), kMissing);
}

}  // namespace hiddengraph::markov
