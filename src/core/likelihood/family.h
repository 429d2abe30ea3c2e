// What each filter family is given, and what it provides.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_FAMILY_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_FAMILY_H_

#include "core/model.h"
#include "core/types.h"

namespace hiddengraph {

struct LikelihoodProblem {
  Matrix covariance;  // of the observed nodes: positive diagonal, mean 1, and perhaps singular
  double n = 0;       // effective number of rows
  Matrix known;       // as in Settings
  Vector presence;    // of each node: the share of the rows in which it has a value
  Indices factors;    // the nodes that are known drivers
  bool any_sign = true;
  double sparsity = 1;       // multiplies the price of an edge
  double rival = kInfinity;  // the extended BIC that another family has reached
  Index min_hidden = 0;
  Index max_hidden = 0;
  bool laplacian = false;
  double tolerance = 1e-6;     // on Model::gap
  Index max_iterations = 500;  // of the final fit on a support
  // Asks the Markov family only for weights, and those only to about a standard error.
  bool rough = false;
};

// A family of models. Every function is deterministic.
struct Family {
  // Chooses edges, hidden nodes and weights from scratch.
  Model (*search)(const LikelihoodProblem& problem);
  // Follows a covariance that has moved a little from that of `start`, so that edges do not
  // flicker.
  Model (*revise)(const LikelihoodProblem& problem, const Model& start);
  // Of all nodes, observed and hidden.
  Matrix (*covariance)(const Model& model);
  // Of each weight, from the Fisher information on the support: 0 for a fixed weight or off the
  // support, and kMissing for one that is not identified.
  Matrix (*standard_errors)(const Model& model, double n, const Matrix& known);
};

const Family& markov_family();
const Family& polynomial_family();

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_FAMILY_H_
