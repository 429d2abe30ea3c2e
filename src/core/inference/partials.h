// From a covariance to each pair's partial correlation given the hidden nodes, free of a penalty.
//
// A working model says only where to look. The covariance gets its own loadings and its own unit
// for each series, so neither a change of pull nor one of volatility reaches the pairs. With the
// hidden nodes' part taken out, each node is regressed on its neighbours and one more node.
#ifndef HIDDENGRAPH_CORE_INFERENCE_PARTIALS_H_
#define HIDDENGRAPH_CORE_INFERENCE_PARTIALS_H_

#include <vector>

#include "core/types.h"

namespace hiddengraph {

// A Markov model, which need not be right: covariance = L L' + K^-1.
struct WorkingModel {
  // `weights` are the partial correlations of all nodes, the hidden ones last. `linked` is non-zero
  // for the pairs of observed nodes that may have an edge, which include those with a weight.
  WorkingModel(const MatrixView& weights, const MatrixView& linked);

  Matrix precision;   // K, with a unit diagonal
  Matrix covariance;  // K^-1
  Matrix loadings;    // any basis of L's columns
  Vector deviations;  // of the series, in K's units
  std::vector<Indices> neighbours;
};

// The model's hidden nodes, or a covariance's own.
struct Pull {
  explicit Pull(const WorkingModel& model);
  Pull(const Matrix& covariance, const WorkingModel& model);

  Vector units;  // the factors that take the series to K's units
  Matrix basis;  // B, of the loadings, with B'KB = I
  Matrix links;  // K B
};

// Under `covariance`, of each node's error: what its neighbours and the hidden nodes leave.
Vector error_variances(const Matrix& covariance, const WorkingModel& model, const Pull& pull);

struct Partials {
  Vector pairs;   // in the order of a lower triangle's columns; kMissing if there is no answer
  Vector shares;  // of each series' variance that is the hidden nodes', and then their mean
};

// The share `shrinkage` of the model keeps the regressions apart from singular ones.
Partials partials_of(const Matrix& covariance, const WorkingModel& model, double shrinkage);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_PARTIALS_H_
