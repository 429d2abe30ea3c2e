#ifndef HIDDENGRAPH_CORE_MOMENTS_MOMENTS_H_
#define HIDDENGRAPH_CORE_MOMENTS_MOMENTS_H_

#include "core/settings.h"
#include "core/types.h"

namespace hiddengraph {

// All that an estimator knows of the data.
struct Moments {
  Indices active;     // the nodes that vary; the others take no part
  Matrix covariance;  // of the active nodes' (x - center) / scale
  Vector center;      // of every node
  Vector scale;
  Vector presence;        // of each active node: the share of the rows in which it has a value
  double n = 0;           // effective number of rows
  double evidence = 0;    // the same, less what imputed cells lack
  bool converged = true;  // the imputation
};

Indices every_node(Index nodes);

// `covariance` is of every node, in the data's units.
Moments standardise(Matrix covariance, Vector center, Indices active, bool scale);

// Scaling rows down takes variance from every series. This gives it back by one factor, which bends
// no linear relation, so that on average the active nodes have these `variances`.
void restore_level(const Vector& variances, bool scale, Moments& moments);

// A pair of nodes counts only in rows that have both.
inline double evidence_of(double n, double imputed_share) {
  return n * (1 - imputed_share) * (1 - imputed_share);
}

Moments given_moments(const Settings& settings);  // the prior alone

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_MOMENTS_H_
