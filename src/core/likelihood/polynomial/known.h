// What fixes a graph's scale: the weights that the user knows, or else a convention.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_KNOWN_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_KNOWN_H_

#include "core/likelihood/polynomial/objective.h"

namespace hiddengraph::polynomial {

// Multiplies the weights by `factor`, and changes the filter so that the covariance stays.
void rescale(FilteredGraph& graph, double factor);

// The convention is sum(w^2) = sum(w) among this many leading nodes: the observed ones, or all if
// no edge joins two observed nodes.
Index scale_setting_nodes(const FilteredGraph& graph, Index observed);

class KnownEdges {
 public:
  explicit KnownEdges(const Matrix& known);

  Index observed() const { return known_.rows(); }
  bool fix_scale() const { return fix_scale_; }
  bool is_free(Edge edge) const;
  // The edges of `graph` whose weights are estimated.
  Edges free_support(const FilteredGraph& graph) const;
  // Writes the known weights in or, if none is positive, rescales to the convention.
  void impose(FilteredGraph& graph) const;

 private:
  Matrix known_;
  bool fix_scale_;
};

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_KNOWN_H_
