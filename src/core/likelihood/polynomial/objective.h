// The likelihood of a polynomial filter on a graph with hidden nodes, and its derivatives.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_OBJECTIVE_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_OBJECTIVE_H_

#include <utility>
#include <vector>

#include "core/algebra/dense.h"
#include "core/algebra/laplacian.h"
#include "core/types.h"

namespace hiddengraph::polynomial {

constexpr Index kQuartic = 5;  // coefficients

// A graph, observed nodes first, and a filter h: the covariance of all nodes is h(S)^2, where the
// shift S is the weights or their Laplacian.
struct FilteredGraph {
  bool laplacian = false;
  Matrix weights;
  // h's two or three coefficients, the constant first. Five are those of a free quartic g in place
  // of h^2: the covariance is linear in them, so no barrier lies between filters of unlike signs.
  Vector filter;

  Index nodes() const { return weights.rows(); }
  bool is_relaxed() const { return filter.size() == kQuartic; }
  Matrix shift() const { return laplacian ? laplacian_of(weights) : weights; }
  FilteredGraph with_weights(Matrix other) const { return {laplacian, std::move(other), filter}; }
  FilteredGraph with_filter(Vector other) const { return {laplacian, weights, std::move(other)}; }
};

struct Edge {
  Index from;
  Index to;
};
using Edges = std::vector<Edge>;

Matrix full_covariance(const FilteredGraph& graph);
FilteredGraph with_hidden_node(const FilteredGraph& graph, const Vector& links);

// A sample covariance plus white noise of variance `blur`. The same noise is added to the model,
// which leaves the truth where it is and lowers the barriers around it.
struct BlurredSample {
  BlurredSample(const Matrix& sample, double blur);

  Index observed() const { return covariance.rows(); }
  double moments() const { return static_cast<double>(observed() * (observed() + 1)) / 2; }

  Matrix covariance;
  double blur;
  double saturated_loss;
};

// One model held against one sample.
class Evaluation {
 public:
  Evaluation(const BlurredSample& sample, FilteredGraph graph);

  const FilteredGraph& graph() const { return graph_; }
  // tr(K C) - log det(K C) - observed, with K the model's precision; infinite if it has none.
  double misfit() const { return misfit_; }
  // The misfit's gradient in the covariance of all nodes, K - K C K padded with zeros.
  Matrix residual(const BlurredSample& sample) const;

 private:
  friend class Derivatives;

  FilteredGraph graph_;
  Matrix shift_;      // S
  Matrix square_;     // S^2
  Matrix root_;       // U, with K = U U'
  Matrix precision_;  // K
  double misfit_ = kInfinity;
};

// The five coefficients of g = h^2.
Vector squared_filter(const FilteredGraph& graph);

// The misfit's gradient and expected Hessian at a model whose misfit is finite.
//
// A change E of S moves g(S) by E A + A E + S E B + B E S, where A and B are polynomials in S. So
// the information between two edges needs only a few entries of P K Q, for P and Q among I, S, A
// and B, and the Jacobian is never formed.
class Derivatives {
 public:
  Derivatives(const BlurredSample& sample, const Evaluation& at);

  double gradient(Edge edge) const { return weight_gradient_(edge.from, edge.to); }
  double information(Edge first, Edge second) const;

  // Over the filter's coefficients, then `edges`.
  Vector gradient(const Edges& edges) const;
  Matrix information(const Edges& edges) const;

 private:
  bool laplacian_;
  Matrix weight_gradient_;
  Vector filter_gradient_;
  Matrix sandwiches_;  // a 4 by 4 block for each pair of nodes: that entry of every P K Q
  Matrix filter_information_;
  std::vector<Matrix> cross_information_;  // between each coefficient and every weight
};

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_OBJECTIVE_H_
