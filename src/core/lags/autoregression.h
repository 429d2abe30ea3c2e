// Each series' regression on the rows before it. Its own lags, the factors' and the lagged hidden
// series are free. The other lags go through the Markov fit's stages, with a prior of their own.
#ifndef HIDDENGRAPH_CORE_LAGS_AUTOREGRESSION_H_
#define HIDDENGRAPH_CORE_LAGS_AUTOREGRESSION_H_

#include "core/dynamics.h"
#include "core/moments/moments.h"
#include "core/settings.h"

namespace hiddengraph {

struct Autoregression {
  Dynamics dynamics;
  Moments surprises;
};

// Forecasts nothing, as before a stream has rows.
Dynamics still_dynamics(const Settings& settings);
// From the moments of stacked rows.
Autoregression fit_lags(const Moments& stacked, const Settings& settings);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LAGS_AUTOREGRESSION_H_
