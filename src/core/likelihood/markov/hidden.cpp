// The hidden nodes, as the leading eigenvectors of a matrix that is never formed.
#include <algorithm>
#include <cmath>

#include "core/algebra/subspace.h"
#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {
namespace {

constexpr Index kSpare = 2;        // directions in which the next hidden node can show
constexpr int kMostSteps = 30;     // the next call carries on from there
constexpr double kAccuracy = 0.3;  // of a residual, against the last sweep's step
// The strength of a node that the user asked for, where the data show none.
constexpr double kLeastStrength = 1e-6;

// The residuals that are still too large, or none once the `count` hidden nodes' are small and the
// next direction is plainly no hidden node.
Matrix unsettled(const Subspace& space, Index count, double accuracy, const Fit& fit) {
  const Vector& values = space.values();
  Matrix residuals = space.residuals();
  const Vector squares = fit.precision_times(residuals).cwiseProduct(residuals).colwise().sum();
  Index open = 0;
  for (Index k = 0; k < values.size() && (open > 0 || k <= count); ++k) {
    const double allowed = accuracy + (k < count ? 0 : std::abs(1 - values[k]) / 4);
    if (std::abs(squares[k]) > allowed * allowed) residuals.col(open++) = residuals.col(k);
  }
  return residuals.leftCols(open);
}

}  // namespace

bool fit_hidden(const Sample& sample, const Prices& prices, double gap, Fit& fit) {
  if (sample.most_hidden == 0) return true;
  const double accuracy = kAccuracy * std::sqrt(gap * static_cast<double>(fit.nodes()) / sample.n);
  Subspace space(prices.discounted, [&fit](const MatrixView& x) { return fit.precision_times(x); });
  Matrix offered = fit.directions;
  Index count = std::max(fit.hidden(), sample.fewest_hidden);
  for (int step = 0; step < kMostSteps; ++step) {
    if (!space.extend(offered, count + kSpare)) return false;
    count =
        std::clamp((space.solve().array() > 1).count(), sample.fewest_hidden, sample.most_hidden);
    space.keep(count + kSpare);
    offered = unsettled(space, count, accuracy, fit);
    if (offered.cols() == 0 && space.values().size() > count) break;
  }
  fit.directions = space.vectors();
  fit.strengths = (space.values().head(count).array() - 1).max(kLeastStrength);
  return true;
}

}  // namespace hiddengraph::markov
