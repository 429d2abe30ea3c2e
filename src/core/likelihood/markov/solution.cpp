#include "core/likelihood/markov/solution.h"

#include <stdexcept>

#include "core/algebra/dense.h"
#include "core/likelihood/markov/hidden.h"

namespace hiddengraph::markov {
namespace {

constexpr double kWholeEdge = 0.5;  // the weight, in standard errors, from which one counts in full

Cholesky factorise(Fit& fit) {
  for (;;) {
    Cholesky factor(fit.precision());
    if (factor.ok()) return factor;
    fit.diagonal *= 1.02;
    if (!(fit.diagonal.sum() < 1e15)) throw std::domain_error("The Markov fit overflowed.");
  }
}

// tr(C P) for the data without their blur, from that trace with it and tr(P).
double unblurred(const Sample& sample, double with_blur, double trace) {
  return (with_blur - sample.blur * trace) / (1 - sample.blur);
}

void add_hidden_nodes(const Sample& sample, const Fit& fit, const Cholesky& factor, Solution& out) {
  const Index hidden = fit.hidden();
  // Given the hidden series h, whose covariance is `spread`, the rows have the mean effects * h.
  Matrix effects = fitted_loadings(fit);
  Matrix spread = Matrix::Identity(hidden, hidden);
  if (fit.penalty.free_links()) {
    out.links = fit.precision_times(effects);
  } else {
    out.links = fit.links;
    for (Index k = 0; k < hidden; ++k) effects.col(k) = factor.solve(fit.links.col(k));
    spread = fit.shared.bottomRows(hidden);
  }
  out.inner = symmetric_power(spread, -1) + cross_product(out.links, effects);
  out.explained = product(effects, spread)
                      .cwiseProduct(effects)
                      .rowwise()
                      .sum()
                      .cwiseQuotient(out.scales.cwiseAbs2());

  const Matrix readout = product(out.links, symmetric_power(out.inner, -0.5));
  const Matrix scaled = out.scales.asDiagonal() * readout;
  out.loss += Cholesky(out.inner).log_determinant() + Cholesky(spread).log_determinant() -
              unblurred(sample, product(sample.correlation, scaled).cwiseProduct(scaled).sum(),
                        scaled.squaredNorm());
  if (!fit.penalty.free_links()) return;
  out.links = product(readout, simple_structure(fit, readout));
  out.inner.setIdentity();
}

}  // namespace

Solution solution_of(const Sample& sample, Fit& fit) {
  const Cholesky factor = factorise(fit);
  const Vector variances = fit.covariance.diagonal().head(fit.nodes());
  const Vector errors = fit.penalty.errors(sample);
  Solution out{variances.cwiseSqrt(), fit.links, {}, Vector::Zero(fit.nodes())};
  const double trace = fit.diagonal.dot(variances);
  double with_blur = trace;
  for (Index node = 0; node < fit.nodes(); ++node) {
    for (const Entry& edge : fit.edges[node]) {
      with_blur += edge.value * out.scales[node] * out.scales[edge.node] *
                   sample.correlation(edge.node, node);
      const double error = std::max(errors[node], errors[edge.node]);
      out.edges += ramp(std::abs(fit.weight(node, edge)), 0, kWholeEdge * error) / 2;
    }
  }
  out.loss = unblurred(sample, with_blur, trace) - factor.log_determinant() -
             variances.array().log().sum();
  if (fit.hidden() > 0) add_hidden_nodes(sample, fit, factor, out);
  return out;
}

}  // namespace hiddengraph::markov
