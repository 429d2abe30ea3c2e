// A table with its hidden nodes' pull taken out.
#ifndef HIDDENGRAPH_CORE_INFERENCE_SAMPLE_H_
#define HIDDENGRAPH_CORE_INFERENCE_SAMPLE_H_

#include "core/types.h"

namespace hiddengraph {

// A Markov model, which need not be right: covariance = L L' + K^-1.
struct WorkingModel {
  Matrix precision;   // K
  Matrix covariance;  // K^-1
  Matrix loadings;    // any basis of L's columns
};

// Only K is taken from the model. The table has its own loadings and its own unit for each
// series, so neither a change of pull nor one of volatility reaches these.
struct Sample {
  Matrix basis;      // B, of its loadings, with B'KB = I
  Matrix links;      // K B
  Matrix residuals;  // r: the rows less their least-squares fit on the loadings
  Matrix errors;     // u = r K: what a node's neighbours leave unexplained
  Matrix misfit;     // the mean of u'r, less its expectation under the model
  // For each pair, the rows that have both, and the share of a full table's information about it.
  // Empty if no cell is missing.
  Matrix shared_rows;
  Matrix information;
};

// Rows are time, and every column varies.
Sample residual_sample(const MatrixView& x, const WorkingModel& model, bool center);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_SAMPLE_H_
