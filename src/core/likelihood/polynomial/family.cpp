// The polynomial family as the likelihood estimator sees it.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/likelihood/family.h"
#include "core/likelihood/polynomial/search.h"
#include "core/likelihood/polynomial/selection.h"

namespace hiddengraph {
namespace polynomial {
namespace {

// The search takes weights to be near 1, so it works in units of the mean known weight.
double known_unit(const Matrix& known) {
  const auto positive = known.array() > 0;
  if (!positive.any()) return 1;
  return positive.select(known, 0).sum() / static_cast<double>(positive.count());
}

FilteredGraph graph_in_units(const Model& model, double unit) {
  FilteredGraph graph{model.laplacian, model.weights, model.coefficients};
  rescale(graph, 1 / unit);
  return graph;
}

Model in_known_units(Model model, const Matrix& known) {
  FilteredGraph graph = graph_in_units(model, 1 / known_unit(known));
  const KnownEdges fixed(known);
  if (fixed.fix_scale()) fixed.impose(graph);  // undoes the rounding of the change of unit
  model.weights = std::move(graph.weights);
  model.coefficients = graph.filter[0] < 0 ? Vector(-graph.filter) : graph.filter;
  return model;
}

Model search(const LikelihoodProblem& problem) {
  const Matrix& covariance = problem.covariance;
  const Index observed = covariance.rows();
  const Indices order = falling_order(covariance.colwise().squaredNorm());
  LikelihoodProblem canonical = problem;
  canonical.covariance = submatrix(covariance, order, order);
  canonical.known = submatrix(problem.known, order, order) / known_unit(problem.known);
  Model model = search_from_scratch(canonical);

  Indices back(observed);
  for (Index k = 0; k < observed; ++k) back[order[k]] = k;
  const Matrix links = model.weights.topRightCorner(observed, model.hidden());
  for (const Index node : falling_order(links.colwise().squaredNorm()))
    back.push_back(observed + node);
  model.weights = submatrix(model.weights, back, back);
  return in_known_units(std::move(model), problem.known);
}

Model revise(const LikelihoodProblem& problem, const Model& start) {
  const double unit = known_unit(problem.known);
  LikelihoodProblem scaled = problem;
  scaled.known /= unit;
  Selection selection(scaled);
  Candidate followed = selection.follow(graph_in_units(start, unit));
  if (followed.score == kInfinity) return search(problem);
  return in_known_units(selection.finish(std::move(followed)), problem.known);
}

Matrix covariance(const Model& model) { return full_covariance(graph_in_units(model, 1)); }

Matrix standard_errors(const Model& model, double n, const Matrix& known) {
  constexpr double kRidge = 1e-11;
  constexpr double kLargestInflation = 1e-3 / kRidge;
  const double unit = known_unit(known);
  const FilteredGraph graph = graph_in_units(model, unit);
  const KnownEdges fixed(known);
  const Edges edges = fixed.free_support(graph);
  const auto count = static_cast<Index>(edges.size());
  Matrix errors = Matrix::Zero(graph.nodes(), graph.nodes());
  const auto report = [&](Edge edge, double error) {
    errors(edge.from, edge.to) = errors(edge.to, edge.from) = error;
  };
  for (const Edge edge : edges) report(edge, kMissing);

  const BlurredSample sample(covariance(model).topLeftCorner(model.observed, model.observed), 0);
  const Evaluation at(sample, graph);
  if (count == 0 || at.misfit() == kInfinity) return errors;
  Matrix information = Derivatives(sample, at).information(edges);

  // The convention sum(w^2) = sum(w) holds the weights to a surface with this normal.
  Vector normal = Vector::Zero(information.rows());
  if (!fixed.fix_scale()) {
    const Index counted = scale_setting_nodes(graph, model.observed);
    for (Index k = 0; k < count; ++k) {
      const double weight = graph.weights(edges[k].from, edges[k].to);
      if (edges[k].to < counted) normal[graph.filter.size() + k] = 2 * weight - 1;
    }
  }
  const Vector scale = (information.diagonal().array() + kRidge).rsqrt();
  information = scale.asDiagonal() * information * scale.asDiagonal();
  information.diagonal().array() += kRidge;
  normal = normal.cwiseProduct(scale).normalized();
  add_outer(1, normal, normal, information);
  const Cholesky factor(std::move(information));
  if (!factor.ok()) return errors;
  Vector inflation = factor.inverse_diagonal();
  if (!fixed.fix_scale()) {
    const Vector across = factor.solve(normal);
    inflation -= across.cwiseAbs2() / across.dot(normal);
  }
  for (Index k = 0; k < count; ++k) {
    const Index at_edge = graph.filter.size() + k;
    if (inflation[at_edge] > kLargestInflation) continue;
    report(edges[k], unit * scale[at_edge] * std::sqrt(2 * std::max(inflation[at_edge], 0.0) / n));
  }
  return errors;
}

}  // namespace
}  // namespace polynomial

const Family& polynomial_family() {
  static const Family family{polynomial::search, polynomial::revise, polynomial::covariance,
                             polynomial::standard_errors};
  return family;
}

}  // namespace hiddengraph
