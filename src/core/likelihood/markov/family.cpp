// The Markov family: a sparse model chosen by the extended BIC, then relaxed where the data hold
// many edges too weak for it.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/algebra/dense.h"
#include "core/likelihood/family.h"
#include "core/likelihood/gaussian.h"
#include "core/likelihood/markov/edges.h"
#include "core/likelihood/markov/errors.h"
#include "core/likelihood/markov/fit.h"
#include "core/likelihood/markov/hidden.h"

namespace hiddengraph {
namespace markov {
namespace {

// The prior on the diagonal is worth this many rows of white noise: enough to keep the fit finite
// when the sample is singular.
constexpr double kPriorRows = 0.1;
constexpr double kLeastShrinkage = 1e-6;

// Relaxation starts where missed_dependence() is significant, and is complete this far beyond.
constexpr double kOneInAThousand = 3.09;
constexpr double kFullRelaxation = 0.2;
// A relaxed model's ridge is worth this many rows for each node, and never more than the data.
constexpr double kPriorRowsPerNode = 18;
// The ridge alone would move a hidden node's work to the edges, so its links keep this share.
constexpr double kLeastLinkShare = 0.5;

// How edges are chosen in a sparse model, and in a fully relaxed one.
struct Rules {
  Selection sparse;
  Selection relaxed;

