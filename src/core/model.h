// The Gaussian model that the likelihood estimator fits.
#ifndef HIDDENGRAPH_CORE_MODEL_H_
#define HIDDENGRAPH_CORE_MODEL_H_

#include <algorithm>

#include "core/types.h"

namespace hiddengraph {

enum class Filter { kMarkov, kPolynomial };

// A Markov model's weights, where there are too many nodes to hold them all as a matrix.
struct Network {
  Index size = 0;              // observed nodes, then hidden ones
  Matrix ties = Matrix(3, 0);  // as columns: a node, a later one, and their weight
  Vector coefficients;

  Matrix weights() const {
    Matrix out = Matrix::Zero(size, size);
    for (Index k = 0; k < ties.cols(); ++k) {
      const auto from = static_cast<Index>(ties(0, k));
      const auto to = static_cast<Index>(ties(1, k));
      out(from, to) = out(to, from) = ties(2, k);
    }
    return out;
  }
};

// With W the weights, the covariance of all nodes is
//   Markov:      (D (I - W) D)^-1, where D = diag(coefficients, then 1 for each hidden node);
//   polynomial:  h(W)^2, where h(W) = coefficients[0] I + coefficients[1] W + ...,
//                or h(L)^2 with L the Laplacian of W.
struct Model {
  Filter filter = Filter::kMarkov;
  bool laplacian = false;
  Index observed = 0;
  Matrix weights;  // observed nodes first; symmetric, and exactly zero off the support
  Vector coefficients;
  Indices factors;  // the observed nodes that are known drivers

  double loss = kMissing;          // gaussian_loss() of the fitted rows, if the family kept it
  double hidden_share = kMissing;  // the hidden nodes' mean share of an observed node's variance
  Indices close_counts;            // other numbers of hidden nodes that fit about as well

  // Of the Markov filter alone. The first two have a row for each observed node.
  Matrix probabilities;  // that each pair is tied, above the diagonal
  Matrix faint;          // by hidden node: 1 for a link with too little evidence to report
  // The model that keeps every tie which helps to predict. It has hidden nodes of its own.
  Network generous;

  double deviance = kMissing;  // the statistic of the test of fit; kMissing where there is none
  double degrees_of_freedom = 0;
  // The extended BIC, where it is not to be read from `weights`. Never saved.
  double ebic = kMissing;
  double gap = 0;  // size of the first-order conditions' residual, per row
  bool converged = true;
  Vector gap_trace;  // the gap at each iteration of the final fit

  Index hidden() const { return weights.rows() - observed; }
  // The factors and the hidden nodes.
  bool drives(Index node) const {
    return node >= observed || std::count(factors.begin(), factors.end(), node) > 0;
  }
  // Whether a weight is one of the graph's, for from < to. A Markov hidden node is tied to the
  // other drivers only to give them their joint law.
  bool lists(Index from, Index to) const {
    if (filter != Filter::kMarkov || to < observed) return true;
    return !drives(from) && (faint.size() == 0 || faint(from, to - observed) == 0);
  }
  // Whether the shapes agree; asked of a model that comes from the host.
  bool well_formed() const {
    const Index size = coefficients.size();
    const auto spans = [this](const Matrix& part, Index columns) {
      return part.size() == 0 || (part.rows() == observed && part.cols() == columns);
    };
    return observed > 0 && hidden() >= 0 && weights.rows() == weights.cols() &&
           spans(probabilities, weights.cols()) && spans(faint, hidden()) &&
           generous.ties.rows() == 3 &&
           (filter == Filter::kMarkov ? size == observed : size == 2 || size == 3);
  }
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MODEL_H_
