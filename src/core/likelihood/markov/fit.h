// Fits the Markov model on a given support, by projected Newton steps.
//
// The precision K of all nodes has a free diagonal for observed nodes, 1 for hidden ones, and
// minus each edge's strength elsewhere. Hidden nodes are not linked to each other. With B their
// links, C the sample correlation and K_O the observed block, the objective is
//   tr((C + shrinkage I) K_O) - tr(B' C B) - log det K + sum of ridge * strength^2:
// the Gaussian loss of the observed nodes, with an exponential prior on each diagonal entry and a
// normal prior on each strength.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "core/types.h"

namespace hiddengraph::markov {

struct Edge {
  Index from = 0;  // observed, and less than `to`
  Index to = 0;
  double strength = 0;
  double floor = 0;  // positive for an edge that must stay

  bool required() const { return floor > 0; }
};

struct Sample {
  Matrix correlation;
  Matrix known;  // 0 where there is no edge, positive where there is one, else kMissing
  double n = 0;
  double shrinkage = 0;
  double edge_ridge = 0;
  double link_ridge = 0;

  // The floor of an edge that must exist: about one standard error.
  double least_strength() const { return std::clamp(1 / std::sqrt(n), 0.02, 0.1); }
  double ridge(const Edge& edge) const {
    return edge.to < correlation.rows() ? edge_ridge : link_ridge;
  }
};

struct Graph {
  Vector diagonal;  // of the observed nodes
  Index hidden = 0;
  std::vector<Edge> edges;  // hidden nodes' links too

  Index observed() const { return diagonal.size(); }
  Index nodes() const { return observed() + hidden; }
  Index parameters() const { return observed() + static_cast<Index>(edges.size()); }
  bool is_link(const Edge& edge) const { return edge.to >= observed(); }
  Matrix precision() const;
  Matrix links() const;  // B, observed by hidden

  template <typename Predicate>
  void remove_edges(Predicate unwanted) {
    edges.erase(std::remove_if(edges.begin(), edges.end(), unwanted), edges.end());
  }
};

// To and from the partial correlations of all nodes.
Graph graph_of(const Matrix& weights, const Vector& diagonal);
Matrix weights_of(const Graph& graph);

struct Fit {
  Graph graph;
  Matrix covariance;  // of all nodes
  double objective = kInfinity;
  Vector gap_trace;  // the largest free entry of residual(), as a correlation, at each iteration
};

// A fit stops at the first of these that it meets.
struct Stopping {
  double gap = 0;
  double gain = 0;  // expected of the next step, in units of n * objective
  Index iterations = 0;
};

// `start` need not be feasible. Edges that end at zero are removed.
Fit fit_support(const Sample& sample, Graph start, const Stopping& stopping);

// The graph of `fit`, with `amount(edge)` taken from each edge, and without those that this
// empties. The diagonal gives way so that K u stays the same, where u holds the covariance's row
// sums: the result is positive definite, and keeps the variance that the nodes share.
Graph weakened(const Fit& fit, const std::function<double(const Edge&)>& amount);

// What the diagonal must gain for K u to stay the same when a hidden node with these links is
// added.
Vector diagonal_for_links(const Fit& fit, const Vector& links);

// Half the objective's derivative in each strength, negated, in the rows of the observed nodes:
// the covariance that the data imply, less the model's.
Matrix residual(const Sample& sample, const Fit& fit);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_
