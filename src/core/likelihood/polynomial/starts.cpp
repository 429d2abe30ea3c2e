#include "core/likelihood/polynomial/starts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace hiddengraph::polynomial {
namespace {

constexpr Index kStartingDegree = 4;
constexpr double kRidge = 1e-9;  // for graphs with too few distinct eigenvalues

// Columns 1, x, x^2 and so on.
Matrix powers(const Vector& x, Index count) {
  Matrix out = Matrix::Ones(x.size(), count);
  for (Index k = 1; k < count; ++k) out.col(k) = out.col(k - 1).cwiseProduct(x);
  return out;
}

Cholesky ridged(Matrix gram) {
  gram.diagonal() = gram.diagonal().array() * (1 + kRidge) + kRidge;
  return Cholesky(std::move(gram));
}

// |h| at each eigenvalue, from the quartic in the graph that is closest to the covariance.
Vector amplitudes(const Matrix& covariance, const Spectrum& graph) {
  const Matrix seen = graph.vectors.topRows(covariance.rows()).transpose();
  const Matrix power = product(seen, covariance).cwiseProduct(seen).rowwise().sum();
  const Matrix overlap = product_transposed(seen, seen).cwiseAbs2();
  const Matrix basis = powers(graph.values, 5);
  const Matrix across = basis.transpose();
  const Vector quartic =
      ridged(product(across, product(overlap, basis))).solve(product(across, power));
  return product(basis, quartic).cwiseMax(0).cwiseSqrt();
}

// The best filter that keeps its sign and, if better still, the best that changes it.
std::vector<Vector> plausible_filters(const Matrix& covariance, const Spectrum& graph) {
  const Index nodes = graph.values.size();
  const Matrix across = powers(graph.values, 3).transpose();
  const Eigen::Matrix3d inverse_gram = ridged(product_transposed(across, across)).inverse();
  const Vector amplitude = amplitudes(covariance, graph);

  // A parabola has one sign on a run of eigenvalues and the other outside it. Running sums give
  // the least-squares fit for every run.
  Eigen::Matrix3Xd sums = Eigen::Matrix3Xd::Zero(3, nodes + 1);
  for (Index k = 0; k < nodes; ++k) sums.col(k + 1) = sums.col(k) + amplitude[k] * across.col(k);
  const Eigen::Vector3d unflipped = sums.col(nodes);
  std::vector<Vector> filters = {inverse_gram.lazyProduct(unflipped)};
  double most_explained = unflipped.dot(filters[0]);
  for (Index begin = 0; begin < nodes; ++begin) {
    for (Index end = begin + 1; end < nodes; ++end) {
      const Eigen::Vector3d moments = unflipped - 2 * (sums.col(end) - sums.col(begin));
      const Eigen::Vector3d filter = inverse_gram.lazyProduct(moments);
      if (moments.dot(filter) <= most_explained) continue;
      most_explained = moments.dot(filter);
      filters.resize(2);
      filters[1] = filter;
    }
  }
  return filters;
}

}  // namespace

Matrix strongest_pairs(Matrix affinity) {
  affinity = affinity.cwiseMax(affinity.transpose()).cwiseMax(0).eval();
  affinity.diagonal().setZero();
  std::vector<double> entries(affinity.data(), affinity.data() + affinity.size());
  const auto cut =
      entries.begin() + std::min<Index>(kStartingDegree * affinity.rows(), affinity.size() - 1);
  std::nth_element(entries.begin(), cut, entries.end(), std::greater<>());
  affinity = (affinity.array() > *cut).select(affinity, 0);
  if (affinity.squaredNorm() > 0) affinity *= affinity.sum() / affinity.squaredNorm();
  return affinity;
}

FilteredGraph direct_start(const Matrix& root, bool laplacian) {
  FilteredGraph graph{laplacian, strongest_pairs(root), Vector(2)};
  Matrix centred = graph.shift();
  const double centre = centred.diagonal().mean();
  centred.diagonal().array() -= centre;
  const double slope = root.cwiseProduct(centred).sum() / (centred.squaredNorm() + kRidge);
  graph.filter << root.diagonal().mean() - slope * centre, slope;
  return graph;
}

FilteredGraph hub_start(const Spectrum& covariance) {
  const Index observed = covariance.values.size();
  Vector amplitude = covariance.values.cwiseMax(0).cwiseSqrt();
  amplitude[observed - 1] = amplitude.head(observed - 1).mean();
  FilteredGraph graph = direct_start(compose(covariance.vectors, amplitude), false);

  const double excess = covariance.values[observed - 1] - std::pow(amplitude[observed - 1], 2);
  Vector links = covariance.vectors.col(observed - 1) * std::sqrt(std::max(excess, 0.0));
  if (links.sum() < 0) links = -links;
  if (graph.filter[1] <= 0) graph.filter[1] = 1;
  links = links.cwiseMax(0) / graph.filter[1];
  return with_hidden_node(graph, links);
}

Vector closest_filter(const Matrix& covariance, const Matrix& shift) {
  return plausible_filters(covariance, symmetric_eigen(shift)).back();
}

std::vector<FilteredGraph> sign_changes(const Matrix& covariance, const FilteredGraph& graph) {
  const Spectrum spectrum = symmetric_eigen(graph.shift());
  const Matrix basis = powers(spectrum.values, 3);
  const Matrix response = product(basis, graph.filter);
  std::vector<FilteredGraph> changed;
  for (Vector& filter : plausible_filters(covariance, spectrum)) {
    const Index agreeing = (product(basis, filter).array() * response.array() > 0).count();
    if (std::min(agreeing, graph.nodes() - agreeing) > 1)
      changed.push_back(graph.with_filter(std::move(filter)));
  }
  return changed;
}

}  // namespace hiddengraph::polynomial
