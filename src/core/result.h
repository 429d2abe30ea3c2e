#ifndef HIDDENGRAPH_CORE_RESULT_H_
#define HIDDENGRAPH_CORE_RESULT_H_

#include <optional>

#include "core/dynamics.h"
#include "core/estimate.h"
#include "core/model.h"
#include "core/settings.h"

namespace hiddengraph {

// A graph, and all that the host reports with it.
struct Result {
  Method method = Method::kLikelihood;  // the one that made the estimate
  Estimate estimate;                    // on `nodes`, then any hidden nodes
  Indices nodes;
  bool solved = true;  // false for an iterate that takes a set number of steps
  Indices anchor;      // the pair that the commutator fixed at 1, if it had to

  std::optional<Dynamics> dynamics;  // with lags; all else then describes the surprises

  // Of the likelihood alone.
  std::optional<Model> model;  // of (x - center) / scale
  Vector center;
  Vector scale;
  Vector presence;
  double evidence = 0;
  double log_likelihood = kMissing;
  Indices hidden_labels;
};

// Of a stream that has too little to go on.
inline Result empty_result(Method method) {
  Result result;
  result.method = method;
  result.solved = false;
  return result;
}

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_RESULT_H_
