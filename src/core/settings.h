#ifndef HIDDENGRAPH_CORE_SETTINGS_H_
#define HIDDENGRAPH_CORE_SETTINGS_H_

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "core/types.h"

namespace hiddengraph {

enum class Method { kLikelihood, kAdaptive, kCommutator };

// Everything that the user chose. The host has checked it and filled in the defaults.
struct Settings {
  Method method = Method::kLikelihood;
  Index size = 0;  // the count of nodes
  // Zero diagonal, and kMissing where an edge is unknown. If all are, the Markov filter gets none.
  Matrix known;
  Index min_hidden = 0;
  Index max_hidden = 0;  // 0 drops P from the convex methods
  Index lags = 0;
  double sparsity = 1;  // multiplies the likelihood's price of an edge; mu and rho already hold it
  Indices factors;      // the nodes that are known drivers
  Indices copies;       // the nodes that a stream now leaves out, though it keeps their sums
  bool try_markov = true;
  bool try_polynomial = false;
  bool any_sign = true;
  bool laplacian = false;

  bool center = true;
  bool scale = true;
  bool volatility = false;
  double clip = kInfinity;
  double half_life = kInfinity;
  double window = kInfinity;
  Matrix prior;  // a covariance worth prior_rows rows; empty if that is 0
  double prior_rows = 0;

  double mu = 1;
  double mu_growth = 0;
  double rho = 1;
  double epsilon = kMissing;
  double iterations = 1;  // a stream's; infinite solves the batch problem when asked for a result
  bool printed_steps = false;
  bool momentum = false;
  double tolerance = 1e-6;
  Index max_iterations = 1;

  Index nodes() const { return size; }
  // A row with lags has a cell for each lag of each node.
  bool is_copy(Index cell) const {
    return std::find(copies.begin(), copies.end(), cell / (lags + 1)) != copies.end();
  }
  bool markov_only() const { return method == Method::kLikelihood && !try_polynomial; }
  // Whether wild rows are scaled down whole before their cells are clipped. The other estimators
  // clip first, and then weigh rows only under the volatility model.
  bool tames_rows() const { return markov_only() && std::isfinite(clip) && !keeps_excursions(); }
  // A series that persists strays far from its median, and its forecasts hang on those spells. So
  // with lags only spikes that stand alone are pulled in. Scores have no such spells.
  bool keeps_excursions() const { return lags > 0 && !volatility; }
  bool weighs_scores() const { return volatility && !markov_only(); }
  bool hidden() const { return max_hidden > 0; }
  double penalty(double n) const { return mu * std::pow(n, mu_growth); }
};

// Input that the core cannot use. `kind` becomes part of the host's error class.
struct Refusal : std::runtime_error {
  Refusal(const char* kind, const std::string& message) : runtime_error(message), kind(kind) {}
  const char* kind;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_SETTINGS_H_
