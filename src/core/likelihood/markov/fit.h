// The Markov model of a correlation matrix C: covariance = L L' + K^-1, with K sparse. It minimises
//   tr(C covariance^-1) + log det covariance + sum over i != j of penalty(K_ij) + shrinkage terms.
// The penalty is minimax concave (Zhang, 2010): its slope starts at a price, in standard errors,
// and falls to zero as the edge's partial correlation grows. The shrinkage terms are a multiple of
// sum log K_ii, and a ridge on the links K L.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/types.h"

namespace hiddengraph::markov {

// The series are oriented, so that most edges are positive.
struct Sample {
  Matrix correlation;
  double blur = 0;  // the share of white noise in it, which keeps it positive definite
  double n = 0;
  Vector rows;                   // behind each node; a pair has the lesser of its two
  std::vector<Indices> absent;   // by node: the others that it is known to have no edge with
  std::vector<Indices> present;  // and those that it is known to have one with
  bool any_sign = true;

  Index nodes() const { return correlation.rows(); }
};

struct Penalty {
  double inflation = 1;  // of a correlation's sampling variance, by heavy tails and misfit
  double price = 0;      // of an edge, in standard errors
  double sharpness = 0;  // from 0, nearly a lasso, to 1, nearly all or nothing
  double shrinkage = 0;  // the share that every partial correlation gives up
  double link_ridge = 0;
  Vector link_prices;  // by hidden node, like `price`; empty while every link is free

  bool free_links() const { return link_prices.size() == 0; }
  // Of a correlation with each node.
  Vector errors(const Sample& sample) const {
    return (sample.rows.cwiseInverse().array() + (inflation - 1) / sample.n).sqrt();
  }
};

struct Entry {
  Index node;
  double value;
};
using Column = std::vector<Entry>;  // of a sparse matrix

double entry_of(const Column& column, Index row);
// Returns what the entry was. A zero is not stored.
double set_entry(Column& column, Index row, double value);

struct Fit {
  Penalty penalty;

  std::vector<Column> edges;  // K off its diagonal
  Vector diagonal;
  Matrix loadings;  // L
  Matrix readout;   // B: given a row x, the hidden series are B'x plus white noise
  Matrix links;     // K L, in the units of those series

  // Of all nodes, the hidden ones last.
  Matrix covariance;  // as fitted
  Matrix shared;      // with the hidden series, in the data

  Vector gap_trace;

  Index nodes() const { return diagonal.size(); }
  Index hidden() const { return readout.cols(); }
  double edge_count() const;
  double weight(Index node, const Entry& edge) const {
    return -edge.value / std::sqrt(diagonal[node] * diagonal[edge.node]);
  }
  Matrix precision() const;                       // K
  Matrix precision_times(const Matrix& x) const;  // K x
};

struct Stopping {
  double gap = 0;  // a sweep's squared step for each node, in standard errors
  Index sweeps = 0;
  double edges = kInfinity;  // gives up beyond this many
};

// Moves `fit` to a minimum under its penalty. Returns false if it gave up.
bool minimise(const Sample& sample, const Stopping& stopping, Fit& fit);

// 0 up to `from`, 1 from `to`, and linear between.
inline double ramp(double x, double from, double to) {
  return std::clamp((x - from) / (to - from), 0.0, 1.0);
}

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_FIT_H_
