#ifndef HIDDENGRAPH_BIND_LAGS_H_
#define HIDDENGRAPH_BIND_LAGS_H_

#include "core/dynamics.h"
#include "host.h"

// A snapshot's `lags`: see R/lags.R.
Rcpp::List dynamics_to_r(const hiddengraph::Dynamics& dynamics);

#endif  // HIDDENGRAPH_BIND_LAGS_H_