  Selection at(double share) const {
    return {sparse.to_enter * std::pow(relaxed.to_enter / sparse.to_enter, share),
            sparse.to_stay * std::pow(relaxed.to_stay / sparse.to_stay, share), relaxed.rounds};
  }
};
constexpr Rules kSearch{kFromScratch, {0.2, 0.2, kFromScratch.rounds}};
// Staying is easier than entering, so that edges do not flicker in a stream.
constexpr Rules kRevision{{1, 0.5, 3}, {0.4, 0.03, 2}};
// In standard errors: a weight that no sparse model holds, even before the ridge shrank it.
constexpr double kNeverSparse = 1.7;

Sample sample_of(const LikelihoodProblem& problem) {
  return {correlation_of(problem.covariance), problem.known, problem.n,
          std::max(kPriorRows / problem.n, kLeastShrinkage)};
}

// Gives `graph` these floors, observed nodes by all, and the edges that it lacks for them.
void impose_floors(Matrix floors, Graph& graph) {
  for (Edge& edge : graph.edges) edge.floor = std::exchange(floors(edge.from, edge.to), 0);
  for (Index to = 1; to < floors.cols(); ++to) {
    for (Index from = 0; from < std::min(to, floors.rows()); ++from) {
      if (floors(from, to) > 0) graph.edges.push_back({from, to, 0, floors(from, to)});
    }
  }
}

// A known edge's floor is a partial correlation, in the units of a rough estimate of the diagonal.
Matrix known_floors(const Sample& sample, const Graph& graph) {
  const Index observed = graph.observed();
  Matrix floors = Matrix::Zero(observed, graph.nodes());
  if (!(sample.known.array() > 0).any()) return floors;
  Matrix blurred = sample.correlation;
  blurred.diagonal().array() +=
      sample.shrinkage + std::pow(static_cast<double>(observed) / sample.n, 2);
  const Vector unit = Cholesky(std::move(blurred)).inverse().diagonal().cwiseMax(1).cwiseSqrt();
  floors.leftCols(observed) =
      (sample.known.array() > 0)
          .select(sample.least_strength() * product_transposed(unit, unit), 0);
  return floors;
}

// From 0, for a sparse model that misses nothing, to 1. It stays near 0 while the model is nearly
// empty, since shared bursts of volatility make even unrelated series look dependent.
double relaxation(const Sample& sample, const Fit& sparse) {
  const double edges_per_node =
      static_cast<double>(sparse.graph.edges.size()) / static_cast<double>(sparse.graph.observed());
  return std::clamp(missed_dependence(sample, sparse, kOneInAThousand) / kFullRelaxation, 0.0,
                    1.0) *
         std::clamp(2 * edges_per_node - 1, 0.0, 1.0);
}

// With the prices that the families share, which do not depend on the number of edges.
double comparable_bic(const LikelihoodProblem& problem, const Fit& fit) {
  const Index observed = fit.graph.observed();
  return problem.n * (fit.objective + problem.covariance.diagonal().array().log().sum()) +
         edge_cost(problem.n, observed) * static_cast<double>(fit.graph.edges.size()) +
         std::log(problem.n) * static_cast<double>(observed);
}

Model model_of(const LikelihoodProblem& problem, const Sample& sample, Graph graph) {
  const Fit fit =
      fit_support(sample, std::move(graph), {problem.tolerance, 0, problem.max_iterations});
  const Vector spread = problem.covariance.diagonal().cwiseSqrt();
  Model model;
  model.filter = Filter::kMarkov;
  model.observed = spread.size();
  model.weights = weights_of(fit.graph);
  model.coefficients = fit.graph.diagonal.cwiseSqrt().cwiseQuotient(spread);
  model.gap_trace = fit.gap_trace;
  model.gap = fit.gap_trace[fit.gap_trace.size() - 1];
  model.converged = model.gap <= problem.tolerance;
  const Matrix fitted = spread.asDiagonal() *
                        fit.covariance.topLeftCorner(model.observed, model.observed) *
                        spread.asDiagonal();
  record_test_of_fit(problem, gaussian_loss(problem.covariance, fitted), fit.graph.parameters(),
                     model);
  return model;
}

// Where no sparse graph is true, leaving out the weak edges inflates the others. So lower the bar
// towards that of AIC, and pay for the extra edges with a ridge. `start` has the hidden nodes of
// `sparse`.
Model relaxed_model(const LikelihoodProblem& problem, Sample sample, const Fit& sparse, Graph start,
                    const Rules& rules) {
  const double share = relaxation(sample, sparse);
  Graph graph = sparse.graph;
  if (share > 0) {
    const double prior_rows = kPriorRowsPerNode * static_cast<double>(graph.observed());
    const double unexplained = graph.diagonal.cwiseInverse().mean();
    sample.link_ridge = share * std::min(prior_rows / sample.n, 1.0) * unexplained;
    sample.edge_ridge = sample.link_ridge * unexplained;
    Matrix floors = known_floors(sample, graph);
    floors.rightCols(graph.hidden) = kLeastLinkShare * graph.links();
    impose_floors(std::move(floors), start);
    graph = select_edges(sample, std::move(start), rules.at(share)).graph;
  }
  Model model = model_of(problem, sample, std::move(graph));
  model.ebic = comparable_bic(problem, sparse);
  return model;
}

void order_by_influence(Model& model) {
  const Vector influence = model.weights.colwise().squaredNorm();
  Indices order(influence.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin() + model.observed, order.end(),
                   [&](Index a, Index b) { return influence[a] > influence[b]; });
  model.weights = submatrix(model.weights, order, order);
}

Model search(const LikelihoodProblem& problem) {
  const Sample sample = sample_of(problem);
  Graph empty{Vector::Ones(problem.covariance.rows()), 0, {}};
  impose_floors(known_floors(sample, empty), empty);
  const Fit sparse =
      grow_hidden_nodes(sample, std::move(empty), problem.min_hidden, problem.max_hidden);
  Model model = relaxed_model(problem, sample, sparse, sparse.graph, kSearch);
  order_by_influence(model);
  return model;
}

Model revise(const LikelihoodProblem& problem, const Model& start) {
  const Sample sample = sample_of(problem);
  const Vector diagonal =
      start.coefficients.cwiseAbs2().cwiseProduct(problem.covariance.diagonal());
  Graph previous = graph_of(start.weights, diagonal);
  impose_floors(known_floors(sample, previous), previous);

  // The edges of a relaxed model that could not be in the sparse one go at once.
  Graph strong = previous;
  strong.remove_edges([&](const Edge& edge) {
    return !edge.required() && !strong.is_link(edge) &&
           start.weights(edge.from, edge.to) * std::sqrt(sample.n) < kNeverSparse;
  });
  const Fit sparse =
      select_structure(sample, std::move(strong), kRevision.sparse, problem.min_hidden);
  if (sparse.graph.hidden != previous.hidden) previous = sparse.graph;
  return relaxed_model(problem, sample, sparse, std::move(previous), kRevision);
}

Matrix covariance(const Model& model) {
  const Graph graph = graph_of(model.weights, model.coefficients.cwiseAbs2());
  return Cholesky(graph.precision()).inverse();
}

// `known` fixes no weight in this family.
Matrix standard_errors(const Model& model, double n, const Matrix& /*known*/) {
  const Graph graph = graph_of(model.weights, Vector::Ones(model.observed));
  const Vector errors = edge_errors(graph, n);
  Matrix result = Matrix::Zero(graph.nodes(), graph.nodes());
  Index at = 0;
  for (const Edge& edge : graph.edges) {
    result(edge.from, edge.to) = result(edge.to, edge.from) = errors[at++];
  }
  return result;
}

}  // namespace
}  // namespace markov

const Family& markov_family() {
  static const Family family{markov::search, markov::revise, markov::covariance,
                             markov::standard_errors};
  return family;
}

}  // namespace hiddengraph
